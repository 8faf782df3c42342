"""The API reference lists all that `solvers` exports, and each name once."""

import inspect
import re
from collections import Counter
from pathlib import Path

import param

import solvers

PAGES = sorted((Path(__file__).parents[1] / "docs" / "reference").glob("*.md"))
LISTED = Counter(
    name
    for page in PAGES
    for names in re.findall(r"(?s)```\{api\}\n(?::alone:\n)?(.*?)```", page.read_text("utf-8"))
    for name in names.split()
)


def test_every_export_is_listed():
    assert {name for name in LISTED if "." not in name} == {*solvers.__all__, "__version__"}


def test_all_that_models_inherit_is_listed():
    annotated = {name for base in solvers.Model.__mro__ for name in inspect.get_annotations(base)}
    own = (set(dir(solvers.Model)) | annotated) - set(dir(param.Parameterized))
    public = {f"Model.{name}" for name in own if not name.startswith("_")}
    assert {name for name in LISTED if name.startswith("Model.")} == public


def test_no_name_is_listed_twice():
    assert [name for name, count in LISTED.items() if count > 1] == []
