"""From a model to its walk: whether it has one, and how many particles take part."""

import math
from numbers import Integral

import numpy as np
from numpy.typing import ArrayLike

from solvers import physics
from solvers._arguments.methods import understood
from solvers._models.interface.model import Model
from solvers._numerics.medium import Array
from solvers._numerics.points import coordinate, coordinates
from solvers._walk.result import Walk, gathered
from solvers._walk.run import Simulation
from solvers._walk.supply import BELOW_ZERO

_MOST_PARTICLES = 5_000_000
_HIGHEST_YIELD = 4
_TRIALS = (800, 8000, 80_000)


@np.errstate(divide="ignore", over="ignore", under="ignore", invalid="ignore")
def random_walk(
    model: Model,
    times: ArrayLike,
    count: int = 500,
    seed: int = 0,
    *,
    up_to: float | None = None,
    in_all: int = _MOST_PARTICLES,
) -> Walk:
    """Particles of solute whose density at each of the `times` [T] is that of the `model`.

    About `count` are in the soil at the fullest of those times, but at most `in_all` ever enter.
    Particles are dropped once they are too far beyond the distance `up_to` [L] to come back.
    A model that has no walk raises a ValueError with the reason.

    >>> from solvers import Model3
    >>> walk = random_walk(Model3(velocity=2, retardation=4), times=[5], count=2000)
    >>> print(f"{walk.mass * np.isfinite(walk.x).sum():.1f}")
    10.0
    """
    if not isinstance(model, Model):
        raise TypeError(f"give a model, such as Model4(), not {model!r:.60}")
    given, _ = understood({"times": times, "up_to": up_to}, model._known_units())  # noqa: SLF001
    times, up_to = np.atleast_1d(coordinates("times", given["times"])), given["up_to"]
    if times.ndim != 1 or not times.size:
        raise ValueError(f"times must be a list of one or more times, not of shape {times.shape}")
    count, in_all, seed = _whole("count", count), _whole("in_all", in_all), _whole("seed", seed, 0)
    asked, rows = np.unique(np.maximum(times, 0), return_inverse=True)
    if why := _why_none(model):
        raise ValueError(why)
    up_to = None if up_to == math.inf else up_to
    if up_to is not None and not (up_to := coordinate("up_to", up_to)) > 0:
        raise ValueError(f"up_to must be greater than 0, not {up_to!r}")
    problem, run, number = model.problem(), Simulation(model, asked, seed, up_to, count), count
    if run.mass and (problem.inlet or problem.reactions.decay):
        most = _most_in_soil(model, asked, up_to, in_all)
        number = max(round(count * run.mass / most), 1) if most else count
    seen, decayed = run.walked(number := min(number, in_all))
    walk = gathered(times, [seen[row] for row in rows], decayed, run.mass / number, run)
    if problem.domain.position == "water_table" and walk.z is not None:
        # The water table reflects, and nothing drifts across it.
        np.abs(walk.z, out=walk.z)
    return walk


def _why_none(model: Model) -> str:
    problem = model.problem()
    sorption, retardations = problem.sorption, [one[0] for one in problem.reactions.daughters]
    if problem.unknown:
        return f"{type(model).__name__} does not state its problem, so it has no random walk"
    if problem.layers:
        return "the random walk does not follow solute across the boundaries of layers"
    if isinstance(sorption, physics.Isotherm):
        return "with an isotherm, a particle’s speed depends on all the others"
    if type(sorption) not in (physics.Sorption, physics.KineticSorption):
        return "the random walk does not follow solute into the matrix beside a fracture"
    if problem.inlet and problem.domain.directions:
        return "the random walk has no source that covers only a part of the inlet"
    if min([sorption.retardation, *retardations]) < 1:
        return "with R below 1, a particle would have to move for more than all of its time"
    if np.cumprod([1, *(one[2] for one in problem.reactions.daughters)]).max() > _HIGHEST_YIELD:
        return f"with so high a yield, one particle would turn into more than {_HIGHEST_YIELD}"
    # Against the flow, only e^(−Pe) of the inlet's solute gets as far as the outlet.
    length = problem.domain.length
    if length and problem.velocity < 0 and (problem.initial or problem.peclet(length) < 30):
        return "water that enters by the outlet would have to bring copies of the particles there"
    return BELOW_ZERO if problem.initial < 0 else ""


def _whole(name: str, value: float, least: int = 1) -> int:
    most = _MOST_PARTICLES if least else math.inf
    is_whole = isinstance(value, Integral) or (isinstance(value, float) and value.is_integer())
    if isinstance(value, bool) or not (is_whole and least <= value <= most):
        limits = f"from 1 to {most:,}" if least else "of 0 or more"
        raise ValueError(f"{name} must be a whole number {limits}, not {value!r}")
    return int(value)


def _most_in_soil(model: Model, times: Array, up_to: float | None, in_all: int) -> float:
    """About the greatest mass at any of these `times`, from a short run with few particles."""
    # It is at the end, at an edge of the source, or at the crest of a source that fades or swings.
    onsets = model.history(times[-1]).onsets()
    edges = np.searchsorted(times, onsets[:: 1 + onsets.size // 4], "right")
    spread = np.linspace(0, times.size - 1, 6).astype(int)
    rows = np.unique(np.clip([*edges[:1], *(edges - 1), *spread], 0, times.size - 1))
    trial = Simulation(model, times[rows], 0, up_to, _TRIALS[0])
    for number in _TRIALS:
        most = max(one.label.size for one in trial.walked(number)[0])
        if most > 100 or 10 * number > in_all:
            break
    return most * trial.mass / number
