"""One file of the tutorial or of a course: its header, and the parts of its text."""

import re
from pathlib import Path
from typing import Any, NamedTuple

import yaml

from app._tutorial.attachments import PICTURE, picture
from app._tutorial.maths import mathml
from app._words import quoted

MOST_BYTES = 200_000
# A number that a check holds against the scene, such as {{0.61 c t=9 pin=1}}.
STATED = re.compile(r"\{\{(-?\.?\d[-+\d.e]*)(?: (\w+))?([^}]*)\}\}")
# One that is worked out from the scene, such as {{c t=9}}.
WORKED = re.compile(r"\{\{([A-Za-z]\w*)((?: \w+=[^\s}]+)*)\}\}")
PREDICTION = re.compile(r"(?ms)(?P<options>^- \[[ xX]\] .*?)\n\n(?P<scene>.*?\]\(\?.*?$)")
QUESTION = re.compile(r"(?m)^- \[\?\] (.*(?:\n +\S.*)*)")
SCENE_LINK = re.compile(r"\]\(<?(\?[^)>]*)>?\)")
_MATHS = re.compile(r"(?s)```.*?```|`.*?`|\\\$|\$\$(.+?)\$\$|\$([^$\n]+?)\$")
_PLOTS = ("", "profile", "breakthrough", "plan")


class Fault(ValueError):
    """What is wrong in a file, and where."""

    def __init__(self, path: Path, line: int, why: object) -> None:
        super().__init__(f"{path.name}, line {line}: {why}")


class Page(NamedTuple):
    title: str
    text: str
    group: str = "Lessons"
    order: float = 29
    model: str = ""
    # "profile", "breakthrough" or "plan", for a screen that has room for one.
    plot: str = ""
    # The link that a problem starts from, so that nothing is left of the scene before.
    start: str = ""
    # What a model's button opens. Unlike `start`, it leaves a link that names only the model alone.
    example: str = ""
    # The share by which a typed answer may be off.
    tolerance: float = 0.02
    # The link from which its numbers are worked out, and each varied key with its range or values.
    scene: str = ""
    vary: tuple[tuple[str, tuple[float, ...]], ...] = ()
    graded: bool = False
    # The file, the folder that it may not leave, and the lines of its header's keys and its text.
    path: Path = Path()
    root: Path = Path()
    lines: tuple[tuple[str, int], ...] = ()

    @property
    def is_problem(self) -> bool:
        return bool(QUESTION.search(self.text))

    @property
    def has_question(self) -> bool:
        return self.is_problem or bool(PREDICTION.search(self.text))

    @property
    def is_lesson(self) -> bool:
        return self.has_question and not self.is_problem

    @property
    def first_scene(self) -> str:
        """The link that a problem starts from, or that a lesson sets after its prediction."""
        parts = PREDICTION.search(self.text)
        link = parts and SCENE_LINK.search(parts["scene"])
        return link[1] if link else self.start

    def fault(self, where: int | str, why: object) -> Fault:
        """At a position in its text, or at a key of its header."""
        lines = dict(self.lines)
        if isinstance(where, str):
            return Fault(self.path, lines.get(where, 1), why)
        return Fault(self.path, lines.get("", 1) + self.text.count("\n", 0, where), why)


def read_text(path: Path) -> str:
    try:
        if path.stat().st_size > MOST_BYTES:
            raise Fault(path, 1, f"The file is larger than {MOST_BYTES // 1000} kB.")
        content = path.read_bytes()
    except OSError as error:
        raise Fault(path, 1, f"The file cannot be read: {error.strerror}.") from None
    try:
        is_wide = content.startswith((b"\xff\xfe", b"\xfe\xff"))
        return re.sub(r"\r\n?", "\n", content.decode("utf-16" if is_wide else "utf-8-sig"))
    except UnicodeDecodeError as error:
        line = 1 + content.count(b"\n", 0, error.start)
        raise Fault(path, line, "This is not UTF-8. Save the file in that encoding.") from None


def read_mapping(path: Path, text: str, first_line: int) -> tuple[dict[str, Any], dict[str, int]]:
    """YAML's keys with their values, and the line of each."""
    try:
        node, values = yaml.compose(text, yaml.SafeLoader), yaml.safe_load(text)
    except (yaml.YAMLError, ValueError, RecursionError) as error:
        mark, why = getattr(error, "problem_mark", None), getattr(error, "problem", error)
        hint = "A text with a colon in it needs quotation marks."
        raise Fault(path, first_line + (mark.line if mark else 0), f"{why}. {hint}") from None
    if not (node and isinstance(values, dict)):
        raise Fault(path, first_line, "Lines such as “title: Sorption” are needed here.")
    lines = {str(key.value): first_line + key.start_mark.line for key, _ in node.value}
    return {str(key): value for key, value in values.items()}, lines


def read_page(path: Path, root: Path) -> Page:
    """Raises a `Fault` for all that is wrong and that can be seen without opening a scene."""
    whole = read_text(path)
    rules = list(re.finditer(r"(?m)^---[ \t]*$", whole))
    if len(rules) < 2:
        raise Fault(path, 1, "A page starts with its title between two lines of ---.")
    first, last = (1 + whole.count("\n", 0, rule.end()) for rule in rules[:2])
    header, lines = read_mapping(path, whole[rules[0].end() : rules[1].start()], first)
    values = {}
    for key, value in {"title": None, **header}.items():
        try:
            if key not in _HEADER:
                raise ValueError(f"is not one of {', '.join(_HEADER)}")
            values[key] = _HEADER[key](value)
        except (ValueError, TypeError) as error:
            raise Fault(
                path, lines.get(key, first), f"The header’s {quoted(key)} {error}."
            ) from None
    places = tuple({**lines, "": last}.items())
    page = Page(**values, text=whole[rules[1].end() :], path=path, root=root, lines=places)
    _check_text(page)
    return page._replace(group="Problems") if page.is_problem and page.group == "Lessons" else page


def _check_text(page: Page) -> None:
    if page.vary and not page.scene:
        raise page.fault("vary", "Numbers that vary need a “scene” to be worked out from.")
    if page.graded and not page.is_problem:
        raise page.fault("graded", "A graded page needs questions, which start with “- [?]”.")
    for item in QUESTION.finditer(page.text):
        if not (STATED.search(item[1]) or (page.scene and WORKED.search(item[1]))):
            hint = "such as {{12.5}}, or {{peak}} with a “scene” in the header"
            raise page.fault(item.start(), f"Each question needs its answer, {hint}.")
    for stated in STATED.finditer(page.text):
        if not re.fullmatch(r"-?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?", stated[1]):
            raise page.fault(stated.start(), f"{quoted(stated[1])} is not a number.")
    for found in PICTURE.finditer(page.text):
        try:
            picture(page.path, page.root, found[1])
        except ValueError as error:
            raise page.fault(found.start(), error) from None
    for found in _MATHS.finditer(page.text):
        try:
            if formula := found[1] or found[2]:
                mathml(formula, display=False)
        except ValueError as error:
            raise page.fault(found.start(), error) from None


def _text(value: object) -> str:
    if value is None or isinstance(value, list | dict):
        raise ValueError("needs a text")
    return str(value)


def _number(value: Any) -> float:
    try:
        # YAML takes 1e-5 for a text.
        number = float(_text(value))
    except ValueError:
        raise ValueError("needs a number") from None
    if not abs(number) < 1e50:
        raise ValueError("needs a finite number")
    return number


def _link(value: object) -> str:
    """A whole address, as it is copied from the page, counts from its question mark."""
    _, mark, keys = _text(value).partition("?")
    if not mark:
        raise ValueError("needs a link that starts with ?")
    return mark + keys


def _plot(value: object) -> str:
    if (plot := _text(value)) not in _PLOTS:
        raise ValueError(f"is one of {', '.join(_PLOTS[1:])}")
    return plot


def _share(value: object) -> float:
    if not 0 <= (share := _number(value)) < 1:
        raise ValueError("is a share below 1, such as 0.05 for 5%")
    return share


def _switch(value: object) -> bool:
    if not isinstance(value, bool):
        raise ValueError("is true or false")
    return value


def _ranges(value: object) -> tuple[tuple[str, tuple[float, ...]], ...]:
    example = "such as “velocity: [0.2, 0.8]”"
    if not isinstance(value, dict):
        raise ValueError(f"needs lines {example}")
    found = []
    for key, given in value.items():
        if not (isinstance(given, list) and 2 <= len(given) <= 1000):
            raise ValueError(f"needs two ends or a list of values for {quoted(key)}, {example}")
        numbers = tuple(map(_number, given))
        if len(numbers) == 2 and not numbers[0] < numbers[1]:
            raise ValueError(f"needs the lower end first for {quoted(key)}")
        found.append((str(key), numbers))
    return tuple(found)


_HEADER: dict[str, Any] = {
    **dict.fromkeys(("title", "group", "model"), _text),
    "order": _number,
    "plot": _plot,
    "start": _link,
    "example": _link,
    "tolerance": _share,
    "scene": _link,
    "vary": _ranges,
    "graded": _switch,
}
