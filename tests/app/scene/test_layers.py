"""A layered soil in a scene: its layers, its profile, doses, links, pins and changes of model."""

import math

import numpy as np
import pytest

from app._scene.link import link_keys
from tests.app.student import Student
from tests.textbook import ogata_banks

UNITS = {"length_unit": "m", "time_unit": "y", "concentration_unit": "mg/L"}
LINER = {"model": "Layered", "darcy_flux": 0.005, "layers": 2, "level": 1500, "x": 0.6, "t": 30}
LINER |= {"layer1_thickness": 0.6, "layer1_porosity": 0.35, "layer1_dispersivity": 0}
LINER |= {"layer1_diffusion": 0.02, "layer1_retardation": 3, "layer2_thickness": 2}
LINER |= {"layer2_diffusion": 0.025, "layer2_retardation": 1.2, "outlet": "zero_concentration"}
LINER |= UNITS
AT_BASE = pytest.approx(768.4, abs=0.05)


def reloaded(student):
    return Student(**link_keys(f"?{student.view['link']}#{student.view['fragment']}"))


def test_a_link_in_any_order_gives_the_liner_and_is_written_in_format_6():
    student = Student(**dict(reversed(LINER.items())))
    assert (student.view["here"], student.opening["notes"]) == (AT_BASE, [])
    assert "format=6" in student.view["link"]
    assert reloaded(student).view["here"] == AT_BASE
    assert [layer["bottom"] for layer in student.view["layers"]] == [0.6, 2.6]
    assert "2 layers of clean soil" in student.view["statement"]
    assert "flushed outlet at x = 2.6 m" in student.view["boundaries"]


def test_a_new_layer_copies_the_last_one_and_so_changes_no_curve():
    student = Student(model="Layered", layer1_porosity=0.15, layer1_half_life="inf", x=3, t=1)
    student.type(layer1_distribution=0.1)
    notes = student.set("layers", 3)["notes"]
    assert "Layers 2 to 3 are new" in notes[0]
    assert [layer["bottom"] for layer in student.view["layers"]] == [1, 2, None]
    assert student.view["here"] == pytest.approx(ogata_banks(3, 1, 2, 0.2, R=2), abs=1e-8)
    assert student.view["values"]["layer3_distribution"] == 0.1


def test_a_layer_that_is_taken_away_comes_back_as_it_was():
    student = Student(**LINER)
    student.set("layers", 1)
    student = reloaded(student)
    student.set("layers", 2)
    assert student.view["here"] == AT_BASE


def test_a_soil_with_no_end_keeps_none_when_a_layer_is_taken_away():
    student = Student(model="Layered", layers=3, x=5)
    assert student.set("layers", 2)["notes"][-1] == "Layer 2 is now the last, and has no end."
    assert [layer["bottom"] for layer in student.view["layers"]] == [1, None]


@pytest.mark.parametrize(
    "text", ["Depth (cm)\tc\n0-5\t100\n5 – 30\t10\n30-90\t0", "0-0.05,100\n0.05-0.3,10\n0.3-0.9,0"]
)
def test_samples_over_ranges_of_depth_keep_their_mass(text):
    student = Student(**LINER)
    assert student.do("SetTable", table="initial_profile", text=text)["errors"] == {}
    held = student.scene.settings.model.mass_balance(0).initial
    assert held == pytest.approx(0.35 * 3 * (0.05 * 100 + 0.25 * 10))


def test_a_layers_sorption_follows_its_own_porosity():
    student = Student(**LINER)
    student.type(layer1_koc=70, layer1_foc="0.5%", layer1_bulk_density=2)
    assert student.view["values"]["layer1_retardation"] == pytest.approx(1 + 2 * 0.35 / 0.35)
    assert reloaded(student).view["here"] == AT_BASE


def test_another_model_keeps_the_flow_and_gives_the_layers_back_after_a_reload():
    student = Student(**LINER)
    notes = " ".join(student.set("model", "Column")["notes"])
    assert "all of the soil is now like the first layer" in notes
    student = reloaded(student)
    assert student.view["values"]["velocity"] == pytest.approx(0.005 / 0.35)
    student.set("model", "Layered")
    assert student.view["here"] == AT_BASE


def test_layers_that_cannot_do_without_flow_come_back_with_some_and_say_so():
    student = Student(model="Layered", layers=2, layer2_retardation=3)
    student.set("model", "Column")
    student.type(velocity=0)
    notes = " ".join(student.set("model", "Layered")["notes"])
    assert "velocity v went from 0 to 1" in notes
    assert student.view["values"]["layer2_retardation"] == 3


def test_a_column_becomes_one_layer_with_its_own_porosity():
    student = Student(model="Model1", conductivity=10, gradient=0.05, porosity=0.25, x=3, t=1)
    student.set("model", "Layered")
    values = student.view["values"]
    assert (values["darcy_flux"], values["layer1_porosity"]) == pytest.approx((0.5, 0.25))
    assert student.view["here"] == pytest.approx(ogata_banks(3, 1, 2, 0.1), abs=1e-8)
    student.set("model", "Model1")
    assert reloaded(student).view["values"]["velocity"] == pytest.approx(2)


def test_a_pasted_profile_is_converted_kept_and_removed():
    student = Student(**LINER | {"layer2_initial": 7, "t": 0, "x": 0.45})
    text = "Depth (cm)\tNO3 (µg/L)\n15\t40000\n75\t10000\n"
    answer = student.do("SetTable", table="initial_profile", text=text)
    assert any("has replaced the layers’ own" in note for note in answer["notes"])
    assert student.view["here"] == reloaded(student).view["here"] == pytest.approx(25)
    assert "Keep only one" in student.type(layer1_initial=3)["errors"]["layer1_initial"]
    student.do("Pin")
    student.do("SetUnits", key="all", names={"length_unit": "cm"})
    assert student.view["initial_profile"] == "15\t40\n75\t10"
    student.do("SetTable", table="initial_profile", text=" ")
    assert student.view["here"] == 0
    assert reloaded(student).view["legend"][0]["label"] == "another initial profile"


@pytest.mark.parametrize(
    ("text", "why"),
    [
        ("\n".join(f"{depth}\t1" for depth in range(51)), "up to 50 rows"),
        ("-0.1\t4\n-0.2\t5", "cannot have a negative depth"),
        ("depth_cm,conc_ugL\n10,40\n30,25", "unit in “conc_ugL” is not clear"),
        ("0.6\t5\n0.3\t10\n0.3\t25\n0.1\t40", "from the top down"),
        ("30-60\t5\n0-30\t4", "from the top down"),
        ("0\t30\t4\n30\t60\t5", "more than two"),
        ("top (cm)\tbottom (cm)\tc\n0\t30\t4\n30\t60\t5", "more than two"),
        ("time (h)\tc\n0\t4\n30\t5", "wrong dimension"),
    ],
)
def test_a_profile_that_is_not_understood_is_refused(text, why):
    student = Student(**LINER)
    assert why in student.do("SetTable", table="initial_profile", text=text)["errors"]["SetTable"]
    assert student.view["here"] == AT_BASE


@pytest.mark.parametrize(
    ("scene", "key", "text", "value"),
    [
        ({}, "layer1_initial", "126 kg/ha", 12.6 / (0.6 * 0.35 * 3)),
        ({}, "layer2_production", "60 kg/ha/y", 6 / (2 * 0.3)),
        ({"inlet": "third", "duration": 4}, "level", "120 kg ha-1", 12 / (0.005 * 4)),
        ({"inlet": "third"}, "level", "120 kg/ha/y", 12 / 0.005),
        ({"inlet": "third", "source": "Impulse"}, "strength", "12 g/m2", 12 / 0.005),
    ],
)
def test_a_dose_is_the_mass_that_it_brings(scene, key, text, value):
    student = Student(**LINER | scene)
    assert student.type(**{key: text})["errors"] == {}
    assert student.view["values"][key] == pytest.approx(value)


@pytest.mark.parametrize(
    ("scene", "key", "why"),
    [
        (LINER, "level", "third-type inlet"),
        (LINER | {"inlet": "third"}, "level", "impulse or a constant pulse"),
        (LINER, "layer1_production", "takes kg/ha/y"),
        ({"model": "Layered", **UNITS, "x": 1}, "layer1_initial", "thickness first"),
        ({"model": "Model4", **UNITS}, "c0", "needs the Darcy flux"),
    ],
)
def test_a_dose_that_has_no_meaning_there_is_refused(scene, key, why):
    assert why in Student(**scene).type(**{key: "120 kg/ha"})["errors"][key]


def test_the_balance_is_for_the_whole_area_in_kg_per_hectare():
    student = Student(**LINER | {"x": 2.6, "t": 50})
    student.tab("balance")
    assert student.view["balance"]["passage"][1][1] == "3.975 g/m² per y"
    student.set("hectares", 1)
    balance = student.view["balance"]
    assert balance["passage"][1][1] == "39.75 kg/ha per y"
    assert [row[0] for row in balance["by_layer"]] == ["By layer", "Layer 1", "Layer 2"]


def test_the_overlays_change_every_layer():
    link = {"model": "Layered", "darcy_flux": 0.2, "layers": 2, "x": 2, "t": 5}
    link |= {"layer1_porosity": 0.2, "layer2_porosity": 0.2, "layer2_retardation": 3}
    live = Student(**link).scene.live
    t = np.array([1.5, 3.9, 4.1])
    curves = {
        name: live.overlay(name).cut("breakthrough")(t)
        for name in ("uniform", "tracer", "advection")
    }
    assert curves["uniform"] == pytest.approx(ogata_banks(2, t, 1, 0.1, R=2), abs=1e-8)
    assert curves["tracer"] == pytest.approx(ogata_banks(2, t, 1, 0.1), abs=1e-8)
    assert curves["advection"] == pytest.approx([0, 0, 1], abs=1e-3)


def test_the_page_says_when_a_negative_production_drives_c_below_0():
    student = Student(model="Layered", layer1_production=-1, x=3, t=9)
    assert "drives c below 0" in student.view["trouble"]


def test_a_half_life_in_one_layer_gives_the_barriers_steady_state():
    link = {"model": "Layered", "darcy_flux": 0.06, "layers": 3, "inlet": "third", "level": 2000}
    link |= {"layer1_thickness": 20, "layer2_porosity": 0.45, "layer2_dispersivity": 0.05}
    link |= {f"layer{n}_dispersivity": 1 for n in (1, 3)} | {"layer2_half_life": 0.5}
    assert Student(**link, x=30, t=math.inf).view["here"] == pytest.approx(0.975, abs=5e-4)
