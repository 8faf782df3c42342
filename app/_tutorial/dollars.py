"""Which dollar signs enclose a formula. The page and the exports have to agree on that."""

import re
from collections.abc import Callable
from typing import Any

from markdown_it import MarkdownIt
from markdown_it.rules_inline import StateInline
from mdit_py_plugins.dollarmath import dollarmath_plugin

# The next dollar starts a word, so it cannot close a formula: "$5 or $10". The amount may be
# the mark of a number in braces.
_PRICE = re.compile(r"\$[\d\U000f0000-\U000ffffd][^$]*\s\$[^\s.,;:)]")


def markdown_with_maths(renderer: Callable[[str, dict[str, Any]], str]) -> MarkdownIt:
    """It has tables too, and takes HTML as text."""
    markdown = MarkdownIt("commonmark", {"html": False}).enable("table")
    markdown.use(dollarmath_plugin, renderer=renderer, allow_labels=False)
    markdown.inline.ruler.before("math_inline", "price", _price)
    return markdown


def _price(state: StateInline, silent: bool) -> bool:
    if not _PRICE.match(state.src, state.pos):
        return False
    if not silent:
        state.pending += "$"
    state.pos += 1
    return True
