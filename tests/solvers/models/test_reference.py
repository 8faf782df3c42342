import json
from pathlib import Path

import pytest

import solvers

FILES = sorted((Path(__file__).parents[2] / "reference").glob("*.jsonl"))


def build(case):
    parameters = dict(case["parameters"])
    if source := dict(parameters.get("source", {})):
        parameters["source"] = getattr(solvers, source.pop("type"))(**source)
    for key, part in (("daughters", solvers.Daughter), ("layers", solvers.Layer)):
        if key in parameters:
            parameters[key] = [part(**one) for one in parameters[key]]
    return getattr(solvers, case["model"])(**parameters)


@pytest.mark.parametrize("path", FILES, ids=lambda path: path.stem)
def test_every_reference_case_agrees(path):
    cases = [json.loads(line) for line in path.read_text().splitlines()]
    wrong = []
    for case in cases:
        which = {"species": case["species"]} if "species" in case else {}
        got = build(case).concentration(case["x"], case["t"], kind=case["kind"], **which)
        if not abs(got - case["c"]) <= case["atol"] + case["rtol"] * abs(case["c"]):
            wrong.append((got, case))
    assert cases
    assert wrong == []
