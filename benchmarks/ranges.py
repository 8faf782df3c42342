"""With ranges: how soon the band and the answers come, and what a drag and a neighbour notice."""

import shutil
import statistics
import time
from typing import Any

from playwright.sync_api import Browser, Page, sync_playwright

from benchmarks.servers import APPLET, serving

COLUMN = "x=3&t=4&limit=0.2&velocity=0.5..2&dispersion=0.05..0.2&retardation=1..3"
PLUME = (
    "model=Plume&source_width=15&c0=10000&conductivity=3..12&gradient=0.005&porosity=0.25"
    "&retardation=1.6&dispersivity=8&transverse_dispersivity=0.4..1.6&half_life=200..450"
    "&duration=2000&x=250&t=4000&limit=5"
)
SCENES = {f"Model{n}": f"model=Model{n}&{COLUMN}" for n in range(5)} | {"Plume": PLUME}
_ROUNDS = 7
_DATA = "name => Bokeh.documents[0].get_model_by_name(name)?.data"
_HAS_BAND = f"() => ({_DATA})('breakthrough_spread')?.at.length > 0"
_HAS_CHANCE = "() => !document.querySelector('#chance').hidden"


def opened(browser: Browser, url: str) -> Page:
    page = browser.new_page(viewport={"width": 1366, "height": 768})
    page.goto(url)
    settle(page)
    return page


def settle(page: Page) -> None:
    page.wait_for_timeout(100)
    page.wait_for_selector("body[data-state=ready]", state="attached", timeout=120_000)


def enter(page: Page, text: str) -> None:
    box = page.get_by_role("textbox", name="Retardation")
    box.fill(text)
    box.press("Enter")


def waits(page: Page, text: str) -> list[float]:
    """Seconds from Enter to the band, to the chance and to the last answer."""
    began, found = time.perf_counter(), []
    enter(page, text)
    page.wait_for_function(f"!({_HAS_BAND})()")
    for is_there in (_HAS_BAND, _HAS_CHANCE):
        page.wait_for_function(is_there)
        found.append(time.perf_counter() - began)
    page.wait_for_selector("body[data-state=ready]", state="attached")
    return [*found, time.perf_counter() - began]


def curves_a_second(page: Page, seconds: float = 2) -> float:
    """While the thumb of R swings to and fro."""
    box: Any = page.get_by_role("slider", name="Retardation").bounding_box()
    x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
    page.evaluate(
        f"""() => {{
            const data = () => ({_DATA})("profile");
            const [run, last] = [(window.run = {{curves: 0}}), {{data: data()}}];
            const look = () => {{
                run.curves += data() !== last.data;
                last.data = data();
                if (window.run === run) requestAnimationFrame(look);
            }};
            look();
        }}"""
    )
    page.mouse.move(x, y)
    page.mouse.down()
    began, step = time.perf_counter(), 0
    while time.perf_counter() < began + seconds:
        page.mouse.move(x + 3 * abs((step := step + 1) % 40 - 20), y)
    page.mouse.up()
    return float(page.evaluate("run.curves")) / seconds


def answer_time(page: Page, text: str) -> float:
    """Milliseconds from Enter to the answer, within the browser."""
    script = """text => new Promise((resolve) => {
        const box = document.querySelector("[data-key=retardation] > [type=text]");
        const began = performance.now();
        box.value = text;
        box.dispatchEvent(new Event("change"));
        new MutationObserver((_, watch) => {
            if (document.body.dataset.state !== "ready") return;
            watch.disconnect();
            resolve(performance.now() - began);
        }).observe(document.body, {attributeFilter: ["data-state"]});
    })"""
    return float(page.evaluate(script, text))


def main() -> None:
    # Each value is new, so that no result is shared.
    values = (f"{1.2 + n / 1000:.3f}" for n in range(1, 1000))
    with serving(APPLET) as server, sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        for name, link in SCENES.items():
            page = opened(browser, f"{server.url}?{link}")
            rows = [waits(page, f"{next(values)} to 3") for _ in range(_ROUNDS)]
            band, chance, last = map(statistics.median, zip(*rows, strict=True))
            print(f"{name}: band {band:.2f} s, chance {chance:.2f} s, all answers {last:.2f} s")
            page.close()

        single = "model=Model4&x=3&t=4&limit=0.2"
        plain, ranged = (
            opened(browser, f"{server.url}?{one}") for one in (single, SCENES["Model4"])
        )
        rates: list[list[float]] = [[], []]
        for _ in range(_ROUNDS):
            for page, found in zip((plain, ranged), rates, strict=True):
                # The band of this edit is still being drawn when the drag begins.
                enter(page, next(values) + " to 3" * (page is ranged))
                found.append(curves_a_second(page))
                settle(page)
        without, with_ranges = map(statistics.median, rates)
        print(f"A drag: {with_ranges:.0f} curves a second with ranges, {without:.0f} without")

        ranged.goto(f"{server.url}?{PLUME}")
        alone, beside = [], []
        for _ in range(3 * _ROUNDS):
            settle(ranged)
            alone.append(answer_time(plain, next(values)))
            enter(ranged, next(values))
            ranged.wait_for_timeout(500)
            beside.append(answer_time(plain, next(values)))
        during, before = statistics.median(beside), statistics.median(alone)
        print(
            f"A neighbour's answer: {during:.0f} ms beside a plume's forecast, {before:.0f} alone"
        )


if __name__ == "__main__":
    main()
