"""The example notebooks run, end in a figure, and find what their text claims."""

import re
from pathlib import Path

import nbclient
import nbformat
import pytest

EXAMPLES = Path(__file__).parents[1] / "docs/examples"
STRICT = "import solvers, warnings; warnings.simplefilter('error', solvers.InputWarning)"
# What each notebook's text claims, as a last cell.
CLAIMS = {
    "first-curve": """
        assert 3 < 120 * leak.retardation / leak.velocity / 365 < 3.1
        days = (Model4.from_properties(**site | {"half_life": one}) for one in (70, 80))
        assert [one.peak(120).concentration > 0.005 for one in days] == [False, True]
    """,
    "column-fit": """
        assert abs(tracer.values["velocity"] - 2.4) < 3 * tracer.stderr["velocity"]
        assert round(atrazine.values["retardation"], 1) == 2.3
        assert (atrazine.verdict.grade, atrazine.left_out) == ("good", [10, 21])
    """,
    "layered-soil": """
        assert highest < 50
        assert np.isclose(field.mass_balance(0, up_to=2).initial, 80 * 0.3 * 0.35)
    """,
    "site-forecast": """
        assert result.derived_intervals["half_life"][0] < 300 < result.derived["half_life"] < 320
        assert 5 < low < 5.83 < high
    """,
}


def test_every_notebook_is_tested():
    assert {path.stem for path in EXAMPLES.glob("*.ipynb")} == {*CLAIMS}


@pytest.mark.parametrize("name", CLAIMS)
def test_a_notebook_runs_and_ends_in_a_figure(name):
    notebook = nbformat.read(EXAMPLES / f"{name}.ipynb", 4)
    assert not any(cell.get("outputs") for cell in notebook.cells)
    last, claims = notebook.cells[-1], re.sub(r"(?m)^ +", "", CLAIMS[name])
    first, check = map(nbformat.v4.new_code_cell, (STRICT, claims))
    notebook.cells = [first, *notebook.cells, check]
    nbclient.execute(notebook, cwd=EXAMPLES)
    assert "application/vnd.bokehjs_exec.v0+json" in last.outputs[-1].data
