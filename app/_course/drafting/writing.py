"""The file of a problem, with every number of its scene in a table."""

import json
import math
from collections.abc import Mapping, Sequence
from urllib.parse import urlencode

from app._course.drafting.choices import Askable, Given, givens, latex
from app._course.numbers import ask
from app._numbers import exact
from app._parameters.controls import known_controls
from app._parameters.relations import FROM
from app._parameters.tables import INITIAL_PROFILE, SOURCE_TABLE, TableKind
from app._parameters.units import UNIT_KEYS
from app._scene.link import settings_keys
from app._scene.scene import Scene
from app._tutorial.formula import Word
from app._words import lowered

_MOST_ROWS = 30
_INLETS = {
    "first": "The inlet is held at the source’s concentration, which is a first-type inlet.",
    "third": "Water with the source’s concentration flows in, which is a third-type inlet.",
}


def scene_keys(scene: Scene) -> dict[str, str]:
    """Only those that its answers depend on."""
    settings = scene.settings
    used = settings.in_use()
    keys = {
        key: text
        for key, text in settings_keys(settings).items()
        if key == "model" or (FROM.get(key) or known_controls()[key].role) in used
    }
    keys |= {"x": exact(scene.x), "t": exact(scene.t), "kind": scene.kind}
    keys |= {key: exact(value) for key in ("limit", "species") if (value := getattr(scene, key))}
    return keys | {
        key: name for key, which in UNIT_KEYS.items() if (name := getattr(scene.units, which))
    }


def header(
    scene: Scene,
    title: str,
    tolerance: float,
    graded: bool,
    ranges: Mapping[str, tuple[float, float]],
) -> str:
    keys = scene_keys(scene)
    start = {key: keys[key] for key in ("model", *UNIT_KEYS) if key in keys}
    lines = [
        f"title: {json.dumps(title, ensure_ascii=False)}",
        f"graded: {json.dumps(graded)}",
        f"tolerance: {100 * tolerance:g}%",
        f"start: ?{urlencode(start | {'format': '1'}, safe='/')}",
        f"scene: ?{urlencode(keys, safe=',/')}",
        *["vary:"] * bool(ranges),
        *(f"  {key}: [{exact(low)}, {exact(high)}]" for key, (low, high) in ranges.items()),
    ]
    return "\n".join(["---", *lines, "---", ""])


def text(scene: Scene, story: str, asked: Sequence[Askable]) -> str:
    words = {key: _with_unit(scene, key) for key in ("x", "t", "limit")}
    words["when"] = f"after {words['t']}" if scene.t < math.inf else "in the steady state"
    questions = (f"- [?] {_worded(one, words)} {_with_unit(scene, one.key)}" for one in asked)
    steps = (
        f"{number}. {one.label}: {f'{_formula(one.formula)} = ' if one.formula else ''}"
        f"{_with_unit(scene, one.key)}."
        for number, one in enumerate(asked, 1)
    )
    solution = (
        f"Set these values in {scene.settings.model.caption.title}, and read off the answers."
    )
    blocks = [
        story.strip(),
        _conditions(scene),
        _table(scene),
        _series(scene, SOURCE_TABLE, "Source"),
        _series(scene, INITIAL_PROFILE, "Initial profile"),
    ]
    blocks += ["\n".join(questions), solution, "\n".join(steps)]
    return "\n\n".join(filter(None, blocks)) + "\n"


def is_told(given: Given, asked: Sequence[Askable]) -> bool:
    """x, t and the limit stand only in the questions that need them."""
    blank = "{when}" if given.key == "t" else f"{{{given.key}}}"
    return bool(given.control) or any(blank in one.question for one in asked)


def unit_of(scene: Scene, key: str) -> str:
    dimension = ask(scene, Word(key)).symbol
    is_fixed = scene.units.real(dimension) is not None
    return scene.units.of(dimension) if is_fixed or all(scene.units) else ""


def _with_unit(scene: Scene, key: str) -> str:
    return f"{{{{{key}}}}} {_escaped(unit_of(scene, key))}".rstrip()


def _worded(askable: Askable, words: Mapping[str, str]) -> str:
    question = askable.question
    for key, written in words.items():
        question = question.replace(f" {{{key}}}", f" {written}", 1)
    return question


def _formula(formula: str) -> str:
    return formula.replace("_", "").replace("*", "\\*")


def _conditions(scene: Scene) -> str:
    settings, problem = scene.settings, scene.settings.problem
    caption = settings.model.caption
    sentences = [f"The model is “{caption.title}: {lowered(caption.words)}”."]
    sentences += [_INLETS[problem.inlet.condition] if problem.inlet else caption.sentence]
    if scene.kind == "flux":
        sentences += ["The questions are about the flux concentration, which effluent holds."]
    if name := scene.live.name:
        sentences += [f"Answer them for “{_escaped(name)}”."]
    return " ".join([*sentences, "Any value that is not listed is 0."])


def _table(scene: Scene) -> str:
    settings = scene.settings
    rows = [
        (f"{one.label} {latex(one.symbol)}", _with_unit(scene, one.key))
        for one in givens(scene)
        if one.control
    ]
    for role, control in settings.in_use().items():
        value, declared = settings.value(control), control.declared
        if control.is_number and value is None and role not in settings.given_by:
            rows.append((f"{declared.label} {latex(declared.symbol)}", declared.none_means))
        elif control.options and role != "inlet":
            rows.append((declared.label, control.options[value]))
    return _as_table(("Quantity", "Value"), rows)


def _series(scene: Scene, kind: TableKind, name: str) -> str:
    """A table of the scene, with `name` above its concentrations."""
    settings = scene.settings
    columns = [
        settings.value(settings.controls[one]) for one in kind.series if one in settings.controls
    ]
    if not any(columns):
        return ""
    if len(columns[0]) > _MOST_ROWS:
        raise ValueError(
            f"A problem can list up to {_MOST_ROWS} rows of the {name.lower()}’s table."
        )
    along = kind.along.capitalize(), "t" if kind.dimension == "T" else "x"
    heads = [f"{word}, {_escaped(unit_of(scene, key))}" for word, key in (along, (name, "c"))]
    rows = zip(*(map(exact, one) for one in columns), strict=True)
    return _as_table([head.rstrip(", ") for head in heads], list(rows))


def _as_table(head: Sequence[str], rows: Sequence[Sequence[str]]) -> str:
    return "\n".join(f"| {' | '.join(row)} |" for row in (head, ("---", "---"), *rows))


def _escaped(name: str) -> str:
    """A name of the user's own, as Markdown that shows it."""
    return "".join(f"&#{ord(one)};" if one in "\\`*_[]{}<>|$&" else one for one in name)
