"""Made-up results from the benchmark's site, by a plume typed independently of the package."""

import math

import numpy as np
from scipy import special

from benchmarks.wells import C0, TRUTH, WIDTH, R, V

PLACES = [(15, 0), (40, 2), (45, -22), (80, 0), (90, 30), (130, -8), (180, 12), (240, 0), (150, 70)]
TIMES = [1200, 1950, 2650, 3400]
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(400)


def strip(x, y, t, dispersion, transverse_dispersion, decay, velocity=V):
    """STRIPI of Wexler (1992), by Gauss's rule in the square root of the age."""
    x, y, t = (np.asarray(one, float)[..., None] for one in np.broadcast_arrays(x, y, t))
    v, D, Dy = velocity / R, dispersion / R, transverse_dispersion / R
    root = np.sqrt(t) * (_NODES + 1) / 2
    age, spread = root**2, 2 * math.sqrt(Dy) * root
    along = x / np.sqrt(4 * np.pi * D * age**3) * np.exp(-((x - v * age) ** 2) / (4 * D * age))
    edges = [special.erfc((abs(y) + side * WIDTH / 2) / spread) for side in (-1, 1)]
    across = (edges[0] - edges[1]) / 2
    return C0 * (along * across * np.exp(-decay * age) * root * np.sqrt(t)) @ _WEIGHTS


def sampled(seed=0, places=PLACES, times=TIMES, scatter=0.25, limit=5):
    """The arguments of `fit` for a made-up site."""
    x, y = np.repeat(np.array(places, float), len(times), axis=0).T
    t = np.tile(times, len(places))
    c = strip(x, y, t, **TRUTH) * np.exp(np.random.default_rng(seed).normal(0, scatter, t.size))
    results = {"c": np.maximum(c, limit), "non_detect": c < limit, "weights": "log"}
    return {"x": x, "y": y, "t": t, **results}
