"""The messages that describe a batch test, and carry one of its isotherms to the column."""

import base64
import math

from msgspec.structs import replace

from app._lab.batch.bottles import KNOWABLE, Batch
from app._lab.batch.headings import CONCENTRATION_UNITS, SORBED_UNITS
from app._lab.batch.summary import FORMS, fitted
from app._lab.fitting import FitPanel, Fitting
from app._numbers import exact
from app._parameters.model_change import with_model
from app._parameters.statement import changes, with_value
from app._scene import models
from app._scene.edits import FitView
from app._scene.link import read_link
from app._scene.starts import leave_example
from app._tutorial import pages
from app._units import ONE, ratio, read_in, read_unit
from app._words import listed, one_of, sentence

_CHOICES = {
    "concentration_unit": CONCENTRATION_UNITS,
    "sorbed_unit": SORBED_UNITS,
    "method": ("least_squares", "linearised"),
}
_STEP = {"model": "Model3", "velocity": "0.5", "dispersivity": "0.1"}
# A larger number was meant in per cent, or in kg/m³.
_MOST = {"porosity": 1, "bulk_density": 10}


class OpenBatch(Fitting):
    """A file, or typed text, which has no name. A refused one leaves the earlier bottles."""

    name: str
    base64: str

    def apply(self, panel: FitPanel) -> None:
        panel.batch = panel.batch.with_file(self.name[:120], base64.b64decode(self.base64))


class RemoveBatch(Fitting):
    def apply(self, panel: FitPanel) -> None:
        panel.batch = Batch()


class DescribeBatch(Fitting):
    key: str
    text: str

    def apply(self, panel: FitPanel) -> None:
        batch, key = panel.batch, self.key
        if key in KNOWABLE:
            panel.batch = replace(batch, known=self._known(batch))
        elif key in ("c_column", "other_column"):
            index = int(one_of([str(one) for one in batch.headings], self.text))
            first, second = batch.columns
            panel.batch = batch.reading((index, second) if key == "c_column" else (first, index))
        elif key == "given":
            panel.batch = batch.having(one_of(("sorbed", "start"), self.text))
        elif key in ("intercept", "log"):
            panel.batch = replace(batch, **{key: self.text == "1"})
        else:
            panel.batch = replace(
                batch, **{one_of(_CHOICES, key): one_of(_CHOICES[key], self.text)}
            )

    def _known(self, batch: Batch) -> dict[str, float]:
        known = {key: value for key, value in batch.known.items() if key != self.key}
        if not self.text.strip():
            return known
        name = batch.concentration_unit if self.key == "concentration" else KNOWABLE[self.key]
        value = read_in(self.text, name, read_unit(name) if name else ONE)
        if value <= 0:
            raise ValueError(f"This value must be greater than 0, not {exact(value)}.")
        if value > _MOST.get(self.key, value):
            raise ValueError(f"This value must be at most {_MOST[self.key]} {name}".strip() + ".")
        return known | {self.key: value}


class UseIsotherm(Fitting):
    """The column keeps its flow and its source, and gets this isotherm with the batch's soil."""

    form: str

    def apply(self, panel: FitPanel) -> None:
        scene, batch, form = panel.scene, panel.batch, one_of(FORMS, self.form)
        needed = {"bulk_density": "the bulk density", "porosity": "the porosity"}
        needed |= {} if form == "linear" else {"concentration": "your concentration"}
        if missing := [words for key, words in needed.items() if key not in batch.known]:
            raise ValueError(f"First give {listed(missing)}, in step 2.")
        leave_example(scene)
        units = scene.units._replace(
            concentration=scene.units.concentration or batch.concentration_unit
        )
        if not (of_c := ratio(read_unit(batch.concentration_unit), units.real("M/L³"))):
            raise ValueError(
                f"The column's concentrations are in {units.concentration}, to which "
                f"{batch.concentration_unit} cannot be converted. Change one of the two."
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
