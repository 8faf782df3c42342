"""A draft is written, and then checked as `course check` would check its file."""

import re
from collections.abc import Iterator, Sequence
from html import escape
from pathlib import Path

from msgspec import Struct

from app._course.check import Check
from app._course.drafting import writing
from app._course.drafting.choices import Askable, Given, askables, givens
from app._course.drafting.story import with_varied_numbers
from app._course.problems import homework
from app._numbers import exact, rounded
from app._parameters.controls import known_controls
from app._scene.link import read_values
from app._scene.scene import Scene
from app._tutorial import markup
from app._tutorial.course import Pages
from app._tutorial.files import Fault
from app._tutorial.page import Page, page_from
from app._tutorial.tokens import walk
from app._words import listed, lowered, sentence
from solvers._units.spellings import read_in
from solvers._units.typed import read_number

_LONGEST_TITLE, _LONGEST_STORY, _MOST_BRACES, _MOST_VARIED = 150, 5000, 20, 6
# How far a range that was left open reaches to either side. The widest that works is taken.
_SPREADS = (0.3, 0.15, 0.05)


class Wishes(Struct):
    """As they were typed. An empty end of a range is left open, and None asks for a proposal."""

    title: str = ""
    story: str = ""
    vary: dict[str, tuple[str, str]] | None = None
    asked: list[str] | None = None
    graded: bool = True
    tolerance: str = "2"
    sample: int = 1


class Varying(Struct):
    key: str
    label: str
    symbol: str
    value: str
    unit: str
    is_ticked: bool
    ends: tuple[str, str] = ("", "")


class Asking(Struct):
    key: str
    label: str
    why_not: str
    is_ticked: bool


class Draft(Struct):
    """It has a `file` only if it has no faults."""

    numbers: list[Varying] = []
    questions: list[Asking] = []
    faults: list[str] = []
    cautions: list[str] = []
    sample: str = ""
    name: str = ""
    file: str = ""


def drafted(keys: dict[str, str], wishes: Wishes) -> Draft:
    scene = read_values(keys)
    numbers, questions = givens(scene), askables(scene)
    possible = [one.key for one in questions if not one.why_not]
    proposed = [key for key in ("travel_time", "first_above", "peak") if key in possible][:2]
    chosen = (proposed or possible[:1]) if wishes.asked is None else wishes.asked
    vary = wishes.vary
    if vary is None:
        vary = {one.key: ("", "") for one in numbers if one is numbers[0] or one.key == "x"}
    draft = Draft(
        [
            Varying(
                one.key,
                one.label,
                one.symbol,
                rounded(one.value, 6),
                writing.unit_of(scene, one.key),
                one.key in vary,
            )
            for one in numbers
        ],
        [Asking(one.key, one.label, one.why_not, one.key in chosen) for one in questions],
    )
    asked = [one for one in questions if one.key in chosen and not one.why_not]
    varied = {one: vary[one.key] for one in numbers if one.key in vary}
    try:
        if gone := {*chosen, *vary} - {one.key for one in asked} - {one.key for one in varied}:
            raise ValueError(f"This scene has no {listed(sorted(gone))}. Choose again.")
        _write(draft, scene, wishes, varied, asked)
    except ValueError as error:
        draft.faults = [_in_plain_words(error, draft)]
    return draft


def _write(
    draft: Draft,
    scene: Scene,
    wishes: Wishes,
    varied: dict[Given, tuple[str, str]],
    asked: list[Askable],
) -> None:
    title = " ".join(wishes.title.split())
    _check_size(title, wishes.story, varied, asked)
    tolerance = _tolerance(wishes.tolerance)
    story, draft.cautions = with_varied_numbers(wishes.story, scene, [one.key for one in varied])
    for one in [one for one in varied if not writing.is_told(one, asked)]:
        raise ValueError(
            f"No question uses the {lowered(one.label)}, so it cannot vary. Untick it, or add one."
        )
    text = writing.text(scene, story, asked)
    has_open_end = not all(end.strip() for ends in varied.values() for end in ends)
    for spread in _SPREADS if has_open_end else _SPREADS[:1]:
        ranges = {one.key: _range(scene, one, typed, spread) for one, typed in varied.items()}
        source = writing.header(scene, title or "Untitled", tolerance, wishes.graded, ranges) + text
        check = Check(page := _page(source), Pages())
        if not (faults := check.faults()):
            break
    for number in draft.numbers:
        if ends := ranges.get(number.key):
            number.ends = exact(ends[0]), exact(ends[1])
    for fault in faults:
        # A question and its step in the solution have the same fault.
        if fault is next(one for one in faults if one.why == fault.why):
            draft.faults.append(_in_plain_words(fault, draft, page))
    if faults:
        return
    draft.cautions += [_in_plain_words(caution, draft, page) for caution in check.cautions()]
    draft.cautions += ["Nothing varies, so all students get the same numbers."] * (not ranges)
    draft.sample = _sample(page, wishes.sample)
    if title:
        slug = "-".join(re.findall(r"\w+", title.lower()))[:40].strip("-")
        draft.name, draft.file = f"homework-{slug or 1}.md", source


def _check_size(
    title: str, story: str, varied: dict[Given, tuple[str, str]], asked: list[Askable]
) -> None:
    if not asked:
        raise ValueError("Tick at least one question.")
    if len(varied) > _MOST_VARIED:
        raise ValueError(f"Up to {_MOST_VARIED} numbers can vary here.")
    if len(title) > _LONGEST_TITLE:
        raise ValueError(f"A title has up to {_LONGEST_TITLE} characters.")
    if len(story) > _LONGEST_STORY or story.count("{{") > _MOST_BRACES:
        raise ValueError(
            f"A story has up to {_LONGEST_STORY:,} characters and {_MOST_BRACES} pairs of braces."
        )


def _tolerance(typed: str) -> float:
    try:
        percent = read_number(typed.strip().removesuffix("%"))
    except ValueError as error:
        raise ValueError(f"The tolerance is in per cent, such as 2. {error}") from None
    if not 0.1 <= percent <= 50:
        raise ValueError("The tolerance is in per cent, from 0.1 to 50. For 5%, type 5.")
    return percent / 100


def _range(
    scene: Scene, given: Given, typed: tuple[str, str], spread: float
) -> tuple[float, float]:
    units, ends = scene.units, []
    try:
        for text, proposal in zip(typed, _around(given, spread), strict=True):
            if not text.strip():
                ends.append(proposal)
            elif given.control:
                ends.append(given.control.read(text, units))
            else:
                ends.append(read_in(text, units.of(given.dimension), units.real(given.dimension)))
        if None in ends or not ends[0] < ends[1]:
            raise ValueError("It needs two finite ends, with the lower one first.")
    except ValueError as error:
        raise ValueError(f"The range of the {lowered(given.label)}: {sentence(error)}") from None
    return ends[0], ends[1]


def _around(given: Given, spread: float) -> Iterator[float]:
    digits = 2 if spread > 0.1 else 3
    for end in sorted(float(f"{given.value * (1 + s):.{digits}g}") for s in (-spread, spread)):
        # Sorption makes R larger than 1, and never smaller.
        is_unsorbed = given.symbol.startswith("R") and end < 1 <= given.value
        is_allowed = not given.control or given.control.allows(end)
        yield 1.0 if is_unsorbed else end if is_allowed else given.value


def _page(source: str) -> Page:
    """A draft has no folder, and must never reach the server's files."""
    page = page_from(source, Path("draft.md"))
    for token in walk(page.body.whole):
        is_link = token.type == "link_open"
        if token.type == "image" or (
            is_link and not re.match("https?://", str(token.attrs["href"]))
        ):
            raise ValueError("Add pictures and links to files after the download, beside the file.")
    return page


def _sample(page: Page, seed: int) -> str:
    (variant,) = homework(page, 1, seed, with_slips=False).variants
    items = "".join(
        f"<li>{markup.render(page, (*part.lead, *part.text))} "
        f"<b>{escape(rounded(part.answer, 4))} {markup.render(page, part.unit)}</b></li>"
        for part in variant.parts
    )
    return markup.titled(page, f"{markup.render(page, variant.task)}<ol>{items}</ol>")


def _in_plain_words(error: ValueError, draft: Draft, page: Page | None = None) -> str:
    """With the names that the form has, and without the lines of a file that nobody has seen."""
    if not isinstance(error, Fault):
        return str(error)
    rows: Sequence[Varying | Asking] = (*draft.numbers, *draft.questions)
    names: dict[str, str] = {
        key: control.declared.label for key, control in known_controls().items()
    }
    names |= {row.key: row.label for row in rows}
    why = re.sub(r"^\{\{(\w+)\}\}", lambda key: f"“{names.get(key[1], key[0])}”", error.why)
    why = re.sub(r"(\w+) = (?=[-\d])", lambda key: f"{lowered(names.get(key[1], key[1]))} ", why)
    lines = [question.line for question in page.body.questions] if page else []
    return f"Question {lines.index(error.line) + 1}: {why}" if error.line in lines else why
