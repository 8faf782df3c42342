"""The controls, described to the browser from the parameters' declarations, and the link."""

import math
from functools import cache, lru_cache
from typing import Any

from msgspec.structs import replace

from app._numbers import exact
from app._parameters.controls import Control, controls_of, known_controls
from app._parameters.relations import DIRECT, NONEQUILIBRIUM, RELATIONS
from app._parameters.settings import MAIN, Settings
from app._parameters.statement import statement
from app._parameters.tables import TABLE_OF, TABLES
from app._parameters.units import UNIT_KEYS
from app._scene.axes import AXES
from app._scene.link import write_link
from app._scene.scene import LOOKS, OF_SCENE, Scene
from app._views.specs import (
    ChoiceSpec,
    IsothermSpec,
    LayersSpec,
    NumberSpec,
    Spec,
    TableSpec,
    TextSpec,
)
from app._views.state import CASE, OTHERS, RefusedEntry, View, on_scene

# The six sliders come first in every model that has them. Those that it lacks come last, as fixed.
_ORDER = (
    *("dimensions", *MAIN[:2], "transverse_dispersion", "vertical_dispersion", *MAIN[2:]),
    *("mass", "area", "thickness", "porosity", "source_length"),
)
_SHORT = {
    "transverse_dispersion": "Transverse",
    "vertical_dispersion": "Vertical",
    "transverse_dispersivity": "Dispersivity",
    "vertical_dispersivity": "Dispersivity",
}
_FIXED = "Fixed here. Click to keep the problem and go to a model in which it can be set."
_ALSO_IN_LINK = ("units", "limit", "ranges", "histogram", "page", "variant")
_NONEQUILIBRIUM_KEY = f"{NONEQUILIBRIUM[0]}_from"


class ControlsView(View):
    @on_scene(*CASE, "limit", "histogram")
    def _show_controls(self) -> None:
        scene, settings = self.scene, self.scene.settings
        controls = settings.controls.values()
        inputs = (name for relation in settings.relations.values() for name in relation.inputs)
        values = {name: settings.value(known_controls()[name]) for name in inputs}
        values |= {"retardation": settings.problem.sorption.retardation, **settings.fixed()}
        values |= {one.name: settings.value(one) for one in controls if not one.is_series}
        values |= {name: getattr(scene, name) for name in ("x", "kind", "limit", "histogram")}
        values |= {
            "t": scene.t if scene.t < math.inf else None,
            "porosity": settings.porosity(),
            "species": str(scene.species),
            _NONEQUILIBRIUM_KEY: settings.given_by.get(NONEQUILIBRIUM[0], DIRECT),
        }
        form, ways = (tuple(sorted(one.items())) for one in (settings.form, settings.given_by))
        specs = _specs(
            settings.model_name, form, ways, (*settings.fixed(),), (*settings.isotherm_roles(),)
        )
        self.state.model = settings.model_name
        self.state.controls = _in_order([*specs, *_species_specs(settings.model.species_labels())])
        self.state.values = values
        for kind in TABLES.values():
            series = (settings.value(one) for one in controls if one.name in kind.series)
            setattr(self.state, kind.key, _as_rows(*series))

    @on_scene("settings", "units", "offer")
    def _show_problem(self) -> None:
        settings, offer = self.scene.settings, self.scene.offer
        self.state.statement, self.state.boundaries = statement(settings, self.scene.units)
        self.state.offer = offer.label if offer and offer.instead is settings else ""

    @on_scene("refused")
    def _show_refused(self) -> None:
        names = known_controls() | OF_SCENE
        entries = [
            RefusedEntry(role, key, text, names[key].in_words if key in names else "", why)
            for role, (key, text, why) in self.scene.refused.items()
        ]
        self.state.refused = entries

    @on_scene(*LOOKS, "overlays")
    def _show_switches(self) -> None:
        self.state.on = sorted(self.scene.switched_on)

    @on_scene("units")
    def _show_units(self) -> None:
        units = self.scene.units
        dimensions = {c.declared.dimension for c in known_controls().values() if c.is_number}
        self.state.units = {key: getattr(units, which) for key, which in UNIT_KEYS.items()}
        self.state.dimensions = {one: units.of(one) for one in dimensions if one}

    @on_scene(*CASE, *LOOKS, *OTHERS, *AXES, "unfitted", *_ALSO_IN_LINK)
    def _show_link(self) -> None:
        link, fragment = write_link(self.scene)
        self.state.link = link
        self.state.fragment = fragment


def loose_specs() -> dict[str, Spec]:
    """The boxes outside the column of controls. Those of x, y, z and t span their axes."""
    controls = OF_SCENE | {key: known_controls()[key] for key in ("porosity", "y", "z")}
    return {key: replace(spec_of(control), range=None) for key, control in controls.items()}


@cache
def _specs(model: str, form: Any, given_by: Any, fixed: Any, isotherm: Any) -> list[Spec]:
    settings = Settings(model, dict(form), dict(given_by))
    specs: list[Spec] = []
    shown: set[tuple[str, str]] = set()
    for control in _shown(settings, fixed, isotherm):
        spec, role = spec_of(control), control.role
        if role not in settings.controls:
            spec = replace(spec, absent=_FIXED)
        elif role in RELATIONS:
            ways = [(word, way.caption) for word, way in RELATIONS[role].items()]
            if role not in NONEQUILIBRIUM:
                spec = replace(spec, ways=ways)
            elif role == NONEQUILIBRIUM[0]:
                options = [(DIRECT, "β and k directly"), *ways]
                key = _NONEQUILIBRIUM_KEY
                specs.append(ChoiceSpec(key, key, "Set as", "", options))
            if relation := settings.relations.get(role):
                formula = relation.formula + relation.remark
                # The three dispersivities share one D*, which stands with the first.
                names = [n for n in relation.inputs if (relation.caption, n) not in shown]
                shown |= {(relation.caption, name) for name in names}
                inputs = [spec_of(known_controls()[name]) for name in names]
                spec = replace(spec, way=settings.given_by[role], formula=formula, inputs=inputs)
        # The series of a table share one control.
        if spec not in specs:
            specs.append(spec)
        if (role,) == isotherm[-1:]:
            specs.append(IsothermSpec())
        if control.is_layers:
            specs.append(LayersSpec())
    return [*specs, spec_of(Control("kind", Scene.param["kind"]))]


def _in_order(specs: list[Spec]) -> list[Spec]:
    return sorted(specs, key=lambda spec: isinstance(spec, NumberSpec) and bool(spec.absent))


def _species_specs(names: list[str]) -> list[Spec]:
    options = [(str(index), name) for index, name in enumerate(names)]
    doc = "The answers, the limit and the map are for this curve."
    return [ChoiceSpec("species", "species", "Follow", doc, options)] if names[1:] else []


@lru_cache(maxsize=32)
def _as_rows(*series: tuple[float, ...]) -> str:
    return "\n".join("\t".join(map(exact, row)) for row in zip(*series, strict=True))


def _shown(settings: Settings, fixed: tuple[str, ...], isotherm: tuple[str, ...]) -> list[Control]:
    """What sets a model with a `Source` apart from the plain column comes before that source."""
    controls = {role: known_controls()[role] for role in fixed} | settings.controls
    if "layers" in controls:
        # No main slider leads, so the source's own stay with it.
        return list(controls.values())
    plain = controls_of("Column", settings.value(known_controls()["source"]))
    later = [role for role in controls if role in plain and role not in MAIN]
    ordered = [*isotherm, *filter(controls.__contains__, _ORDER), *controls]
    if "source" in controls:
        ordered.sort(key=lambda role: role in later)
    return [controls[role] for role in dict.fromkeys(ordered)]


def spec_of(control: Control) -> Spec:
    if control.is_series:
        return TableSpec(key := TABLE_OF[control.name].key, key)
    declared = control.declared
    names = control.name, control.role, declared.label, declared.doc
    if control.options:
        return ChoiceSpec(*names, list(control.options.items()))
    if control.is_text:
        heading = control.part_name or declared.label
        return TextSpec(control.name, control.role, f"{heading} name", heading, control.layer)
    return NumberSpec(
        *names,
        short=control.short_label or _SHORT.get(control.role, ""),
        of_part=bool(control.part),
        layer=control.layer,
        symbol=declared.symbol,
        dimension=declared.dimension,
        range=declared.softbounds,
        log=declared.log,
        zero=not declared.requirement(0),
        none_means=declared.none_means,
    )
