"""A chain's daughters and an immobile phase, on the page."""

import csv
import io

import numpy as np
import pytest

from app._scene.axes import AXES
from app._scene.link import link_keys, write_link
from tests.app.student import Student
from tests.textbook import ogata_banks

# With equal R, a stable daughter is whatever the parent has lost.
CHAIN = {"model": "Chain", "decay": 0.5, "source": "Impulse", "x": 2, "t": 3, "dispersion": 0.1}


def impulse(x, t):
    return x / np.sqrt(0.4 * np.pi * t**3) * np.exp(-((x - t) ** 2) / (0.4 * t))


def species(x, t, index, decay=0.5):
    return impulse(x, t) * (1 - np.exp(-decay * t) if index else np.exp(-decay * t))


def layer(student, name, plot="profile"):
    return student.session.plots[plot].layers[name].columns


def choose(student, model):
    return student.do("ChooseModel", key="model", text=model)


def test_every_species_is_drawn_and_named_and_the_answers_follow_the_chosen_one():
    student = Student(**CHAIN, daughter1_name="TCE", limit=0.2)
    for index, names in enumerate([["Parent", "TCE"], ["TCE", "Parent"]]):
        student.set("species", index)
        x, c, _ = student.session.plots["profile"].curve
        assert c == pytest.approx(species(x, 3, index), abs=1e-8)
        (x,), (c,) = (layer(student, "overlays")[key] for key in ("xs", "ys"))
        assert c == pytest.approx(species(x, 3, 1 - index), abs=1e-8)
        assert layer(student, "names")["name"] == names
        assert student.view["here"] == pytest.approx(species(2, 3, index))
        (period,) = student.session.plots["breakthrough"].marks.spans
        assert species(2, np.array(period), index) == pytest.approx([0.2, 0.2])


def test_the_map_and_the_balance_are_the_followed_species():
    student = Student(**CHAIN, species=1, inlet="third")
    student.tab("balance")
    masses = {name: value for name, _, value in student.view["balance"]["rows"]}
    assert float(masses["produced"]) == pytest.approx(1 - np.exp(-1.5), abs=1e-4)
    assert (masses["dissolved"], masses["entered"]) == (masses["produced"], "0")
    student.set("inlet", "first")
    student.tab("map")
    image = {name: column[0] for name, column in student.session.slow["map"].layer.columns.items()}
    x, t = (image[a] + image[b] * 60.5 / len(image["c"]) for a, b in [("x", "dw"), ("y", "dh")])
    assert image["c"][60, 60] == pytest.approx(species(x, t, 1), rel=1e-5, abs=1e-8)


def test_pins_links_units_and_exports_keep_the_whole_chain():
    student = Student(**CHAIN, daughter1_name="=1+1, «x»", time_unit="d", species=1)
    student.do("Pin")
    student.set("decay", 0.2)
    student.set("daughters", 2)
    (x,), (c,) = (layer(student, "siblings")[key] for key in ("xs", "ys"))
    assert c == pytest.approx(species(x, 3, 0), abs=1e-8)

    rows = list(csv.reader(io.StringIO(student.do("DownloadCsv")["downloads"]["DownloadCsv"])))
    assert not any(cell.startswith("=") for row in rows for cell in row)
    at = next(i for i, row in enumerate(rows) if row[0] == "t [d]")
    got = dict(zip(rows[at][:6], map(float, rows[at + 100][:6]), strict=True))
    t = got["t [d]"]
    assert got["c(t) pin 1: Parent [M/L³]"] == pytest.approx(species(2, t, 0), abs=1e-8)
    assert got["c(t) now: =1+1, «x» [M/L³]"] == pytest.approx(species(2, t, 1, 0.2), abs=1e-8)

    names = {}
    exec(student.do("CopyPython")["downloads"]["CopyPython"], names)
    assert names["profile"] == pytest.approx(species(names["x"], 3, 1, 0.2), abs=1e-8)

    student.set("daughter1_half_life", "2 week")
    student.set("time_unit", "h")
    assert student.scene.settings.model.daughters[0].decay == pytest.approx(np.log(2) / 336)
    again = Student(**link_keys("#".join(write_link(student.scene))))
    assert again.opening["notes"] == []
    for part in ("values", "legend", "peak"):
        assert again.view[part] == student.view[part]


def test_a_name_or_a_species_that_cannot_be_is_refused():
    student = Student(**CHAIN, daughters=2, species=2)
    assert "up to 20 characters" in student.set("daughter1_name", "a;b")["errors"]["daughter1_name"]
    assert "not one of 0, 1, 2" in student.set("species", 3)["errors"]["species"]
    student.set("daughters", 1)
    assert student.scene.species == 1
    student.set("model", "Nonequilibrium")
    assert student.scene.species == 0


def test_a_immobile_phase_is_set_in_either_models_own_quantities():
    student = Student(model="Nonequilibrium", retardation=5, site_fraction=0.25, sorption_rate=2)

    def store():
        return [student.view["values"][key] for key in ("equilibrium_fraction", "exchange")]

    assert store() == pytest.approx([0.4, 6])
    student.set("equilibrium_fraction_from", "two_region")
    assert store() == pytest.approx([0.4, 6])
    for key, text in {"mobile_fraction": "60%", "mobile_sites": 0.1, "transfer_rate": 0.9}.items():
        assert student.set(key, text)["errors"] == {}
    student.set("porosity", 0.45)
    assert store() == pytest.approx([0.2, 2])
    assert student.view["readout"][0]["value"] == "4"
    again = Student(**link_keys("#".join(write_link(student.scene))))
    assert (again.opening["notes"], again.view["values"]) == ([], student.view["values"])


def test_the_equilibrium_overlay_and_a_tracer_that_only_stagnant_water_holds():
    link = {"model": "Nonequilibrium", "retardation": 3, "t": 4, "equilibrium": 1, "tracer": 1}
    for way, tails in [({"site_fraction": 0.2}, False), ({"mobile_fraction": 0.5}, True)]:
        overlays = layer(Student(**link, **way), "overlays")
        pairs = zip(overlays["xs"], overlays["ys"], strict=True)
        curves = dict(zip(overlays["key"], pairs, strict=True))
        x, c = curves["equilibrium"]
        assert c == pytest.approx(ogata_banks(x, 4, 1, 0.1, 3), abs=1e-8)
        x, c = curves["tracer"]
        assert (np.abs(c - ogata_banks(x, 4, 1, 0.1)).max() > 1e-8) == tails


def test_a_unit_with_a_root_is_converted():
    student = Student(model="Fracture", matrix_uptake=2, time_unit="d")
    student.set("time_unit", "h")
    assert student.view["values"]["matrix_uptake"] == pytest.approx(2 / 24**0.5)
    assert student.view["dimensions"]["1/√T"] == "1/√h"


def test_a_model_opens_on_its_example_unless_that_would_lose_the_students_values():
    student = Student()
    choose(student, "Model1")
    assert (choose(student, "Chain")["notes"], student.view["species"]) == ([], "PCE")
    choose(student, "Fracture")
    assert (student.scene.limit, student.scene.page) == (5, "fracture")
    choose(student, "Model4")
    assert student.view["values"] == Student(page="welcome").view["values"]
    student.set("velocity", 7)
    assert "Reset opens an example" in choose(student, "Chain")["notes"][-1]
    assert student.view["values"]["velocity"] == 7
    student.do("Reset")
    assert student.view["species"] == "PCE"


def test_a_front_that_cannot_be_resolved_is_owned_up_to():
    # The front is out of view, since it would take many seconds to trace.
    axes = dict.fromkeys(AXES, "0,1")
    student = Student(model="Fracture", matrix_uptake=0, dispersion=1e-9, t=2, x=2, **axes)
    assert "too sharp" in student.view["trouble"]
    student.set("dispersion", 0.1)
    assert student.view["trouble"] == ""


def test_the_yield_of_an_activity_follows_the_half_lives():
    student = Student(model="Chain", half_life=100, daughter1_half_life=10, daughter1_branching=1)
    student.set("daughter1_half_life", 0.001)
    student.set("species", 1)
    # A short-lived daughter has its parent's activity.
    parent = student.scene.settings.model.concentration(2, 4)
    assert student.view["here"] == pytest.approx(parent, rel=1e-3)
    again = Student(**link_keys("#".join(write_link(student.scene))))
    assert (again.opening["notes"], again.view["values"]) == ([], student.view["values"])


def test_a_story_that_cannot_give_the_present_store_is_refused_and_loses_nothing():
    student = Student(model="Nonequilibrium", mobile_fraction=0.5)
    before = student.view["values"]
    errors = student.set("equilibrium_fraction_from", "two_site")["errors"]
    assert "an R of 2 or more" in errors["equilibrium_fraction_from"]
    assert student.view["values"] == before


def test_a_curve_that_is_nil_throughout_is_explained():
    student = Student(**CHAIN, daughters=2)
    assert student.view["remark"] == "Daughter 1 does not decay, so Daughter 2 never forms."
    student.set("daughter1_decay", 1)
    assert student.view["remark"] == ""
    assert "no solute" in Student(model="Fracture", level=0, initial=1).view["remark"]


@pytest.mark.parametrize("model", ["Nonequilibrium", "Chain"])
def test_no_name_of_an_example_stands_on_the_cursor(model):
    student = Student()
    choose(student, model)
    for plot in ("profile", "breakthrough"):
        names, (start, end) = layer(student, "names", plot), student.scene.frame(plot).span
        for at, name in zip(names["at"], names["name"], strict=True):
            # A letter is about a fiftieth of the plot wide.
            assert abs(at - student.scene.marker(plot)) > len(name) / 100 * (end - start)


def test_a_yield_for_masses_leaves_no_branching_behind_and_a_small_daughter_can_be_fitted():
    student = Student()
    choose(student, "Chain")
    given = {"daughters": 1, "half_life": 28.8, "daughter1_half_life": "64 h", "retardation": 20}
    for key, text in (given | {"daughter1_retardation": 100, "x": 20, "species": 1}).items():
        student.set(key, text)
    student.do("FitView")
    assert "too low" in student.view["warnings"]["profile"]
    student.do("FindCurve")
    assert student.view["warnings"] == {"profile": "", "breakthrough": ""}

    student.set("daughter1_mass_yield_from", "activity")
    assert student.view["values"]["daughter1_branching"] == 1
    # In secular equilibrium both have one activity, dissolved and sorbed together.
    parent = student.scene.settings.model.concentration(20, student.scene.t)
    assert student.view["here"] == pytest.approx(parent * 20 / 100, rel=1e-3)
    assert student.set("daughter1_branching", 79)["errors"]
    student.set("daughters", 2)
    assert student.view["values"]["daughter2_mass_yield"] == pytest.approx(64 / 24 / 365 / 4)


def test_an_added_daughter_says_what_it_starts_with():
    student = Student(**CHAIN, daughters=1, daughter2_retardation=1.6, daughter2_name="DCE")
    assert "no effect here" in student.opening["notes"][0]
    (note,) = student.set("daughters", 2)["notes"]
    assert note.startswith("DCE starts with retardation 1.6, decay 0 and ")
    assert student.set("daughters", 1)["notes"] == []


def test_mobile_water_and_its_sites_come_back_as_they_were_typed():
    student = Student(model="Nonequilibrium", retardation=3, mobile_fraction=0.7, mobile_sites=0.4)
    for way in ("two_site", "direct"):
        student.set("equilibrium_fraction_from", way)
        student.set("equilibrium_fraction_from", "two_region")
        shown = [student.view["values"][key] for key in ("mobile_fraction", "mobile_sites")]
        assert shown == pytest.approx([0.7, 0.4])


def test_only_the_mobile_water_counts_as_dissolved():
    link = {"retardation": 3, "mobile_fraction": 0.6, "mobile_sites": 0.45, "transfer_rate": 0}
    student = Student(model="Nonequilibrium", inlet="third", t=5, **link)
    student.tab("balance")
    masses = {name: float(value) for name, _, value in student.view["balance"]["rows"]}
    # The 5 that have entered are shared as φ to f_m(R − 1), and the porosity is 0.3.
    assert [masses["dissolved"], masses["sorbed"]] == [0.6, 0.9]
