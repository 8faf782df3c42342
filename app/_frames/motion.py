"""The curves of a scene with one value moved. Workers import this, so it stays clear of Bokeh."""

import base64
import math
import time
from collections.abc import Iterator
from contextlib import nullcontext
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from msgspec import Struct

from app._curves.cuts import Cut, SourceCut
from app._curves.isotherm import IsothermSketch, isotherm_sketch
from app._curves.sketching import Sketch, Subject, sketch_source, sketches
from app._curves.tracing import Frame, Scale
from app._parameters.controls import known_controls
from app._scene.axes import PLOTS
from app._scene.curves import CurveSet, Member
from app._scene.plan import COARSE, Contours, PlanView
from solvers import physics, quickly


class Still(Struct):
    """The plots at one value of the slider."""

    # By plot and by the curve's key, the `shares` of its sketch in base 64.
    curves: dict[str, dict[str, str]]
    x: float
    t: float | None
    here: float | None
    c_factor: float
    time_factor: float
    outlet: float | None
    # The well's y and z, and the plan view unless only the well moves in it.
    well: dict[str, float] = {}
    contours: Contours | None = None
    # Whether the plan view would have changed, and was left out to save time.
    lacks_plan: bool = False
    isotherm: IsothermSketch | None = None
    # Where each layer ends, unless it has no end.
    bottoms: list[float | None] = []


@dataclass(frozen=True)
class Motion:
    """A scene in which the value of `key` moves."""

    curves: CurveSet
    frames: dict[str, Frame]
    key: str
    # The x that was asked for, which a short column may not allow.
    chosen_x: float
    plan: PlanView | None = None
    # The contours cost as much as all the rest, so a full room goes without them.
    is_hurried: bool = False

    def identity(self) -> str:
        """The same for all motions that have the same stills."""
        curves, live = self.curves, self.curves.live
        if self.key in ("x", "t"):
            curves = replace(curves, live=replace(live, **{self.key: None}))  # type: ignore[arg-type]
            return repr((curves, self.frames, self.plan))
        role = live.settings.control_for(self.key).role if self.key in known_controls() else None
        others = sorted(item for item in live.settings.values.items() if item[0] != role)
        live = replace(live, settings=replace(live.settings, values=dict(others)), x=self.chosen_x)
        return repr((replace(curves, live=live, pins={}), self.frames, self.key, self.plan))

    def stills(self, texts: list[str], seconds: float) -> dict[str, Still | None]:
        """For as many of the values as there is time for. None is for one that is refused."""
        found: dict[str, Still | None] = {}
        began, count = time.thread_time(), 1
        # A log axis would show the errors of a quick grid.
        is_log = any(frame.log for frame in self.frames.values())
        while count > 0 and (some := texts[len(found) :][:count]):
            with nullcontext() if is_log else quickly():
                found |= dict(zip(some, self._attempt(some), strict=True))
            spent = max(time.thread_time() - began, 1e-4)
            count = min(int(len(found) * (seconds / spent - 1)), 8 * len(found))
        return found

    def _attempt(self, texts: list[str]) -> list[Still | None]:
        try:
            return list(self._drawn([self._moved(text) for text in texts]))
        except ValueError:
            if not texts[1:]:
                return [None]
            return [still for text in texts for still in self._attempt([text])]

    def _moved(self, text: str) -> CurveSet:
        live = self.curves.live
        if self.key in ("x", "t"):
            if not abs(value := float(text)) < math.inf:
                raise ValueError("only a finite value is drawn ahead")
            return replace(self.curves, live=replace(live, **{self.key: value}))  # type: ignore[arg-type]
        if not (self.key in known_controls() and known_controls()[self.key].is_number):
            raise ValueError("there is no such slider")
        settings = live.settings.with_value(self.key, text)
        live = replace(live, settings=settings, x=settings.nearest_x(self.chosen_x))
        # A pin keeps its own values, and a fit's values end with the first change.
        sites = tuple(site._replace(fitted=None) for site in self.curves.measured)
        return replace(self.curves, live=live, pins={}, measured=sites)

    def _drawn(self, scenes: list[CurveSet]) -> Iterator[Still]:
        members = [self._moving(curves) for curves in scenes]
        subjects = list(map(self._subjects, scenes, members))
        found = iter(sketches([one for own in subjects for one in own.values()]))
        supplied: tuple[Any, str] = None, ""
        for curves, moving, own in zip(scenes, members, subjects, strict=True):
            live, drawn = curves.live, dict(zip(own, found, strict=False))
            packed: dict[str, dict[str, str]] = {plot: {} for plot, _ in drawn}
            for (plot, key), sketch in drawn.items():
                packed[plot][key] = _packed(sketch)
            scale, history = _live_curve(curves, "breakthrough")[1], live.model.history()
            if "breakthrough" in packed and not history.impulse:
                if supplied[0] != (shape := (history.terms, scale)):
                    frame = self.frames["breakthrough"].unscaled(scale)
                    supplied = shape, _packed(sketch_source(SourceCut(live.model, 0.0), frame))
                packed["breakthrough"]["supply"] = supplied[1]
            here = _finite(scale.c * _here(curves, drawn))
            t, outlet = _finite(live.t), _finite(live.model.extent()[1])
            still = Still(packed, live.x, t, here, scale.c, scale.along, outlet)
            still.well = {one: getattr(live.model, one) for one in live.model.directions()}
            if self.plan and self.key not in ("x", self.plan.direction):
                still.lacks_plan = self.is_hurried
                if not self.is_hurried:
                    still.contours = self.plan.contours(curves, moving, COARSE)
            still.isotherm = isotherm_sketch(live.model)
            if "layers" in live.settings.form:
                still.bottoms = list(map(_finite, physics.bottoms(live.settings.problem.layers)))
            yield still

    def _subjects(self, curves: CurveSet, members: list[Member]) -> dict[tuple[str, str], Subject]:
        """By plot and key. x only moves the marker along c(x), and t along c(t)."""
        subjects = {
            (plot, member.key): Subject(cut, scale, self.frames[plot], curves.live.marker(along))
            for plot, (along, *_) in PLOTS.items()
            if along != self.key
            for member, cut, scale in curves.on(plot, members)
        }
        if any(
            (plot, "now") not in subjects for plot, axes in PLOTS.items() if axes.along != self.key
        ):
            raise ValueError("the live curve cannot be drawn")
        return subjects

    def _moving(self, curves: CurveSet) -> list[Member]:
        """A pin moves only with an x or a t that it follows."""
        staying = [
            n for n, pin in curves.placed_pins().items() if getattr(pin, self.key) is not None
        ]
        return [member for member in curves.members() if member.number not in staying]


def _finite(value: float) -> float | None:
    return value if math.isfinite(value) else None


def _live_curve(curves: CurveSet, plot: str) -> tuple[Cut, Scale]:
    if not (curve := curves.drawable(plot, curves.live)):
        raise ValueError("the live curve cannot be drawn")
    return curve


def _here(curves: CurveSet, drawn: dict[tuple[str, str], Sketch]) -> float:
    """c at x and t. A curve that has that point in view spares a call of the solver."""
    for plot, (along, *_) in PLOTS.items():
        sketch = drawn.get((plot, "now"))
        if sketch and (c := sketch.c[sketch.at == getattr(curves.live, along)]).size:
            return c.item()
    return float(_live_curve(curves, "profile")[0](np.array(curves.live.x)))


def _packed(sketch: Sketch) -> str:
    return base64.b64encode(sketch.shares.tobytes()).decode()
