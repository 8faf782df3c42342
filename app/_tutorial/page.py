"""One file of the tutorial or of a course: its header, and the parts of its text."""

import re
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from pathlib import Path

from app._tutorial.attachments import picture
from app._tutorial.body import Body, as_written, read_body, scene_links
from app._tutorial.files import Fault, read_text
from app._tutorial.header import read_header
from app._tutorial.links import without_place
from app._tutorial.maths import mathml
from app._tutorial.secrecy import check_graded
from app._tutorial.tokens import MATHS, NUMBER_MARK, parse, walk

_RULE = re.compile(r"(?m)^---[ \t]*$")


@dataclass(frozen=True, eq=False)
class Page:
    title: str
    # What follows the header, as it is written and as it is understood.
    text: str = ""
    body: Body = field(default_factory=Body)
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
    # The file with all that it holds, the folder that it may not leave, and its header's lines.
    path: Path = Path()
    source: str = ""
    root: Path = Path()
    lines: dict[str, int] = field(default_factory=dict)

    @property
    def is_problem(self) -> bool:
        return bool(self.body.questions)

    @property
    def is_lesson(self) -> bool:
        return bool(self.body.prediction)

    @property
    def has_question(self) -> bool:
        return self.is_problem or self.is_lesson

    @property
    def first_scene(self) -> str:
        """The link that a problem starts from, or that a lesson sets after its prediction."""
        return self._written(self.body.prediction.link) if self.body.prediction else self.start

    @cached_property
    def own_scene(self) -> str:
        """The header's, or else the first in its text."""
        links = (str(link.attrs["href"]) for link in scene_links(self.body.whole))
        return self.scene or self._written(next(links, ""))

    def fault(self, where: int | str, why: object) -> Fault:
        """At a line of its file, or at a key of its header."""
        return Fault(self.path, self.lines.get(where, 1) if isinstance(where, str) else where, why)

    def _written(self, link: str) -> str:
        return without_place(as_written(link, self.body.numbers))


def read_page(path: Path, root: Path) -> Page:
    """Raises a `Fault` for all that is wrong and that can be seen without opening a scene."""
    page = page_from(read_text(path), path, root)
    for token in walk(page.body.whole):
        try:
            if token.type == "image":
                picture(path, root, str(token.attrs["src"]))
        except ValueError as error:
            raise page.fault(token.meta["line"], error) from None
    return page


@lru_cache(maxsize=512)
def page_from(source: str, path: Path = Path(), root: Path = Path()) -> Page:
    """Cached, because a whole course is read again when one of its files changes."""
    opening = _RULE.search(source)
    if not (opening and (closing := _RULE.search(source, opening.end()))):
        raise Fault(path, 1, "A page starts with its title between two lines of ---.")
    first, last = (1 + source.count("\n", 0, rule.end()) for rule in (opening, closing))
    values, lines = read_header(path, source[opening.end() : closing.start()], first)
    text = source[closing.end() :]
    body = read_body(parse(text, path, last, has_scene="scene" in values), path)
    if body.questions and values.get("group", "Lessons") == "Lessons":
        values["group"] = "Problems"
    page = Page(**values, text=text, body=body, path=path, source=source, root=root, lines=lines)
    _check_header(page)
    _check_maths(page)
    if page.graded:
        check_graded(body, path)
    return page


def _check_header(page: Page) -> None:
    if page.vary and not page.scene:
        raise page.fault("vary", "Numbers that vary need a “scene” to be worked out from.")
    if page.graded and not page.is_problem:
        raise page.fault("graded", "A graded page needs questions, which start with “- [?]”.")


def _check_maths(page: Page) -> None:
    for token in walk(page.body.whole):
        try:
            if token.type in MATHS:
                mathml(NUMBER_MARK.sub("0", token.content.strip()), display=token.block)
        except ValueError as error:
            raise page.fault(token.meta["line"], error) from None
