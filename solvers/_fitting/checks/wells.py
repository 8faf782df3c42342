"""What the wells of a site cannot determine, and which of them the model misses."""

import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import compress
from typing import NamedTuple

import numpy as np
from scipy.special import stdtrit

from solvers._fitting import likelihood
from solvers._fitting.checks.grades import Doubt
from solvers._fitting.checks.values import joined, listed, noticeable_rise
from solvers._fitting.errors import Errors
from solvers._fitting.problem import EXACT, LINEAR, FitProblem
from solvers._fitting.starts import Search
from solvers._models.aquifers.aquifer import AquiferModel
from solvers._numerics.medium import Array

# By direction, the values that decide how much the solute is diluted on its way to a well.
_DILUTING = {
    "y": ("transverse_dispersion", "source_width", "y"),
    "z": ("vertical_dispersion", "source_height", "z"),
}
_RATES = ("velocity", "retardation", "decay")
_DISPERSIONS = ("dispersion", "transverse_dispersion", "vertical_dispersion")
# After this many times its age, a plume that has reached the wells is at steady state.
_MUCH_LATER = 1e3
# How often noise alone may get some well of a site named.
_CHANCE = 0.005
_MOST_NAMED = 3


class Gap(NamedTuple):
    """Something that the wells do not show, and the free values that are lost with it."""

    doubt: Doubt
    confounded: tuple[str, ...] = ()


def gaps(problem: FitProblem, values: Array, errors: Errors, ssq: float) -> Iterator[Gap]:
    model = problem.with_values(values)
    if isinstance(model, AquiferModel) and model.directions():
        yield from _one_well(problem)
        yield from _on_the_axis(problem, model)
    yield from _steady_state(problem, values, errors, ssq)


def written(problem: FitProblem, value: float, dimension: str) -> str:
    return problem.written(float(f"{value:.4g}"), dimension)


def name_of(problem: FitProblem, row: int) -> str:
    """The well in which the point of this index was measured."""
    points = problem.points
    if points.well_names is not None:
        name = str(points.well_names[row])
        return f"well {name}" if name.isdigit() else name
    place = {"x": points.x, "y": points.y, "z": points.z}
    known = (f"{n} = {problem.written(at[row], 'L')}" for n, at in place.items() if at is not None)
    return f"the well at {', '.join(known)}"


def _one_well(problem: FitProblem) -> Iterator[Gap]:
    points = problem.points
    detected = np.flatnonzero(~points.non_detect)
    if np.ptp(points.places()[detected]):
        return
    is_strength = np.array([item.dimension in LINEAR for item in problem.declared])
    is_strength &= ~problem.is_offset
    diluting = [name for one in problem.model.directions() for name in _DILUTING[one]]
    is_dilution = np.isin(problem.names, diluting)
    found = (
        f"Solute was detected only in {name_of(problem, detected[0])}. One well cannot tell the "
        "source's strength from dilution: a strong source that spreads widely looks like a weak "
        "one that spreads little."
    )
    if is_strength.any() and is_dilution.any():
        both = is_strength | is_dilution
        advice = f"Hold one of {listed(problem, both)} at a value that you know, or add wells."
        yield Gap(Doubt("serious", f"{found} {advice}"), tuple(compress(problem.names, both)))
    elif (fitted := is_strength | is_dilution | np.isin(problem.names, "decay")).any():
        advice = f"What the fit finds for {listed(problem, fitted)} rests on the values you hold."
        yield Gap(Doubt("caution", f"{found} {advice}"))


def _on_the_axis(problem: FitProblem, model: AquiferModel) -> Iterator[Gap]:
    detects = problem.points[~problem.points.non_detect]
    age = np.maximum(detects.t - problem.offsets.time_zero, 0)
    if model.velocity:
        age = np.minimum(age, np.abs(detects.x / model.velocity) * model.retardation)
    for direction, offsets in zip(model.directions(), (detects.y, detects.z), strict=False):
        is_fitted = np.isin(problem.names, _DILUTING[direction][0])
        away = np.abs(getattr(model, direction) if offsets is None else offsets)
        # Well inside both the source's shadow and the spread, c hardly differs from the axis.
        spread = model.spread(direction, 1.0) * np.sqrt(age)
        core = np.maximum(model.source_span(direction)[1] / 2, spread / 4)
        if is_fitted.any() and np.all(away <= core):
            where, better = {
                "y": ("on or near the plume's axis", "to the side of the axis"),
                "z": ("at about the depth of the source", "at another depth"),
            }[direction]
            text = (
                f"All results with solute in them were taken {where}, so they say little about "
                f"{listed(problem, is_fitted)}. They show it only as dilution, which looks like "
                f"decay or a weaker source. Hold it, or add a well {better}."
            )
            yield Gap(Doubt("caution", text))


def _steady_state(problem: FitProblem, values: Array, errors: Errors, ssq: float) -> Iterator[Gap]:
    is_rate = np.isin(problem.names, _RATES)
    if not is_rate.any() or errors.freedom <= 0 or not _may_be_steady(problem, values, errors, ssq):
        return
    found = (
        "The results fit a plume at steady state, which no longer changes with time. Such a plume "
        "gives only the ratio λR/v, and not the decay rate λ, the retardation R or the velocity v."
    )
    if np.count_nonzero(is_rate) > 1:
        # The dispersion coefficients too are then known only as their ratios to v.
        is_lost = is_rate | (np.isin(problem.names, _DISPERSIONS) & ("velocity" in problem.names))
        advice = (
            f"So the wells cannot determine {listed(problem, is_lost)} separately. Hold the "
            "velocity and the retardation at values that you know, such as v from Darcy's law."
        )
        yield Gap(Doubt("serious", f"{found} {advice}"), tuple(compress(problem.names, is_lost)))
    elif "decay" in problem.names:
        advice = "The fitted decay rate is therefore only as good as the v and R that you hold."
        yield Gap(Doubt("note", f"{found} {advice}"))
    else:
        advice = f"The fitted {listed(problem, is_rate)} therefore rests on the values you hold."
        yield Gap(Doubt("caution", f"{found} {advice}"))


def _may_be_steady(problem: FitProblem, values: Array, errors: Errors, ssq: float) -> bool:
    """Whether the results would be fitted as well, had they been taken much later.

    The fitted plume itself need not be steady, since a slow one can always follow some noise.
    """
    history, points = problem.with_values(values).history(), problem.points
    is_lasting = history.end() == history.period() == math.inf and not history.open_ended
    if not is_lasting:
        return False
    age = points.t - problem.offsets.time_zero
    later = replace(points, t=np.where(age > 0, points.t.max() + _MUCH_LATER * age.max(), points.t))
    steady, _ = problem.descend(values, Search(problem).scale(values), later, finely=False)
    # Twice the usual rise, so that noise passes for a front at about one site in 200.
    allowed = 2 * noticeable_rise(problem, errors, ssq) + points.c.size * (10 * EXACT) ** 2
    return problem.ssq(steady, later) <= ssq + allowed


def missed(problem: FitProblem, modelled: Array) -> Iterator[Doubt]:
    """A warning that names the wells whose results lie to one side of the model, worst first."""
    points = problem.points
    differences, wells = problem.differences(modelled, points), points.wells()
    found = []
    for well, (sigma, freedom) in zip(
        wells, _noise_beside(problem, differences, wells), strict=True
    ):
        if freedom < 2 or not sigma:
            continue
        own = likelihood.expected(differences[well], points.non_detect[well], sigma)
        by_chance = -stdtrit(freedom, _CHANCE / 2 / len(wells)) * sigma / math.sqrt(well.size)
        if abs(own.mean()) > by_chance and (miss := _miss(problem, modelled, well, own)):
            found.append(miss)
    if not found:
        return
    found.sort(reverse=True)
    others = len(found) - _MOST_NAMED
    more = f" The model misses {others} more well{'s' * (others > 1)} too." if others > 0 else ""
    yield Doubt(
        "serious" if points.in_logs and found[0][0] > math.log(10) else "caution",
        "The model misses by more than the scatter explains. The results are "
        f"{joined(text for _, text in found[:_MOST_NAMED])}.{more} Check the place and the depth "
        "of each well named, the direction of flow, and whether there is a second source.",
    )


def _noise_beside(
    problem: FitProblem, differences: Array, wells: list[Array]
) -> list[tuple[float, int]]:
    """For each well, a σ that its own offset does not inflate, and its degrees of freedom."""
    detects = [differences[well[~problem.points.non_detect[well]]] for well in wells]
    repeated = [own - own.mean() for own in detects if own.size > 1]
    if (freedom := sum(own.size - 1 for own in repeated)) >= 5:
        return [(math.sqrt(sum(own @ own for own in repeated) / freedom), freedom)] * len(wells)
    # With hardly any repeats, only the other wells show the noise.
    total, free = sum(own @ own for own in detects), len(problem.names)
    others = [
        (max(total - own @ own, 0), problem.points.detects - own.size - free) for own in detects
    ]
    return [(math.sqrt(ssq / max(count, 1)), count) for ssq, count in others]


def _miss(
    problem: FitProblem, modelled: Array, well: Array, differences: Array
) -> tuple[float, str] | None:
    """The size of a well's miss and its words, unless it is too small to matter."""
    points, mean = problem.points, float(differences.mean())
    side, name = "lower" if mean > 0 else "higher", name_of(problem, well[0])
    if points.in_logs:
        factor = f"about {math.exp(abs(mean)):.2g}" if abs(mean) < 4.59 else "more than 100"
        text = f"{factor} times {side} than the model in {name}"
        return (abs(mean), text) if abs(mean) > math.log(1.5) else None
    size = abs(float(np.mean(differences / points.precision[well]))) * problem.magnitude
    highest = max(np.abs(points.c[well]).max(), np.abs(modelled[well]).max())
    text = f"about {problem.written(float(f'{size:.2g}'), 'M/L³')} {side} than the model in {name}"
    return (size / problem.magnitude, text) if size > 0.1 * highest else None
