"""Markdown as the page's HTML, with its maths as MathML. HTML in the text stays text."""

import base64
import re
from collections.abc import Callable
from functools import cache
from html import escape
from typing import Any
from urllib.parse import quote

from markdown_it import MarkdownIt

from app._tutorial import attachments
from app._tutorial.course import Course
from app._tutorial.dollars import markdown_with_maths
from app._tutorial.links import linked_page
from app._tutorial.maths import keep_punctuation, mathml
from app._tutorial.page import Page
from app._tutorial.surroundings import flat
from app._tutorial.tokens import Text

# Options that speak of the others have to stay behind them.
_IN_ORDER = re.compile(r"(?i)\b(all|none|both|neither) of (these|them|the above)")


def render(page: Page, text: Text) -> str:
    """A part of the page's text, with its numbers filled in."""
    return _markdown().renderer.render(text, _markdown().options, {"page": page})


def titled(page: Page, body: str) -> str:
    body = keep_punctuation(body)
    # No line breaks between a number and its unit.
    body = re.sub(r"(\d|</strong>) (?=(?:c?m|[kmµ]?g|mL|[dhy])²?\b)", "\\1\u00a0", body)
    return f"<h2>{escape(page.title)}</h2>\n{body}"


def contents(course: Course) -> str:
    parts = []
    if course.notices:
        items = "".join(f"<li>{escape(fault)}</li>" for fault in course.notices)
        parts.append(f'<h3>Left out</h3><ul class="problem">{items}</ul>')
    for title, aim, names, _ in course.sections:
        items = "".join(
            f"<li>{'<small>Problem</small> ' * course.pages[name].is_problem}"
            f"{_page_link(name)}{escape(course.pages[name].title)}</a></li>"
            for name in names
            if name != "contents"
        )
        aim = f'<p class="aim">{escape(aim)}</p>' if aim else ""
        parts.append(
            f'<h3>{escape(title)}</h3>{aim}<ul class="contents">{items}</ul>' if items else ""
        )
    return "".join(parts)


def lesson(page: Page, filled: Callable[[Text], Text]) -> str:
    """A list of tick boxes is a prediction. What follows its scene waits until that is set."""

    def html(text: Text) -> str:
        return render(page, filled(text))

    if not (prediction := page.body.prediction):
        return html(page.body.whole)
    options = "".join(
        f'<label><input type="radio" name="prediction" value="{int(is_right)}">'
        f"<span>{html(words)}</span><template>{html(feedback)}</template></label>"
        for is_right, words, feedback in prediction.options
    )
    is_in_order = any(_IN_ORDER.search(flat(option.words)) for option in prediction.options)
    kind = "" if is_in_order else ' class="shuffled"'
    return (
        f"{html(page.body.task)}<fieldset{kind}><legend>Your prediction</legend>"
        f'{options}</fieldset><div id="try">{html(prediction.scene)}</div>'
        '<p id="verdict" role="status"></p>'
        f'<div id="explanation" hidden>{html(page.body.solution)}</div>'
    )


@cache
def _markdown() -> MarkdownIt:
    markdown = markdown_with_maths(_maths)
    markdown.add_render_rule("image", _picture)
    markdown.add_render_rule("link_open", _link)
    return markdown


def _maths(latex: str, options: dict[str, Any]) -> str:
    return mathml(latex, display=options["display_mode"])


def _picture(_renderer: Any, tokens: Any, index: int, _options: Any, context: Any) -> str:
    page, words = context["page"], escape(tokens[index].content)
    path, kind = attachments.picture(page.path, page.root, tokens[index].attrs["src"])
    content = attachments.content_of(path)
    if path.suffix == ".svg" and attachments.is_inside(path, attachments.BUILT_IN):
        # Inline it takes the page's font and colours. Any other is an image, which runs no script.
        return content.decode().replace("<svg ", f'<svg role="img" aria-label="{words}" ', 1)
    return f'<img alt="{words}" src="{_as_address(kind, content)}">'


def _link(_renderer: Any, tokens: Any, index: int, _options: Any, context: Any) -> str:
    page, target = context["page"], tokens[index].attrs["href"]
    if name := linked_page(target):
        return _page_link(name)
    if setting := re.fullmatch(r"#(\w+)=([\w.-]+)", target):
        return f'<a href="{target}" data-key="{setting[1]}" data-text="{setting[2]}">'
    if target.startswith("?"):
        return f'<a href="{escape(target)}" class="scene">'
    try:
        path = attachments.find(page.path, page.root, target)
        address = _as_address("application/octet-stream", attachments.content_of(path))
        return f'<a href="{address}" download="{escape(path.name)}">'
    except ValueError:
        return f'<a href="{escape(target)}" target="_blank" rel="noopener">'


def _as_address(kind: str, content: bytes) -> str:
    return f"data:{kind};base64,{base64.b64encode(content).decode()}"


def _page_link(name: str) -> str:
    return f'<a href="?page={quote(name)}" data-page="{escape(name)}">'
