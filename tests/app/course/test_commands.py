"""`solute-lab course`, as the instructor's guide uses it."""

import csv
import os
import random
import re
import shlex
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

from app._course.check import Check
from app._course.commands import main
from app._tutorial import pages
from tests.app.course.test_problems import SLOW

DOCS = Path(__file__).parents[3] / "docs"


@pytest.fixture(autouse=True)
def elsewhere(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv(pages.VARIABLE, "")
    monkeypatch.setattr(pages._log, "disabled", False)


def test_the_guides_commands_lead_from_nothing_to_a_homework(capsys):
    for line in re.findall(
        r"(?m)^ *solute-lab course (.*)$", (DOCS / "teaching.md").read_text("utf-8")
    ):
        main(shlex.split(line))
    assert "3 pages checked, and nothing is wrong" in capsys.readouterr().out
    with Path("key.csv").open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    assert list(rows[0])[:6] == ["variant", "darcy_flux", "retardation", "x", "answer1", "answer2"]
    assert len(rows) == 60
    for row in rows:
        assert float(row["answer1"]) == pytest.approx(float(row["darcy_flux"]) / 0.3, rel=1e-5)
    assert f"{rows[59]['darcy_flux']} m/d" in Path("sheets.html").read_text("utf-8").replace(
        "\u00a0", " "
    )
    assert "imsmanifest.xml" in zipfile.ZipFile("homework.zip").namelist()
    with pytest.raises(SystemExit, match="nothing was written"):
        main(["new", "my-course"])


def test_the_manuals_examples_are_sound(folder, capsys):
    for i, text in enumerate(
        re.findall(r"(?s)```markdown\n(.*?)```", (DOCS / "lessons.md").read_text("utf-8"))
    ):
        folder.save(f"example{i}.md", text)
    main(["check", str(folder.path)])
    assert "2 pages checked" in capsys.readouterr().out


def test_the_built_in_course_passes_its_own_check():
    course = pages.built_in()
    faults = [
        fault for page in course.pages.values() for fault in Check(page, course.pages).faults()
    ]
    assert course.faults + faults == []


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("[0.2, 0.8]", "[0, 0.8]", r"line 10: .* not a finite number\. That is with velocity = 0,"),
        ("[2, 5]", "[-1, 5]", "line 3: .*Retardation must be greater than 0"),
        ("retardation: [", "decay: [", "line 6: “decay” is not a number that counts"),
        ("{{travel_time}} d", "{{travel_time}} m", "cannot be converted to m"),
        ("{{travel_time}}", "{{arrival}}", "line 10: .*“arrival” is neither"),
        ("{{travel_time}} d", "{{c t=5}} mg/L", "line 10: The answer is next to nothing"),
        ("{{travel_time}}", "{{120 travel_time}}", "The text says 120, but the scene gives 200"),
        ("downstream.", "[away](?model=Model9)", "line 8: .*no model “Model9”"),
        ("downstream.", "[away](other.md) ", "line 8: There is no page “other”"),
        ("downstream.", "[away](run.csv)", "line 8: There is no file “run.csv”"),
        ("downstream.", "\n\n- [ ] a\n- [ ] b\n\n[Go](?x=1)", "line 10: .*exactly one option"),
    ],
)
def test_check_says_what_is_wrong_and_where(folder, capsys, old, new, message):
    folder.save("slow.md", SLOW.replace(old, new))
    with pytest.raises(SystemExit, match="found"):
        main(["check", str(folder.path)])
    assert re.search(f"(?m)^slow.md, .*{message}", capsys.readouterr().out)


def test_an_export_that_would_be_wrong_writes_nothing():
    Path("slow.md").write_text(SLOW.replace("[0.2, 0.8]", "[0, 0.1, 0.2]"))
    for more, message in [([], "velocity = 0,"), (["--variants", "1", "--seed", "x"], "2")]:
        with pytest.raises(SystemExit, match=message):
            main(["export", "slow.md", "--format", "csv", *more])
    with pytest.raises(SystemExit, match="cannot be read"):
        main(["export", "absent.md", "--format", "csv"])
    assert not Path("slow.csv").exists()
    main(["export", "problem-spill", "--format", "csv", "--variants", "2"])
    assert Path("problem-spill.csv").read_text().count("\n") == 3


def test_check_says_which_slip_a_question_accepts(folder, capsys):
    folder.save("slow.md", SLOW.replace("[2, 5]", "[1.001, 1.015]"))
    main(["check", str(folder.path)])
    said = capsys.readouterr().out
    assert re.search(
        "line 10: Caution: .* accepts a forgotten R in most draws. No other question", said
    )


def test_a_large_picture_is_stored_once_or_refused():
    Path("site.png").write_bytes(random.Random(1).randbytes(2_000_000))
    Path("slow.md").write_text(SLOW.replace("Water", "![A site](site.png) Water"))
    for kind in ("html", "qti"):
        main(["export", "slow.md", "--format", kind, "--variants", "60", "--output", kind])
        assert Path(kind).stat().st_size < 3e6
    with pytest.raises(SystemExit, match=r"1,600 MB.* up to 18 variants"):
        main(["export", "slow.md", "--format", "moodle", "--variants", "600"])


def test_greek_letters_survive_the_encoding_that_windows_gives_a_pipe(folder):
    folder.save("θ.md", "No header")
    code = "import sys; from app._course.commands import main; main(sys.argv[1:])"
    environment = os.environ | {"PYTHONIOENCODING": "cp1252", "PYTHONPATH": str(DOCS.parent)}
    command = [sys.executable, "-c", code, "check", str(folder.path)]
    assert (
        "θ.md, line 1"
        in subprocess.run(command, env=environment, capture_output=True).stdout.decode()
    )


@pytest.mark.parametrize(
    "name", [n for n, page in pages.built_in().pages.items() if page.is_problem]
)
def test_no_slip_gets_full_marks_in_a_built_in_problem(name):
    every = Check(pages.built_in().pages[name], pages.built_in().pages).accepted_slips()
    untold = {slip for own in every for slip in own if all(one.get(slip, True) for one in every)}
    # With a third-type inlet, the first term alone is a good approximation and no error.
    assert untold <= {"first_term"}
    assert name != "problem-column" or [one.get("resident") for one in every] == [
        None,
        False,
        False,
    ]
