"""Carrying ranges of the inputs through any function."""

from collections.abc import Callable, Iterator, Mapping
from numbers import Integral
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtri

from solvers._fitting.result import FitResult
from solvers._numerics.medium import Array
from solvers._uncertainty.distributions import Correlations, distribution, groups, mixing
from solvers._uncertainty.fitted import ranges_of
from solvers._uncertainty.spread import Spread

_MOST_DRAWS = 2**20


def propagate(
    function: Callable[..., ArrayLike],
    ranges: Mapping[str, tuple[float, float]],
    seed: int = 0,
    *,
    count: int = 1024,
    bounds: Mapping[str, tuple[float | None, float | None]] | None = None,
    correlations: Correlations | None = None,
    fitted: FitResult | None = None,
    ranked: bool = True,
    progress: Callable[[float], object] | None = None,
) -> Spread:
    """How far an answer can vary, if each of some inputs is known only as a range.

    Parameters
    ----------
    function : callable
        Takes the names in `ranges` as keywords, and returns a number or an array.
    ranges : dict
        By name, the 5th and the 95th percentile. The distribution is lognormal if both are above
        0, and otherwise normal.
    seed : int
        The same seed gives the same draws.
    count : int
        The number of draws, which is a power of 2.
    bounds : dict
        By name, the lowest and the highest possible value. A draw beyond a bound is put on it.
        The name of a parameter, such as "porosity", has that parameter's bounds by default.
    correlations : dict
        By pair of names, the correlation of the values, or of their logarithms if they are
        lognormal. All other inputs are independent.
    fitted : FitResult
        Its values become further inputs, with its covariance, unless `ranges` names them.
    ranked : bool
        Whether to find the `importance`. That takes `count`/2 more calls for each input and one.
    progress : callable
        It is told the share of the calls that have been made.

    >>> from solvers import Model1
    >>> def at_well(velocity, dispersion):
    ...     return Model1(velocity=velocity, dispersion=dispersion).concentration(x=10, t=10)
    >>> spread = propagate(at_well, {"velocity": (0.5, 2), "dispersion": (0.5, 2)})
    >>> print(f"{spread.chance_above(0.5):.1f}", list(spread.importance))
    0.6 ['velocity', 'dispersion']
    """
    ranges, correlations, bounds = dict(ranges), dict(correlations or {}), dict(bounds or {})
    if fitted:
        own, linked = ranges_of(fitted, ranges)
        ranges, correlations = ranges | own, {**linked, **correlations}
    # The draws do not depend on the order in which the ranges were written.
    names = sorted(ranges)
    if not names:
        raise ValueError("give at least one range")
    if stray := sorted(bounds.keys() - ranges):
        raise ValueError(f"{', '.join(stray)} has bounds but no range")
    inputs = [distribution(name, ranges[name], bounds.get(name)) for name in names]
    first, second = _scores(len(names), count, seed) @ mixing(names, correlations)
    together = groups(names, correlations) if ranked else []
    samples = [first, *_for_ranking(first, second, together)]
    scores = np.concatenate(samples).T
    draws = {name: one.at(own) for name, one, own in zip(names, inputs, scores, strict=True)}
    answers = _answers(function, draws, progress)
    labels = [" + ".join(names[index] for index in group) for group in together]
    importance = _importance(labels, answers[: count // 2], answers[count:]) if ranked else {}
    return Spread(answers[:count], {name: own[:count] for name, own in draws.items()}, importance)


def _scores(inputs: int, count: int, seed: int) -> Array:
    """Two independent samples of standard normal scores, with a row for each draw."""
    # It takes longer to import than all the rest of the package.
    from scipy.stats import qmc

    if not (isinstance(count, Integral) and 4 <= count <= _MOST_DRAWS) or count & (count - 1):
        raise ValueError(f"count must be a power of 2 from 4 to {_MOST_DRAWS}, not {count!r}")
    shares = qmc.Sobol(2 * inputs, rng=np.random.default_rng(seed)).random(count)
    return np.array(np.hsplit(ndtri(np.clip(shares, 1e-12, 1 - 1e-12)), 2))


def _for_ranking(first: Array, second: Array, together: list[list[int]]) -> Iterator[Array]:
    """The second sample, and then the first with each group in turn taken from the second."""
    half = len(first) // 2
    if together:
        yield second[:half]
    for group in together:
        mixed = first[:half].copy()
        mixed[:, group] = second[:half, group]
        yield mixed


def _answers(
    function: Callable[..., ArrayLike],
    draws: dict[str, Array],
    progress: Callable[[float], object] | None,
) -> Array:
    rows = list(zip(*(own.tolist() for own in draws.values()), strict=True))
    answers: list[Array] = []
    for row in rows:
        values = dict(zip(draws, row, strict=True))
        try:
            answers.append(_checked(function(**values), answers[0].shape if answers else None))
        except ValueError as error:
            error.add_note(f"The draw was {', '.join(f'{k}={v:.6g}' for k, v in values.items())}.")
            raise
        if progress:
            progress(len(answers) / len(rows))
    return np.array(answers)


def _checked(answer: Any, shape: tuple[int, ...] | None) -> Array:
    array = np.asarray(answer)
    if array.dtype.kind not in "biuf":
        raise ValueError(f"the function must return a number or an array, not {answer!r:.60}")
    if shape not in (None, array.shape):
        raise ValueError(f"the function's answer changed its shape from {shape} to {array.shape}")
    if np.isnan(array).any():
        raise ValueError("the function returned NaN")
    return array.astype(float)


def _importance(labels: list[str], first: Array, others: Array) -> dict[str, Any]:
    """The total indices from the answers to the samples of `_for_ranking`, the largest first."""
    from scipy.stats import rankdata, sobol_indices

    half, shape = len(first), first.shape[1:]
    rows = np.concatenate([first, others]).reshape(half * (len(labels) + 2), -1).T.copy()
    for row in rows:
        if not np.isfinite(row).all():
            row[:] = rankdata(row)
        elif (row > 0).all():
            row[:] = np.log(row)
        # SciPy would take the rounding error of an answer that never changes for its variance.
        size = np.abs(row).max()
        row[:] = row / size if np.ptp(row) > 1e-12 * size else 0
    f_a, f_b, *mixed = np.split(rows, len(labels) + 2, axis=1)
    totals = np.zeros((len(rows), len(labels)))
    varies = np.ptp(np.hstack([f_a, f_b]), axis=1) > 0
    if not labels[1:]:
        totals[varies] = 1
    elif varies.any():
        found = {"f_A": f_a[varies], "f_B": f_b[varies], "f_AB": np.array(mixed)[:, varies]}
        totals[varies] = sobol_indices(func=found, n=half).total_order.reshape(-1, len(labels))
    by_label = zip(labels, np.minimum(totals, 1).T, strict=True)
    ordered = sorted(by_label, key=lambda item: -item[1].sum())
    return {label: own.reshape(shape) if shape else float(own[0]) for label, own in ordered}
