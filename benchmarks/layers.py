"""A curve in a layered soil against one of `Nonequilibrium`, and how the cost grows with layers."""

from functools import partial
from typing import Any

import numpy as np

from benchmarks.timing import median_times
from solvers import Constant, Layer, Layered, Nonequilibrium

CURVES: dict[str, Any] = {
    "c(t)": (0.9, np.linspace(0.01, 4, 400)),
    "c(x)": (np.linspace(0, 1.2, 400), 1.5),
}


def soil(count: int, *, has_own_solute: bool) -> Layered:
    """One unit deep at a Péclet number of about 50, above a last layer with no end."""
    layers = [
        Layer(1 / max(count - 1, 1), 0.25 + 0.05 * (i % 3), 0.015 + 0.01 * (i % 2), retardation=2)
        for i in range(count)
    ]
    layers[-1].thickness = None
    for layer in layers[::2] if has_own_solute else ():
        layer.param.update(initial=0.5, production=0.1, decay=0.05)
    return Layered(0.3, layers, Constant(1), inlet="third")


def main() -> None:
    other = Nonequilibrium(dispersion=0.02, retardation=2, inlet="third")
    for name, points in CURVES.items():
        models = [other, *(soil(5, has_own_solute=own) for own in (False, True))]
        theirs, clean, holding = median_times(
            *(partial(one.concentration, *points) for one in models), rounds=25
        )
        print(
            f"{name} in five layers: {clean / theirs:.2f} times Nonequilibrium's "
            f"{theirs * 1e3:.1f} ms, and {holding / theirs:.2f} times with their own solute"
        )
    for name, points in CURVES.items():
        counts = (5, 25, 50, 100, 200)
        calls = (partial(soil(n, has_own_solute=True).concentration, *points) for n in counts)
        times = zip(counts, median_times(*calls, rounds=5), strict=True)
        print(
            f"{name}:", ", ".join(f"{seconds * 1e3:.0f} ms in {n} layers" for n, seconds in times)
        )


if __name__ == "__main__":
    main()
