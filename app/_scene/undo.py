"""Steps back and forth through a scene's past."""

import time
from collections import deque
from typing import Any

from app._protocol import Message
from app._scene.scene import Scene

# Edits of one control that follow each other this closely are one step, as are those of one drag.
_DRAG_SECONDS = 0.7
# Each step holds on to the file that was open, which may be large.
_MOST_FILES = 4


class UndoHistory:
    def __init__(self, scene: Scene) -> None:
        self._scene = scene
        self._past: deque[dict[str, Any]] = deque(maxlen=50)
        self._undone: list[dict[str, Any]] = []
        self._last: tuple[object, float] = (None, 0.0)
        self._gesture = 0

    @property
    def can_undo(self) -> bool:
        return bool(self._past)

    @property
    def can_redo(self) -> bool:
        return bool(self._undone)

    def record(self, before: dict[str, Any], cause: object, gesture: int = 0) -> None:
        """Keep the settings from `before` a change, unless it only continues the last one."""
        if before == self._scene.snapshot():
            return
        self._undone.clear()
        last_cause, when = self._last
        self._last = cause, time.monotonic()
        goes_on = self._last[1] <= when + _DRAG_SECONDS or 0 < gesture == self._gesture
        self._gesture = gesture
        if cause != last_cause or not goes_on:
            self._past.append(before)
            while len({s["work"].files for s in self._past if s["work"]}) > _MOST_FILES:
                self._past.popleft()

    def step_back(self) -> None:
        self._last = (None, 0.0)
        if self._past:
            self._undone.append(self._scene.snapshot())
            self._scene.restore(self._past.pop())

    def step_forward(self) -> None:
        self._last = (None, 0.0)
        if self._undone:
            self._past.append(self._scene.snapshot())
            self._scene.restore(self._undone.pop())


class Undo(Message):
    feature = UndoHistory
    undoable = False

    def apply(self, history: UndoHistory) -> None:
        history.step_back()


class Redo(Undo):
    def apply(self, history: UndoHistory) -> None:
        history.step_forward()
