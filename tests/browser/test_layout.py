import pytest
from playwright.sync_api import expect

from app._tutorial.pages import pages
from tests.browser.test_controls import MAIN

OVERFLOW = "e => [e.scrollWidth - e.clientWidth, e.scrollHeight - e.clientHeight]"


# The second is what a 768-pixel screen has left under a browser's own bars.
@pytest.mark.parametrize("size", [(1366, 768), (1366, 640), (1920, 1080)])
def test_everything_is_in_view_without_scrolling(visit, size):
    applet = visit(size=size)
    page = applet.page
    assert page.locator("html").evaluate(OVERFLOW) == [0, 0]
    parts = [page.locator(part) for part in ("#models", "#profile", "#breakthrough", "#reading")]
    for part in [*parts, *map(applet.slider, MAIN)]:
        expect(part).to_be_in_viewport(ratio=1)


def test_a_phone_never_scrolls_sideways(visit):
    assert visit(size=(390, 844)).page.locator("html").evaluate(OVERFLOW)[0] == 0


@pytest.mark.parametrize(
    ("size", "names"),
    [
        pytest.param((390, 844), ["duhamel"], id="one page"),
        pytest.param((390, 844), pages(), id="phone", marks=pytest.mark.exhaustive),
        pytest.param((1366, 768), pages(), id="laptop", marks=pytest.mark.exhaustive),
    ],
)
def test_every_formula_fits_the_pane(visit, size, names):
    applet = visit(size=size)
    page = applet.page
    for name in names:
        applet.turn_to(name)
        expect(page.locator("#reading h2")).to_have_text(pages()[name].title)
        page.evaluate("document.fonts.ready")
        for part in page.locator("#reading, #reading .math.block").all():
            assert part.evaluate(OVERFLOW)[0] == 0, (name, part.text_content()[:40])
    fonts = page.evaluate(
        "[...document.fonts].filter(f => f.status == 'loaded').map(f => f.family)"
    )
    assert "STIX Two Math" in str(fonts)


def test_a_link_in_the_tutorial_turns_the_page(visit):
    page = visit("?page=duhamel").page
    page.get_by_role("link", name="The advection–dispersion equation").click()
    expect(page.locator("#reading h2")).to_have_text("The advection–dispersion equation")
    expect(page.locator("#reading svg")).to_be_visible()


def heights(applet):
    script = "name => Bokeh.documents[0].get_model_by_name(name).inner_height"
    applet.page.wait_for_function(
        """() => ["profile", "breakthrough"].every(name => {
            const view = Bokeh.index.find_one(Bokeh.documents[0].get_model_by_name(`${name}_plot`));
            const room = view.el.offsetHeight;
            return !room || Math.abs(room - view.model.outer_height) <= 1;
        })"""
    )
    applet.settle()
    return [applet.page.evaluate(script, f"{plot}_plot") for plot in ("profile", "breakthrough")]


def test_a_laptops_window_leaves_the_plots_room_and_can_give_them_more(visit):
    applet = visit(size=(1366, 650))
    applet.tab("Compare")
    applet.press("Sweep dispersion")
    assert min(heights(applet)) >= 135
    width = applet.page.locator("#profile").bounding_box()["width"]
    applet.press("Fold this pane away")
    assert applet.page.locator("#profile").bounding_box()["width"] > width + 300
    applet.press("Enlarge: Over time")
    expect(applet.page.locator("#profile")).to_be_hidden()
    assert heights(applet)[1] > 400
    applet.press("Enlarge: Over time")
    applet.press("Tutorial and tools")
    assert min(heights(applet)) >= 135


def test_a_tablet_has_the_tutorial_in_view_or_one_tap_away(visit):
    expect(visit(size=(820, 1180)).page.locator("#reading h2")).to_be_in_viewport(ratio=1)
    applet = visit(size=(1024, 768))
    applet.press("Tutorial and tools")
    for part in ("#reading h2", "#profile", "#breakthrough", "#tools"):
        expect(applet.page.locator(part)).to_be_in_viewport(ratio=1)


def test_a_phone_keeps_in_view_the_plot_of_the_lesson_or_the_one_chosen(visit):
    applet = visit("?page=lesson-plateau", size=(390, 844), has_touch=True, is_mobile=True)
    page = applet.page
    for part in ("#soil", "#reading h2"):
        expect(page.locator(part)).to_be_in_viewport(ratio=0.99)
    page.get_by_role("link", name="Play the scene").click()
    expect(page.locator("#breakthrough")).to_be_in_viewport(ratio=0.99)
    applet.press("Keep in view: Along the column")
    for height in ("document.body.scrollHeight", 0):
        page.evaluate(f"scrollTo(0, {height})")
        expect(page.locator("#profile")).to_be_in_viewport(ratio=0.99)
    expect(page.locator("#breakthrough")).not_to_be_in_viewport()


def test_a_phones_first_screen_has_a_plot_and_a_slider(visit):
    applet = visit(size=(390, 664), has_touch=True, is_mobile=True)
    for part in (applet.page.locator("#profile"), applet.slider("Retardation")):
        expect(part).to_be_in_viewport(ratio=0.99)


def test_a_laptop_at_double_zoom_keeps_a_whole_plot_beside_the_sliders(visit):
    applet = visit(size=(683, 325))
    expect(applet.page.locator("#profile")).to_be_in_viewport(ratio=1)
    applet.slider("Pulse length").scroll_into_view_if_needed()
    for part in (applet.page.locator("#profile"), applet.slider("Pulse length")):
        expect(part).to_be_in_viewport(ratio=1)
    assert applet.page.locator("html").evaluate(OVERFLOW)[0] == 0
