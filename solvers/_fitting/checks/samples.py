"""The verdict on results that scatter by a factor, include non-detects or come from wells."""

import math
from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from solvers._fitting import likelihood
from solvers._fitting.checks import values as of_values
from solvers._fitting.checks import wells
from solvers._fitting.checks.doubts import Judgement
from solvers._fitting.checks.grades import Doubt, graded, gravest_first
from solvers._fitting.checks.nonequilibrium import no_immobile_phase
from solvers._fitting.checks.residuals import noise, too_few_runs
from solvers._fitting.errors import Errors
from solvers._fitting.problem import FitProblem
from solvers._numerics.medium import Array

# The standard deviation of normal noise, over the median of its sizes.
_PER_MEDIAN = 1.4826
# Of the highest results of two wells.
_WIDE_RANGE = 30


def judge_samples(
    problem: FitProblem,
    values: Array,
    errors: Errors,
    minima: Sequence[Array],
    impossible: list[Doubt],
    set_aside: Mapping[str, str],
) -> Judgement:
    """As `judge`, but it looks for no cause of a misfit."""
    points = problem.points
    modelled = problem.predict(values, *points.where)
    ssq = float(np.square(problem.misfit_of(modelled, points)).sum())
    doubts = [*_above_source(problem, modelled), *_unreached(problem, modelled)]
    gaps = list(wells.gaps(problem, values, errors, ssq)) if problem.is_site else []
    confounded = tuple(dict.fromkeys(name for gap in gaps for name in gap.confounded))
    doubts += [*_too_few_detects(problem), *(gap.doubt for gap in gaps)]
    # What the wells' own words explain needs no second warning.
    if not {*np.array(problem.names)[errors.tangled]} <= {*confounded}:
        doubts += of_values.tangled_values(problem, values, errors)
    doubts += [*of_values.idle_values(problem, errors), *impossible]
    doubts += of_values.at_bounds(problem, values, errors)
    doubts += of_values.at_given_bounds(problem, values)
    doubts += of_values.faster_than_water(problem, values, errors)
    doubts += of_values.unresolved(problem, values)
    doubts += no_immobile_phase(problem, values, errors, ssq)
    if math.sqrt(ssq / points.c.size) > problem.exact and errors.freedom > 0:
        missed = list(wells.missed(problem, modelled)) if problem.is_site else []
        doubts += [*_large_scatter(problem, modelled), *(missed or _pattern(problem, modelled))]
        doubts += _ruled_by_the_highest(problem)
        # In the field, a value that is known within a factor of two is known well.
        wide = of_values.wider_than(
            problem, values, errors, math.log(2) if problem.is_site else 0.5
        )
        unexplained = wide & ~np.isin(problem.names, confounded)
        doubts += of_values.loose_values(problem, values, errors, unexplained)
        if not confounded:
            doubts += of_values.lopsided_intervals(problem, values, errors, ssq, wide)
            doubts += of_values.correlated_values(problem, values, errors)
            doubts += of_values.other_minima(problem, values, errors, ssq, minima)
    doubts += [Doubt("caution", text) for text in set_aside.values()]
    return Judgement(gravest_first(doubts), rivals=set_aside, confounded=confounded)


def _too_few_detects(problem: FitProblem) -> Iterator[Doubt]:
    detects, free = problem.points.detects, len(problem.names)
    if detects == problem.points.c.size:
        yield from of_values.too_few(detects, free)
    elif detects < free + 5:
        results = "1 result is" if detects == 1 else f"{detects} results are"
        errors = "no errors can be given" if detects <= free else "the intervals are only rough"
        yield Doubt(
            "serious" if detects <= free else "caution",
            f"Only {results} above the detection limit. A non-detect shows only where the "
            f"concentration is low, so {errors}. Fit fewer values, or collect at least {free + 5} "
            "detected results.",
        )


def _above_source(problem: FitProblem, modelled: Array) -> Iterator[Doubt]:
    points, background = problem.points, problem.offsets.background
    if not (supplied := of_values.highest_supplied(problem)):
        return
    # Behind a first-type inlet the flux concentration can pass the source.
    ceiling = max(supplied + background, modelled.max())
    detected = np.flatnonzero(~points.non_detect)
    row = detected[points.c[detected].argmax()]
    if points.c[row] - background <= 1.1 * (ceiling - background):
        return
    excess = -problem.differences(np.full(points.c.size, ceiling), points)[row]
    # The median ignores the result itself, and the cap a source that is wrong altogether.
    sizes = np.abs(problem.differences(modelled, points)[detected])
    sigma = min(_PER_MEDIAN * float(np.median(sizes)), 0.5 if points.in_logs else 0.1)
    place = f" in {wells.name_of(problem, row)}" if problem.is_site else ""
    found = (
        f"A result of {wells.written(problem, points.c[row], 'M/L³')}{place} is above the source's "
        f"concentration, {wells.written(problem, supplied, 'M/L³')}."
    )
    if excess < 3.5 * sigma:
        yield Doubt("note", f"{found} The scatter of the results can explain that much.")
    else:
        yield Doubt(
            "serious" if points.c[row] - background > 2 * supplied else "caution",
            f"{found} Transport can only dilute the solute. Check that both have the same unit, "
            "and then raise the source's concentration or fit it.",
        )


def _unreached(problem: FitProblem, modelled: Array) -> Iterator[Doubt]:
    points = problem.points
    is_nil = (modelled <= likelihood.LEAST_RATIO * points.c) & ~points.non_detect
    if points.in_logs and (rows := np.flatnonzero(is_nil)).size:
        first = f"t = {wells.written(problem, points.t[rows[0]], 'T')}"
        first += f" in {wells.name_of(problem, rows[0])}" if problem.is_site else ""
        which = f"{rows.size} results, such as that" if rows[1:].size else "the result"
        yield Doubt(
            "serious",
            f"The model gives next to no solute for {which} at {first}, although solute was "
            "detected. A fit in logarithms cannot use such a result. Check its place and its "
            "time, and when the source started. If it is only noise, mark it as a non-detect.",
        )


def _ruled_by_the_highest(problem: FitProblem) -> Iterator[Doubt]:
    """Results below 0 show a noise that is alike everywhere, for which equal weights are right."""
    points = problem.points
    if not problem.is_site or points.in_logs or np.ptp(points.precision) or points.c.min() < 0:
        return
    found = [points.c[well][~points.non_detect[well]].max(initial=0) for well in points.wells()]
    if (ratio := max(found) / min(filter(None, found), default=math.inf)) > _WIDE_RANGE:
        yield Doubt(
            "caution",
            f"One well has {float(f'{ratio:.2g}'):,.0f} times as much solute as another. With "
            "equal weights the highest results decide the fit, and a forecast for the plume's edge "
            "can be far off. Fit the logarithms, with every result of 0 as a non-detect.",
        )


def _large_scatter(problem: FitProblem, modelled: Array) -> Iterator[Doubt]:
    points = problem.points
    sigma = likelihood.scatter(problem.differences(modelled, points), points.non_detect)
    if points.in_logs:
        factor = math.exp(min(sigma, 20))
        grade = graded(factor, caution=2, serious=5)
        times = f"about {factor:.2g}" if factor < 99 else "more than 100"
        found = f"A typical result differs from the model by a factor of {times}."
    else:
        mean = np.full(points.c.size, np.average(points.c, weights=points.precision**2))
        variation = float(np.mean(np.square(problem.differences(mean, points))))
        share = min(sigma**2 / variation, 1) if variation else 1
        grade = graded(share, caution=0.25, serious=0.5)
        found = f"The model leaves {share:.0%} of the variation in the results unexplained."
    if grade != "note":
        held = "the direction of flow, the source" if problem.is_site else "the model, the source"
        yield Doubt(
            grade,
            f"{found} With so large a scatter, any forecast from this fit is rough. Check {held} "
            "and the values that are held.",
        )


def _pattern(problem: FitProblem, modelled: Array) -> Iterator[Doubt]:
    points = problem.points
    differences = problem.differences(modelled, points)
    curves = [curve[~points.non_detect[curve]] for curve in points.curves()]
    if too_few_runs(in_order := differences[np.concatenate(curves)]):
        # Neighbours show the noise alone, and the rest of the misfit is the pattern.
        matters = np.mean(np.square(in_order)) > 2 * noise(differences, curves) ** 2
        yield Doubt(
            "caution" if matters else "note",
            "The residuals follow a pattern: the results lie on one side of the model for long "
            "stretches. The true intervals are therefore wider than those given. Check the "
            "source's history and the values that are held.",
        )
