import csv
from pathlib import Path

import numpy as np
import pytest

from app._parameters.controls import offered, sources
from app._scene.link import start_keys
from solvers import read_observations
from tests.app.student import Student
from tests.textbook import ogata_banks


def test_the_csv_holds_every_curve_and_loads_back(tmp_path):
    student = Student(
        model="Model1", x=2, t=3, pin1="retardation:2", pin2="model:Column;source:Table;length:1",
        tracer=1, relative=1, time_unit="=1+1", concentration_unit='@a,"b',
    )  # fmt: skip
    path = tmp_path / "curves.csv"
    path.write_text(student.do("DownloadCsv")["downloads"]["DownloadCsv"], "utf-8", newline="")
    live = read_observations(path)
    assert live.coordinate.size > 160
    assert live.concentration == pytest.approx(ogata_banks(2, live.coordinate), abs=1e-12)
    pinned = read_observations(path, ("x", 8))
    assert pinned.concentration == pytest.approx(ogata_banks(pinned.coordinate, 3, R=2), abs=1e-12)
    rows = list(csv.reader(path.read_text("utf-8-sig").splitlines()))
    assert ["retardation", "1", "2", "1", "1"] in [row[:5] for row in rows]
    assert {len(row) for row in rows} == {11}
    assert [cell for row in rows for cell in row if cell.startswith(("=", "@", "+"))] == []


SCENES = [{"model": model} for model in offered()] + [
    {"model": "Column", "source": source, "length": 3, "inlet": "third", "kind": "flux"}
    for source in sources()
]


@pytest.mark.parametrize("keys", SCENES, ids=lambda keys: keys.get("source", keys["model"]))
def test_the_python_snippet_reproduces_the_curves(keys):
    student, names = Student(**keys, dispersion=0.37, retardation=1.5, duration=2, decay=0.1), {}
    exec(student.do("CopyPython")["downloads"]["CopyPython"], names)
    for plot, along in [("profile", "x"), ("breakthrough", "t")]:
        at, c, _ = student.session.plots[plot].curve
        assert names[along][[0, -1]] == pytest.approx(at[[0, -1]])
        assert names[plot] == pytest.approx(np.interp(names[along], at, c), abs=2e-3 * c.max())


def run_script(student):
    script, names = student.do("CopyPython")["downloads"]["CopyPython"], {}
    exec(script, names)
    return script, names


@pytest.mark.parametrize("name", offered())
def test_the_script_builds_each_models_example_again(name):
    student = Student(**start_keys(name))
    assert run_script(student)[1]["model"].problem() == student.scene.settings.problem


def test_the_script_keeps_what_was_typed_and_shows_its_result(capsys, opened_pages):
    student = Student(model="Model1", length_unit="m", time_unit="d", x=2, t=3, limit=0.5)
    student.type(darcy_flux="25 cm/d", porosity=0.25, dispersivity="100 mm")
    student.set("dispersivity", "0.1")
    script, _ = run_script(student)
    assert ('darcy_flux="25 cm/d"' in script, 'dispersivity="0.1 m"' in script) == (True, True)
    assert "velocity" not in script
    assert f"t = 3 d: {ogata_banks(2, 3):.6f}"[:-1] in capsys.readouterr().out
    assert "breakthrough_plot" in Path(*opened_pages).read_text("utf-8")


def test_the_script_has_the_pins_and_the_species_and_names_stay_text():
    pins = {"pin1": "retardation:4;x:1;t:2", "pin2": "model:Model1;x:5;t:2"}
    name = 'a"), 1/0 #{x}'
    student = Student(model="Chain", decay=0.3, daughter1_name=name, time_unit='")', x=2, **pins)
    _, names = run_script(student)
    assert (names["pin1"].retardation, list(names["profiles"])) == (4, ["Parent", name])
    drawn = names["figure"].select_one({"name": "breakthrough 4"}).data
    assert drawn["c"] == pytest.approx(ogata_banks(5, drawn["t"]))


def test_the_script_has_the_band_of_the_ranges():
    _, names = run_script(Student(model="Model1", c0="0.5..2", t="1..3", x=2))
    exact = np.outer([0.5, 2], ogata_banks(2, names["times"]))
    assert names["spread"].percentile([5, 95]) == pytest.approx(exact, 0.02)
