"""A finished fit as plain values, so that it can be shown, reported and saved as it is.

These types are part of the work file. docs/links.md says what may change in them.
"""

from typing import Literal

from msgspec import Struct

Grade = Literal["good", "note", "caution", "serious"]


class Estimate(Struct):
    """A fitted value, or one that follows from those. It has no error if it is not determined."""

    label: str
    symbol: str
    unit: str
    value: float | None
    stderr: float | None
    interval: tuple[float | None, float | None]
    derived: bool = False


class FittedCurve(Struct):
    """One measured curve and its model, both with the background and the time zero left in."""

    label: str
    where: float
    # Of `count` points, enough for a report.
    count: int
    at: list[float]
    measured: list[float]
    fitted: list[float]
    # The model on a fine grid, and its 95% band if it has one.
    line_at: list[float]
    line: list[float]
    low: list[float]
    high: list[float]

    def __post_init__(self) -> None:
        points, grid = len(self.at), len(self.line_at)
        if not (
            points == len(self.measured) == len(self.fitted) > 0 and len(self.line) == grid > 0
        ):
            raise ValueError("a fitted curve's columns differ in length")
        if len(self.low) != len(self.high) or len(self.low) not in (0, grid):
            raise ValueError("a fitted curve's band differs from it in length")


class Simpler(Struct):
    """The equilibrium fit that a non-equilibrium one is set beside, and the verdict on the two."""

    estimates: list[Estimate]
    quality: list[str]
    earned: bool
    verdict: str


class Remedy(Struct):
    """A possible cause of a misfit. Applying it frees more values, or leaves points out."""

    name: str
    free: list[str] = []
    # For each, which of the fit's curves, and the point's coordinate and concentration.
    points: list[tuple[int, float, float]] = []
    # What it would change, what to ask, and what to say of it once a rival has been applied.
    text: str = ""
    question: str = ""
    caution: str = ""


class FittedRanges(Struct):
    """A fit's uncertainty as ranges by role, and the roles that it has left `open`."""

    ends: dict[str, tuple[float, float]] = {}
    correlations: list[tuple[str, str, float]] = []
    open: list[str] = []


class Outcome(Struct):
    """One least-squares fit, to one curve or to several jointly."""

    title: str
    verdict: tuple[Grade, str]
    doubts: list[tuple[Grade, str]]
    estimates: list[Estimate]
    # Such as "r² 0.9997", and "v with D: 0.12".
    quality: list[str]
    correlations: list[str]
    # The model's fitted parameters by name, and what the data have beyond the model.
    values: dict[str, float]
    time_zero: float
    background: float
    curves: list[FittedCurve]
    # Whether an immobile phase would explain much of what is left over.
    leaves_tail: bool = False
    simpler: Simpler | None = None
    remedies: list[Remedy] = []
    # Which of the doubts names those causes.
    cause_index: int | None = None
    # By name, the cautions about causes that would fit as well as one that has been applied.
    rivals: dict[str, str] = {}
    ranges: FittedRanges | None = None


class Fit(Struct):
    along: Literal["t", "x"]
    # The axis labels of the coordinate and of the concentration.
    labels: tuple[str, str]
    # Pairs of a label and a text, ready to print.
    setup: list[tuple[str, str]]
    held: list[tuple[str, str]]
    notes: list[str]
    outcomes: list[Outcome] = []
    moments: list[tuple[str, list[tuple[str, str]]]] = []
    # The fitted scene: what tells whether the page still shows it, and its whole link.
    keys: dict[str, str] = {}
    link: str = ""
    # The equation with its conditions, and how θ and K_d follow from the measured `soil`.
    equations: list[tuple[str, str]] = []
    working: list[tuple[str, str]] = []
    soil: dict[str, float] | None = None
    # Those of length, time and concentration.
    units: tuple[str, str, str] | None = None

    def per_curve(self) -> list[tuple[Outcome, FittedCurve]]:
        return [(outcome, curve) for outcome in self.outcomes for curve in outcome.curves]
