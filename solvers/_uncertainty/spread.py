"""What `propagate` found."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from solvers._display import Tabular, as_html, call
from solvers._numerics.medium import Array


@dataclass(frozen=True, eq=False, repr=False)
class Spread(Tabular):
    """The answers of a function to many draws from the ranges of its inputs.

    >>> from solvers import propagate
    >>> spread = propagate(lambda velocity: 100 / velocity, {"velocity": (0.5, 2)})
    >>> spread.percentile([5, 50, 95]).round(-1).tolist()
    [50.0, 100.0, 200.0]
    """

    answers: Array
    """One row for each draw."""
    draws: dict[str, Array]
    """By name, the inputs that gave those answers."""
    importance: dict[str, Any]
    """Sobol's total index of each input, the largest first. Correlated inputs share one, "a + b".

    It is the share of the answer's variance that would go if that input were known exactly.
    """

    def __repr__(self) -> str:
        ends = dict(zip(("p5", "median", "p95"), self.percentile([5, 50, 95]), strict=True))
        return call(self, {"draws": len(self.answers), **ends})

    def _columns(self) -> dict[str, Any]:
        """A row for each draw, with its inputs and its answers."""
        answers = self.answers.reshape(len(self.answers), -1).T
        names = (
            [f"answer {i}" for i in range(len(answers))] if self.answers.ndim > 1 else ["answer"]
        )
        return self.draws | dict(zip(names, answers, strict=True))

    def _repr_html_(self) -> str:
        """The percentiles say more than the first few draws would."""
        columns = self._columns()
        ends = replace(self, answers=np.column_stack([*columns.values()])).percentile([5, 50, 95])
        table = {"": list(columns), **dict(zip(("5%", "50%", "95%"), ends, strict=True))}
        ranking = [
            f"{name} {share:.0%}" for name, share in self.importance.items() if not np.ndim(share)
        ]
        remarks = [f"Shares of the answer’s variance: {', '.join(ranking)}."] * bool(ranking)
        return as_html(f"Spread of {len(self.answers):,} draws", table, remarks, digits=3)

    def percentile(self, percent: ArrayLike) -> Array:
        """The answer below which this percentage of the draws lie. A list gives a row for each."""
        wanted = np.asarray(percent, float)
        if not ((wanted >= 0) & (wanted <= 100)).all():
            raise ValueError(f"a percentile must be from 0 to 100, not {percent!r:.60}")
        with np.errstate(invalid="ignore"):
            between = np.percentile(self.answers, wanted, axis=0, method="hazen")
        # Nothing can be interpolated between a number and infinity.
        nearest = np.percentile(self.answers, wanted, axis=0, method="inverted_cdf")
        return np.where(np.isfinite(between), between, nearest)[()]

    def chance_above(self, limit: ArrayLike) -> Array:
        """The share of the draws, from 0 to 1, whose answer is above `limit`."""
        if isinstance(limit, str) or hasattr(limit, "m_as"):
            raise ValueError(f"give the limit as a plain number, like the answers, not {limit!r}")
        limits = np.asarray(limit, float)
        if np.isnan(limits).any():
            raise ValueError(f"the limit must be a number, not {limit!r:.60}")
        return np.mean(np.moveaxis(self.answers, 0, -1) > limits[..., None], axis=-1)
