"""Answers the browser's requests for a random walk, from those of the whole class if it can."""

import time
from collections.abc import Callable
from functools import partial
from typing import Annotated, Any

from cachetools import LRUCache
from msgspec import Meta
from msgspec.structs import replace

from app._calculator import Calculator
from app._frames import turns
from app._frames.tracks import Tracks, WalkPlan
from app._parameters.controls import known_controls
from app._protocol import Answer, Message
from app._scene.scene import Scene

# Walks for thumbs that are still held take at most this share of the server's time.
_SHARE_FOR_HELD = 0.25


def _size(tracks: Tracks) -> int:
    return 2000 + 3 * len(tracks.label) + sum(map(len, [*tracks.places, tracks.species]))


_shared: LRUCache[tuple[str, float | None], Tracks] = LRUCache(32 * 2**20, _size)


class Walks:
    """Every request is answered. Tracks with no identity say that the server has passed it over."""

    _next_for_held = 0.0

    def __init__(self, scene: Scene, notify: Callable[[], object]) -> None:
        self._scene, self.calculator = scene, Calculator(notify)
        self._asked: str | None = None
        self._found: Tracks | None = None

    def identity(self) -> str:
        """That of the scene's own walk, or nothing while its axes are not known."""
        return "" if self._scene.unfitted else WalkPlan.of(self._scene).identity()

    def draw(self, slider: str, value: str) -> None:
        scene, self._asked, self._found = self._scene, "", Tracks("")
        self.calculator.drop("walk")
        if scene.unfitted or (slider and slider not in known_controls()):
            return
        plan = WalkPlan.of(scene)
        try:
            plan = plan.moved(slider, value) if slider else plan
        except ValueError:
            return
        began, costly, is_busy = time.monotonic(), plan.is_costly(), turns.were_crowded()
        key = plan.identity(), scene.t if scene.histogram else None
        if key in _shared:
            self._found = _shared[key]
        elif not slider or not (costly or is_busy or began < Walks._next_for_held):
            self._asked, self._found = key[0], None
            task, keep = partial(plan.tracks, key[1], is_hurried=is_busy), partial(self._keep, key)
            self.calculator.ask("walk", task, keep, costly=costly, newest_only=True)
            if slider:
                Walks._next_for_held = began + (time.monotonic() - began) / _SHARE_FOR_HELD

    def hand_over(self, answer: Answer) -> None:
        if self._asked is None or self.calculator.is_busy:
            return
        why = self.calculator.failures.pop("walk", "The walk could not be calculated.")
        found, self._asked = self._found or Tracks(self._asked, why), None
        answer.tracks = replace(found, is_busy=turns.were_crowded())

    def _keep(self, key: Any, tracks: Tracks) -> None:
        self._found = _shared[key] = tracks


class DrawWalk(Message):
    """Asks for the scene's walk, or for the one that it would have with a `slider` at a `value`."""

    feature = Walks
    undoable = False
    slider: str = ""
    value: Annotated[str, Meta(max_length=30)] = ""

    def apply(self, walks: Walks) -> None:
        walks.draw(self.slider, self.value)
