"""An instructor's text as HTML that needs nothing of the applet."""

import re
from collections.abc import Callable, Sequence
from html import escape
from typing import Any
from urllib.parse import unquote, urlsplit

from markdown_it.token import Token

from app._tutorial.dollars import markdown_with_maths
from app._tutorial.tokens import Text

# Moodle and Canvas let MathJax look for \( and $$ in the finished page, where an entity hides
# nothing. It does not look across the edge of an element.
_DELIMITER = re.compile(r"[\\$]")


def plain(text: str) -> str:
    """HTML that shows `text` as it is."""
    return _DELIMITER.sub(r"<span>\g<0></span>", escape(text, quote=False))


def feedback(text: str) -> str:
    """One of the slips' sentences, in which K_d has a subscript."""
    return re.sub(r"_(\w)", r"<sub>\1</sub>", plain(text))


class Prose:
    """Formats differ in `maths`, which makes HTML of LaTeX that is displayed or not, and in
    `attach`, which takes in the file that a text names and gives the HTML attributes of a link
    to it. Of these a picture takes the address, `href`."""

    def __init__(
        self, maths: Callable[[str, bool], str], attach: Callable[[str], dict[str, str]]
    ) -> None:
        self._attach = attach
        self._markdown = markdown_with_maths(
            lambda latex, options: maths(latex.strip(), options["display_mode"])
        )
        self._markdown.add_render_rule("text", _text)
        # Moodle and Canvas take no style sheet.
        self._markdown.add_render_rule("table_open", lambda *_: _TABLE)

    def html(self, text: Text) -> str:
        tokens = _without_scenes(text)
        for index, token in enumerate(tokens):
            if token.children:
                # The tokens belong to the page, and every variant shares them.
                children = [child.copy(attrs={**child.attrs}) for child in token.children]
                self._settle_targets(children)
                tokens[index] = token.copy(children=children)
        return self._markdown.renderer.render(tokens, self._markdown.options, {})

    def _settle_targets(self, tokens: list[Token]) -> None:
        hidden = False
        for token in tokens:
            if token.type == "image" and (name := _file_name(token.attrs["src"])):
                token.attrs["src"] = self._attach(name)["href"]
            elif token.type == "link_open":
                hidden = token.hidden = _needs_applet(token.attrs["href"])
                if not hidden and (name := _file_name(token.attrs["href"])):
                    token.attrs.update(self._attach(name))
            elif token.type == "link_close":
                token.hidden = hidden


_TABLE = '<table border="1" cellpadding="6" style="border-collapse: collapse">\n'


def _text(_renderer: Any, tokens: Sequence[Token], index: int, *_: Any) -> str:
    return plain(tokens[index].content)


def _file_name(target: object) -> str | None:
    """The file that `target` names, which is empty for ?… and #…, or None if it is elsewhere."""
    address = urlsplit(str(target))
    return None if address.scheme or address.netloc else unquote(address.path)


def _needs_applet(target: object) -> bool:
    name = _file_name(target)
    return name is not None and (not name or name.endswith(".md"))


def _without_scenes(tokens: Text) -> list[Token]:
    """Without the paragraphs that only set a scene, and any item or list that this empties."""
    kept: list[Token] = []
    emptied = False
    for token in tokens:
        if kept and kept[-1].type == "paragraph_open" and _is_scene(token):
            emptied = True
        elif emptied and token.nesting == -1 and kept[-1].nesting == 1:
            kept.pop()
        else:
            emptied = False
            kept.append(token)
    return kept


def _is_scene(inline: Token) -> bool:
    tokens = [
        token
        for token in inline.children or []
        if token.tag not in ("em", "strong") and (token.type != "text" or token.content)
    ]
    return (
        [token for token in tokens if token.tag == "a"] == tokens[:1] + tokens[-1:]
        and bool(tokens)
        and str(tokens[0].attrs["href"]).startswith("?")
    )
