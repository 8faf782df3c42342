import re

import pytest

from app._tutorial import html, pages
from solvers._model import offered
from solvers._quantity import quantities


@pytest.mark.parametrize("name", pages())
def test_all_maths_is_typeset_and_all_links_lead_somewhere(name):
    assert re.findall(r"\\\w+|\$|\{\{", html(name)) == []
    assert set(re.findall(r'data-page="(.*?)"', html(name))) <= set(pages())


@pytest.mark.parametrize("model", offered())
def test_every_model_has_its_page_and_its_symbols(model):
    (page,) = (page for page in pages().values() if page.model == model)
    assert {"What to notice", "Conditions", "Solution"} <= set(re.findall("### (.*)", page.text))
    for quantity in quantities(offered()[model]).values():
        assert quantity.label in html("symbols")
