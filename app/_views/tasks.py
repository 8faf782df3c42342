"""What a worker may compute for the views. Workers import this, so it stays clear of Bokeh."""

import math
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from app._curves.cuts import Above, Array, Cut, Span, values_at
from app._curves.measured import Measured
from app._curves.plane import Plane
from app._curves.tracing import Frame, Scale, TracedCurve, trace_scaled
from app._numbers import rounded
from app._words import sentence
from solvers import Model, Peak, Region


class Listing(NamedTuple):
    """One plot's table of values, before its curves are added to the first column."""

    columns: dict[str, list[str]]
    at: Array
    curves: dict[str, tuple[Cut, Scale]]


def lines(curves: list[tuple[Cut, Scale]], frame: Frame) -> list[TracedCurve]:
    # A dashed line far beyond the plot takes a browser long to draw.
    low, high = frame.levels
    top = abs(high + 100 * (high - low))
    traced = (trace_scaled(cut, scale, frame) for cut, scale in curves)
    return [curve._replace(c=np.clip(curve.c, -top, top)) for curve in traced]


def peak_and_periods(cut: Any, limit: float | None) -> tuple[Peak, Above | None]:
    return cut.peak(), _above(cut, limit) if limit else None


def _above(cut: Cut, limit: float) -> Above:
    spans, recurs = cut.above(limit)
    return Above([(cut.good_place(start), cut.good_place(end)) for start, end in spans], recurs)


class Reach(NamedTuple):
    """The furthest that a plume ever gets. With a reason `why_unknown`, it is at least that."""

    distance: float
    why_unknown: str = ""


def plume(cut: Cut, limit: float) -> tuple[Above, Reach | None]:
    """For the steady state, also the furthest that the plume ever gets."""
    if cut.where < math.inf:
        return _above(cut, limit), None
    try:
        furthest = cut.model.furthest_reach(limit, cut.kind, species=cut.species)
        return _above(cut, limit), Reach(cut.good_place(furthest))
    except ValueError as error:
        return _above(cut, limit), Reach(getattr(error, "beyond", 0.0), sentence(error))


def region(plane: Plane, limit: float | None) -> tuple[tuple[float, float], Region | None]:
    """The highest point of a plan view, and where it is above the limit."""
    model, t, kind, across = plane.model, plane.t, plane.kind, plane.across
    return model.highest(t, kind, across), model.region(t, limit, kind, across) if limit else None


def answers(pairs: list[tuple[Cut, Any]], limit: float | None) -> list[list[float]]:
    """For each pair of cuts: c where they meet, the peak, and when the limit is first passed."""
    rows = []
    for profile, breakthrough in pairs:
        peak, above = peak_and_periods(breakthrough, limit)
        here = float(profile(np.array(breakthrough.where)))
        rows.append([profile.good(here), profile.good(peak.concentration)])
        if above:
            rows[-1].append(above.spans[0][0] if above.spans else math.inf)
    return rows


def residuals(pairs: list[tuple[Measured, Cut | None]]) -> list[Measured]:
    return [replace(curve, c=curve.c - values_at(cut, curve.at)) for curve, cut in pairs]


def tables(listings: dict[str, Listing]) -> dict[str, list[list[str]]]:
    found = {}
    for plot, (columns, at, curves) in listings.items():
        for heading, (cut, scale) in curves.items():
            c = scale.c * np.array(list(map(cut.good, values_at(cut, at / scale.along).tolist())))
            columns[heading] = ["–" if np.isnan(value) else rounded(value, 4) for value in c]
        found[plot] = [list(columns), *map(list, zip(*columns.values(), strict=True))]
    return found


def field(model: Model, kind: Any, species: int, x: Span, t: Span) -> dict[str, Any]:
    """c at the centres of a grid of cells, as the columns of a Bokeh image."""
    cells = 70 if model.history().tabulated else 170
    places, times = (np.linspace(*span, 2 * cells + 1)[1::2] for span in (x, t))
    c = model.concentration(places[:, None], times, kind, species=species).T
    with np.errstate(over="ignore", under="ignore"):
        image = np.ascontiguousarray(c, np.float32)
    return {"c": [image], "x": [x[0]], "y": [t[0]], "dw": [x[1] - x[0]], "dh": [t[1] - t[0]]}


def balance(
    model: Model,
    species: int,
    end: float,
    x: float,
    now: float,
    up_to: float | None,
    dissolved_share: float | None,
) -> tuple[dict[str, Array], dict[str, float], Array]:
    """The mass balance from 0 to `end`, at the time `now` with what passes `x`, and by layer."""
    if now == math.inf:
        raise ValueError("the mass balance needs a finite time t")
    onsets = model.history().onsets()
    kinks = onsets[(onsets < end) & (onsets.size < 12)]
    # It starts just after 0, when a spill or an impulse is already in.
    t = np.unique([*(end * np.linspace(0.01, 1, 36) ** 1.5), *filter(None, kinks)])
    whole = model.mass_balance(np.append(t, now), up_to, species=species)
    if dissolved_share is not None:
        # The model does not know how much of its equilibrium phase is water.
        at_once = whole.dissolved + whole.sorbed
        dissolved = dissolved_share * at_once
        whole = replace(whole, dissolved=dissolved, sorbed=at_once - dissolved)
    supplied = whole.initial + whole.entered + whole.produced
    terms = {name: mass + 0 * supplied for name, mass in vars(whole).items()}
    terms |= {"supplied": supplied, "error": whole.error}
    columns = {name: values[:-1] for name, values in terms.items()} | {"t": t}
    # With R < 1 the sorbed mass is a deficit, which a stack of areas cannot draw.
    deficit = np.minimum(columns["sorbed"], 0)
    columns |= {"dissolved": columns["dissolved"] + deficit, "sorbed": columns["sorbed"] - deficit}
    present = {name: float(values[-1]) for name, values in terms.items()}
    present["passed"] = float(model.mass_passed(x, now, species=species))
    present["flux"] = float(model.mass_discharge(x, now, species=species))
    layered: Any = model
    layers = layered.mass_balance_by_layer(now, up_to) if model.problem().layers else []
    by_layer = [(one.dissolved + one.sorbed, one.produced, one.decayed, one.left) for one in layers]
    return columns, present | {"x": x, "t": now, "up_to": up_to or 0.0}, np.array(by_layer)
