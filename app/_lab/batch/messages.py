"""The messages that describe a batch test, and carry one of its isotherms to the column."""

import base64
import math

from msgspec.structs import replace

from app._lab.batch.bottles import KNOWABLE, OF_BOTTLE, OPTIONS, Batch
from app._lab.batch.summary import FORMS, fitted, why_no_isotherms
from app._lab.lab import BATCH_ENTRY, Lab, LabEntry, LabMessage
from app._lab.loading.points import is_corrected
from app._numbers import exact
from app._parameters.model_change import with_model
from app._parameters.statement import changes, with_value
from app._scene import models
from app._scene.edits import FitView
from app._scene.link import read_link
from app._scene.starts import leave_example
from app._tutorial import pages
from app._words import listed, one_of, sentence
from solvers._units.spellings import ONE, ratio, read_in, read_unit

# A choice of columns while the other is still open.
_SIDES = ("c_column", "other_column")
_OF_UNITS_AND_AMOUNTS = OPTIONS[OPTIONS.index("concentration_unit") :]
# What each option gives a new meaning, and so starts afresh.
_AFRESH = {
    "sheet": (*OPTIONS, *_SIDES),
    "table": (*OPTIONS[1:], *_SIDES),
    "given": ("columns", *_SIDES, *_OF_UNITS_AND_AMOUNTS),
    "columns": _SIDES,
    "c_column": ("diluted", "concentration_unit"),
    "other_column": _OF_UNITS_AND_AMOUNTS[1:],
    "mass_column": ("mass_unit",),
    "volume_column": ("volume_unit",),
}
_STEP = {"model": "Model3", "velocity": "0.5", "dispersivity": "0.1"}
# A larger number was meant in per cent, or in kg/m³.
_MOST = {"porosity": 1, "bulk_density": 10}


class OpenBatch(LabMessage):
    """A file, or typed text, which has no name. One with no table leaves the earlier bottles."""

    name: str
    base64: str

    def apply(self, lab: Lab) -> None:
        old, content = lab.work.batch, base64.b64decode(self.base64)
        new = replace(old, name=self.name[:120], content=content)
        if not is_corrected(old.content, content):
            # The aquifer stays the same, but other bottles have their own water and soil.
            known = {key: value for key, value in old.known.items() if key not in OF_BOTTLE}
            new = replace(new, options={}, known=known)
        lab.keep(batch=new.read())
        lab.forget_refusals(BATCH_ENTRY)


class RemoveBatch(LabMessage):
    def apply(self, lab: Lab) -> None:
        lab.keep(batch=Batch())
        lab.forget_refusals(BATCH_ENTRY)


class DescribeBatch(LabEntry):
    def enter(self, lab: Lab) -> None:
        batch, key = lab.work.batch, self.key
        if key in KNOWABLE:
            batch = replace(batch, known=self._known(batch))
            batch = batch.read() if key in OF_BOTTLE and batch.content else batch
        elif key in ("intercept", "log"):
            batch = replace(batch, **{key: self.text == "1"})
        elif key == "method":
            batch = replace(batch, method=one_of(("least_squares", "linearised"), self.text))
        else:
            # To correct the unit of c is to correct that of the student's own concentration.
            own_unit = "" if key == "concentration_unit" else batch.own_unit
            batch = replace(batch, options=self._options(batch), own_unit=own_unit).read()
        lab.keep(batch=batch)

    def _options(self, batch: Batch) -> dict[str, str]:
        key, reading = one_of([*OPTIONS, *_SIDES], self.key), batch.reading
        possible = reading.possible.get("columns" if key in _SIDES else key, {})
        answer = one_of(
            {**possible, **(reading.choices if key == reading.asked else {})}, self.text
        )
        # To answer a question takes nothing back.
        stale = _AFRESH.get(key, ()) if key != reading.asked else ()
        options = {name: text for name, text in batch.options.items() if name not in stale}
        if key not in _SIDES:
            return options | {key: answer}
        old = dict(zip(_SIDES, reading.chosen.get("columns", "").split(","), strict=False))
        old = old if len(old) == 2 else {side: options.get(side, "") for side in _SIDES}
        # To choose the other list's column is to swap the two.
        pair = {side: old[key] if old[side] == answer else old[side] for side in _SIDES}
        pair[key] = answer
        if not all(pair.values()):
            return options | pair
        given = {name: text for name, text in reading.chosen.items() if name == "given"}
        return options | given | {"columns": ",".join(pair.values())}

    def _known(self, batch: Batch) -> dict[str, float]:
        known = {key: value for key, value in batch.known.items() if key != self.key}
        if not self.text.strip():
            return known
        name = batch.own_unit if self.key == "concentration" else KNOWABLE[self.key]
        value = read_in(self.text, name, read_unit(name) if name else ONE)
        if value <= 0:
            raise ValueError(f"This value must be greater than 0, not {exact(value)}.")
        if value > _MOST.get(self.key, value):
            raise ValueError(f"This value must be at most {_MOST[self.key]} {name}".strip() + ".")
        return known | {self.key: value}


class UseIsotherm(LabMessage):
    """The column keeps its flow and its source, and gets this isotherm with the batch's soil."""

    form: str

    def apply(self, lab: Lab) -> None:
        scene, batch, form = lab.scene, lab.work.batch, one_of(FORMS, self.form)
        if why := why_no_isotherms(batch, lab.refused):
            raise ValueError(why)
        needed = {"bulk_density": "the bulk density", "porosity": "the porosity"}
        needed |= {} if form == "linear" else {"concentration": "your concentration"}
        if missing := [words for key, words in needed.items() if key not in batch.known]:
            raise ValueError(f"First give {listed(missing)}, in step 2.")
        leave_example(scene)
        units = scene.units._replace(concentration=scene.units.concentration or batch.own_unit)
        if not (of_c := ratio(read_unit(batch.own_unit), units.real("M/L³"))):
            raise ValueError(
                f"The column's concentrations are in {units.concentration}, to which "
                f"{batch.own_unit} cannot be converted. Change one of the two."
            )
        fit, old = fitted(batch, form), scene.settings
        is_fresh = not (scene.given or scene.measured or scene.pins or any(scene.units))
        if is_fresh:
            # The opening pulse is so short that strong sorption would leave next to nothing of it.
            old, units = read_link(_STEP).settings, units._replace(length="m", time="d")
        of_s = of_c * batch.litres_per_kg()
        factors = {"distribution": of_s / of_c, "capacity": of_s, "affinity": 1 / of_c}
        factors |= {"exponent": 1, "coefficient": of_s / of_c ** fit.values.get("exponent", 1)}
        values = {role: batch.known[role] for role in ("bulk_density", "porosity")}
        values |= {k: float(f"{factors[k] * v:.5g}") for k, v in fit.values.items() if k in factors}
        if form == "linear":
            # The simplest model with an R would not keep a curved isotherm's inlet and outlet.
            new = old if "retardation" in old.controls else with_model(old, "Column", scene.given)
            new = models.with_role(new, "retardation", scene.given)
            new = new.with_relation("retardation_from", "kd")
        else:
            new = with_model(old, FORMS[form][0], scene.given)
        if "concentration" in batch.known and "c0" in new.controls:
            values[new.controls["c0"].name] = float(f"{of_c * batch.known['concentration']:.12g}")
        for name, value in values.items():
            new = new.with_value(name, exact(value))

        carried = {new.control_for(name).role: new.control_for(name) for name in values}
        if is_fresh:
            scene.notes.append(
                "The flow and the source that never stops are an example. Set yours."
            )
        scene.adopt(new)
        scene.units, scene.given = units, scene.given | {*carried}
        if not pages.pages()[scene.page].has_question:
            scene.page = pages.page_for(new.model_name)
        words = [with_value(control, new.value(control), units) for control in carried.values()]
        scene.notes.append(f"From the batch test, the column has {listed(words)}.")
        if form != "linear" and new.model.history().end() < math.inf:
            scene.notes.append("A short pulse can arrive much later than the step of the read-out.")
        if "intercept" in fit.values:
            scene.notes.append("The line's intercept plays no part in transport.")
        others = old.controls.keys() - {"retardation", *carried, *old.isotherm_roles()}
        scene.notes += map(sentence, changes(old, new, units, others & scene.given))
        scene.settle()
        FitView().apply(scene)
