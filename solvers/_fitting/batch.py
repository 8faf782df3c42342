"""Isotherms fitted to a batch test, and which of them the data support."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import minimize_scalar
from scipy.special import fdtrc

from solvers._arguments.labels import in_one_order
from solvers._display import Tabular, call
from solvers._numerics.medium import Array
from solvers._numerics.points import coordinates

Form = Literal["linear", "freundlich", "langmuir"]
Method = Literal["least_squares", "linearised"]

_NAMES = {
    "linear": ("distribution", "intercept"),
    "freundlich": ("coefficient", "exponent"),
    "langmuir": ("capacity", "affinity"),
}
# By the one parameter that bends it: s for an amount of 1, and the derivative of that.
_SHAPES: dict[str, Callable[[Array, float], tuple[Array, Array]]] = {
    "freundlich": lambda c, n: (c**n, c**n * np.log(np.where(c > 0, c, 1))),
    "langmuir": lambda c, K: (K * c / (1 + K * c), c / (1 + K * c) ** 2),
}
# The decades that are searched of n, and of K times the highest c.
_SEARCHED = {"freundlich": (-2, 1.3), "langmuir": (-4, 8)}
_NEVER_BENDS = "the data never bend towards a capacity, so no Langmuir isotherm fits them"
_NEVER_RISES = "the sorbed mass does not rise steadily with c, so this isotherm cannot fit it"
_SIGNIFICANT = 0.05
# One curved form is preferred if it makes the data this many times likelier than the other does.
_ODDS = 10


@dataclass(frozen=True, repr=False)
class IsothermFit(Tabular):
    """What `fit_isotherm` found. `ssq` and `r2` are those of s itself, whatever the `method`.

    >>> found = fit_isotherm([1, 2, 4], [3, 6, 12], "linear")
    >>> print(f"{found.retardation(c=1, bulk_density=1.5, porosity=0.3):.1f}")
    16.0
    """

    form: Form
    method: Method
    values: dict[str, float]
    stderr: dict[str, float]
    ssq: float
    r2: float
    warnings: list[str]

    _has_index = True

    def __repr__(self) -> str:
        return call(self, {"form": self.form, **self.values, "r2": self.r2})

    def _columns(self) -> dict[str, Any]:
        values, stderr = self.values.values(), self.stderr.values()
        return {"parameter": list(self.values), "value": list(values), "stderr": list(stderr)}

    def _remarks(self) -> list[str]:
        return [f"The {self.form} form has an r² of {self.r2:.4f}.", *self.warnings]

    def predict(self, c: ArrayLike) -> Array:
        """The sorbed mass s at concentrations `c` [M/L³]."""
        return _predicted(self.form, list(self.values.values()), np.asarray(c, float))

    def retardation(
        self, c: float, bulk_density: float, porosity: float, *, tangent: bool = False
    ) -> float:
        """R of a front from 0 up to `c` [M/L³], or with `tangent` of that one concentration."""
        if not c > 0:
            raise ValueError(f"c must be greater than 0, not {c!r}")
        if not (bulk_density > 0 and 0 < porosity <= 1):
            raise ValueError(
                "bulk_density must be greater than 0 and porosity between 0 and 1, not "
                f"{bulk_density!r} and {porosity!r}"
            )
        low, high = (c * (1 - 1e-6), c * (1 + 1e-6)) if tangent else (0.0, c)
        slope = float(self.predict(high) - self.predict(low)) / (high - low)
        return 1 + bulk_density / porosity * slope


class Support(NamedTuple):
    """The `forms` that a batch test supports, the best first, and the reason in plain words.

    >>> compare_isotherms([1, 2, 3, 4, 5], [2.1, 3.9, 6.0, 8.1, 9.9]).forms
    ['linear']
    """

    forms: list[Form]
    text: str


def fit_isotherm(
    c: ArrayLike,
    sorbed: ArrayLike,
    form: Form = "freundlich",
    method: Method = "least_squares",
    *,
    intercept: bool = False,
) -> IsothermFit:
    """Fit the sorbed masses s for each mass of soil against the final concentrations `c` [M/L³].

    Parameters
    ----------
    form : "linear", "freundlich" or "langmuir"
        s = K_d c, s = K cⁿ or s = s_max K c/(1 + K c). The values have the models' names, and
        "distribution" for K_d.
    method : "least_squares" or "linearised"
        The second is the straight line of log s against log c, or of c/s against c. For the linear
        form both are the same.
    intercept : bool
        Whether the linear form may miss the origin.

    >>> print(f"{fit_isotherm([1, 4, 9, 16], [2, 4, 6, 8]).values['exponent']:.3f}")
    0.500
    """
    if form not in _NAMES:
        raise ValueError(f"form must be 'linear', 'freundlich' or 'langmuir', not {form!r}")
    if method not in ("least_squares", "linearised"):
        raise ValueError(f"method must be 'least_squares' or 'linearised', not {method!r}")
    if intercept and form != "linear":
        raise ValueError("only the linear form can have an intercept")
    c, s = _checked(c, sorbed, count=1 if form == "linear" and not intercept else 2)
    if form == "linear":
        values, covariance = _regression([c, np.ones(c.size)][: 1 + intercept], s)
    else:
        values, covariance = (_curved if method == "least_squares" else _straightened)(form, c, s)
    errors, residuals = np.sqrt(np.abs(np.diag(covariance))), s - _predicted(form, list(values), c)
    ssq, total = float(residuals @ residuals), float(np.var(s)) * s.size
    named = [dict(zip(_NAMES[form], one.tolist(), strict=False)) for one in (values, errors)]
    r2 = 1 - ssq / total if total else math.nan
    return IsothermFit(
        form, method, named[0], named[1], ssq, r2, _doubts(form, values, errors, c, s)
    )


def compare_isotherms(c: ArrayLike, sorbed: ArrayLike) -> Support:
    """Judge the three forms, each at its best by least squares on s.

    A curved form has to beat the line in an F-test at 5%, since it has one more parameter.

    >>> compare_isotherms([1, 2, 4, 8, 16, 32], [5.0, 6.7, 8.0, 8.9, 9.4, 9.7]).forms
    ['langmuir']
    """
    line, s = fit_isotherm(c, sorbed, "linear"), np.asarray(sorbed, float)
    # Below this a fit is exact, and a ratio would be only rounding.
    floor, ssq = 1e-16 * float(s @ s), dict[Form, float]()
    for form in ("freundlich", "langmuir"):
        try:
            ssq[form] = fit_isotherm(c, s, form).ssq + floor
        except ValueError:
            continue
    if s.size < 4:
        return Support([], f"With only {s.size} points, the data cannot decide between the forms.")
    if not np.ptp(c) or np.cov(np.asarray(c, float), s)[0, 1] <= 0:
        return Support(
            [], "The sorbed mass does not rise with c, so no isotherm describes these data."
        )
    if min([line.ssq, *ssq.values()]) > 0.5 * s.size * np.var(s):
        return Support(
            [], "No isotherm explains even half of how the sorbed mass varies. Check the data."
        )
    forms, freedom = sorted(ssq, key=ssq.__getitem__), s.size - 2
    gain = (line.ssq + floor) / ssq[forms[0]] if forms else 1.0
    if fdtrc(1, freedom, max(gain - 1, 0) * freedom) > _SIGNIFICANT:
        return Support(
            ["linear"],
            "The data do not bend by more than their scatter, so the linear isotherm is enough. "
            "It holds only up to the highest concentration that was tested.",
        )
    best = forms[0].capitalize()
    if not forms[1:]:
        return Support(
            forms, f"The data bend, and of the curved forms only {best} can follow them."
        )
    ratio = ssq[forms[1]] / ssq[forms[0]]
    if freedom / 2 * math.log(ratio) < math.log(_ODDS):
        return Support(
            forms,
            f"The data bend, so the linear isotherm does not hold. {best} fits a little better, "
            "but these points cannot tell the two curved forms apart. Their predictions differ "
            "beyond the tested range.",
        )
    factor = "more than 100" if ratio > 100 else f"{ratio:.1f}"
    return Support(
        forms[:1],
        f"The data bend, and they support {best}: the sum of squares of {forms[1].capitalize()} "
        f"is {factor} times as large.",
    )


def _checked(c: ArrayLike, sorbed: ArrayLike, count: int) -> tuple[Array, Array]:
    c, sorbed = in_one_order(c=c, sorbed=sorbed)
    c, s = coordinates("c", c), coordinates("sorbed", sorbed)
    if c.ndim != 1 or c.shape != s.shape:
        raise ValueError(f"c and sorbed must be lists of one length, not {c.size} and {s.size}")
    if (c < 0).any():
        raise ValueError(f"a concentration cannot be negative, but one is {c.min():g}")
    if c.size <= count or np.unique(c[c > 0]).size < count:
        raise ValueError(
            f"too few points: this isotherm needs at least {count + 1}, with "
            f"{'a concentration' if count == 1 else 'two different concentrations'} above 0"
        )
    if not s @ c > 0:
        raise ValueError("the sorbed masses are zero or negative, so there is no sorption to fit")
    return c, s


def _predicted(form: str, values: list[float], c: Array) -> Array:
    if form == "linear":
        return values[0] * c + sum(values[1:])
    return values[0] * _SHAPES[form](c, values[1])[0]


def _regression(columns: list[Array], y: Array) -> tuple[Array, Array]:
    """The coefficients of the columns, and their covariance."""
    sizes = np.linalg.norm(columns, axis=1)
    inverse = np.linalg.pinv(np.transpose(columns) / sizes) / sizes[:, None]
    residuals = y - (values := inverse @ y) @ np.array(columns)
    return values, inverse @ inverse.T * (residuals @ residuals) / (y.size - len(columns))


def _curved(form: str, c: Array, s: Array) -> tuple[Array, Array]:
    """For each shape the best amount is known, which leaves a search along one line."""
    top = c.max()

    def misfit(decades: float) -> float:
        shape = _SHAPES[form](c / top, 10**decades)[0]
        return float(np.sum(np.square(s - shape * (shape @ s) / (shape @ shape))))

    tried = np.linspace(*_SEARCHED[form], 133)
    best = int(np.argmin([misfit(decades) for decades in tried]))
    if best == 0 and form == "langmuir":
        raise ValueError(_NEVER_BENDS)
    if best in (0, tried.size - 1):
        raise ValueError(_NEVER_RISES)
    around, options = tried[[best - 1, best + 1]], {"xatol": 1e-12}
    bend = 10 ** minimize_scalar(misfit, bounds=around, options=options).x
    bend /= top if form == "langmuir" else 1
    shape, slope = _SHAPES[form](c, bend)
    amount = shape @ s / (shape @ shape)
    # One step of Gauss and Newton gives the last digits, and the covariance.
    step, covariance = _regression([shape, amount * slope], s - amount * shape)
    return np.array([amount, bend]) + step * (abs(step[1]) < 1e-4 * bend), covariance


def _straightened(form: str, c: Array, s: Array) -> tuple[Array, Array]:
    needs = "a logarithm" if form == "freundlich" else "c/s"
    for name, values in [("concentration", c), ("sorbed mass", s)][form == "langmuir" :]:
        if (values <= 0).any():
            raise ValueError(
                f"{needs} needs every {name} above 0, but one is {values.min():g}. Leave that "
                "point out, or use least squares"
            )
    if form == "freundlich":
        (height, slope), covariance = _regression([np.ones(c.size), np.log(c)], np.log(s))
        if not 0 < slope <= 20:
            raise ValueError(_NEVER_RISES)
        found, gradient = [math.exp(height), slope], np.diag([math.exp(height), 1])
    else:
        (height, slope), covariance = _regression([np.ones(c.size), c], c / s)
        if slope * c.max() <= 1e-9 * abs(height):
            raise ValueError(_NEVER_BENDS)
        if height <= 0:
            raise ValueError(
                "the line of c/s against c starts below 0, which no Langmuir isotherm does"
            )
        found = [1 / slope, slope / height]
        gradient = np.array([[0, -1 / slope**2], [-slope / height**2, 1 / height]])
    return np.array(found), gradient @ covariance @ gradient.T


def _doubts(form: str, values: Array, errors: Array, c: Array, s: Array) -> list[str]:
    found = []
    if negative := np.count_nonzero(s < 0):
        found.append(
            f"The sorbed mass is negative at {negative} of the points, where more solute was found "
            "than had been added. They were fitted as scatter. Check the blank and the analysis."
        )
    if c.size < values.size + 3:
        found.append(f"With only {c.size} points, the errors are rough.")
    if form == "langmuir" and (values[1] * c.max() < 0.3 or errors[0] > values[0] / 2):
        found.append(
            "The data hardly bend, so they give the product of capacity and affinity, and "
            "neither alone."
        )
    return found
