import numpy as np
import pytest

from app._parameters.controls import offered
from app._scene.link import link_keys, read_link, write_link
from app._server.bridge import plain
from app._views.captions import legend
from tests.app.student import Student, message, setting
from tests.textbook import ogata_banks


def labels(student):
    return [entry["label"] for entry in student.view["legend"]]


def layer(student, plot, name):
    columns = student.session.plots[plot].layers[name].columns
    return list(zip(columns["xs"], columns["ys"], strict=True))


def test_a_pin_keeps_its_curves_and_names_only_what_differs():
    student = Student(model="Model1", x=2, t=3)
    student.do("Pin")
    assert labels(student) == ["same as now"]
    for key, text in [("retardation", "2"), ("t", "1"), ("model", "Model3")]:
        student.set(key, text)
    assert labels(student) == ["Model 1, R = 1"]
    ((x, c),) = layer(student, "profile", "pins")
    assert c == pytest.approx(ogata_banks(x, 1), abs=1e-12)
    student.do("RestorePin", number=1)
    assert (student.view["model"], student.scene.t, labels(student)) == (
        "Model1",
        1,
        ["same as now"],
    )


def test_a_pin_follows_time_unless_only_time_tells_it_from_another_curve():
    student = Student(model="Model1", x=2, t=3)
    student.do("Pin")
    student.set("t", 5)
    assert labels(student) == ["t = 3"]
    student.set("retardation", 4)
    assert labels(student) == ["R = 1"]
    assert set(student.stills("t", 1)[0]["curves"]["profile"]) == {"now", "1"}
    again = Student(**link_keys(student.view["link"]))
    assert (again.opening["notes"], labels(again)) == ([], ["R = 1"])
    again.set("retardation", 1)
    again.do("Pin")
    again.set("retardation", 2)
    assert labels(again) == ["R = 1, t = 3", "R = 1"]


def test_a_released_pin_with_its_own_time_stays_there():
    student = Student(model="Model1", x=2, t=5, retardation=4, pin1="retardation:1;x:2;t:3")
    assert labels(student) == ["R = 1, t = 3"]
    assert student.view["link"].endswith("format=1")


def test_there_are_eight_pins_and_each_looks_different():
    student = Student()
    for _ in range(8):
        student.do("Pin")
    assert "room for 8" in student.do("Pin")["errors"]["Pin"]
    assert [
        len({entry[key] for entry in student.view["legend"]}) for key in ("colour", "dash")
    ] == [8, 8]
    student.do("Unpin", key="3")
    assert [entry["pin"] for entry in student.view["legend"]] == [1, 2, 4, 5, 6, 7, 8]


@pytest.mark.parametrize("model", offered())
def test_every_parameter_sweeps_into_a_family_that_a_link_restores(model):
    student = Student(model=model, x=2)
    student.do("Pin")
    roles = [role for role, control in student.scene.settings.controls.items() if control.is_number]
    for role in [*roles, "x", "t"]:
        assert student.answer(message("Sweep", role=role))["errors"] == {}
        pins = [entry for entry in student.view["legend"] if entry["pin"]]
        assert len({entry["label"] for entry in pins}) == 5, role
        again = read_link(link_keys("#".join(write_link(student.scene))))
        assert again.notes == []
        assert plain(legend(again)) == student.view["legend"]


def test_overlays():
    student = Student(model="Model2", retardation=2, duration=1, x=2, t=3, advection=1, tracer=1)
    (t, sharp), (later, tracer) = layer(student, "breakthrough", "overlays")
    assert np.interp([3.99, 4.01, 4.99, 5.01], t, sharp) == pytest.approx([0, 1, 1, 0], abs=1e-9)
    assert tracer == pytest.approx(ogata_banks(2, later) - ogata_banks(2, later - 1), abs=1e-12)


def test_scaled_axes_make_similar_curves_coincide():
    student = Student(model="Model1", c0=5, x=2, pin1="velocity:4;dispersion:0.4;c0:20")
    student.set("relative", "1")
    student.set("pore_volumes", "1")
    live = student.session.plots["breakthrough"].curve[:2]
    for volumes, share in [live, *layer(student, "breakthrough", "pins")]:
        assert share == pytest.approx(ogata_banks(2, 2 * volumes), abs=1e-12)
    assert "back in its own units" in student.set("velocity", "0")["notes"][0]
    assert student.view["on"] == ["relative"]


def test_undo_takes_back_a_whole_drag_and_a_reset():
    student = Student(model="Model1")
    drag = [setting("velocity", v) for v in "234"]
    student.answer(*drag, setting("dispersion", 5), message("Reset"))
    seen = []
    for _ in range(3):
        student.do("Undo")
        seen.append([student.view["values"][key] for key in ("velocity", "dispersion")])
    assert seen == [[4, 5], [4, 0.1], [1, 0.1]]
    assert not student.view["can_undo"]


@pytest.mark.parametrize("model", offered())
def test_the_other_views_are_built_when_opened(model):
    student = Student(model=model, ci=0.3)
    slow = student.session.slow
    assert [plot.figure for plot in slow.values()] == [None, None]
    for tab in slow:
        student.tab(tab)
        assert slow[tab].figure is not None
        assert student.view["failures"] == {}


def test_the_map_the_balance_and_the_table_hold_the_right_numbers():
    student = Student(model="Model3", retardation=4, kind="flux", x_axis="0,2", t_axis="0,8", t=6)
    student.tab("map")
    (image,) = student.session.slow["map"].layer.columns["c"]
    centres = (np.array([30, 100]) + 0.5) / len(image)
    assert image[100, 30] == pytest.approx(ogata_banks(*centres * (2, 8), R=4), rel=1e-6)
    student.tab("balance")
    masses = {name: value for name, _, value in student.view["balance"]["rows"]}
    assert (masses["entered"], masses["dissolved"], masses["sorbed"]) == ("6", "1.5", "4.5")
    student.tab("values")
    assert ["1", f"{ogata_banks(1, 6, R=4):.4g}"] in student.view["values_table"]["profile"]


def test_a_sweep_replaces_only_the_sweep_before_it():
    student = Student(model="Model1", pin1="model:Model3")
    student.do("Sweep", role="velocity")
    student.do("Sweep", role="retardation")
    assert labels(student) == ["Model 3", "R = 0.5", "R = 2", "R = 4", "R = 8"]


def test_the_tutorial_follows_an_undone_change_of_model():
    student = Student()
    student.set("model", "Model1")
    student.do("Undo")
    assert student.view["page"]["name"] == "model4"


def test_the_table_is_in_the_units_shown():
    student = Student(model="Model1", c0=50, velocity=4, x=2, relative=1, pore_volumes=1)
    student.tab("values")
    head, *rows = student.view["values_table"]["breakthrough"]
    assert head == ["Pore volumes  vt/x", "c/C₀ now"]
    assert ["1", f"{ogata_banks(2, 0.5, v=4):.4g}"] in rows


def test_negative_values_are_owned_up_to():
    swinging = Student(model="Column", source="Sinusoid", amplitude=3, x=0.1, log=1).view
    assert swinging["supply"] == "source below 0"
    assert "a log axis cannot show" in swinging["warnings"]["breakthrough"]
