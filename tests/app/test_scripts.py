"""The page's scripts import one another in one direction."""

import re

from app._server.assets import WEB

LOWEST_FIRST = [
    {"base"},
    {"connection"},
    {"shell"},
    {"plots"},
    {"frames"},
    {"controls", "soil"},
    {"lab", "tutorial", "views"},
    {"share"},
    {"page"},
]


def test_a_folder_imports_only_from_those_below_it():
    level = {folder: i for i, folders in enumerate(LOWEST_FIRST) for folder in folders}
    arrows = {
        (script.relative_to(WEB).parts[0], folder)
        for script in WEB.rglob("*.js")
        for folder in re.findall(r'"(?:\.\./)+(\w+)/\w+\.js"', script.read_text("utf-8"))
    }
    assert {source for source, _ in arrows} >= set(level) - {"base", "connection"}
    assert [(source, target) for source, target in arrows if level[target] >= level[source]] == []
