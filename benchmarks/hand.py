"""A simulated student's hand on the sliders. It asks for what app/web/frames would ask for."""

import asyncio
import json
import math
import random
import re
import time
from functools import cache
from typing import Any

import numpy as np

from benchmarks.visitor import Visitor

SLIDERS = ("retardation", "dispersion", "velocity", "decay", "duration", "t", "source_decay", "x")
# It points at a slider, swings the thumb this many stops to either side, and pauses.
POINTING_SECONDS, DRAG_SECONDS, PAUSE_SECONDS = 0.3, 4.0, 0.5
SWING, PERIOD_SECONDS = 30, 1.9

_DECADE = [*range(100, 200, 5), *range(200, 500, 10), *range(500, 1000, 20)]
_TICK_SECONDS = 0.04
# As for a server that answers within about 12 ms.
_DEPTH = 4.5


def own_scene(chance: random.Random) -> str:
    values = {"retardation": (1.5, 3), "velocity": (0.7, 1.5), "dispersion": (0.01, 0.05)}
    values |= {"duration": (1.5, 3), "decay": (0.01, 0.1), "source_decay": (0.01, 0.1)}
    keys = "&".join(f"{key}={chance.uniform(*ends):.3g}" for key, ends in values.items())
    return f"?model=Model4&x=2&t=4&x_axis=0,6&t_axis=0,12&{keys}"


@cache
def _stops(low: float, high: float, log: bool) -> list[float]:
    if log:
        every = (float(f"{digits}e{power}") for power in range(-12, 6) for digits in _DECADE)
        return [value for value in every if low <= value <= high]
    power = 10 ** math.floor(math.log10((high - low) / 150))
    step = power * next(n for n in (5, 2, 1) if n * power <= (high - low) / 150 * 1.000001)
    return [float(f"{i * step:.12g}") for i in range(round(low / step), int(high / step) + 1)]


@cache
def _grains(count: int) -> Any:
    i = np.arange(count)
    return np.where(i % (count - 1), np.minimum(i & -i, 16), 16)


def _ranked(is_wanted: Any, middle: float) -> list[int]:
    i = np.flatnonzero(is_wanted)
    return i[np.argsort(np.abs(i - middle) / _grains(is_wanted.size)[i])][:120].tolist()


def _around(has: Any, index: int) -> list[int]:
    away = np.abs(np.arange(has.size) - index)
    return _ranked(~has & (away <= _DEPTH * np.minimum(_grains(has.size), 8)), index)


def _ahead(
    has: Any, index: int, depth: float, speed: float, pace: float, run: int, seconds: float
) -> list[int]:
    i, stride = np.arange(has.size), 2 ** int(math.log2(max(1, abs(speed) / 32)))
    likely = (16 + 0.7 * run) * pace**4 + 4 * max(depth - 4, 0)
    goal = index + math.copysign(min(abs(speed) * seconds, likely), speed)
    is_on_way = ((i - index) * (i - goal) <= 0) | (np.abs(i - index) <= depth * stride)
    return _ranked(is_on_way & (_grains(has.size) >= stride) & ~has, (index + goal) / 2)


class Hand:
    def __init__(self, visitor: Visitor) -> None:
        view = json.loads(visitor.opening)["answer"]["view"]
        self._visitor, self._values = visitor, view["values"]
        self._stops = {key: _stops(*view["axes"][f"{key}_axis"], log=False) for key in "xt"}
        for control in view["controls"]:
            for spec in (control, *control.get("inputs", ())):
                if spec.get("range"):
                    self._stops[spec["key"]] = _stops(*spec["range"], log=spec["log"])
        self._wait, self._stride = 0.0, 1

    async def drag(self, key: str) -> float:
        """The seconds from letting go to the answer."""
        stops = self._stops[key]
        home = int(
            np.clip(np.searchsorted(stops, self._values[key]), SWING, len(stops) - SWING - 1)
        )
        has = np.zeros(len(stops), bool)
        began, turn = time.monotonic() + POINTING_SECONDS, 2 * math.pi / PERIOD_SECONDS
        await asyncio.sleep(0.1)
        while time.monotonic() < began and (first := _around(self._settled(has), home)):
            await self._fetch(key, has, first)
        await asyncio.sleep(max(began - time.monotonic(), 0))
        turns = math.inf if key in "xt" else 0
        while (now := time.monotonic() - began) < DRAG_SECONDS:
            index = home + round(SWING * math.sin(turn * now))
            speed = SWING * turn * math.cos(turn * (now - 0.075))
            turned = home - math.copysign(SWING, speed) * (now > PERIOD_SECONDS / 4)
            # Its speed as a share of the highest since it turned, which it had in the middle.
            pace = abs(speed) / (SWING * turn) if (index - home) * speed > 0 else 1
            hand = speed, pace, round(abs(index - turned))
            if math.floor(2 * now / PERIOD_SECONDS + 0.5) > turns:
                # Where it turns round, the thumb rests for long enough to get a walk.
                turns += 1
                await self._visitor.walk(key, f"{stops[index]:g}")
            elif _ahead(self._settled(has), index, _DEPTH / 2, *hand, 1.2 * self._wait + 0.05):
                far = _ahead(self._settled(has), index, _DEPTH, *hand, 1.5 * self._wait + 0.22)
                await self._fetch(key, has, far)
            else:
                await asyncio.sleep(_TICK_SECONDS)
        # The same scene would have no new stills to draw, so each drag ends a little elsewhere.
        value = stops[home + random.choice([-3, -2, -1, 1, 2, 3])]
        seconds, _ = await self._visitor.set(key, f"{value:g}")
        if key not in "xt":
            await self._visitor.walk()
        return seconds

    def _settled(self, has: Any) -> Any:
        """The stops not to ask for: those at hand, and those that the server has no time for."""
        return has | (_grains(has.size) < self._stride)

    async def _fetch(self, key: str, has: Any, indices: list[int]) -> None:
        texts = [f"{self._stops[key][i]:g}" for i in indices]
        seconds, answer = await self._visitor.stills(key, texts)
        has[indices] = [f'\\"{text}\\": ' in answer for text in texts]
        self._stride = int([1, *re.findall(r'stride\\": (\d+)', answer)][-1])
        self._wait = (self._wait + seconds) / 2
