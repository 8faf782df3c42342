"""Markdown as markdown-it's tokens, with one private character in place of each number and [?].

Markdown then cannot take what is in braces for emphasis or for the edge of a table's cell, and a
number is filled in the same way in a sentence, a formula or a link.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path

from markdown_it import MarkdownIt
from markdown_it.common.normalize_url import normalizeLink
from markdown_it.rules_block import StateBlock
from markdown_it.token import Token

from app._tutorial import links
from app._tutorial.dollars import markdown_with_maths
from app._tutorial.files import Fault
from app._tutorial.formula import Braces, read_braces
from app._tutorial.unit_words import whole_unit
from app._words import quoted

# Block tokens whose nesting is balanced.
Text = tuple[Token, ...]

MOST_NUMBERS = 1000
NUMBER_MARK = re.compile("[\U000f0000-\U000ffffd]")
QUESTION_MARK = re.compile("[\U00100000-\U0010fffd]")
BREAKS, MATHS = ("softbreak", "hardbreak"), ("math_inline", "math_block")
# The applet fills these in itself.
CONTENTS, PARAMETERS = "{{ contents }}", "{{ parameters }}"
_MARK = re.compile(f"({NUMBER_MARK.pattern}|{QUESTION_MARK.pattern})")
_MARKED = re.compile(
    r"\{\{(?P<inside>(?:[^{}`$\n]|\n(?![ \t]*\n)){0,300})\}\}"
    r"|\\?\[ {0,3}[?？]{1,3} {0,3}\\?\](?!\((?:[^()\s]*[./?#=][^()\s]*)\))"
)
_CODE = ("code_inline", "fence", "code_block")


@dataclass(frozen=True)
class Mark:
    """What a private character stands for. A question's mark has no `braces`."""

    source: str
    line: int
    braces: Braces | None = None


@dataclass
class Parsed:
    """Every inline token, and each of its children, has its line in `meta`."""

    tokens: Text = ()
    marks: dict[str, Mark] = field(default_factory=dict)


def parse(
    text: str, path: Path = Path(), first_line: int = 1, *, has_scene: bool = False
) -> Parsed:
    """Every pair of braces is understood, or a `Fault` is raised."""
    if found := _MARK.search(text):
        line = first_line + text.count("\n", 0, found.start())
        raise Fault(path, line, f"The character U+{ord(found[0]):X} has no meaning. Remove it.")
    marked, marks, lines = _marked(text, first_line)
    parsed = Parsed(tuple(_markdown().parse(marked)))
    for token in _with_lines(parsed.tokens, lines):
        if token.type == "link_open":
            token.attrs["href"] = links.as_meant(str(token.attrs["href"]))
        _check_braces(token, path)
        for name, value in token.attrs.items():
            token.attrs[name] = _settled(str(value), token, marks, parsed, path, has_scene)
        if token.type != "inline":
            token.content = _settled(token.content, token, marks, parsed, path, has_scene)
    for mark in (one for one in marks.values() if one.line):
        why = (
            "stands where Markdown shows nothing, such as a cell more than its table's heading has"
        )
        raise Fault(path, mark.line, f"{mark.source} {why}.")
    return parsed


def walk(tokens: Sequence[Token]) -> Iterator[Token]:
    for token in tokens:
        yield token
        yield from walk(token.children or ())


def marks_in(tokens: Sequence[Token], kind: re.Pattern[str] = NUMBER_MARK) -> list[str]:
    texts = (
        f"{'' if one.children is not None else one.content}{one.attrs.get('href', '')}"
        for one in walk(tokens)
    )
    return kind.findall("".join(texts))


def _marked(text: str, line: int) -> tuple[str, dict[str, Mark], list[int]]:
    """With the true number of each line, since braces may hold a line break."""
    pieces, marks, lines, at = [], dict[str, Mark](), [line], 0
    for found in (*_MARKED.finditer(text), None):
        pieces.append(before := text[at : found.start() if found else None])
        lines += range(line + 1, (line := line + before.count("\n")) + 1)
        if found:
            pieces.append(chr(len(marks) + (0x100000 if found["inside"] is None else 0xF0000)))
            marks[pieces[-1]] = Mark(found[0], line)
            line, at = line + found[0].count("\n"), found.end()
    return "".join(pieces), marks, lines


def _with_lines(tokens: Text, lines: list[int]) -> Iterator[Token]:
    index = 0
    for token in tokens:
        index = token.map[0] if token.map else index
        for one in walk([token]):
            one.meta["line"] = lines[min(index, len(lines) - 1)]
            yield one
            index += one.type in BREAKS or (one.type == "math_inline" and one.content.count("\n"))


def _check_braces(token: Token, path: Path) -> None:
    text = token.content if token.type == "text" else ""
    if "{{" in text or ("}}" in text and text.count("}") > text.count("{")):
        word = re.search(r"\S*\{\{.*|\S*\}\}.*", _MARK.sub("…", text))
        raise Fault(
            path,
            token.meta["line"],
            f"The braces in {quoted(word and word[0])} do not pair up. A number has two on each "
            "side, as in {{peak}}. To show braces as they are, put them between `backticks`.",
        )


def _settled(
    text: str, token: Token, marks: dict[str, Mark], parsed: Parsed, path: Path, has_scene: bool
) -> str:
    """With the source put back where the braces are LaTeX's own, or mere code."""

    def settle(found: re.Match[str]) -> str:
        mark = parsed.marks.get(found[0]) or marks[found[0]]
        marks[found[0]] = Mark(mark.source, 0)
        if QUESTION_MARK.match(found[0]):
            if token.type == "code_inline":
                return mark.source
        elif mark.source in (CONTENTS, PARAMETERS) or (
            token.type in (*MATHS, *_CODE)
            and not _is_number(mark.source[2:-2], text[: found.start()][-30:], token, has_scene)
        ):
            return mark.source
        elif len(parsed.marks) > MOST_NUMBERS:
            raise Fault(path, mark.line, f"A page has up to {MOST_NUMBERS:,} numbers.")
        else:
            mark = Mark(mark.source, mark.line, _read(mark, path, token, has_scene))
        parsed.marks[found[0]] = mark
        return found[0]

    return _MARK.sub(settle, text)


def _is_number(inside: str, before: str, token: Token, has_scene: bool) -> bool:
    """LaTeX has double braces too, as in x^{{n}} and in \\frac{{\\partial c}}{{\\partial t}}."""
    if re.search(r"\\(?![_*])", inside):
        return False
    if re.fullmatch(r" *[-−]?[\d.,]+(e[-+]?\d+)?( [^\W\d]\w*( \w+=\S+)*)? *", inside):
        return True
    is_argument = token.type in _CODE or re.search(r"(?:[_^}]|\\[a-zA-Z]+ ?)$", before)
    has_word = re.search(r"[a-z]{4}(?![a-z]*\()|c0", inside)
    if not has_scene:
        return bool(has_word and not is_argument)
    is_word = re.fullmatch(r"[A-Za-z]\w*( \w+=\S+)*", inside)
    return bool(is_word or has_word or (not is_argument and re.search(r"[*/=]", inside)))


def _read(mark: Mark, path: Path, token: Token, has_scene: bool) -> Braces:
    try:
        braces = read_braces(mark.source[2:-2])
    except ValueError as error:
        latex = " If these braces are LaTeX’s, put a space between them." * (token.type in MATHS)
        raise Fault(path, mark.line, f"{mark.source} is not understood. {error}{latex}") from None
    if braces.needs_scene and not has_scene:
        raise Fault(path, mark.line, f"{mark.source} needs a “scene” in the header.")
    return braces


@cache
def _markdown() -> MarkdownIt:
    markdown = markdown_with_maths(lambda *_: "")
    markdown.block.ruler.before("paragraph", "answered", _answered, {"alt": ["paragraph"]})
    markdown.normalizeLink = _address  # type: ignore[method-assign]
    return markdown


def _address(url: str) -> str:
    pieces = _MARK.split(url)
    return "".join(one if index % 2 else normalizeLink(one) for index, one in enumerate(pieces))


def _answered(state: StateBlock, line: int, _end: int, silent: bool) -> bool:
    """A line at the margin ends a question that has its answer. Markdown would let it run on."""
    if not silent or state.sCount[line] or not state.blkIndent:
        return False
    start = state.bMarks[state.line] + state.tShift[state.line]
    asked = state.src[start : state.bMarks[line]] if line - state.line < 100 else ""
    following = state.src[state.bMarks[line] : state.eMarks[line]]
    *before, tail = NUMBER_MARK.split(asked)
    if not before or "?" in tail or ("?" in following and "?" not in asked):
        return False
    item = next(one for one in reversed(state.tokens) if one.type == "list_item_open")
    first = state.getLines(item.map[0], item.map[0] + 1, 0, False) if item.map else ""
    return bool(QUESTION_MARK.search(first)) and not whole_unit(following)
