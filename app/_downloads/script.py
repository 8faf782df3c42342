"""The scene as a Python script. A user's text only ever enters it as a string literal."""

import json
import math
from collections.abc import Iterator, Mapping
from typing import Any, cast

import numpy as np

from app._numbers import exact
from app._parameters.controls import Control
from app._parameters.settings import Settings
from app._parameters.units import Units
from app._protocol import Message
from app._scene import pins
from app._scene.axes import PLOTS
from app._scene.case import Case
from app._scene.scene import Scene
from solvers import AquiferModel
from solvers._units.spellings import ratio, read_unit, split_unit
from solvers._units.system import base_unit
from solvers._units.typed import read_number

_POINTS, _BAND_STRIDE, _DRAWS = 2001, 20, 256


class CopyPython(Message):
    feature = Scene

    def apply(self, scene: Scene) -> str:
        return as_python(scene)


def as_python(scene: Scene) -> str:
    name, values = scene.settings.model_name, _values(scene, scene.settings)
    pinned = {n: pin.beside(scene.live) for n, pin in scene.curve_set().placed_pins().items()}
    band = list(_band(scene))
    imported = {name, *(pin.settings.model_name for pin in pinned.values()), "plot"}
    imported |= {*["Curve"] * bool(pinned), *["propagate"] * bool(band)}
    if pinned or band:
        model = [_call("values = dict", values), f"model = {name}.from_properties(**values)"]
    else:
        model = [_call(f"model = {name}.from_properties", values)]
    parts = [
        ["import numpy as np", "", f"from solvers import {', '.join(sorted(imported))}"],
        model,
        [_pin(scene, number, pin, values) for number, pin in pinned.items()],
        list(_curves(scene)),
        list(_answers(scene)),
        band,
        list(_figure(scene, pinned, has_band=bool(band))),
    ]
    return "\n\n".join("\n".join(lines) for lines in parts if lines) + "\n"


def _literal(value: Any) -> str:
    if isinstance(value, tuple):
        return f"({', '.join(map(_literal, value))}{',' * (len(value) == 1)})"
    if isinstance(value, str):
        return json.dumps(value, ensure_ascii=False)
    return "None" if value is None else "np.inf" if value == math.inf else exact(value)


def _call(start: str, arguments: Mapping[str, str], *first: str) -> str:
    items = [*first, *(f"{name}={text}" for name, text in arguments.items())]
    line = f"{start}({', '.join(items)})"
    return (
        line
        if len(line) <= 88
        else "\n".join([f"{start}(", *(f"    {one}," for one in items), ")"])
    )


def _values(scene: Scene, settings: Settings) -> dict[str, str]:
    """As they were given, such as K and a gradient in place of v."""
    found: dict[str, str] = {}
    for role, control in settings.controls.items():
        way = settings.relations.get(role)
        for one in [settings.in_use()[name] for name in way.inputs] if way else [control]:
            value = settings.value(one)
            if value not in ("", ()) and (value or one.role != "diffusion"):
                found[one.name] = _literal(_as_typed(scene, one, value))
    # A free name, such as "paces", converts nothing.
    real = (name if base_unit(which, name) else "" for which, name in scene.units._asdict().items())
    return found | ({"units": _literal(units)} if any(units := tuple(real)) else {})


def _as_typed(scene: Scene, control: Control, value: Any) -> Any:
    if control.is_parts:
        return int(value)
    if not control.is_number or value is None:
        return control.argument(value)
    dimension, typed = control.declared.dimension, scene.typed.get(control.role, "")
    unit = scene.units.of(dimension)
    for text in (typed, f"{exact(value)} {unit}" if dimension else ""):
        if _reads_as(scene.units, control, text, value):
            return text
    return value


def _reads_as(units: Units, control: Control, text: str, value: float) -> bool:
    """Whether `from_properties` would take this text, and for this value."""
    number, unit = split_unit(text)
    factor = ratio(read_unit(unit), units.real(control.declared.dimension)) if unit else None
    return bool(factor and math.isclose(read_number(number) * factor, value, rel_tol=1e-13))


def _pin(scene: Scene, number: int, pin: Case, live: Mapping[str, str]) -> str:
    own, start = (
        _values(scene, pin.settings),
        f"pin{number} = {pin.settings.model_name}.from_properties",
    )
    if pin.settings.model_name != scene.settings.model_name or own.keys() != live.keys():
        return _call(start, own)
    changes = {name: text for name, text in own.items() if text != live[name]}
    return f"{start}(**values{' | ' + _call('dict', changes) if changes else ''})"


def _choices(case: Case, *, of_species: bool = True) -> str:
    """The further arguments of a model's methods."""
    kind = "" if case.kind == "resident" else f", kind={_literal(case.kind)}"
    return kind + (f", species={case.species}" if case.species and of_species else "")


def _at_t(case: Case, x: str) -> str:
    """The start of the call that gives c at the case's time."""
    return f"steady_state({x}" if case.t == math.inf else f"concentration({x}, t={exact(case.t)}"


def _curves(scene: Scene) -> Iterator[str]:
    live, model = scene.live, scene.settings.model
    for plot, (along, *_) in PLOTS.items():
        start, end = map(exact, np.clip(scene.unscaled_frame(plot).span, *scene.cut(plot).domain()))
        call = _at_t(live, "x") if along == "x" else f"concentration(x={exact(live.x)}, t=t"
        yield f"{along} = np.linspace({start}, {end}, {_POINTS})"
        yield f"{plot} = model.{call}{_choices(live)})"
        if model.species()[1:]:
            yield f"{plot}s = {{"
            yield f"    name: model.{call}{_choices(live, of_species=False)}, species=index)"
            yield "    for index, name in enumerate(model.species_labels())"
            yield "}"
    if plan := scene.plan():
        across = plan.direction
        start, end = map(exact, np.clip(plan.frame.across, *cast(AquiferModel, model).span(across)))
        yield f"{across} = np.linspace({start}, {end}, 101)"
        yield f"plan = model.{_at_t(live, 'x')}{_choices(live)}, {across}={across}[:, None])"


def _answers(scene: Scene) -> Iterator[str]:
    live, units = scene.live, scene.units
    x, more = f"x={exact(live.x)}", _choices(live)
    when = "in the steady state" if live.t == math.inf else f"t = {units.written(live.t, 'T')}"
    where = f"at x = {units.written(live.x, 'L')}"
    in_c = f", {_literal(units.concentration)}" * bool(units.concentration)
    yield "print(model)"
    yield f"print({_literal(f'c {where}, {when}:')}, model.{_at_t(live, x)}{more}){in_c})"
    yield f"print(model.peak({x}{more}))"
    # A periodic source may pass the limit too often to list.
    if scene.limit and live.model.history().period() == math.inf:
        periods = f"model.exceedance({x}, limit={exact(scene.limit)}{more})"
        yield f'print("Periods above the limit:", {periods})'


def _band(scene: Scene) -> Iterator[str]:
    """That of c(t), on which neither t nor the limit has any effect."""
    ranges, numbers = scene.ranges_in_force().without(["t", "limit"]), scene.numbers()
    if not ranges:
        return
    named = {role: numbers[role][0] for role in ranges.ends}
    ends = {named[role].name: _literal(span) for role, span in ranges.ends.items()}
    yield _call("ranges = dict", ends)
    yield f"times = t[::{_BAND_STRIDE}]\n\n"
    yield f"def over_time(x={exact(scene.x)}, **draw):"
    yield f"    drawn = {scene.settings.model_name}.from_properties(**values | draw)"
    yield "    x = np.clip(x, *drawn.extent())"
    yield f"    return drawn.concentration(x, times{_choices(scene.live)})\n\n"
    options = {"count": str(_DRAWS), "ranked": "False"}
    # The parameters of parts are not known to `propagate` by their names.
    if bounds := {
        c.name: _literal(c.declared.bounds) for c in named.values() if c.part and c.declared.bounds
    }:
        options["bounds"] = f"dict({', '.join(map('='.join, bounds.items()))})"
    pairs = (
        f"{_literal((named[a].name, named[b].name))}: {exact(r)}"
        for (a, b), r in ranges.correlations.items()
    )
    if ranges.correlations:
        options["correlations"] = f"{{{', '.join(pairs)}}}"
    yield _call("spread = propagate", options, "over_time", "ranges")
    yield "highest = np.percentile(spread.answers.max(axis=1), [5, 50, 95])"
    yield 'print("The 5%, 50% and 95% values of the highest c at these times:", highest)'


def _figure(scene: Scene, pinned: Mapping[int, Case], *, has_band: bool) -> Iterator[str]:
    live = scene.live
    if pinned:
        yield "curves = {"
        yield '    "now": model,'
        for number, pin in pinned.items():
            label = f"{number}: {pins.label(pin, live, scene.units)}"
            own = {name: getattr(pin, name) for name in ("x", "t", "kind")}
            own = {name: value for name, value in own.items() if value != getattr(live, name)}
            # A sweep has only the species that is followed.
            if pin.model.species()[1:] and None in (scene.pins[number].x, scene.pins[number].t):
                own["species"] = pin.species
            arguments = "".join(f", {name}={_literal(value)}" for name, value in own.items())
            yield f"    {_literal(label)}: Curve(pin{number}{arguments}),"
        yield "}"
    options = {"x": _literal(live.x), "t": _literal(live.t), "x_axis": "x"}
    options |= {"t_axis": "times", "band": "spread"} if has_band else {"t_axis": "t"}
    options |= {"kind": _literal(live.kind)} if live.kind != "resident" else {}
    options |= {"limit": exact(scene.limit)} if scene.limit else {}
    options |= {"log": "True"} if scene.log else {}
    yield _call("figure = plot", options | {"show": "True"}, "curves" if pinned else "model")
