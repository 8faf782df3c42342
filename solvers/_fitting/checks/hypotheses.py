"""A possible cause of a misfit: what it is, what it would change, and what to ask about it."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from solvers._fitting.checks.trials import OFFSETS, Trial

_TO_CHECK = {
    "time_zero": "when the source really started",
    "background": "what the instrument reads with no solute",
    "velocity": "the velocity that is held",
    "dispersion": "the dispersion that is held",
    "retardation": "the retardation that is held",
    "duration": "for how long the solute went in",
}
_AS_RIVAL = {
    "background": "Another background",
    "inlet_concentration": "Another amount of solute",
    "time_zero": "A source that started at another time",
    "stray_point": "Leaving out what looks stray",
    "nonequilibrium": "A tail from non-equilibrium",
    "duration": "A pulse of another length",
    **{name: f"Another {name}" for name in ("velocity", "dispersion", "retardation")},
}
_DILUTION = (
    "At one well, more or less dilution looks the same, so also check the transverse dispersion, "
    "the size of the source and the place of the well."
)


class Cause(NamedTuple):
    """The likeliest reason why a fit misses its data: the first `Hypothesis`, in short.

    To mend it, add the names in `free` to those that are fitted, or leave out the `point` with this
    index. Its `text` also names any rivals.

    >>> from solvers import Model1, fit
    >>> t = np.linspace(1, 20, 30)
    >>> cause = fit(Model1(), 10, t, Model1().concentration(10, t) + 0.2).cause
    >>> cause.name, cause.free
    ('background', ('background',))
    """

    name: str
    text: str
    free: tuple[str, ...] = ()
    point: int | None = None


@dataclass(frozen=True)
class Hypothesis:
    """A reason why a fit may miss its data. Only whoever made the experiment can confirm it.

    To try it, add the names in `free` to those that are fitted, or leave out the `points` with
    these indices. docs/verdicts.md lists the names.

    >>> from solvers import Model1, fit
    >>> t = np.linspace(1, 20, 30)
    >>> (found,) = fit(Model1(), 10, t, Model1().concentration(10, t) + 0.2).hypotheses
    >>> print(found.question, round(found.values["velocity"], 2))
    Does the instrument read about 0.2 in clean water? 1.0
    """

    name: str
    text: str
    """What was found, and how the fitted values would change."""
    question: str
    """What the notes on the experiment would have to confirm."""
    caution: str
    """What to say of it once a rival has been preferred."""
    free: tuple[str, ...] = ()
    points: tuple[int, ...] = ()
    values: dict[str, float] = field(default_factory=dict)
    """Those of a rough fit with this cause mended, by name."""


def hypothesis(fit: Trial, trial: Trial, moving: Sequence[str], effect: str = "") -> Hypothesis:
    """`moving` names the fitted values that are worth giving, unless the `effect` is given."""
    effect = effect or _effect(trial, [name for name in moving if name in trial.problem.names])
    text = f"{_finding(fit, trial)} {effect}"
    if trial.name == "inlet_concentration" and trial.problem.model.directions():
        text += f" {_DILUTION}"
    return Hypothesis(
        trial.name,
        text,
        question(fit, trial),
        f"{_AS_RIVAL[trial.name]} would explain the data about as well. {effect}",
        tuple(name for name in trial.freed if name != "factor"),
        trial.points,
        dict(zip(trial.problem.names, trial.values.tolist(), strict=True)),
    )


def question(fit: Trial, trial: Trial) -> str:
    """`fit` holds the values that the `trial` frees."""
    if trial.points:
        readings = "those readings" if trial.points[1:] else "that reading"
        return f"Could {readings} be wrong, as from a bubble or a mixed-up sample?"
    if trial.name == "nonequilibrium":
        return "Does the soil have aggregates or dead-end pores, or does the solute sorb slowly?"
    name = trial.name if trial.name in trial.freed else trial.freed[0]
    found, held = _written(trial, name, 3), fit.problem.held().get(name, 0)
    if name == "time_zero" and trial.value(name) > (held or 0):
        return f"Did the pump really start only at {found}, or did tubing delay the solute so long?"
    return {
        "time_zero": f"Did the pump really start as early as {found}?",
        "background": f"Does the instrument read about {found} in clean water?",
        "duration": f"Did the solute go in for {'' if held else 'only '}about {found}?",
        "factor": f"Could {found} times as much solute have gone in?",
    }.get(name, f"Could the {_label(trial, name)} really be {found}, and not {held or 0:.4g}?")


def _finding(fit: Trial, trial: Trial) -> str:
    gain = fit.ssq() / trial.ssq()
    factor = f"about {gain:.2g}" if gain < 99 else "more than 100"
    better = f"the sum of squares becomes {factor} times smaller"
    if trial.points:
        where = " and ".join(_point(fit, index) for index in sorted(trial.points))
        if trial.points[1:]:
            return f"Stray points lie far from the others: {where}. Without them, {better}."
        return f"One stray point lies far from the others: {where}. Without it, {better}."
    if trial.name == "nonequilibrium":
        return (
            "The data have a tail that this model cannot follow. With non-equilibrium, which is "
            f"exchange with immobile water or kinetic sites, {better}."
        )
    if trial.freed == ("factor",):
        return (
            f"Check how much solute went in. With {trial.value('factor'):.3g} times the source's "
            f"concentrations, {better}."
        )
    if trial.name == "duration" and not fit.problem.held().get("duration"):
        return f"The data fall again, as after a pulse. If the source stops, {better}."
    freed = [name for name in dict.fromkeys([*OFFSETS[::-1], *trial.freed]) if name in trial.freed]
    labels = " and ".join(f"the {_label(trial, name)}" for name in freed)
    found = " and ".join(_written(trial, name, 4) for name in freed)
    checks = " and ".join(_TO_CHECK.get(name, "how much solute went in") for name in freed)
    return f"Check {checks}. If you also fit {labels}, you get about {found}, and {better}."


def _point(fit: Trial, index: int) -> str:
    points = fit.problem.points
    name, along, dimension = ("t", points.t, "T") if np.ptp(points.t) else ("x", points.x, "L")
    return f"{points.c[index]:.6g} at {name} = {fit.problem.written(along[index], dimension)}"


def _effect(trial: Trial, names: Sequence[str]) -> str:
    """Each value with half the width of its 95% interval, which may be most of the story."""
    if not names:
        return "The fitted values hardly change."
    errors, parts, unknown = trial.errors(), [], []
    for name in names:
        half = errors.quantile * errors.stderr[trial.problem.names.index(name)]
        if (share := half / (abs(trial.value(name)) or np.nan)) < 1:
            spread = f" (±{share:.0%})" if share > 0.03 else ""
            parts.append(f"the {_label(trial, name)} is {_written(trial, name, 3)}{spread}")
        else:
            unknown.append(f"the {_label(trial, name)}")
    parts += [f"the data cannot determine {' or '.join(unknown)}"] * bool(unknown)
    return f"Then {', and '.join(parts)}."


def _label(trial: Trial, name: str) -> str:
    return str(trial.problem.declared[trial.problem.names.index(name)].label).lower()


def _written(trial: Trial, name: str, digits: int) -> str:
    rounded, problem = float(f"{trial.value(name):.{digits}g}"), trial.problem
    return problem.written(rounded, problem.declared[problem.names.index(name)].dimension)
