"""The messages that set a scene's values. Each is applied whole or not at all."""

import datetime
import math
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext
from dataclasses import replace
from functools import cache

from app._curves.axes import read_span
from app._curves.wells import EPOCH, as_date
from app._numbers import exact, rounded
from app._parameters.controls import known_controls, relation_inputs
from app._parameters.model_change import with_source, without_spare_inputs
from app._parameters.relations import FROM, NONEQUILIBRIUM
from app._parameters.settings import Settings
from app._parameters.statement import changes
from app._parameters.tables import TABLES
from app._parameters.units import UNIT_KEYS
from app._protocol import Message
from app._scene import models
from app._scene.axes import AXES, PLOTS, Unfitted
from app._scene.conversion import SetUnits, units_from
from app._scene.dose import without_dose
from app._scene.ranges import Ranges, middle, split_range
from app._scene.scene import CUTS, LIMIT, OF_SCENE, RESCALES, SWITCHES, Refused, Scene
from app._scene.tables import LONGEST_TABLE, set_table
from app._tutorial import pages
from app._words import index_among, listed, one_of, quoted, sentence
from solvers import Quantity
from solvers._units.typed import read_number

_LONGEST_KEPT = 200


class SceneEdit(Message):
    feature = Scene


class Setting(SceneEdit):
    """Sets one thing, by its `key` in a link."""

    key: str

    @property
    def subject(self) -> str:
        return self.key


class Set(Setting):
    """From a slider, a menu or a link. A single value takes its range along."""

    text: str
    # Not 0, and the same, for all that a slider sets before it is let go.
    gesture: int = 0
    # Whether Play has only come by this time, which is then no choice of the student's.
    is_passing: bool = False

    def apply(self, scene: Scene) -> None:
        if self.key not in setters():
            raise ValueError("There is no such setting.")
        declared = _declared(scene, self.key)
        text = _without_date(scene, self.text) if self.key == "t" else self.text
        if declared and (ends := split_range(text)):
            _set_range(scene, self.key, declared, ends)
        else:
            with units_from(scene, declared, text) if declared else nullcontext():
                setters()[self.key](scene, self.key, text)
        if self.key == "t":
            scene.t_from = "example" if self.is_passing else "student"
        _withdraw(scene, self.key)
        scene.settle()


class Enter(Set):
    """A typed value or range. It is either shown on the plots, or kept in sight as refused."""

    is_drag = False

    def apply(self, scene: Scene) -> None:
        with remembering_refusal(scene, self.key, self.text):
            scene.ranges = scene.ranges.without([_role(self.key)])
            super().apply(scene)
        scene.keep_in_view()


class Withdraw(Setting):
    """Takes back a refused entry."""

    is_drag = False

    def apply(self, scene: Scene) -> None:
        _withdraw(scene, self.key)


class MoveWell(SceneEdit):
    """Sets x, and the well's offset in that `direction`, as one step."""

    x: str
    direction: str
    offset: str
    gesture: int = 0

    def apply(self, scene: Scene) -> None:
        Set(one_of(scene.settings.model.directions(), self.direction), self.offset).apply(scene)
        Set("x", self.x).apply(scene)


class SetAxis(Setting):
    """The ends come apart, since each may have a decimal comma."""

    ends: list[str]

    def apply(self, scene: Scene) -> None:
        _set_axis(scene, one_of(AXES, self.key), self.ends)


class SetTable(SceneEdit):
    """The source's table or the initial profile, as it was typed or pasted."""

    text: str
    table: str = "table"

    def apply(self, scene: Scene) -> None:
        kind = TABLES[one_of(TABLES, self.table)]
        with remembering_refusal(scene, kind.key, self.text):
            set_table(scene, kind, self.text)
        scene.given |= {*kind.series}
        _withdraw(scene, kind.key)
        scene.keep_in_view()


class FreeParameter(SceneEdit):
    """Goes to a model in which a fixed parameter can be set."""

    role: str

    def apply(self, scene: Scene) -> None:
        old, control = scene.settings, known_controls()[one_of(known_controls(), self.role)]
        new = models.with_role(old, control.role, scene.given)
        scene.notes.append(f"In {new.model.caption.title} you can set the {control.in_words}.")
        models.move_to(scene, old, new)


class TakeOffer(SceneEdit):
    def apply(self, scene: Scene) -> None:
        if (offer := scene.offer) and offer.instead is scene.settings:
            models.move_to(scene, offer.old, offer.better)


class FitView(SceneEdit):
    def apply(self, scene: Scene) -> None:
        scene.fit_axes(_all_to_fit(scene))


class FindCurve(SceneEdit):
    """Fit view for a live curve that is out of sight. Far larger curves may leave the view."""

    def apply(self, scene: Scene) -> None:
        scene.fit_axes(replace(_all_to_fit(scene), favours_live=True))


def _all_to_fit(scene: Scene) -> Unfitted:
    # With a measured profile, t is when it was measured.
    return Unfitted(frozenset(AXES), moves_t=not scene.points_on("profile"))


class ShowTab(SceneEdit):
    name: str

    def apply(self, scene: Scene) -> None:
        scene.tab = self.name


def _declared(scene: Scene, key: str) -> Quantity | None:
    """The quantity that a key sets, if it is one."""
    if key in known_controls():
        control = scene.settings.control_for(key)
        return control.declared if control.is_number else None
    return OF_SCENE[key].declared if key in OF_SCENE else None


def _role(key: str) -> str:
    return known_controls()[key].role if key in known_controls() else key


@contextmanager
def remembering_refusal(scene: Scene, key: str, text: str) -> Iterator[None]:
    try:
        yield
    except ValueError as error:
        if key in TABLES or _declared(scene, key):
            kept = text[: LONGEST_TABLE if key in TABLES else _LONGEST_KEPT]
            scene.refused = scene.refused | {_role(key): Refused(key, kept, str(error))}
        raise


def _withdraw(scene: Scene, key: str) -> None:
    if _role(key) in scene.refused:
        scene.refused = {role: one for role, one in scene.refused.items() if role != _role(key)}


def _without_date(scene: Scene, text: str) -> str:
    """At a site whose samples have dates, a date such as 2030-01-31 stands for its time."""
    if not re.fullmatch(r"\d{4}-\d\d-\d\d", text.strip()):
        return text
    if not (wells := scene.placed_wells()) or wells.start is None:
        raise ValueError("t is the time since the source began. Only a site’s t may be a date.")
    if (days := (datetime.date.fromisoformat(text.strip()) - EPOCH).days - wells.start) < 0:
        raise ValueError(f"That is before the source began, on {as_date(wells.start)}.")
    return f"{days} d"


def _set_range(scene: Scene, key: str, declared: Quantity, typed: tuple[str, str]) -> None:
    low, high = (_read_end(scene, key, declared, text) for text in typed)
    if not low < high:
        raise ValueError(
            f"A range runs from its lower end to its higher one, not from {rounded(low)} to "
            f"{rounded(high)}."
        )
    setters()[key](scene, key, exact(middle((low, high))))
    scene.ranges = scene.ranges.joined(Ranges({_role(key): (low, high)}))
    if scene.is_open:
        if _role(key) not in scene.numbers():
            raise ValueError("This value does not change the curves, so it cannot have a range.")
        scene.uncertain().check()


def _read_end(scene: Scene, key: str, declared: Quantity, text: str) -> float:
    with units_from(scene, declared, text):
        if key in known_controls():
            text = without_dose(scene, scene.settings.control_for(key), text)
        return scene.units.read(declared, text) or 0.0


def _set_model(scene: Scene, _: str, name: str) -> None:
    models.change_model(scene, name)


def _set_parameter(scene: Scene, name: str, text: str) -> None:
    control, before = known_controls()[name], scene.settings
    if control.is_source:
        _change(scene, with_source(before, control.read(text, scene.units), scene.given))
    else:
        text = without_dose(scene, before.control_for(name), text)
        _change(scene, before.with_value(name, text, scene.units))
        scene.typed[control.role] = text.strip()
    if control.role not in scene.given:
        scene.given |= {control.role}
    if control.role in (*before.form, "position"):
        scene.settle(AXES)
    if control.role == "dimensions" and scene.is_open:
        models.announce_new(scene, {*scene.settings.controls} - {*before.controls, *scene.given})
    if control.is_parts and scene.is_open and name in before.controls:
        models.announce_parts(scene, control, int(before.value(control)))


def _set_relation(scene: Scene, key: str, word: str) -> None:
    old, new = scene.settings, scene.settings.with_relation(key, word)
    if FROM[key] in NONEQUILIBRIUM and (share := old.controls.get(NONEQUILIBRIUM[0])):
        before, retardation = old.value(share), old.problem.sorption.retardation
        if not math.isclose(before, new.value(share)):
            raise ValueError(
                f"Two-site sorption cannot give β = {rounded(before)} with "
                f"R = {rounded(retardation)}. That needs an R of {rounded(1 / before)} or more."
            )
    _change(scene, new)
    scene.given |= {FROM[key]}
    if scene.is_open and (altered := changes(old, new, scene.units, old.controls)):
        scene.notes.append(f"That way cannot give the value, so {listed(altered)}.")


def _change(scene: Scene, new: Settings) -> None:
    """Within one model. A value that was given and no longer counts is named."""
    old = scene.settings
    if not scene.is_open or (old.controls is new.controls and old.given_by == new.given_by):
        scene.adopt(new)
        return
    scene.adopt(without_spare_inputs(new, scene.given))
    idle = [
        control.part_name if control.layer > len(new.problem.layers) else control.in_words
        for role, control in old.in_use().items()
        if role in scene.given and role not in new.in_use() and not control.is_text
    ]
    if idle := list(dict.fromkeys(idle)):
        verb = "count" if idle[1:] else "counts"
        scene.notes.append(sentence(f"{listed(idle)} no longer {verb}"))
    if old.values.get("source") != new.values.get("source"):
        # An isotherm's R depends on the source's concentration.
        roles = {*new.controls, *scene.given & {"retardation"}}
        scene.notes += map(sentence, changes(old, new, scene.units, roles))


def read_cut(scene: Scene, name: str, text: str) -> float:
    value = scene.units.read(CUTS[name], text)
    return math.inf if value is None else value


def _set_x(scene: Scene, _: str, text: str) -> None:
    x, (start, end) = read_cut(scene, "x", text), scene.settings.model.extent()
    if not start <= x <= end:
        ends = f"starts at {exact(start)}" if x < start else f"ends at {exact(end)}"
        raise ValueError(f"The column {ends}, so x cannot be {exact(x)}.")
    scene.place_observer(x)


def _set_t(scene: Scene, _: str, text: str) -> None:
    t = read_cut(scene, "t", text)
    if why := replace(scene.live, t=t).why_no_profile():
        raise ValueError(why)
    scene.set_time(t)


def _set_limit(scene: Scene, _: str, text: str) -> None:
    scene.limit = scene.units.read(LIMIT, text) if text.strip() else None


def _set_correlations(scene: Scene, _: str, text: str) -> None:
    scene.ranges = scene.ranges.with_correlations(text)


def _set_histogram(scene: Scene, _: str, text: str) -> None:
    count = read_number(text)
    if count and not (count.is_integer() and 100 <= count <= 10_000):
        raise ValueError("The histogram counts 100 to 10,000 particles, or 0 to switch it off.")
    scene.histogram = int(count) or None


def _set_kind(scene: Scene, _: str, kind: str) -> None:
    scene.settings.check_kind(kind)
    scene.kind = kind


def _set_species(scene: Scene, _: str, index: str) -> None:
    scene.species = index_among(scene.settings.model.species(), index)


def _set_unit(scene: Scene, key: str, name: str) -> None:
    SetUnits(key, {key: name}).apply(scene)


def _set_page(scene: Scene, _: str, name: str) -> None:
    if name not in pages.pages():
        raise ValueError(f"There is no page {quoted(name)}.")
    if name != scene.page:
        scene.param.update(page=name, variant=0)


def _set_variant(scene: Scene, _: str, text: str) -> None:
    if not (text.isascii() and text.isdecimal() and len(text) <= 6):
        raise ValueError(f"A variant is a whole number of up to six digits, not {quoted(text)}.")
    scene.variant = int(text)


def _set_switch(scene: Scene, name: str, text: str) -> None:
    on = one_of(("0", "1"), text) == "1"
    if on and (why := scene.why_not(name)):
        raise ValueError(why)
    if on != (name in scene.switched_on):
        scene.switch(name, on)
        scene.settle(RESCALES.get(name, []))


def _set_axis(scene: Scene, name: str, ends: str | list[str]) -> None:
    domains = {axes.horizontal: scene.cut(plot).domain() for plot, axes in PLOTS.items()}
    domains |= {f"{one}_axis": (-Quantity.LARGEST, Quantity.LARGEST) for one in "yz"}
    log = scene.log or name == "colour_axis"
    scene.set_axis(name, read_span(ends, domains.get(name), log=log))


@cache
def setters() -> dict[str, Callable[[Scene, str, str], None]]:
    """By key. Each is judged by those before it: x by the column, an axis by its scale."""
    return {
        "model": _set_model,
        **dict.fromkeys(UNIT_KEYS, _set_unit),
        **{name: _set_parameter for name, control in known_controls().items() if control.options},
        **dict.fromkeys(FROM, _set_relation),
        **{control.name: _set_parameter for control in relation_inputs()},
        **dict.fromkeys(known_controls(), _set_parameter),
        "x": _set_x,
        "t": _set_t,
        "limit": _set_limit,
        "correlations": _set_correlations,
        "histogram": _set_histogram,
        "kind": _set_kind,
        "species": _set_species,
        "page": _set_page,
        "variant": _set_variant,
        **dict.fromkeys(SWITCHES, _set_switch),
        **dict.fromkeys(AXES, _set_axis),
    }
