"""A scene's random walk, packed for the browser. Workers import this, so it has no Bokeh."""

import base64
import hashlib
import math
from dataclasses import dataclass, replace

import numpy as np
from msgspec import Struct

from app._curves.cuts import Array, Span
from app._parameters.settings import Settings
from app._scene.scene import Scene
from app._words import sentence
from solvers import Walk, physics, random_walk

_STEPS, _HURRIED_STEPS, _USUAL_COUNT = 64, 24, 260
# Beyond these, the walk would hold up the other pages: the count, and DT/(RL²) in a finite column.
_MOST_HERE, _MOST_MIXINGS_HERE = 1000, 4
_TOO_BRIEF = "They would come and go too quickly for so long a time axis."


class Tracks(Struct):
    """Each particle's places at the `times`. The texts are arrays in base 64."""

    # That of its `WalkPlan`.
    identity: str
    why_none: str = ""
    # Whether a class is at work, so that the browser should not ask for held thumbs.
    is_busy: bool = False
    times: list[float] = []
    # By particle: its label as uint32, its entry as a float32 share of the last time, and three
    # of uint8. It is seen at `length` times in a row.
    label: str = ""
    entry: str = ""
    first: str = ""
    length: str = ""
    decayed: str = ""
    # Track after track. For each direction a share of its span as uint16, and the species as uint8.
    places: list[str] = []
    spans: list[Span] = []
    species: str = ""
    # By species: the concentration of one particle in a unit of space, and the share of its time
    # in which it moves.
    levels: list[float] = []
    moving: list[float] = []
    # That of the water that flows.
    velocity: float = 0
    has_immobile_phase: bool = False


@dataclass(frozen=True)
class WalkPlan:
    """All that fixes a walk. One walk serves the whole time axis."""

    settings: Settings
    duration: Span
    # The view along x, and along y and z if the solute spreads that way.
    views: tuple[Span, ...]
    histogram: int

    @classmethod
    def of(cls, scene: Scene) -> "WalkPlan":
        start, end = scene.unscaled_frame("breakthrough").span
        t = scene.t if scene.t < math.inf else end
        views = (getattr(scene, f"{one}_axis") for one in ("x", *scene.settings.model.directions()))
        duration = max(min(start, t), 0), max(end, t)
        return cls(scene.settings, duration, tuple(views), scene.histogram or 0)

    def moved(self, key: str, text: str) -> "WalkPlan":
        return replace(self, settings=self.settings.with_value(key, text))

    def identity(self) -> str:
        # Where the well is makes no difference to the particles.
        problem = replace(self.settings.problem, well=())
        text = repr((problem, self.duration, self.views, self.histogram))
        return hashlib.blake2b(text.encode(), digest_size=12).hexdigest()

    def is_costly(self) -> bool:
        problem = self.settings.problem
        length = problem.domain.length or math.inf
        mixings = problem.dispersion.longitudinal * self.duration[1] / length / length
        history = self.settings.model.history()
        is_long = history.onsets().size > 50 or self.duration[1] > 50 * history.period()
        return self.histogram > _MOST_HERE or mixings > _MOST_MIXINGS_HERE or is_long

    def tracks(self, exact_at: float | None, *, is_hurried: bool = False) -> Tracks:
        """The browser interpolates between the times, so one is moved to where it is `exact_at`."""
        steps = _HURRIED_STEPS if is_hurried and not self._is_too_brief(_HURRIED_STEPS) else _STEPS
        times, count = np.linspace(*self.duration, steps + 1), self.histogram or _USUAL_COUNT
        if exact_at is not None and times[0] < exact_at < times[-1]:
            times[1 + np.abs(times[1:-1] - exact_at).argmin()] = exact_at
        up_to = self.views[0][1] if self.settings.problem.inlet else None
        in_all = 10_000 + 8 * count
        try:
            walk = random_walk(self.settings.model, times, count, up_to=up_to, in_all=in_all)
        except ValueError as error:
            return Tracks(self.identity(), sentence(error))
        if self._is_too_brief(steps):
            return Tracks(self.identity(), _TOO_BRIEF)
        return self._packed(walk)

    def _is_too_brief(self, steps: int) -> bool:
        """Whether particles could enter and be gone within one step, and so never be seen."""
        problem, step = self.settings.problem, (self.duration[1] - self.duration[0]) / steps
        rates = [problem.reactions.decay, *(rate for _, rate, _ in problem.reactions.daughters)]
        end = min(self.views[0][1], problem.domain.length or math.inf)
        return bool(problem.inlet) and (problem.travel_time(end) < step or min(rates) * step > 1.5)

    def _packed(self, walk: Walk) -> Tracks:
        problem, is_there = self.settings.problem, (walk.species >= 0).T
        spans = [(start - 2 * (end - start), end + 2 * (end - start)) for start, end in self.views]
        places = [one.T[is_there] for one in (walk.x, walk.y, walk.z) if one is not None]
        shares = (
            np.interp(at, span, (0, 2**16 - 1)) for at, span in zip(places, spans, strict=True)
        )
        is_kinetic = isinstance(problem.sorption.simplest(), physics.KineticSorption)
        moving = np.minimum(1 / walk.capacity, 1) * ((1, 0) if is_kinetic else 1)
        return Tracks(
            self.identity(),
            times=walk.times.tolist(),
            label=_text(walk.label, "<u4"),
            entry=_text(walk.entry / (walk.times[-1] or 1), "<f4"),
            first=_text(is_there.argmax(axis=1), "u1"),
            length=_text(is_there.sum(axis=1), "u1"),
            decayed=_text(walk.decayed, "u1"),
            places=[_text(np.round(one), "<u2") for one in shares],
            spans=spans,
            species=_text(walk.species.T[is_there], "u1") if walk.capacity[1:].size else "",
            levels=(walk.mass / walk.capacity).tolist(),
            moving=moving.tolist(),
            velocity=problem.velocity / min(float(walk.capacity[0]), 1),
            has_immobile_phase=is_kinetic,
        )


def _text(values: Array, kind: str) -> str:
    return base64.b64encode(values.astype(kind).tobytes()).decode()
