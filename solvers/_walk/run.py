"""One run of particles through a list of times."""

import math

import numpy as np

from solvers import physics
from solvers._models.interface.model import Model
from solvers._numerics.medium import Array
from solvers._problem import Problem
from solvers._walk.chances import Chances
from solvers._walk.reactions import Reactions, reactions_of
from solvers._walk.steps import Particles, Walker, medium_of
from solvers._walk.supply import Supply

_MOST_STEPS, _MOST_MOVES = 20_000, 1e9
_GOLDEN = (math.sqrt(5) - 1) / 2


class Simulation:
    """`times` rise from 0 or later. `mass` is all that is there at the start or will enter."""

    def __init__(
        self, model: Model, times: Array, seed: int, up_to: float | None, count: int
    ) -> None:
        self._problem = problem = model.problem()
        self._times, self._chances = times, Chances(seed)
        self._reactions = reactions = reactions_of(problem)
        self.capacities = reactions.capacities
        self._steps = _steps(problem, reactions, times, count)
        self.up_to, self._reach = _reach(problem, reactions, times[-1], up_to)
        self._end = min(self._reach, model.extent()[1])
        self._supply, history = None, model.history(times[-1])
        if isinstance(problem.source, physics.Release):
            self._at_start = history.impulse
        else:
            held = problem.initial * reactions.capacities.sum()
            self._at_start = held and held * self._end
            if times[-1]:
                self._supply = Supply(history, medium_of(problem), reactions, self._steps)
        self.mass = float(self._at_start + (self._supply.mass if self._supply else 0))

    def walked(self, number: int) -> tuple[list[Particles], Array]:
        """Those of `number` particles that are there at each time, and the decayed ones' labels."""
        waiting, steps = self._particles(number if self.mass else 0), self._steps
        walker = Walker(self._problem, self._reactions, self._chances, self._reach, number)
        entered, is_wanted = np.searchsorted(waiting.entry, steps), np.isin(steps, self._times)
        particles = waiting.only(slice(entered[0]))
        seen = [particles] if is_wanted[0] else []
        for step in range(1, steps.size):
            if entered[step] > entered[step - 1]:
                particles = particles.joined(waiting.only(slice(entered[step - 1], entered[step])))
            if particles.label.size:
                particles = walker.step(particles, step, steps[step - 1], steps[step])
            if is_wanted[step]:
                seen.append(particles)
        return seen, np.concatenate(walker.decayed)

    def _particles(self, number: int) -> Particles:
        """In the order of their entry. Those that are there at the start come first."""
        problem, label = self._problem, np.arange(number)
        key, entry = self._chances.keys(label), np.full(number, -math.inf)
        place, species = np.zeros((problem.domain.dimensions, number)), np.zeros(number, np.int8)
        since, u = entry.copy(), self._chances.uniform(key, 0, 3)
        particles = Particles(label, key, entry, since, species, place)
        if isinstance(problem.source, physics.Release):
            return particles._replace(place=_box(problem, problem.source) * (u[: len(place)] - 0.5))
        # These shares are evenly spread, and the first ones are the same whatever the number.
        before = (0.5 + _GOLDEN * label) % 1 * self.mass
        is_new, is_there = before >= self._at_start, before < self._at_start
        place[0, is_there] = self._end * before[is_there] / self._at_start
        species[is_there] = self._reactions.at_start(u[0, is_there])
        if self._supply and is_new.any():
            shares = (before[is_new] - self._at_start) / self._supply.mass
            legs = self._supply.first_legs(shares, u[:, is_new])
            entry[is_new], since[is_new], species[is_new], place[0, is_new] = legs
        return particles.only(np.argsort(entry, kind="stable"))


def _box(problem: Problem, release: physics.Release) -> Array:
    """The sizes of a spill. At the water table it has a mirror image above it."""
    height = (release.source_height or 0) * (2 if problem.domain.position == "water_table" else 1)
    sizes = [release.source_length, release.source_width or 0, height]
    return np.array(sizes[: problem.domain.dimensions])[:, None]


def _steps(problem: Problem, reactions: Reactions, asked: Array, count: int) -> Array:
    """The times that were asked for, and more wherever one step could feel both of two ends."""
    marks, longest = np.union1d(0, asked), math.inf
    if length := problem.domain.length:
        mixing = reactions.least_retardation * length * length / problem.dispersion.longitudinal
        longest = mixing / 50
    parts = np.maximum(np.ceil(np.diff(marks) / longest - 1e-9), 1)
    if (needed := parts.sum()) > min(_MOST_STEPS, _MOST_MOVES / count):
        why = "the column mixes so quickly that " if length and needed > 2 * marks.size else ""
        raise ValueError(f"{why}the walk would take {needed:.3g} steps, which is too many")
    return np.unique(np.interp(np.arange(needed + 1), np.append(0, np.cumsum(parts)), marks))


def _reach(
    problem: Problem, reactions: Reactions, end: float, up_to: float | None
) -> tuple[float, float]:
    """Up to where the walk is complete, and beyond where no particle comes back that far."""
    v, D, length = problem.velocity, problem.dispersion.longitudinal, problem.domain.length
    moving = end / reactions.least_retardation
    spread = 6 * math.sqrt(2 * D * moving)
    if up_to is None:
        if length or not problem.initial:
            return length or math.inf, math.inf
        # Solute that is everywhere at the start can only be followed as far as anything happens.
        up_to = 2 * (max(v, 0) * moving + spread) or 1.0
    margin = min(spread, 10 * D / v) if v > 0 else spread - v * moving
    return min(up_to, length or math.inf), up_to + margin
