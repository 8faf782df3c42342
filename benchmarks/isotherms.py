"""The grid solver against SciPy's LSODA, on the grid's finest cells and the reference cases."""

import json
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
from scipy.integrate import odeint, solve_ivp
from scipy.interpolate import PchipInterpolator

import solvers
from solvers._numerics.grid import column
from solvers._numerics.grid.storage import Storage
from solvers._numerics.medium import Array

CASES = Path(__file__).parents[1] / "tests" / "reference" / "isotherms.jsonl"
TOLERANCES = (1e-3, 3e-4, 1e-4)


def build(case: dict[str, Any]) -> Any:
    values = dict(case["parameters"])
    source = solvers.Constant(values["source"]["level"], values["source"]["duration"])
    return getattr(solvers, case["model"])(**values | {"source": source})


def ours(model: Any, case: dict[str, Any]) -> float:
    column._kept.clear()  # noqa: SLF001
    return model.concentration(case["x"], case["t"], case["kind"])


def lsoda(model: Any, case: dict[str, Any], faces: Array, tolerance: float, bare: bool) -> float:
    """With a banded Jacobian, and a restart where the source stops. `bare` is for `odeint`."""
    level, stop = model.source.level, min(model.source.duration or np.inf, case["t"])
    ratio = model.bulk_density / model.porosity
    storage = Storage(lambda c: c + ratio * model.isotherm(c), max(level, model.initial))
    v, D, widths = model.velocity, model.dispersion, np.diff(faces)
    c, centres = np.zeros(widths.size + 2), faces[:-1] + widths / 2
    inner = (D - v * widths[:-1] / 2) / np.diff(centres)
    from_right = np.concatenate([[2 * D / widths[0] * (model.inlet == "first")], inner, [0]])

    def flux(u: Array) -> Array:
        c[1:-1] = storage.concentration(u)
        return (from_right + v) * c[:-1] - from_right * c[1:]

    def rate(_: float, u: Array) -> Array:
        through = flux(u)
        return (through[:-1] - through[1:]) / widths - model.decay * u

    u = np.full(widths.size, storage.total(model.initial))
    errors = {"rtol": tolerance, "atol": tolerance * storage.total(storage.highest)}
    for c[0], span in [(level, (0, stop)), (0, (stop, case["t"]))][: 1 + (stop < case["t"])]:
        if bare:
            u = odeint(rate, u, span, ml=1, mu=1, mxstep=10**6, tfirst=True, **errors)[-1]
        else:
            u = solve_ivp(rate, span, u, "LSODA", span[1:], lband=1, uband=1, **errors).y[:, -1]
    nodes, values = np.append(centres, faces[-1]), storage.concentration(np.append(u, u[-1]))
    return PchipInterpolator(nodes, values)(case["x"]).item()


def timed(call: Callable[..., float], model: Any, case: dict[str, Any], *more: Any) -> list[float]:
    """The seconds, and the error as a share of what the case allows."""
    began = time.process_time()
    c = call(model, case, *more)
    return [time.process_time() - began, abs(c - case["c"]) / case["atol"]]


def main() -> None:
    rivals = [(tolerance, bare) for bare in (False, True) for tolerance in TOLERANCES]
    found = []
    # The first call loads the machine code.
    solvers.Freundlich().concentration(1, 1)
    for case in map(json.loads, CASES.read_text("utf-8").splitlines()):
        own = timed(ours, model := build(case), case)
        # A point that the solute has not reached needs no grid.
        if model.is_linear() or case["kind"] == "flux" or not column._kept:  # noqa: SLF001
            continue
        *_, solution = column._kept.values()  # noqa: SLF001
        faces = solution._faces  # noqa: SLF001
        # LSODA cannot join cells, so it is spared those that the point does not need.
        end = case["x"] + 12 * model.dispersion / model.velocity
        faces = faces[: np.searchsorted(faces, end) + 1]
        found.append([own, *(timed(lsoda, model, case, faces, *rival) for rival in rivals)])
    seconds, errors = np.transpose(found)
    names = ["Ours", *(f"{'odeint' if bare else 'solve_ivp'} at {t:g}" for t, bare in rivals)]
    for name, own, off in zip(names, seconds, errors, strict=True):
        print(
            f"{name}: a median of {1e3 * np.median(own):.1f} ms, at most {1e3 * own.max():.0f}, "
            f"{np.median(own / seconds[0]):.1f} times ours; the largest error is {off.max():.2f} "
            f"of the tolerance, and p95 {np.percentile(off, 95):.2f}"
        )


if __name__ == "__main__":
    main()
