"""Times calls against one another."""

import timeit
from collections.abc import Callable
from typing import Any

import numpy as np


def median_times(*calls: Callable[[], Any], rounds: int = 9, in_a_row: int = 3) -> list[float]:
    """The calls take turns, so that drift touches them alike. Repeats find a warm cache."""
    times: list[list[float]] = [[] for _ in calls]
    for _ in range(rounds):
        for call, own in zip(calls, times, strict=True):
            own += timeit.repeat(call, number=1, repeat=in_a_row)
    return [float(np.median(own)) for own in times]
