"""Taking tokens apart, so that each part is whole Markdown again."""

from collections.abc import Iterator, Sequence

from markdown_it.token import Token

from app._tutorial.tokens import BREAKS, Text


def stretch(tokens: Sequence[Token], start: int, end: int | None = None) -> Text:
    """What is open at either end, such as a list or bold type, is opened and closed in it."""
    end = len(tokens) if end is None else end
    if start >= end:
        return ()
    opening, inner = _open_at(tokens, start), list(tokens[start:end])
    while inner and opening and inner[0].nesting < 0:
        del inner[0], opening[-1]
    kept = [*opening, *inner]
    while kept and kept[-1].nesting > 0:
        kept.pop()
    return (*kept, *map(_closing, reversed(_open_at(kept, len(kept)))))


def spans(tokens: Sequence[Token], kind: str, level: int) -> Iterator[tuple[int, int]]:
    """The start and the end of each element of a kind, such as "list_item", at that depth."""
    start = 0
    for index, token in enumerate(tokens):
        if token.level == level and token.type == f"{kind}_open":
            start = index
        elif token.level == level and token.type == f"{kind}_close":
            yield start, index + 1


def inline(children: Sequence[Token]) -> Text:
    """A run of words that is no paragraph, without the spaces and breaks at its ends."""
    kept = [one for one in children if one.type != "text" or one.content]
    for end, strip in ((0, str.lstrip), (-1, str.rstrip)):
        while kept and (kept[end].type in BREAKS or _is_blank(kept[end])):
            kept.pop(end)
        if kept and kept[end].type == "text":
            kept[end] = kept[end].copy(content=strip(kept[end].content))
    meta = kept[0].meta if kept else {}
    return (Token("inline", "", 0, children=kept, meta=meta),) if kept else ()


def paragraph(children: Sequence[Token]) -> Text:
    opening = Token("paragraph_open", "p", 1, block=True)
    return (opening, *words, _closing(opening)) if (words := inline(children)) else ()


def as_blocks(tokens: Sequence[Token]) -> Text:
    """The inside of a list's item, whose paragraphs would otherwise run together."""
    return tuple(one.copy(hidden=False) if one.level == 2 else one for one in tokens)


def around(children: Sequence[Token], mark: str) -> tuple[Text, Text]:
    """What stands before and after a mark in the words of a paragraph."""
    at = next(index for index, one in enumerate(children) if mark in one.content)
    before, _, after = children[at].content.partition(mark)
    halves = [children[at].copy(content=text) for text in (before, after)]
    if children[at].type != "text":
        # A formula cannot be cut, so it keeps a blank where the mark was.
        halves = [children[at].copy(content=f"{before}\\square {after}" if before or after else "")]
    kept = [one for one in halves if one.content.strip() or (one.content and one.type == "text")]
    pieces = [*children[:at], *kept, *children[at + 1 :]]
    middle = at + (halves[0] in kept[:1] and bool(halves[0].content))
    return stretch(pieces, 0, middle), stretch(pieces, middle)


def first_line(children: Sequence[Token], start: int = 0) -> tuple[Text, Text]:
    """Up to the first break from `start` on, and the rest."""
    breaks = (i for i in range(start, len(children)) if children[i].type in BREAKS)
    at = next(breaks, len(children))
    return stretch(children, 0, at), stretch(children, at + 1)


def _is_blank(token: Token) -> bool:
    return token.type == "text" and not token.content.strip()


def _open_at(tokens: Sequence[Token], index: int) -> list[Token]:
    stack: list[Token] = []
    for token in tokens[:index]:
        if token.nesting > 0:
            stack.append(token)
        elif token.nesting < 0:
            stack.pop()
    return stack


def _closing(opening: Token) -> Token:
    return opening.copy(type=opening.type.replace("_open", "_close"), nesting=-1, attrs={})
