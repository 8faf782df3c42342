import re

import pytest

from app._parameters.controls import offered
from app._scene.link import link_keys
from app._tutorial.pages import pages
from app._views.tutorial import page_html as html
from solvers._parameters.quantity import quantities
from tests.app.student import Student


@pytest.mark.parametrize("name", pages())
def test_all_maths_is_typeset_and_all_links_lead_somewhere(name):
    assert re.findall(r"\\\w+|\$|\{\{", html(name)) == []
    assert set(re.findall(r'data-page="(.*?)"', html(name))) <= set(pages())


@pytest.mark.parametrize("model", offered())
def test_every_model_has_its_page_and_its_symbols(model):
    (page,) = (page for page in pages().values() if page.model == model)
    headings = set(re.findall("### (.*)", page.text))
    assert {"What to notice", "Initial and boundary conditions", "Solution"} <= headings
    assert "initial condition" in " ".join(page.text.split())
    for quantity in quantities(offered()[model]).values():
        assert quantity.label in html("symbols")


def scenes(page):
    return dict(re.findall(r"\[([^]]*)\]\((\?[^)]*)\)", pages()[page].text))


@pytest.mark.parametrize("name", pages())
def test_every_scene_opens_without_a_note_and_in_view(name):
    for link in re.findall(r"\]\((\?[^)]*)\)", pages()[name].text):
        student = Student(**link_keys(link))
        assert (student.opening["notes"], student.view["trouble"]) == ([], ""), link
        assert student.view["warnings"] == {"profile": "", "breakthrough": ""}, link


@pytest.mark.parametrize(
    ("button", "x", "t", "printed"),
    [
        ("After 1 day", 1, 1, pytest.approx(0.239872, rel=5e-6)),
        ("After 0.1 day, down to 10⁻¹⁵⁸", 10, 0.1, pytest.approx(3.45271e-158, rel=5e-6, abs=0)),
        ("Their base case", 100, 2.5 * 112, pytest.approx(1.5101, abs=1e-4)),
        ("D = 4", 100, 2.5 * 96, pytest.approx(1.6012, abs=1e-4)),
    ],
)
def test_the_papers_scenes_give_the_papers_numbers(button, x, t, printed):
    scene = Student(**link_keys(scenes("papers")[button])).scene
    assert scene.settings.model.concentration(x, t) == printed
