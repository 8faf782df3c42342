"""A choice of model and the values that are set for it."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

from app._numbers import as_text, exact, rounded
from app._parameters.controls import (
    Control,
    controls_of,
    controls_of_part,
    declared_by,
    known_controls,
    offered,
    sources,
)
from app._parameters.layers import with_layer_count
from app._parameters.relations import CHOSEN_BY, DIRECT, FROM, NONEQUILIBRIUM, RELATIONS
from app._parameters.tables import SOURCE_TABLE, TableKind
from app._parameters.units import Units
from app._words import one_of, sentence
from solvers import Model, Problem, Relation, Table, physics

# The six sliders of the page. A model that lacks one of them holds it fixed.
MAIN = ("retardation", "dispersion", "velocity", "decay", "source_decay", "duration")
_NO_UNITS = Units()


@dataclass(frozen=True)
class Settings:
    """`values` are by role. Those that the model has no use for are set aside for one that has."""

    model_name: str
    values: Mapping[str, Any] = field(default_factory=dict)
    # For each parameter that follows from others, the word for its relation. It has no value above.
    given_by: Mapping[str, str] = field(default_factory=dict)

    def __reduce__(self) -> tuple[Any, ...]:
        """A worker gets only the values, and works the rest out again."""
        return Settings, (self.model_name, self.values, self.given_by)

    @cached_property
    def controls(self) -> dict[str, Control]:
        return self._controls(int(self.form.get("dimensions", 0)))

    @cached_property
    def declared(self) -> dict[str, Control]:
        """The controls, and those that it would have in another number of dimensions."""
        return self._controls(0)

    @cached_property
    def form(self) -> dict[str, str]:
        """The choices that decide which controls there are."""
        own = declared_by(offered()[self.model_name])
        deciding = (one for one in own if one.is_source or one.is_parts or one.role == "dimensions")
        return {one.role: self.values.get(one.role, one.default) for one in deciding}

    def _controls(self, dimensions: int) -> dict[str, Control]:
        counts = (int(n) for role, n in self.form.items() if known_controls()[role].is_parts)
        source = self.form.get("source", "Constant")
        return controls_of(self.model_name, source, next(counts, 0), dimensions)

    @property
    def has_immobile_phase(self) -> bool:
        return bool(self.changes_for("at_equilibrium"))

    def isotherm_roles(self) -> list[str]:
        """The isotherm's own values, which stand in the place of R."""
        sorption = self.problem.sorption
        own = dict(sorption.parameters) if isinstance(sorption, physics.Isotherm) else {}
        return [role for role, control in self.controls.items() if control.name in own]

    def sinks(self) -> list[str]:
        """The roles that remove solute at a rate: λ, or what a model has in its place."""
        roles = self.changes_for("for_tracer")
        return [role for role in roles if self.controls[role].declared.dimension == "1/T"]

    def dissolved_share(self) -> float | None:
        """Of the solute outside the immobile phase, if that is given as immobile water."""
        role = NONEQUILIBRIUM[0]
        if self.given_by.get(role) != "two_region" or role not in self.controls:
            return None
        values = self.all_values()
        return values["mobile_fraction"] / (values[role] * values["retardation"])

    def porosity(self) -> float | None:
        """θ, if the student has given it or has had it among the controls."""
        return self.all_values().get("porosity")

    def changes_for(self, limit: str) -> dict[str, float]:
        """By role, the values that its parameters declare `for_tracer` or `at_equilibrium`."""
        declared = {role: getattr(c.declared, limit, None) for role, c in self.controls.items()}
        return {role: value for role, value in declared.items() if value is not None}

    @cached_property
    def model(self) -> Model:
        return self._build(offered()[self.model_name])

    @cached_property
    def problem(self) -> Problem:
        return self.model.problem()

    @cached_property
    def in_force(self) -> dict[str, Any]:
        """By role, the model's own values and those that its problem takes for granted."""
        stated = self.problem.values() | {"dimensions": str(self.problem.domain.dimensions)}
        return stated | {role: self.value(control) for role, control in self.controls.items()}

    @cached_property
    def relations(self) -> dict[str, Relation]:
        words = self.given_by
        return {role: ways[words[role]] for role, ways in RELATIONS.items() if role in words}

    @cached_property
    def resolved(self) -> dict[str, Any]:
        """The values together with those that follow from them."""
        values = dict(self.values)
        for role, relation in self.relations.items():
            names = relation.inputs + relation.needs
            values[role] = relation.forward(*(self._look_up(values, name) for name in names))
        return values

    def value(self, control: Control) -> Any:
        return self.resolved.get(control.role, control.default)

    def all_values(self) -> dict[str, Any]:
        """The values by role, those left at their defaults and those that follow too."""
        own = {role: self.value(control) for role, control in self.controls.items()}
        return own | self.resolved

    def as_text(self, control: Control) -> str:
        return as_text(self.value(control))

    def fixed(self) -> dict[str, float | None]:
        """What the problem has in place of those of the six sliders that the model lacks."""
        end = self.model.history().end()
        values = self.in_force | {"duration": float(end) if end < math.inf else None}
        if isinstance(self.problem.sorption, physics.Isotherm):
            del values["retardation"]
        # In layers, the first four differ from one to the next.
        lacking = () if self.problem.unknown else MAIN[4:] if self.problem.layers else MAIN
        return {role: values[role] for role in lacking if role in values.keys() - self.controls}

    def nearest_x(self, x: float) -> float:
        """`x`, or a distance in the column that is like it."""
        start, end = self.model.extent()
        return x if start <= x <= end else min(abs(x), end)

    def in_use(self) -> dict[str, Control]:
        """By role, the model's controls and the inputs from which some of them follow."""
        ways = (way for role, way in self.relations.items() if role in self.controls)
        return {name: known_controls()[name] for way in ways for name in way.inputs} | self.controls

    def control_for(self, name: str) -> Control:
        """The control that a key of a link sets in this model."""
        known = known_controls()[name]
        return self.declared.get(known.role, known)

    def with_value(self, name: str, typed: str, units: Units = _NO_UNITS) -> "Settings":
        control = self.control_for(name)
        value = control.read(typed, units)
        settings = self.given(*self.chosen_by(name) or (control.role, DIRECT))
        if control.is_layers:
            counts = int(self.value(control)), int(value)
            more = with_layer_count(control, *counts, self.values, self.given_by)
            settings = Settings(self.model_name, *more)
        elif control.is_parts:
            settings = settings.with_yields_alike(control, int(self.value(control)), int(value))
        return replace(settings, values={**settings.values, control.role: value}).checked()

    def chosen_by(self, name: str) -> tuple[str, str] | None:
        """The role and the relation that giving `name` chooses, unless the model has it itself."""
        return None if name in self.declared else CHOSEN_BY.get(name)

    def with_relation(self, key: str, word: str) -> "Settings":
        """The same value given in another way, as far as that way can give it."""
        return self.given(FROM[key], one_of([DIRECT, *RELATIONS[FROM[key]]], word)).checked()

    def with_fitted(self, values: Mapping[str, float]) -> "Settings":
        """With a fit's values, by name, and with all that the fit held still as it was."""
        settings = self
        for name, value in values.items():
            # A length rounded down could leave a measured place outside the column.
            text = (
                exact(value) if name == "length" or name.endswith("_thickness") else f"{value:.6g}"
            )
            settings = settings.with_value(name, text)
        for role, control in self.controls.items():
            if role in settings.given_by and settings.value(control) != self.value(control):
                settings = settings.with_value(control.name, exact(self.value(control)))
        return settings

    def with_table(self, along: Any, levels: Any, kind: TableKind = SOURCE_TABLE) -> "Settings":
        if len(along) > kind.most_rows:
            raise ValueError(f"The page takes up to {kind.most_rows:,} rows, not {len(along):,}.")
        try:
            # A table that is only set aside has to be sound too.
            if kind is SOURCE_TABLE:
                Table(along, levels)
            elif len(along) != len(levels):
                raise ValueError(f"the {kind.name} needs one concentration for each {kind.along}")
        except ValueError as error:
            raise ValueError(sentence(error)) from None
        rows = zip(kind.series, (tuple(map(float, one)) for one in (along, levels)), strict=True)
        return replace(self, values={**self.values, **dict(rows)}).checked()

    def checked(self) -> "Settings":
        for role, relation in self.relations.items():
            control = self.controls.get(role)
            if control and (wanted := control.declared.requirement(value := self.value(control))):
                raise ValueError(
                    f"{relation.formula.replace('_', '')} would be {rounded(value)}, "
                    f"but {control.declared.label.lower()} must be {wanted}."
                )
        try:
            self.model.history()
        except ValueError as error:
            raise ValueError(sentence(error)) from None
        return self

    def check_kind(self, kind: Any) -> None:
        try:
            if kind != "resident":
                self.model.concentration([], [], kind)
        except ValueError as error:
            raise ValueError(sentence(error)) from None

    def given(self, role: str, word: str) -> "Settings":
        """With `role` given by the relation `word`, whose first input is set to keep its value."""
        settings = self
        for one in NONEQUILIBRIUM if role in NONEQUILIBRIUM else [role]:
            settings = settings._given(one, word)
        return settings

    def with_yields_alike(self, parts: Control, before: int, count: int) -> "Settings":
        """In a chain that is counted in becquerels, the added daughters are too."""
        settings = self
        last = controls_of_part(parts, before).get("mass_yield")
        if last and (word := self.given_by.get(last.role)):
            for number in range(before + 1, count + 1):
                settings = settings.given(controls_of_part(parts, number)["mass_yield"].role, word)
        return settings

    def _given(self, role: str, word: str) -> "Settings":
        if word == self.given_by.get(role, DIRECT):
            return self
        values = {**self.values, role: self._look_up(self.resolved, role)}
        given_by = {other: by for other, by in self.given_by.items() if other != role}
        if role in self.relations and self.relations[role].inputs[0] in CHOSEN_BY:
            values.pop(self.relations[role].inputs[0], None)
        if word != DIRECT:
            relation = RELATIONS[role][word]
            values |= {name: self._look_up(values, name) for name in relation.inputs}
            present, given_by[role] = values.pop(role), word
            first = self._first_input(relation, present, values)
            if (alike := relation.starts_alike) and not (first and alike in self.values):
                values[alike] = present
                first = self._first_input(relation, present, values)
            values[relation.inputs[0]] = first
        return Settings(self.model_name, values, given_by)

    def _first_input(self, relation: Relation, result: Any, values: Mapping[str, Any]) -> Any:
        """What gives `result` with the other inputs. It is 0 if it would be out of range."""
        first, *others = relation.inputs
        known = {**self.resolved, **values}
        rest = (self._look_up(known, name) for name in (*others, *relation.needs))
        try:
            value = relation.backward(result, *rest)
        except ZeroDivisionError:
            return values[first]
        if value and known_controls()[first].declared.requirement(value):
            return 0.0
        return value and float(f"{value:.14g}")

    def _look_up(self, values: Mapping[str, Any], name: str) -> Any:
        return values.get(name, self.controls.get(name, known_controls()[name]).default)

    def _build(self, owner: Any) -> Any:
        def argument(control: Control) -> Any:
            value = self.value(control)
            if control.is_parts:
                return [self._part(control, number) for number in range(1, int(value) + 1)]
            return self._build(sources()[value]) if control.is_source else control.argument(value)

        counting = (control for control in declared_by(owner) if control.role in self.controls)
        return owner(**{control.name: argument(control) for control in counting})

    def _part(self, parts: Control, number: int) -> Any:
        controls = controls_of_part(parts, number).items()
        return parts.declared.item_type(**{name: self.value(control) for name, control in controls})
