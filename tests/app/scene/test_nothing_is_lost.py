"""Whatever a student does, each value that was given is in force, or the page has said why not."""

import random
import re
from copy import deepcopy
from operator import itemgetter

import numpy as np
import pytest

from app._parameters.controls import offered
from app._parameters.relations import RELATIONS
from tests.app.student import Student, message, setting
from tests.sweeps import seeds

# In metres, seconds and grams for each cubic metre.
SIZES = {"m": 1, "cm": 0.01, "ft": 0.3048, "d": 86400, "h": 3600, "y": 365 * 86400}
SIZES |= {"mg/L": 1, "µg/L": 1e-3}
UNITS = {
    "length_unit": ["m", "cm", "ft"],
    "time_unit": ["d", "h", "y"],
    "concentration_unit": ["mg/L", "µg/L"],
}
# By role: the word that a note has to use, the powers of the three units, and a unit to type.
QUANTITIES = {
    "velocity": ("velocity", (1, -1, 0), ("ft/day", 0.3048 / 86400)),
    "dispersion": ("dispersion", (2, -1, 0), ("cm2/h", 1e-4 / 3600)),
    "retardation": ("retardation", (0, 0, 0), None),
    "decay": ("decay", (0, -1, 0), ("1/d", 1 / 86400)),
    "source_decay": ("source decay", (0, -1, 0), None),
    "duration": ("pulse length", (0, 1, 0), ("hours", 3600)),
    "c0": ("inlet concentration", (0, 0, 1), ("µg/L", 1e-3)),
    "ci": ("initial concentration", (0, 0, 1), ("mg/L", 1)),
    "length": ("length", (1, 0, 0), ("m", 1)),
    "amplitude": ("amplitude", (0, 0, 1), None),
    "base": ("base concentration", (0, 0, 1), None),
    "period": ("period", (0, 1, 0), None),
    "area": ("area", (2, 0, 0), ("m2", 1)),
    "porosity": ("porosity", (0, 0, 0), None),
    "kd": ("uptake rate", (0, -1, 0), None),
    "equilibrium_fraction": ("equilibrium fraction", (0, 0, 0), None),
    "exchange": ("exchange rate", (0, -1, 0), None),
    "daughter1_retardation": ("daughter", (0, 0, 0), None),
    "dispersivity": ("dispersivity", (1, 0, 0), ("cm", 0.01)),
    "half_life": ("half-life", (0, 1, 0), ("d", 86400)),
    "darcy_flux": ("darcy flux", (1, -1, 0), None),
    "distribution": ("sorption", (0, 0, 0), None),
    "x": ("distance", (1, 0, 0), ("m", 1)),
    "t": ("t is now", (0, 1, 0), ("d", 86400)),
}
WITHOUT_A_BOX = {"ci": 0, "base": 0, "amplitude": 0}
# A layered soil has these in its first layer.
IN_A_LAYER = {
    "velocity": lambda own: own["darcy_flux"] / own["layer1_porosity"],
    "dispersion": lambda own: (
        own["layer1_diffusion"]
        + own["layer1_dispersivity"] * abs(own["darcy_flux"]) / own["layer1_porosity"]
    ),
    "dispersivity": itemgetter("layer1_dispersivity"),
    "porosity": itemgetter("layer1_porosity"),
    "retardation": itemgetter("layer1_retardation"),
    "decay": itemgetter("layer1_decay"),
    "ci": itemgetter("layer1_initial"),
    "length": itemgetter("layer1_thickness"),
}
NUMBERS = ["0.3", "0.7", "2", "5", "0.45", "3", "0", "-1", "5 furlongs", "7 kg"]


def boxes(student):
    """The key of each box that can be typed into, by its role."""
    specs = [one for one in student.view["controls"] if one["type"] == "number"]
    specs = [one for spec in specs if not spec["absent"] for one in (spec, *spec["inputs"])]
    return {spec["role"]: spec["key"] for spec in specs} | {"x": "x", "t": "t"}


def shown(student, role):
    """What the page computes with: the value in a live box, or in a row marked as fixed."""
    values, keys = student.view["values"], boxes(student)
    if "layers" in values and role in IN_A_LAYER:
        return IN_A_LAYER[role](values)
    if role in keys or role in ("retardation", "decay", "source_decay", "duration"):
        return values[keys.get(role, role)]
    return WITHOUT_A_BOX.get(role)


def size(units, role):
    powers = zip(UNITS, QUANTITIES[role][1], strict=True)
    return np.prod([SIZES.get(units[key], 1) ** power for key, power in powers])


def curves(student):
    model = student.scene.settings.model
    x = np.array([0.02, 0.3, 1])[:, None] * min(model.extent()[1], 3)
    return model.concentration(x, [0.2, 1.3, 4.1, 12])


def some_message(chance, student):
    roles = [role for role in boxes(student) if role in QUANTITIES]
    role, text = chance.choice(roles), chance.choice(NUMBERS)
    if QUANTITIES[role][2] and " " not in text and chance.random() < 0.3:
        text += f" {QUANTITIES[role][2][0]}"
    controls, unit = student.view["controls"], chance.choice(list(UNITS))
    menus = [
        setting(spec["key"], chance.choice(spec["options"])[0])
        for spec in controls
        if spec["key"] in ("source", "inlet", "daughters")
    ]
    menus += [
        setting(f"{spec['role']}_from", chance.choice(["direct", *RELATIONS[spec["role"]]]))
        for spec in controls
        if spec.get("ways")
    ]
    fixed = [message("FreeParameter", role=spec["role"]) for spec in controls if spec.get("absent")]
    return chance.choice(
        [
            *[message("Enter", key=boxes(student)[role], text=text)] * 5,
            *[message("ChooseModel", key="model", text=chance.choice(list(offered())))] * 3,
            chance.choice(menus),
            chance.choice([*fixed, message("TakeOffer")]),
            setting(unit, chance.choice(UNITS[unit])),
            message("Undo"),
        ]
    )


class Ledger:
    """What a student has typed, in the page's present units, and what has been explained."""

    def __init__(self):
        self.typed, self.explained, self.refused = {}, set(), {}
        self.explained_before_move = set()

    def convert(self, old, new):
        # To name a unit for the first time converts nothing.
        old = {key: unit or new[key] for key, unit in old.items()}
        self.typed = {r: v * size(old, r) / size(new, r) for r, v in self.typed.items()}

    def enter(self, role, text, units, error, model):
        if error:
            self.refused[role] = text
            return
        number, _, unit = text.partition(" ")
        factor = QUANTITIES[role][2][1] / size(units, role) if unit else 1
        self.typed[role] = float(number) * factor
        self.explained.discard(role)
        self.refused.pop(role, None)
        if role in ("kd", "porosity") and model == "Unsaturated":
            # These two are how that model is given its λ.
            self.explained |= {"decay", "half_life"}
        if role == "darcy_flux" and model == "Layered":
            # These two follow from it there.
            self.typed = {
                r: v for r, v in self.typed.items() if r not in ("velocity", "dispersion")
            }

    def check(self, student, notes):
        assert {one["role"]: one["text"] for one in student.view["refused"]} == self.refused
        derived = {spec["role"] for spec in student.view["controls"] if spec.get("formula")}
        for role, value in list(self.typed.items()):
            if shown(student, role) == pytest.approx(value, rel=1e-9):
                self.explained.discard(role)
            elif role in derived:
                # Its formula stands beneath it, and says what it now follows from.
                del self.typed[role]
            elif role not in self.explained:
                assert QUANTITIES[role][0] in notes.lower(), (role, value, notes)
                self.explained.add(role)


@pytest.mark.parametrize("seed", seeds(40, quick=10))
def test_each_value_is_in_force_or_accounted_for(seed):
    chance, student, ledger, past = random.Random(seed), Student(), Ledger(), []
    for _ in range(45):
        sent, units, before = some_message(chance, student), student.view["units"], deepcopy(ledger)
        roles = {key: role for role, key in boxes(student).items()}
        is_move = sent["type"] in ("ChooseModel", "FreeParameter") and ledger.typed
        was = is_move and curves(student)
        answer = student.answer(sent)
        notes = " ".join(answer["notes"])
        if sent["type"] == "Undo":
            ledger = past.pop() if past else ledger
        else:
            ledger.convert(units, student.view["units"])
            if sent["type"] == "Enter":
                ledger.enter(
                    roles[sent["key"]],
                    sent["text"],
                    student.view["units"],
                    answer["errors"],
                    student.view["model"],
                )
            elif sent["type"] == "TakeOffer":
                # It starts again from before the change of model, and from what was said then.
                ledger.explained |= ledger.explained_before_move
            past += [before] * (len(student.session._undo._past) - len(past))
        ledger.check(student, notes)
        if is_move:
            ledger.explained_before_move = before.explained
        if is_move and not re.search("cannot hold|set aside|has changed", notes):
            assert curves(student) == pytest.approx(
                was, rel=1e-6, abs=1e-7 * np.abs(was).max() + 1e-8
            )
    student.session.close()
