"""Whatever a student does, in whatever order, the page draws it or says why not."""

import json
import random

import msgspec
import numpy as np
import pytest

from app._lab.view import LabState
from app._parameters.controls import known_controls, offered
from app._parameters.relations import RELATIONS
from app._scene.axes import AXES
from app._scene.link import link_keys, read_link, write_link
from app._scene.scene import SWITCHES
from app._server.bridge import plain
from app._views.state import PageState
from solvers import Model
from tests.app.student import Student, message, setting
from tests.sweeps import seeds

NUMBERS = ["0", "-1", "1e-9", "1e-3", "0.3", "1", "7", "1e4", "1e9", "1e-45", "1e45", "inf"]


COMMANDS = ["FitView", "FindCurve", "Undo", "Pin", "Unpin", "DownloadCsv", "CopyPython", "Redo"]
UNITS = [
    ("time_unit", "d"),
    ("time_unit", "y"),
    ("length_unit", "m"),
    ("length_unit", "ft"),
    ("concentration_unit", "ppb"),
    ("concentration_unit", "g/L"),
]


def some_message(chance):
    control = chance.choice(
        [control for control in known_controls().values() if not control.is_series]
    )
    role = chance.choice(list(RELATIONS))
    others = [
        message("Sweep", role=control.role),
        message("RestorePin", number=1),
        message("ShowTab", name="values"),
        message("ShowTab", name=""),
    ]
    return chance.choice(
        [
            setting(control.name, chance.choice(list(control.options) or NUMBERS)),
            setting(
                chance.choice(["velocity", "dispersion", "x", "t", "length"]),
                chance.choice(NUMBERS),
            ),
            setting("model", chance.choice([*offered(), "Column", "Column"])),
            setting("source", chance.choice(list(known_controls()["source"].options))),
            setting(
                chance.choice([*SWITCHES, "kind"]), chance.choice(["0", "1", "flux", "resident"])
            ),
            message("SetAxis", key=chance.choice(AXES), ends=chance.choices(NUMBERS, k=2)),
            message("Enter", key=chance.choice(["t", "x", "c0"]), text=chance.choice(NUMBERS)),
            setting("limit", chance.choice(NUMBERS)),
            setting(f"{role}_from", chance.choice(["direct", *RELATIONS[role]])),
            setting(*chance.choice(UNITS)),
            message(chance.choice(COMMANDS)),
            chance.choice(others),
        ]
    )


def is_too_sharp(scene):
    """An inversion spends many seconds on a front that it cannot resolve, and then only warns."""
    model = scene.settings.model
    velocity, dispersion, retardation, _ = model.fronts()[0]
    reach = max(scene.x, abs(velocity) * scene.marker("breakthrough") / retardation)
    return model.highest_peclet < Model.highest_peclet and abs(velocity) * reach > 1e6 * dispersion


def reopened(student):
    """A new page on this one's address."""
    again = Student(**link_keys("#".join(write_link(student.scene))))
    assert again.opening["notes"] == []
    again.tab(student.scene.tab)
    return again


def check_views(student, again):
    """A view that misses one of its dependencies differs from a fresh one."""
    assert again.scene.axes == student.scene.axes
    for state, part in [
        (PageState, student.session._state),
        (LabState, student.session._lab_view.state),
    ]:
        msgspec.convert(plain(part), state)
    parts = ["model", "statement", "controls", "values", "on", "overlays", "axes", "labels"]
    parts += ["readout", "flow", "supply", "remark", "species"]
    # On a grid the last digit depends on which solution the worker had at hand.
    resolution = student.view["resolution"] * student.view["c_factor"]
    pins = [case.settings.model for case in student.scene.pins.values()]
    if not (resolution or any(model.resolution() for model in pins)):
        parts += ["peak", "periods", "plume", "legend"]
        parts += ["values_table"] * (student.scene.tab == "values")
    for part in parts:
        assert student.view[part] == again.view[part], part
    links = [link_keys(f"{one.view['link']}#{one.view['fragment']}") for one in (student, again)]
    assert links[0] == links[1]
    here = pytest.approx(again.view["here"], rel=1e-9, abs=resolution or 1e-300)
    assert student.view["here"] == here
    for name, plot in student.session.plots.items():
        fresh = again.session.plots[name]
        assert (plot.frame, plot.scale, plot.history) == (fresh.frame, fresh.scale, fresh.history)
    ways = [{n: pin.settings.given_by for n, pin in s.scene.pins.items()} for s in (student, again)]
    assert ways[0] == ways[1]


@pytest.mark.parametrize("seed", seeds(12, quick=4))
def test_random_edits_that_do_not_wait_for_the_workers(seed, caplog):
    chance, student = random.Random(seed), Student()
    for _ in range(80):
        json.dumps(student.answer(some_message(chance)), allow_nan=False)
        if is_too_sharp(student.scene):
            student.answer(setting("model", "Column"))
        assert caplog.text == ""
        assert all(np.isfinite(plot.curve.c).all() for plot in student.session.plots.values())
    # Workers' results have come in amid later edits, and none of them may be left standing.
    student.wait(student.answer())
    assert caplog.text == ""
    check_views(student, reopened(student))


def ordinary_message(chance, student):
    """One that is mostly taken, with a value for which no model is slow."""
    settings, number = student.scene.settings, chance.choice(["0.4", "0.7", "1", "2"])
    control = chance.choice([one for one in settings.in_use().values() if not one.is_series])
    role = chance.choice([role for role in RELATIONS if role in settings.controls])
    return chance.choice(
        [
            *[setting(control.name, chance.choice([*control.options] or [number]))] * 3,
            setting("model", chance.choice(list(offered()))),
            setting("kind", "flux" if student.scene.kind == "resident" else "resident"),
            setting("species", chance.choice("01")),
            setting(chance.choice(["x", "t"]), number),
            setting("limit", chance.choice(["0.05", "0.3"])),
            setting(chance.choice(SWITCHES), chance.choice("011")),
            setting(f"{role}_from", chance.choice(["direct", *RELATIONS[role]])),
            setting(*chance.choice([UNITS[0], UNITS[2], UNITS[3]])),
            message("MoveWell", x=chance.choice(["-1", "2"]), direction="y", offset=number),
            message(chance.choice(["Pin", "Pin", "Undo", "FitView"])),
            message("RestorePin", number=1),
            message("ShowTab", name=chance.choice(["values", ""])),
        ]
    )


@pytest.mark.parametrize("seed", seeds(8, quick=2))
def test_after_every_edit_the_page_shows_what_its_link_opens(seed, caplog):
    chance, student = random.Random(seed), Student(limit=0.2)
    for _ in range(30):
        before, sent = student.scene.snapshot(), ordinary_message(chance, student)
        if student.wait(student.answer(sent))["errors"]:
            assert student.scene.snapshot() == before, sent
        again = reopened(student)
        check_views(student, again)
        # A reload goes on from the link alone.
        student = again if chance.random() < 0.2 else student
    assert caplog.text == ""


@pytest.mark.parametrize("seed", seeds(3, quick=1))
def test_ranges_survive_any_edit_as_their_link_has_them(seed, caplog):
    chance, student = random.Random(seed), Student(limit=0.2)
    for _ in range(40):
        key = chance.choice([control.name for control, _ in student.scene.numbers().values()])
        ranged = message("Enter", key=key, text=chance.choice(["0.4 to 0.9", "0 to 1", "1..3"]))
        sent = chance.choice([ranged, ordinary_message(chance, student)])
        json.dumps(student.answer(sent), allow_nan=False)
        again = read_link(link_keys("#".join(write_link(student.scene))))
        assert again.notes == []
        ends = student.scene.ranges_in_force().ends
        assert again.ranges_in_force().ends == {r: pytest.approx(e) for r, e in ends.items()}
    student.wait(student.answer())
    assert (caplog.text, student.view["progress"]) == ("", None)
