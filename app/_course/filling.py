"""Putting numbers in the place of their marks."""

import re
from collections.abc import Callable, Iterator, Sequence

from markdown_it.token import Token

from app._tutorial.tokens import MATHS, NUMBER_MARK, Text

# For a mark: its digits, and whether they stand out.
Digits = Callable[[str], tuple[str, bool]]


def filled(tokens: Sequence[Token], digits: Digits) -> Text:
    return tuple(new for token in tokens for new in _filled(token, digits))


def _filled(token: Token, digits: Digits) -> Iterator[Token]:
    def plain(text: object) -> str:
        return NUMBER_MARK.sub(lambda mark: digits(mark[0])[0], str(text))

    def latex(mark: re.Match[str]) -> str:
        text = re.sub(r"e\+?(-?\d+)", r"\\times10^{\1}", digits(mark[0])[0].replace("−", "-"))
        # There the double braces have also held a command's argument together.
        is_argument = re.search(r"(?:[_^}]|\\(?:[dt]?frac|sqrt))$", mark.string[: mark.start()])
        return f"{{{text}}}" if is_argument and len(text) > 1 else text

    if token.type == "text" and NUMBER_MARK.search(token.content):
        for piece in re.split(f"({NUMBER_MARK.pattern})", token.content):
            text, is_bold = digits(piece) if NUMBER_MARK.match(piece) else (piece, False)
            yield from [Token("strong_open", "strong", 1)] * is_bold
            yield token.copy(content=text)
            yield from [Token("strong_close", "strong", -1)] * is_bold
    elif token.children or token.attrs or NUMBER_MARK.search(token.content):
        content = "" if token.type == "inline" else token.content
        yield token.copy(
            content=NUMBER_MARK.sub(latex, content) if token.type in MATHS else plain(content),
            attrs={name: plain(value).replace("−", "-") for name, value in token.attrs.items()},
            children=token.children and list(filled(token.children, digits)),
        )
    else:
        yield token
