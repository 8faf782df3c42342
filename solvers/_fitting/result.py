"""What a fit found."""

import math
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from solvers._arguments.methods import understanding
from solvers._display import Tabular
from solvers._fitting.arguments import checked_offsets
from solvers._fitting.checks.grades import Doubt
from solvers._fitting.checks.hypotheses import Cause, Hypothesis
from solvers._fitting.derived import DERIVED_DIMENSIONS
from solvers._fitting.errors import Errors
from solvers._fitting.problem import FitProblem
from solvers._models.interface.model import Model
from solvers._numerics.medium import Array
from solvers._numerics.points import SMALLEST, coordinates
from solvers._units.values import UnitNames, unit_name


@dataclass(frozen=True, eq=False, repr=False)
class FitResult(Tabular):
    """What `fit` found. `values`, `stderr` and `intervals` are by name, in the model's units.

    `model` has the fitted values. `residuals` and `rmse` are in M/L³, and `ssq` in its square.
    They are not weighted, but after a fit with weights="log" they and `r2` are in ln c. Read the
    `verdict` and the `doubts` before the numbers.

    >>> from solvers import Model3, fit
    >>> t = np.linspace(1, 20, 30)
    >>> result = fit(Model3(), 10, t, Model3(c0=4).concentration(10, t), free=["c0"])
    >>> print(f"{result.model.c0:.3f}", result.verdict.grade, result.held["velocity"])
    4.000 good 1.0
    """

    model: Model
    """A new model with the fitted values. It knows nothing of background and time zero."""
    values: dict[str, float]
    stderr: dict[str, float]
    """Infinite for a value that the data cannot determine."""
    intervals: dict[str, tuple[float, float]]
    """95% confidence intervals, cut off at each parameter's bounds."""
    correlation: Array
    """In the order of `values`."""
    residuals: Array
    """Measured less fitted. At a non-detect it is 0, unless the fit is above the limit."""
    ssq: float
    """Like `rmse` and `r2`, it leaves out the non-detects."""
    rmse: float
    r2: float
    warnings: list[str]
    """The texts of the `doubts` that are graded "caution" or "serious"."""
    held: dict[str, float | None]
    """The numbers that were not fitted. Background and time zero are listed unless they are 0."""
    derived: dict[str, float]
    """Any of dispersivity, transverse_dispersivity and vertical_dispersivity [L], peclet,
    porosity, distribution [L³/M], half_life [T] and omega."""
    derived_stderr: dict[str, float]
    """The standard errors of the `derived` values."""
    derived_intervals: dict[str, tuple[float, float]]
    """The 95% confidence intervals of the `derived` values."""
    doubts: list[Doubt]
    """Every warning with its grade, the gravest first."""
    verdict: Doubt
    """Whether the fit can be used, as a grade and a sentence."""
    _linearised: tuple[FitProblem, Array, Errors]
    cause: Cause | None = None
    """The likeliest reason for a misfit, if one was found. Its text is among the `doubts`."""
    _leaves_tail: bool = False
    hypotheses: list[Hypothesis] = field(default_factory=list)
    """That reason, and up to two others that explain the misfit about as well."""
    rivals: dict[str, str] = field(default_factory=dict)
    """By name, the cautions about causes that would fit as well as one that has been mended."""
    scatter: float = math.nan
    """The likeliest standard deviation σ of a result, in M/L³, or in ln c with weights="log"."""
    undetermined: list[str] = field(default_factory=list)
    """The free values that the data do not determine, or that lie on a bound. Their errors should
    not be handed to a forecast."""
    linked: dict[str, float] = field(default_factory=dict)
    """The values that followed the fitted ones."""
    left_out: list[int] = field(default_factory=list)
    """The indices of the points that lacked a value. Their residuals are NaN."""

    _has_index = True

    def __repr__(self) -> str:
        found = (f"{name}={one:.4g} ± {self.stderr[name]:.2g}" for name, one in self.values.items())
        missing = f", left_out={len(self.left_out)}" * bool(self.left_out)
        quality = f"r2={self.r2:.4f}, verdict={self.verdict.grade!r}{missing}"
        return f"FitResult({type(self.model).__name__}, {', '.join(found)}, {quality})"

    def _columns(self) -> dict[str, Any]:
        values, stderr = self.values | self.derived, self.stderr | self.derived_stderr
        intervals, problem = self.intervals | self.derived_intervals, self._linearised[0]
        own = {name: one.dimension for name, one in zip(self.values, problem.declared, strict=True)}
        dimensions = [(DERIVED_DIMENSIONS | own).get(name, "") for name in values]
        units = [unit_name(one, self._known_units()) or one for one in dimensions]
        if "distribution" in self.derived:
            units[list(values).index("distribution")] = "mL/g, for ρ in g/cm³"
        return {
            "parameter": list(values),
            "value": list(values.values()),
            "stderr": [stderr[name] for name in values],
            "95% from": [intervals[name][0] for name in values],
            "95% to": [intervals[name][1] for name in values],
            "unit": units,
            "is": ["fitted" if name in self.values else "derived" for name in values],
        }

    def _remarks(self) -> list[str]:
        return [
            self.verdict.text,
            *(f"{grade.capitalize()}: {text}" for grade, text in self.doubts),
        ]

    def _known_units(self) -> UnitNames | None:
        return self.model._known_units()  # noqa: SLF001

    @property
    def freedom(self) -> int:
        """The degrees of freedom from which the errors were estimated."""
        return self._linearised[2].freedom

    @property
    def covariance(self) -> dict[str, dict[str, float]]:
        """By two names, as in `covariance["velocity"]["decay"]`. NaN where `stderr` is infinite."""
        stderr = np.array([one if one < math.inf else math.nan for one in self.stderr.values()])
        rows = zip(self.values, (self.correlation * np.outer(stderr, stderr)).tolist(), strict=True)
        return {name: dict(zip(self.values, row, strict=True)) for name, row in rows}

    @understanding
    def predict(
        self, x: ArrayLike, t: ArrayLike, y: ArrayLike | None = None, z: ArrayLike | None = None
    ) -> Array:
        """The fitted curve [M/L³] at `x` [L] and `t` [T], with background and time zero.

        `y` and `z` [L] are by default those of the model's own well.
        """
        problem, values = self._linearised[0], np.array(list(self.values.values()))
        return problem.predict(values, *self._where(x, t, y, z))

    @understanding
    def band(
        self, x: ArrayLike, t: ArrayLike, y: ArrayLike | None = None, z: ArrayLike | None = None
    ) -> tuple[Array, Array]:
        """The lower and upper edges [M/L³] of the 95% confidence band around `predict`."""
        problem, scale, errors = self._linearised
        values, where = np.array(list(self.values.values())), self._where(x, t, y, z)
        slopes = problem.sensitivities(values, scale, *where) / scale
        c = problem.predict(values, *where)
        if not problem.points.in_logs:
            half = errors.half_band(slopes)
            return c - half, c + half
        # The band is even in ln c, so it stays above 0. Where c is 0, it has no width.
        is_above_0 = c > SMALLEST
        half = errors.half_band(slopes / np.where(is_above_0, c, np.inf)[..., None])
        with np.errstate(over="ignore"):
            factor = np.exp(np.where(is_above_0, half, 0))
            return c / factor, c * factor

    def _where(
        self, x: ArrayLike, t: ArrayLike, y: ArrayLike | None, z: ArrayLike | None
    ) -> tuple[Array, Array, Array | None, Array | None]:
        return coordinates("x", x), coordinates("t", t), *checked_offsets(self.model, y, z)

    def leaves_tail(self) -> bool:
        """Whether this equilibrium fit leaves a pattern that `Nonequilibrium` would much reduce."""
        return self._leaves_tail

    def report(self) -> str:
        """The result as plain text."""
        width = max(map(len, ["parameter", *self.values, *self.derived, *self.linked, *self.held]))
        lines = [self.verdict.text, ""]
        lines += _table("parameter", width, self.values, self.stderr, self.intervals)
        if self.derived:
            derived = self.derived, self.derived_stderr, self.derived_intervals
            lines += ["", *_table("derived", width, *derived)]
        for heading, numbers in (("linked", self.linked), ("held", self.held)):
            lines += ["", f"{heading:{width}}  {'value':>12}"] if numbers else []
            for name, value in numbers.items():
                lines.append(f"{name:{width}}  {math.inf if value is None else value:12.6g}")
        quality = f"SSQ {self.ssq:.6g}, RMSE {self.rmse:.6g}, r² {self.r2:.6f}"
        points = self._linearised[0].points
        count = f"{self.residuals.size - len(self.left_out)} points"
        if points.non_detect.any():
            count += f" ({np.count_nonzero(points.non_detect)} not detected)"
        if not points.are_plain:
            quality += f", σ {self.scatter:.6g}{', all in ln c' if points.in_logs else ''}"
        lines += ["", f"{count}, {quality}", "", "correlations"]
        for name, row in zip(self.values, self.correlation, strict=True):
            lines.append(
                f"{name:{width}}" + "".join(f"{r:8.3f}" for r in row).replace("nan", "  –")
            )
        remarks = (f"\n{grade.capitalize()}: {text}" for grade, text in self.doubts)
        return "\n".join([*lines, *remarks, ""])


def _table(
    heading: str,
    width: int,
    values: dict[str, float],
    stderr: dict[str, float],
    intervals: dict[str, tuple[float, float]],
) -> list[str]:
    lines = [f"{heading:{width}}  {'value':>12}  {'std. error':>12}  95% interval"]
    for name, value in values.items():
        low, high = intervals[name]
        known = stderr[name] < math.inf
        error = f"{stderr[name]:12.3g}  {low:.6g} to {high:.6g}"
        lines.append(f"{name:{width}}  {value:12.6g}  {error if known else 'not determined'}")
    return lines
