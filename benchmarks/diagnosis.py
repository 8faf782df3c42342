"""Where the advice of `fit` leads, on seeded synthetic runs with one known fault or none.

Run it as `python -m benchmarks.diagnosis`.
"""

import argparse
import math
import statistics
import time
from collections.abc import Iterable, Iterator
from concurrent.futures import ProcessPoolExecutor
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from solvers import Column, Constant, FitResult, Hypothesis, Impulse, Nonequilibrium, fit

# Each fault, with the name of the cause that mends it.
FAULTS = {
    "none": "none",
    "background": "background",
    "inlet_concentration": "inlet_concentration",
    "time_zero": "time_zero",
    "stray_point": "stray_point",
    "nonequilibrium": "nonequilibrium",
    "neighbouring_strays": "stray_point",
    "held_dispersion": "dispersion",
    "held_velocity": "velocity",
    "pulse_as_step": "duration",
    "tubing": "time_zero",
}
LENGTH = 25.0
MOST_STEPS = 3


class Run(NamedTuple):
    """What a student hands to `fit`, and the values that made it."""

    values: dict[str, Any]
    free: list[str]
    t: NDArray[np.float64]
    c: NDArray[np.float64]
    truth: dict[str, float]
    weights: NDArray[np.float64]
    # The cautions about the hypotheses that were not followed.
    rivals: dict[str, str]

    def fitted(self) -> FitResult:
        form = Nonequilibrium if "exchange" in self.free else Column
        model = form(**self.values, inlet="third")
        return fit(
            model,
            LENGTH,
            self.t,
            self.c,
            self.free,
            "flux",
            weights=self.weights,
            rivals=self.rivals,
        )

    def following(self, advice: Hypothesis, result: FitResult) -> "Run":
        kept = ~np.isin(np.arange(self.t.size), advice.points)
        rivals = self.rivals | {one.name: one.caution for one in result.hypotheses}
        del rivals[advice.name]
        free = [*self.free, *advice.free]
        return self._replace(free=free, weights=self.weights * kept, rivals=rivals)

    def misleads(self, result: FitResult, *, keeps_rivals: bool = True) -> bool:
        values = result.held | result.values
        is_off = any(abs((values[name] or 0) / true - 1) > 0.2 for name, true in self.truth.items())
        return is_off and set(result.warnings) <= set(() if keeps_rivals else self.rivals.values())


class Score(NamedTuple):
    fault: str
    # The causes that the first fit names, the likeliest first.
    named: list[str]
    # Whether a fit is good with a value that is 20% off: the first fit, any that the page's buttons
    # lead to, and any that a program reaches which follows `cause` and passes on no rivals.
    misleads: tuple[bool, bool, bool]
    seconds: float


def synthetic_run(fault: str, seed: int) -> Run:
    random = np.random.default_rng([seed, list(FAULTS).index(fault)])

    def between(low: float, high: float) -> float:
        return math.exp(random.uniform(math.log(low), math.log(high)))

    travel, peclet, level = between(10, 1000), between(5, 150), between(1, 2000)
    truth = {"velocity": LENGTH / travel, "dispersion": LENGTH**2 / travel / peclet}
    duration, free = travel * between(0.2, 1), list(truth)
    inflow = 1 if fault == "pulse_as_step" else seed % 3
    source = [Constant(level), Constant(level, duration), Impulse(level * travel)][inflow]
    if inflow == 2 and fault != "inlet_concentration":
        free.append("strength")
    end = travel * (1 + random.uniform(3.5, 6) * math.sqrt(2 / peclet)) + duration * (inflow == 1)
    late = travel * between(0.3, 2) if fault == "time_zero" else 0.0
    column: Any = Column(**truth, source=source, inlet="third")
    values: dict[str, Any] = {"source": Constant(level) if fault == "pulse_as_step" else source}
    if fault == "nonequilibrium":
        end *= 1.5
        beta, exchange = random.uniform(0.5, 0.9), between(0.1, 2) / travel
        column = Nonequilibrium.nearest_to(
            column.problem(), equilibrium_fraction=beta, exchange=exchange
        )
    elif fault == "tubing":
        late = travel * between(0.05, 0.3)
    elif fault == "held_dispersion":
        # A solute that sorbs, with the v and the D of a tracer that was fitted badly.
        column.retardation, free[:2] = between(1.5, 5), ["retardation"]
        values |= truth | {
            "dispersion": truth["dispersion"] * between(1.5, 4) ** random.choice([-1, 1])
        }
        end, truth = end * column.retardation, truth | {"retardation": column.retardation}
    elif fault == "held_velocity":
        values["velocity"] = truth[free.pop(0)] * between(1.1, 1.6) ** random.choice([-1, 1])
    t = np.linspace(0, end + late, round(between(25, 120)) + 1)[1:]
    c = column.concentration(LENGTH, t - late, "flux")
    peak, sign = c.max(), random.choice([-1, 1])
    noise = peak * between(0.003, 0.02) * random.standard_normal(t.size)
    if fault == "background":
        c += peak * between(0.05, 2)
    elif fault == "inlet_concentration":
        c *= between(1.1, 1.6) ** sign
    elif FAULTS[fault] == "stray_point":
        first, count = int(random.integers(t.size)), 1 if fault == "stray_point" else 2 + seed % 2
        first = min(first, t.size - count)
        c[first : first + count] += sign * peak * between(0.2, 1)
    return Run(values, free, t, c + noise, truth, np.ones(t.size), {})


def advice(result: FitResult) -> list[Hypothesis]:
    """What the page has a button for."""
    is_warning = result.cause and result.cause.text in result.warnings
    return [one for one in result.hypotheses if (one.free and is_warning) or one.points]


def refits(run: Run, result: FitResult, steps: int) -> Iterator[tuple[Run, FitResult, bool]]:
    """Every fit that the buttons lead to, and whether only first buttons lead there."""
    for index, one in enumerate(advice(result) if steps else []):
        later = run.following(one, result)
        yield later, (refit := later.fitted()), index == 0
        for last, end, is_first in refits(later, refit, steps - 1):
            yield last, end, is_first and index == 0


def score(fault: str, seed: int, steps: int = MOST_STEPS) -> Score:
    run, began = synthetic_run(fault, seed), time.process_time()
    result = run.fitted()
    seconds, named = time.process_time() - began, [one.name for one in result.hypotheses]
    ends = list(refits(run, result, steps))
    on_page = any(last.misleads(end) for last, end, _ in ends)
    by_cause = any(last.misleads(end, keeps_rivals=False) for last, end, first in ends if first)
    return Score(fault, named or ["none"], (run.misleads(result), on_page, by_cause), seconds)


def percent(cases: Iterable[bool]) -> str:
    return f"{100 * statistics.fmean(cases):.1f}%"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=50, help="for each fault")
    parser.add_argument("--first-seed", type=int, default=1000)
    options = parser.parse_args()
    seeds = range(options.first_seed, options.first_seed + options.runs)
    with ProcessPoolExecutor() as pool:
        groups = {fault: list(pool.map(score, [fault] * len(seeds), seeds)) for fault in FAULTS}
    groups["any fault"] = [one for fault in list(FAULTS)[1:] for one in groups[fault]]
    print("| fault | runs | named first | named | at once | by any button | by cause | time |")
    print("|---|---|---|---|---|---|---|---|")
    for fault, scores in groups.items():
        cells = [
            str(len(scores)),
            percent(one.named[0] == FAULTS[one.fault] for one in scores),
            percent(FAULTS[one.fault] in one.named for one in scores),
            *map(percent, zip(*(one.misleads for one in scores), strict=True)),
            f"{statistics.median(one.seconds for one in scores):.2f} s",
        ]
        print(f"| {fault} | {' | '.join(cells)} |")


if __name__ == "__main__":
    main()
