"""The textbook's formulas, typed as printed and run in mpmath, to check what the page draws."""

from functools import lru_cache

import mpmath as mp
import numpy as np


@np.vectorize
@lru_cache(100_000)
def ogata_banks(x, t, v=1.0, D=0.1, R=1.0):
    if t <= 0:
        return 0.0
    with mp.workdps(30):
        x, t = mp.mpf(float(x)), mp.mpf(float(t))
        v, D, R = (mp.mpf(float(value)) for value in (v, D, R))
        width = 2 * mp.sqrt(D * R * t)
        echo = mp.exp(v * x / D) * mp.erfc((R * x + v * t) / width)
        return float((mp.erfc((R * x - v * t) / width) + echo) / 2)
