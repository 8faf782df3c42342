"""A warning with its grade, and the verdict that the warnings add up to."""

from collections.abc import Iterable
from typing import NamedTuple

_GRAVEST_FIRST = ("serious", "caution", "note")


class Doubt(NamedTuple):
    """A warning about a fit, in plain words.

    The `grade` is "note" (worth knowing), "caution" (usable, but say so in the report) or
    "serious" (should not be handed in). A verdict is "good", "caution" or "serious".

    >>> from solvers import Model1, fit
    >>> fit(Model1(), 10, [4, 6], [0.2, 0.7]).doubts[0].grade
    'serious'
    """

    grade: str
    text: str


def gravest_first(doubts: Iterable[Doubt]) -> list[Doubt]:
    return sorted(doubts, key=lambda doubt: _GRAVEST_FIRST.index(doubt.grade))


def graded(size: float, *, caution: float, serious: float) -> str:
    """The grade of a fault of this `size`, given the sizes at which the graver two begin."""
    if size >= serious:
        return "serious"
    return "caution" if size >= caution else "note"


def verdict_on(doubts: Iterable[Doubt]) -> Doubt:
    """The verdict that these warnings add up to.

    >>> verdict_on([Doubt("note", "The tail is slight.")]).grade
    'good'
    """
    grades = [doubt.grade for doubt in doubts]
    if count := grades.count("serious"):
        problems = "problem" if count == 1 else f"{count} problems"
        return Doubt(
            "serious", f"Do not hand in this fit yet. First solve the {problems} marked as serious."
        )
    if count := grades.count("caution"):
        cautions = "caution" if count == 1 else f"{count} cautions"
        return Doubt(
            "caution", f"You can use this fit with care. Mention the {cautions} in your report."
        )
    return Doubt(
        "good", "This is a good fit. The curve follows the data, and they determine its values."
    )
