"""The messages that prepare, place, choose and remove the points."""

from dataclasses import replace

from app._lab.lab import Lab, LabEntry, LabMessage
from app._lab.loading import clock
from app._lab.loading.preparation import PORE_VOLUMES, SECONDS
from app._lab.loading.runs import share_corrections
from app._lab.state import place_key
from app._numbers import exact, rounded
from app._parameters.units import UNIT_KEYS, time_symbol
from app._scene.conversion import SetUnits, units_from
from app._scene.scene import CUTS
from app._words import index_among, one_of
from solvers._units.spellings import read_in

_ALONG = ("zero", "start", "end")


class Prepare(LabEntry):
    """Sets the field `key` of the points' `Preparation`."""

    def enter(self, lab: Lab) -> None:
        is_along = self.key in _ALONG and self.text.strip()
        text = exact(self._along(lab)) if is_along else self.text
        points, units = lab.run.points, lab.scene.units
        steps = points.preparation.changed(self.key, text)
        if self.key == "file_unit" and text in SECONDS:
            steps = steps.changed("shown_unit", time_symbol(units.time) or text)
        if self.key in ("file_unit", "shown_unit") and steps.file_unit in SECONDS:
            if time_symbol(units.time) != steps.shown_unit:
                lab.name_units(units._replace(time=steps.shown_unit or steps.file_unit))
        elif steps.in_pore_volumes != (units.time == PORE_VOLUMES):
            lab.name_units(units._replace(time=PORE_VOLUMES if steps.in_pore_volumes else ""))
        points = replace(lab.run.points, preparation=steps)
        if steps.along != lab.run.points.preparation.along:
            points = replace(points, places=(None,) * len(points.data))
        lab.change_points(points)

    def _along(self, lab: Lab) -> float:
        """A time or a distance, with or without its unit, as the preparation counts it."""
        scene, points = lab.scene, lab.run.points
        steps, quantity = points.preparation, CUTS[points.preparation.along]
        if steps.along == "t" and clock.is_clock_time(self.text):
            at = clock.seconds_at(points, self.text) * steps.factor
            return at if self.key == "zero" else at - steps.zero
        clock.check_number(points, self.text, has_unit="time" not in lab.run.named_by_file)
        with units_from(scene, quantity, self.text):
            unit = scene.units.of(quantity.dimension)
            at = read_in(self.text, unit, scene.units.real(quantity.dimension))
        lab.follow_units()
        scale = steps.factor * steps.coordinate_scale
        last = scale * max(data.coordinate[-1] for data in points.data)
        if self.key == "zero" and steps.along == "t" and at >= last:
            raise ValueError(
                f"That is after the last point, which is at {rounded(last, 6)} {unit}."
            )
        return at / steps.coordinate_scale


class NameUnit(LabEntry):
    """Says which unit the measurements are in. If the file names its times, they convert."""

    def enter(self, lab: Lab) -> None:
        which, points = UNIT_KEYS[one_of(UNIT_KEYS, self.key)], lab.run.points
        if which == "time" and points.preparation.shown_unit and time_symbol(self.text):
            SetUnits(self.key, {self.key: self.text}).apply(lab.scene)
            return
        lab.name_units(lab.scene.units.renamed(which, self.text))
        # A fit would keep the name that has just been corrected.
        lab.change_points(lab.run.points)


class SetPlace(LabEntry):
    """Says where, or for a profile when, the curve with the index `key` was measured."""

    def enter(self, lab: Lab) -> None:
        scene, points = lab.scene, lab.run.points
        index = index_among(points.data, self.key)
        across = "x" if points.preparation.along == "t" else "t"
        with units_from(scene, CUTS[across], self.text):
            where = scene.units.read(CUTS[across], self.text) if self.text.strip() else None
            start, end = scene.settings.model.extent()
            if across == "x" and where is not None and not start <= where <= end:
                raise ValueError(f"The column runs from {exact(start)} to {exact(end)}.")
        lab.follow_units()
        places = (*points.places[:index], where, *points.places[index + 1 :])
        lab.keep(run=lab.run.sizing(place_key(index), self.text))
        lab.change_points(replace(points, places=places))


class UseCurve(LabMessage):
    key: str
    used: bool

    def apply(self, lab: Lab) -> None:
        points = lab.run.points
        index = index_among(points.data, self.key)
        used = (*points.used[:index], self.used, *points.used[index + 1 :])
        if not any(used):
            raise ValueError("At least one curve has to stay.")
        lab.change_points(replace(points, used=used))


class PutBack(LabMessage):
    """Takes the stray points in again."""

    def apply(self, lab: Lab) -> None:
        lab.change_points(replace(lab.run.points, left_out=frozenset()))


class RemovePoints(LabMessage):
    def apply(self, lab: Lab) -> None:
        if lab.work.run:
            lab.keep(earlier=lab.moment(), before_fit=None)
            lab.forget_refusals()
            lab.put(None)


class BringBack(LabMessage):
    """Swaps the run with the one that it replaced."""

    def apply(self, lab: Lab) -> None:
        if earlier := lab.work.earlier:
            now, said = lab.moment(), lab.work.run and lab.experiment
            lab.go_back(earlier, earlier=now if said else None)
            if said:
                share_corrections(lab, now, said)
