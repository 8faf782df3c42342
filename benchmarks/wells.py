"""How long it takes to fit all the wells of a site: ten wells, and a hundred."""

import csv
import math
from datetime import date
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks.timing import median_times
from solvers import Constant, Plume, fit

FILE = Path(__file__).parents[1] / "tests/solvers/fitting/files/w1_benzene_wells.csv"
# The site in m, d and µg/L. Its velocity is K i/θ.
V, R, WIDTH, C0 = 6 * 0.005 / 0.25, 1.6, 15, 10_000
TRUTH = {"dispersion": 8 * V, "transverse_dispersion": 0.8 * V, "decay": math.log(2) / 300}
FREE = list(TRUTH)


def plume(level: float = C0, **changes: Any) -> Plume:
    own = {"velocity": V, "retardation": R, "source_width": WIDTH, **TRUTH, **changes}
    return Plume(source=Constant(level), **own)


def benzene() -> dict[str, Any]:
    """The arguments of `fit` for the benzene in the file."""
    with FILE.open(newline="") as file:
        rows = [row for row in csv.DictReader(file) if row["Analyte"] == "Benzene"]
    days = [(date.fromisoformat(row["Sampled"]) - date(2014, 1, 1)).days for row in rows]
    return {
        "x": np.array([float(row["x (m)"]) for row in rows]),
        "y": np.array([float(row["y (m)"]) for row in rows]),
        "t": np.array(days, float),
        "c": np.array([float(row["Result"].lstrip("<")) for row in rows]),
        "non_detect": np.array([row["Result"].startswith("<") for row in rows]),
        "wells": [row["Well"] for row in rows],
        "weights": "log",
    }


def large_site() -> dict[str, Any]:
    """100 wells with 50 results each, no two of them taken at the same time."""
    random = np.random.default_rng(0)
    x, y = random.uniform(10, 300, (100, 1)), random.uniform(-60, 60, (100, 1))
    t = random.uniform(800, 3400, (100, 50))
    c = plume().concentration(x, t, y=y) * random.lognormal(0, 0.25, t.shape)
    return {"x": x, "y": y, "t": t, "c": np.maximum(c, 5), "non_detect": c < 5, "weights": "log"}


def main() -> None:
    start = plume(**{name: 10 * value for name, value in TRUTH.items()})
    for name, results in ((FILE.name, benzene()), ("100 wells", large_site())):
        call = partial(fit, start, free=FREE, **results)
        (seconds,) = median_times(call, rounds=5, in_a_row=1)
        result = call()
        found = result.derived
        print(
            f"{name}, {result.residuals.size:,} results: {seconds:.2f} s for "
            f"α_L = {found['dispersivity']:.3g} m, α_T = {found['transverse_dispersivity']:.3g} m, "
            f"a half-life of {found['half_life']:.0f} d and σ = {result.scatter:.3f}; "
            f"the verdict is {result.verdict.grade}"
        )


if __name__ == "__main__":
    main()
