"""A problem in words: what is being solved, and what an edit has changed in that."""

from collections.abc import Collection
from typing import Any, NamedTuple

from app._parameters.controls import Control, known_controls
from app._parameters.model_change import differs
from app._parameters.settings import Settings
from app._parameters.units import Units
from app._words import listed
from solvers import Choice, Problem, physics

# After this many characters, sorption and decay are left to their sliders.
_ROOM = 125
_SIZES = {"source_length": "long", "source_width": "wide", "source_height": "high"}
_POSITIONS = {"inside": "inside the aquifer", "water_table": "at the water table"}


class Statement(NamedTuple):
    """The source and the initial condition in plain words, and the boundary conditions by name."""

    sentence: str
    boundaries: str

    def whole(self) -> str:
        return f"{self.sentence} {self.boundaries}".rstrip()


def statement(settings: Settings, units: Units) -> Statement:
    return Statement(_sentence(settings, units), _boundaries(settings.problem, units))


def _boundaries(problem: Problem, units: Units) -> str:
    if problem.unknown or not problem.inlet:
        return ""
    fixed = "flux" if problem.inlet.condition == "third" else "concentration"
    length = problem.domain.length
    outlet = "flushed outlet" if problem.domain.outlet == "zero_concentration" else "outlet"
    end = f"{outlet} at x = {units.written(length, 'L')}" if length else "no outlet"
    return f"{problem.inlet.condition.capitalize()}-type inlet (fixed {fixed}), {end}."


def _sentence(settings: Settings, units: Units) -> str:
    problem = settings.problem
    if problem.unknown:
        return settings.model.caption.sentence
    if isinstance(problem.source, physics.Release):
        mass, site = units.written(problem.source.mass, "M"), _site(problem, problem.source, units)
        text = f"A mass of {mass} is released at once {site}."
    elif not (problem.inlet and (text := _inflow(problem, problem.inlet, units))):
        return settings.model.caption.sentence
    well = zip(problem.domain.directions, problem.well, strict=True)
    if aside := [f"{one} = {units.written(at, 'L')}" for one, at in well if at]:
        text += f" The well is at {listed(aside)}."
    how = "" if problem.sorption.is_linear else " nonlinearly"
    soils = problem.layers or [
        physics.SoilLayer(None, 1, 1, problem.sorption.retardation, problem.reactions.decay)
    ]
    acts = {
        f"sorbs{how}": any(one.retardation > 1 for one in soils),
        "decays": any(one.decay for one in soils),
        "is produced": any(one.production > 0 for one in soils),
        "is removed": any(one.production < 0 for one in soils),
    }
    reactions = [words for words, is_so in acts.items() if is_so]
    return f"{text} The solute {listed(reactions)}." if reactions and len(text) < _ROOM else text


def _inflow(problem: Problem, inlet: physics.Inlet, units: Units) -> str:
    def concentration(text: str) -> str:
        return text if units.concentration else f"c = {text}"

    initial = concentration(units.written(problem.initial, "M/L³"))
    soil = f"soil at {initial}" if problem.initial else "clean soil"
    if problem.layers[1:] or problem.initial_profile.depths:
        is_clean = not any(
            [*problem.initial_profile.levels, *(one.initial for one in problem.layers)]
        )
        count = f"{len(problem.layers)} layers of " if problem.layers[1:] else ""
        soil = count + ("clean soil" if is_clean else "contaminated soil")
    size = _size(inlet, units)
    patch = size and f"{'patch' if inlet.source_height else 'strip'} {size}"
    patch += " at the water table" if problem.domain.position == "water_table" else ""
    through = f" through a {patch}" if patch else ""
    match problem.source:
        case physics.ImpulseSource(strength):
            impulse = units.written(strength, "MT/L³")
            return f"An impulse of {impulse} enters {soil}{through}."
        case physics.TabulatedSource():
            supply, span = "the table’s c", ""
        case physics.ContinuousSource() as source:
            supply, span = concentration(_supply(source, units)), _span(problem, source, units)
        case _:
            return ""
    if inlet.condition == "third":
        return f"Water with {supply} flows {f'in{through}' if patch else f'into {soil}'}{span}."
    if patch:
        return f"A {patch} is held at {supply}{span}."
    return f"The inlet is held at {supply}{span}, next to {soil}."


def _size(source: physics.Inlet | physics.Release, units: Units) -> str:
    sizes = ((getattr(source, name, None), word) for name, word in _SIZES.items())
    words = [f"{units.written(size, 'L')} {word}" for size, word in sizes if size]
    return listed(words) if words else ""


def _site(problem: Problem, release: physics.Release, units: Units) -> str:
    point = "at a point" if problem.domain.directions else "at x = 0"
    source = f"from a source {size}" if (size := _size(release, units)) else point
    if release.thickness:
        return f"{source}, through an aquifer {units.written(release.thickness, 'L')} thick (2-D)"
    if problem.domain.position:
        return f"{source}, {_POSITIONS[problem.domain.position]} (3-D)"
    return f"{source}, in an infinite column"


def _supply(source: physics.ContinuousSource, units: Units) -> str:
    c0, values = source.c0, (source.c0 + source.base, source.base, abs(source.amplitude))
    first, last, amplitude = (units.written(value, "M/L³") for value in values)
    if source.amplitude:
        period = units.written(source.period, "T")
        return f"{Units().written(c0, '')} ± {amplitude} (period {period})"
    way = "fading" if c0 > 0 else "rising"
    return f"{first} ({way} to {last})" if source.source_decay and c0 else first


def _span(problem: Problem, source: physics.ContinuousSource, units: Units) -> str:
    if not source.duration:
        return " for ever"
    span = f" {'for' if units.time else 'until t ='} {units.written(source.duration, 'T')}"
    # The two usual pulses differ in what follows them.
    after = units.written(source.after, "M/L³") if source.after else "none"
    return f"{span} and then {after}" if problem.initial else span


def with_value(control: Control, value: Any, units: Units) -> str:
    if control.is_series:
        return control.in_words
    text = control.written(value, units)
    if control.is_number:
        return f"{control.in_words} = {text}"
    return text if control.is_parts else f"{control.in_words} ({text})"


def changes(old: Settings, new: Settings, units: Units, roles: Collection[str]) -> list[str]:
    """A clause for each of these roles whose value `new` alters or leaves out."""
    inputs = {role: old.value(control) for role, control in old.in_use().items()}
    before, after = old.in_force | inputs, new.in_force
    altered, left_out = [], []
    for role, control in known_controls().items():
        if role not in before or role not in roles or not is_named(control):
            continue
        value = before[role]
        if role in after and differs(value, after[role]):
            was, now = (control.written(one, units) for one in (value, after[role]))
            altered.append(f"{control.in_words} went from {was} to {now}")
        elif role not in after and role not in new.in_use() and not _is_usual(control, old):
            left_out.append(with_value(control, value, units))
    if left_out:
        altered.append(f"{listed(left_out)} {'are' if left_out[1:] else 'is'} left out")
    return altered


def _is_usual(control: Control, settings: Settings) -> bool:
    """An empty table, or an unstated choice that is left at what other models take for granted."""
    if control.is_series:
        return not settings.value(control)
    is_unstated = (
        isinstance(control.declared, Choice) and control.role not in settings.problem.values()
    )
    return is_unstated and settings.value(control) == control.default


def is_named(control: Control) -> bool:
    """One mention of the table or of the daughters stands for all that belongs to them."""
    belongs = control.part or control.role in ("levels", "initial_levels", "interpolation")
    return not (belongs or control.is_text or control.is_source)
