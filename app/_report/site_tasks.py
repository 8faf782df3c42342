"""What a worker calculates for the figures of a site's report."""

from dataclasses import replace
from typing import Any

import numpy as np

from app._curves.cuts import Span, as_curve
from app._curves.tracing import Frame, trace
from app._forecast.outcomes import Found
from app._scene.case import Case
from app._scene.draws import Band, Uncertain


def plane(case: Case, t: float, along: Span, across: Span) -> Found:
    """c on a grid, with 0 where the model has no aquifer."""
    cut: Any = replace(case, t=t).plane("y")
    x, y = cut.places(along, 120), cut.offsets(across, 60)
    c = cut(x, y)
    if along[0] < x[0]:
        before = [along[0], x[0] - 1e-6 * (x[0] - along[0])]
        x, c = np.append(before, x), np.pad(c, ((0, 0), (2, 0)))
    return {"plane": (x, y, c)}


@as_curve()
def curve(uncertain: Uncertain, span: Span) -> Found:
    """c(t) at the receptor, and its band if there are ranges."""
    cut: Any = uncertain.case.cut("breakthrough")
    highest = max(float(np.max(cut(np.linspace(*span, 200)))), 1e-280)
    t, c, _ = trace(cut, Frame(span, (1e-6 * highest, highest), log=True), 0)
    ranges = uncertain.ranges.without(["t", "limit"])
    band = Band(replace(uncertain, ranges=ranges), "breakthrough", (False, False))
    return {"curve": (t, c, band.across(span) if ranges else None)}
