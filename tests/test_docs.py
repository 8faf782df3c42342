"""The documentation's examples run and print what they say, and its links lead somewhere."""

import math
import re
from pathlib import Path

import pytest

from solvers import Column, Exponential, Sinusoid

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def examples(page):
    return "\n".join(re.findall(r"```python\n(.*?)```", page.read_text("utf-8"), re.DOTALL))


@pytest.mark.parametrize("page", list(filter(examples, PAGES)), ids=lambda page: page.name)
def test_examples_print_what_their_comments_say(page, capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    exec(examples(page), {})
    promised = re.findall(r"^print\(.*\)  # (.*)$", examples(page), re.MULTILINE)
    assert capsys.readouterr().out.splitlines() == promised


def test_links_lead_to_files():
    for page in PAGES:
        prose = re.sub(r"(?s)```.*?```|`.*?`", "", page.read_text("utf-8"))
        for target in re.findall(r"\]\((?!http)([^)#]+)", prose):
            assert (page.parent / target).exists(), (page.name, target)


def test_the_verification_page_shows_what_the_solvers_give():
    example = Column(velocity=0.3, dispersion=0.7, decay=0.3, inlet="third")
    example.source = Exponential(level=2, rate=1, base=1)
    periodic = Column(decay=0.002, inlet="third", length=100, source=Sinusoid(1, 1, 200 * math.pi))
    first, second = (ROOT / "docs" / "verification.md").read_text("utf-8").split("## Chen and")
    row = r"(?m)^\| ([\d.]+) \| (\S+) \| \S+ \| (\S+) \|$"
    assert [len(re.findall(row, part)) for part in (first, second)] == [10, 12]
    for x, t, ours in re.findall(row, first):
        assert f"{example.concentration(float(x), float(t)):.8g}" == ours
    for peclet, t, ours in re.findall(row, second):
        periodic.dispersion = 100 / float(peclet)
        assert f"{periodic.concentration(100, float(t)):.6f}" == ours
