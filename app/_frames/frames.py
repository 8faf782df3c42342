"""Answers the browser's requests for stills, from those of the whole class if it can."""

import os
from bisect import bisect
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Annotated, NamedTuple
from weakref import WeakSet

from cachetools import LRUCache
from msgspec import Meta

from app._calculator import Calculator
from app._curves.cuts import are_costly
from app._frames import turns
from app._frames.motion import Motion, Still
from app._protocol import Answer, Message
from app._scene.axes import PLOTS
from app._scene.scene import Scene
from app._workers.pool import pool

# Of processor time for one request: in the server's own process, and in a worker.
_SECONDS_HERE, _SECONDS_IN_WORKER = 0.015, 0.1
_MOST_SPARE_CORES = 3
# Once stills wait so long for a worker, pages ask only for every second, fourth or eighth.
_QUEUEING_SECONDS = (0.03, 0.07, 0.2)
_CACHE_BYTES = 32 * 2**20

Stills = dict[str, Still | None]


def _size(still: Still | None) -> int:
    plots = still.curves.values() if still else ()
    bands = still.contours.bands if still and still.contours else ()
    packed = [*(curves.values() for curves in plots), *bands]
    return 1000 + sum(len(line) for lines in packed for line in lines)


# By the motion's identity and the value. In a lecture many students drag in one scene.
_shared: LRUCache[tuple[str, str], Still | None] = LRUCache(_CACHE_BYTES, _size)


# The pages whose cheap stills a worker draws, because others were waiting for this process.
_on_spare_cores: WeakSet[Calculator] = WeakSet()


def _has_spare_core() -> bool:
    for calculator in [one for one in _on_spare_cores if not one.job or one.job.finished.is_set()]:
        _on_spare_cores.discard(calculator)
    return len(_on_spare_cores) < min((os.cpu_count() or 1) - 1, _MOST_SPARE_CORES)


def _stride() -> int:
    """A few stills that are spread out and come at once serve a hand better than many late ones."""
    return 2 ** bisect(_QUEUEING_SECONDS, pool.queueing_seconds())


class _StillsRequest(NamedTuple):
    key: str
    identity: str
    texts: list[str]


class Frames:
    """Every request is answered, if need be with nothing, and only for the scene as it then is."""

    def __init__(self, scene: Scene, notify: Callable[[], object]) -> None:
        self._scene, self.calculator = scene, Calculator(notify, can_wait=True)
        self._request: _StillsRequest | None = None
        self._found: Stills = {}

    def draw(self, key: str, texts: list[str]) -> None:
        motion = self._motion(key)
        self._request = _, identity, _ = _StillsRequest(key, motion.identity(), texts)
        motion = replace(motion, is_hurried=_stride() > 1)
        kept = {text: _shared[identity, text] for text in texts if (identity, text) in _shared}
        self._found = {
            text: still
            for text, still in kept.items()
            if motion.is_hurried or not (still and still.lacks_plan)
        }
        if missing := [text for text in texts if text not in self._found]:
            costly = are_costly(cut for _, cut, _ in motion.curves.on("profile"))
            if turns.are_crowded() and not costly and _has_spare_core():
                costly = True
                _on_spare_cores.add(self.calculator)
            task = partial(motion.stills, missing, _SECONDS_IN_WORKER if costly else _SECONDS_HERE)
            self.calculator.ask("stills", task, self._keep, costly=costly, newest_only=True)
        else:
            self.calculator.drop("stills")

    def hand_over(self, answer: Answer) -> None:
        if not self._request or self.calculator.is_busy:
            return
        (key, identity, texts), self._request = self._request, None
        if self.calculator.failures.pop("stills", None):
            self._found = dict.fromkeys(texts) | self._found
        answer.stills = self._found if self._motion(key).identity() == identity else {}
        answer.stride = _stride()

    def _keep(self, found: Stills) -> None:
        assert self._request, "a request stays until it is handed over"
        _shared.update({(self._request.identity, text): still for text, still in found.items()})
        self._found |= found

    def _motion(self, key: str) -> Motion:
        scene = self._scene
        frames = {plot: scene.frame(plot) for plot in PLOTS}
        return Motion(scene.curve_set(), frames, key, scene.chosen_x, scene.plan())


class DrawAhead(Message):
    """Asks for the stills at these values of one slider, the most wanted first."""

    feature = Frames
    undoable = False
    slider: str
    values: Annotated[list[Annotated[str, Meta(max_length=30)]], Meta(max_length=120)]

    def apply(self, frames: Frames) -> None:
        frames.draw(self.slider, list(dict.fromkeys(self.values)))
