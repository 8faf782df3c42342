"""The solvers against AdePy, and how their time and memory grow."""

import itertools
import tracemalloc
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from adepy.uniform import oneD, threeD

from benchmarks.timing import median_times
from solvers import Column, Model, Model1, Model3, Model4, Nonequilibrium, Plume, Table


def race(title: str, model: Model, x: Any, t: Any, theirs: Callable[[], Any], **more: Any) -> None:
    ours = partial(model.concentration, x, t, **more)
    warm, cold = (median_times(ours, theirs, in_a_row=count) for count in (3, 1))
    gap = np.abs(ours() - theirs()).max()
    print(
        f"{title}: {warm[1] / warm[0]:.1f} times as fast in threes ({warm[0] * 1e3:.2f} ms) and "
        f"{cold[1] / cold[0]:.1f} in single calls, differing by {gap:.0e}"
    )


def plan_view() -> None:
    spreading = {"dispersion": 2, "transverse_dispersion": 0.2, "vertical_dispersion": 0.02}
    plume = Plume(dimensions=3, source_width=10, source_height=4, **spreading)
    x, y = np.meshgrid(np.linspace(1, 200, 200), np.linspace(-30, 30, 101))
    patchi = partial(threeD.patchi, 1.0, x, y, 0.0, 150.0, 1.0, 2.0, 0.2, 0.02, -5, 5, -2, 2)
    race("Plume, 200 × 101 points, Pe 100", plume, x, 150.0, patchi, y=y)
    x, y = np.linspace(1, 200, 4000), np.linspace(-30, 31, 2000)[:, None]
    tracemalloc.start()
    size = plume.concentration(x, 150.0, y=y).nbytes
    print(f"4,000 × 2,000 points: {tracemalloc.get_traced_memory()[1] / size:.1f} times the result")
    tracemalloc.stop()


def main() -> None:
    plan_view()
    x, many = np.linspace(0, 1, 400), np.linspace(0, 2, 10**6)
    finite = Column(dispersion=0.05, decay=0.1, inlet="third", length=1)
    theirs = partial(oneD.finite3, 1.0, x, 0.6, 1.0, 0.05, 1.0, lamb=0.1)
    race("Finite column, 400 points, Pe 20", finite, x, 0.6, theirs)
    for model, function in ((Model1, oneD.seminf1), (Model3, oneD.seminf3)):
        name, ours = model.__name__, model(dispersion=0.05)
        race(f"{name}, 10⁶ places", ours, many, 1.0, partial(function, 1.0, many, 1.0, 1.0, 0.05))
        times = many + 1e-3
        race(f"{name}, 10⁶ times", ours, 1.0, times, partial(function, 1.0, 1.0, times, 1.0, 0.05))

    pulse, at = Model4(dispersion=0.02, duration=2), np.linspace(0.04, 6, 150)
    points = np.append(at, np.full(150, 2.0)), np.append(np.full(150, 4.0), 2 * at)
    calls = (partial(pulse.concentration, *np.tile(points, count)) for count in (1, 40))
    small, large = median_times(*calls, rounds=99)
    print(f"300 points of a pulse: {1e3 * small:.2f} ms, and {25 * large:.2f} within a large call")

    # Three fifths of the water are mobile. AdePy counts v and D for that water alone.
    two_region = Nonequilibrium(
        dispersion=0.02, inlet="third", equilibrium_fraction=0.6, exchange=1
    )
    mpne = partial(oneD.mpne, 1.0, v=1 / 0.6, al=0.02, n=0.4, rhob=1.5, phi=0.6, f=0.6, alfa=0.4)
    t = np.linspace(0.01, 4, 400)
    race("Non-equilibrium, 400 times, Pe 50", two_region, 1.0, t, partial(mpne, 1.0, t))

    for grown in (Model3(dispersion=0.05), finite):
        for count in (10**5, 10**6, 10**7):
            call = partial(grown.concentration, np.linspace(0, 1, count), 0.6)
            (seconds,) = median_times(call, rounds=1)
            tracemalloc.start()
            call()
            peak = tracemalloc.get_traced_memory()[1]
            tracemalloc.stop()
            print(
                f"{type(grown).__name__}, {count:.0e} points: "
                f"{seconds / count * 1e9:.0f} ns a point, "
                f"{(peak - 8 * count) / 1e6:.1f} MB beyond the result"
            )

    table = Table(np.linspace(0, 10, 1000), np.random.default_rng(0).random(1000))
    for cls, length in itertools.product((Column, Nonequilibrium), (None, 1)):
        column = cls(dispersion=0.05, inlet="third", length=length, source=table)
        profile, breakthrough = median_times(
            partial(column.concentration, x, 8), partial(column.concentration, 1, 12 * x)
        )
        print(
            f"{cls.__name__}, 1,000-row table, length {length}, 400 points: "
            f"c(x) {profile * 1e3:.0f} ms, c(t) {breakthrough * 1e3:.0f} ms"
        )


if __name__ == "__main__":
    main()
