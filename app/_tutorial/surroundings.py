"""What a reader takes a number's unit to be, from the words and the cells around it."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from markdown_it.token import Token

from app._tutorial.tokens import BREAKS, MATHS, NUMBER_MARK, Text
from app._tutorial.unit_words import UnitWords, announced, unit_at, whole_unit

_LATEX = [
    (r"\\[dt]?frac ?\{((?:[^{}]|\{[^{}]*\})*)\}", r"\1/"),
    (r"\\(?:text\w*|math\w+|rm|mbox|operatorname|si|unit|left|right)\b ?", ""),
    (r"\\(?:[,;: ]|q?quad\b)|~", " "),
    (r"\\(?:mu|micro)\b ?", "µ"),
    (r"\\cdot\b ?", "·"),
    (r"\\times\b ?", "×"),
    (r"\\(?:approx|simeq)\b", "="),
    (r"\\[a-zA-Z]+", "¤"),
    (r"[{}\\!]", ""),
]
_GAP = re.compile(r"\s*(?:[(\[]\s*|[-‑](?=[^\W\d]))?")
_OPERAND = re.compile(r"(?:[×/·*+−÷]| [-x])\s*\(?$")
_LINKED = re.compile(rf"\s*(to|or|[–±−+-]|and|,|,\s+(?:and|or))\s*(?={NUMBER_MARK.pattern})")
_ORDINAL = re.compile(r"(?i)\b(minute|hour|day|week|month|year)\s$")
_IN = re.compile(r"\s*[,(]?\s*in\s+")
_PERHAPS = re.compile(
    r"\s*[:,;.–—-]\s*|\s(?=a\s|in\s(?:from|long|wide|deep|thick|high|downstream|away|of|and|to)\b)"
)
_UNIT_HEADING = re.compile(r"(?i)(units?|einheit|unité|unidad)")
_NO_UNIT = re.compile(r"(?i)[-–—−1LTM/²³()\[\] ]*|none|n/?a|(dimension|unit)less")


@dataclass(frozen=True)
class Surroundings:
    # The unit that stands right beside the number, which has to be of the number's kind.
    unit: UnitWords | None = None
    # Those that its label, its heading or its question names. They count if they are of its kind.
    named: tuple[UnitWords, ...] = ()
    # Those that a reader might take for its own, if it has none.
    doubtful: tuple[UnitWords, ...] = ()
    # The words after it, and the last word or sign before it.
    following: str = ""
    follows: str = ""
    # In 20/{{velocity}} d, the unit is that of the result.
    is_operand: bool = False
    ends_line: bool = False


def flat(tokens: Sequence[Token], joint: str = " ") -> str:
    """The words as they are read aloud: without emphasis, and with formulas as plain signs."""
    return "".join(_flat(token, joint) for token in tokens)


def surroundings_in(tokens: Text) -> dict[str, Surroundings]:
    found: dict[str, Surroundings] = {}
    for token in tokens:
        if token.type != "inline" and NUMBER_MARK.search(token.content):
            found |= _in_words([token])
        elif token.children and NUMBER_MARK.search(token.content):
            found |= _in_words(token.children)
    for rows in _tables(tokens):
        plain = (cells for cells in rows[1:] if not NUMBER_MARK.search("".join(cells)))
        heads = [
            rows[0],
            *(
                cells
                for cells in plain
                if any(map(whole_unit, cells)) or _UNIT_HEADING.fullmatch(cells[0])
            ),
        ]
        for cells in rows:
            for column, cell in enumerate(cells):
                for mark in NUMBER_MARK.findall(cell):
                    if not found[mark].unit:
                        found[mark] = _in_table(found[mark], cells, column, heads)
    return found


def _flat(token: Token, joint: str) -> str:
    if token.type in BREAKS:
        return joint
    if token.children is not None:
        return flat(token.children, joint) + "\n" * (token.type == "inline")
    text = token.content
    for pattern, replacement in _LATEX if token.type in MATHS else ():
        text = re.sub(pattern, replacement, text.strip())
    return re.sub(r"\s+", " ", text)


def _in_words(children: Sequence[Token]) -> dict[str, Surroundings]:
    lines = re.sub(" +", " ", flat(children, "\n"))
    text, found = lines.replace("\n", " "), dict[str, Surroundings]()
    labels = dict(announced(text))
    # There a letter after a number is a variable, unless the formula sets some words upright.
    in_algebra = "".join(
        one.content.strip()[:-1]
        for one in children
        if one.type in MATHS and not re.search(r"\\(text|mathrm|rm|mbox|si|unit)", one.content)
    )
    later = Surroundings()
    for number in reversed(list(NUMBER_MARK.finditer(text))):
        start, end = number.span()
        before, after = text[max(start - 40, 0) : start], text[end : end + 100]
        gap = gap.end() if (gap := _GAP.match(after)) else 0
        unit = unit_at(after, gap)
        rest = lines[end + (gap + len(unit.written) if unit else 0) :][:10]
        near = (at for at in range(start, max(start - 12, 0), -1) if at in labels)
        label = [labels[at] for at in near if re.fullmatch(r"[\sa-z:=,]*", text[at:start])]
        found[number[0]] = later = Surroundings(
            unit,
            named=(*label[:1], *_named(before, after, later)),
            doubtful=tuple(_doubtful(after)),
            following=after[gap:],
            follows=_last_word(before),
            is_operand=bool(_OPERAND.search(before)) or number[0] in in_algebra,
            ends_line=bool(re.match(r"[ .)\]]*(\n|$)", rest)),
        )
    return found


def _last_word(before: str) -> str:
    """In "How far? = 5" and "How far? (5 m)", the number still follows the question mark."""
    found = re.search(r"(\?)[ (\[=≈]*$|(\w+|\S) *$", before)
    return (found[1] or found[2]) if found else ""


def _named(before: str, after: str, later: Surroundings) -> Iterator[UnitWords]:
    """As in "on day 5", "5, in years" and "from 5 to 7 years"."""
    if (ordinal := _ORDINAL.search(before)) and (unit := unit_at(ordinal[1])):
        yield unit
    if (lead := _IN.match(after)) and (unit := unit_at(after, lead.end())):
        yield unit
    if link := _LINKED.match(after):
        is_range = link[1] in ["to", "or", "–", "-", "±"] or before.endswith("between ")
        shared = (later.unit,) if later.unit else later.named
        yield from (unit for unit in shared if is_range or unit.name != "%")


def _doubtful(after: str) -> Iterator[UnitWords]:
    if lead := _PERHAPS.match(after):
        word = after[lead.end() :]
        unit = unit_at(word) if lead[0].strip() else unit_at(word.split()[0])
        yield from [unit] if unit else ()


def _tables(tokens: Text) -> Iterator[list[list[str]]]:
    rows: list[list[str]] | None = None
    for token in tokens:
        if token.type == "table_open":
            rows = []
        elif rows is not None and token.type == "tr_open":
            rows.append([])
        elif rows is not None and token.type == "inline":
            rows[-1].append(flat(token.children or ()).strip())
        elif rows is not None and token.type == "table_close":
            yield rows
            rows = None


def _in_table(
    beside: Surroundings, cells: list[str], column: int, rows: list[list[str]]
) -> Surroundings:
    """`rows` are the table's heading, and its rows that hold units and no numbers."""
    below = [one[column] for one in rows]
    # The next cell, or else the nearest under or after a heading that says "Unit".
    order = [*range(column + 1, len(cells)), *range(column)]
    own = [cell for cell in cells[column + 1 :][:1] if whole_unit(cell) or cell in ("-", "–", "—")]
    own += [cells[other] for other in order if _UNIT_HEADING.fullmatch(rows[0][other])]
    own += [one[column] for one in rows if _UNIT_HEADING.fullmatch(one[0])]
    if own and not _NO_UNIT.fullmatch(own[0]):
        cell = own[0].strip("()[]")
        return replace(beside, unit=unit_at(cell) or UnitWords(cell), following=cell)
    labels = [cell for cell in cells[:column] if not NUMBER_MARK.search(cell)]
    named = [unit for label in (*labels[::-1], below[0]) for unit in _in_label(label)[:1]][:1]
    named += _in_label(below[0]) if cells is not rows[0] else []
    is_free = column == 1 or (column > 1 and not NUMBER_MARK.search(cells[column - 2]))
    alone = map(whole_unit, (*below, *(cells[column - 1 :][:1] if is_free else ())))
    return replace(beside, named=(*beside.named, *named, *filter(None, alone)))


def _in_label(label: str) -> list[UnitWords]:
    """Also as in "t / d" and "Velocity, cm/d"."""
    ends = (
        whole_unit(label[joint.end() :]) for joint in re.finditer(r",| /|^\w+/| (?=\S+/)", label)
    )
    return [*(unit for _, unit in announced(f" {label}")), *filter(None, ends)][:1]
