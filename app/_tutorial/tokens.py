"""Markdown as markdown-it's tokens, with one private character in place of each number and [?].

Markdown then cannot take what is in braces for emphasis or for the edge of a table's cell, and a
number is filled in the same way in a sentence, a formula or a link.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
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
    tokens, reader = tuple(_markdown().parse(marked)), _MarkReader(marks, path, has_scene)
    for token in _with_lines(tokens, lines):
        if token.type == "link_open":
            token.attrs["href"] = links.as_meant(str(token.attrs["href"]))
        _check_braces(token, path)
        token.attrs = {name: reader.read(str(value), token) for name, value in token.attrs.items()}
        if token.type != "inline":
            token.content = reader.read(token.content, token)
    for lost in (mark for sign, mark in marks.items() if sign not in reader.met):
        example = "such as a cell more than its table’s heading has"
        raise Fault(
            path, lost.line, f"{lost.source} stands where Markdown shows nothing, {example}."
        )
    return Parsed(tokens, reader.kept)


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


@dataclass
class _MarkReader:
    """Only the token in which a mark ends up tells what it is."""

    marks: dict[str, Mark]
    path: Path
    has_scene: bool
    met: set[str] = field(default_factory=set)
    kept: dict[str, Mark] = field(default_factory=dict)

    def read(self, text: str, token: Token) -> str:
        """With the source put back where the braces are LaTeX's own, or mere code."""
        return _MARK.sub(lambda found: self._settled(found, token), text)

    def _settled(self, found: re.Match[str], token: Token) -> str:
        mark, before = (
            self.marks[found[0]],
            found.string[max(found.start() - 30, 0) : found.start()],
        )
        self.met.add(found[0])
        if QUESTION_MARK.match(found[0]):
            if token.type == "code_inline":
                return mark.source
            self.kept[found[0]] = mark
        elif mark.source in (CONTENTS, PARAMETERS) or (
            token.type in (*MATHS, *_CODE)
            and not _is_number(mark.source[2:-2], before, token, self.has_scene)
        ):
            return mark.source
        else:
            self.kept[found[0]] = replace(mark, braces=self._braces(mark, token))
        return found[0]

    def _braces(self, mark: Mark, token: Token) -> Braces:
        if len(self.kept) >= MOST_NUMBERS:
            raise Fault(self.path, mark.line, f"A page has up to {MOST_NUMBERS:,} numbers.")
        try:
            braces = read_braces(mark.source[2:-2])
        except ValueError as error:
            latex = " If these braces are LaTeX’s, put a space between them."
            why = f"is not understood. {error}{latex * (token.type in MATHS)}"
            raise Fault(self.path, mark.line, f"{mark.source} {why}") from None
        if braces.needs_scene and not self.has_scene:
            raise Fault(self.path, mark.line, f"{mark.source} needs a “scene” in the header.")
        return braces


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
