"""What a link in a page leads to."""

import re
from urllib.parse import unquote

# An address of the author's own computer is of no use to a student, but its scene is.
_OWN_COMPUTER = re.compile(r"https?://(?:localhost|127\.0\.0\.1|\[::1\]|%5B::1%5D)[^?]*(?=\?)")
_PLACE = re.compile(r"(?<=[?&])(?:page|variant|present)=[^&#]*&?")


def without_place(link: str) -> str:
    """A copied link also says which page was open, and that is no part of its scene."""
    return _PLACE.sub("", link).removesuffix("&")


def as_meant(target: str) -> str:
    """Only a link that was copied has a `format`. One written by hand may well name a page."""
    target = target[found.end() :] if (found := _OWN_COMPUTER.match(target)) else target
    is_copied = target.startswith("?") and re.search(r"[?&]format=", target)
    return without_place(target) if is_copied else target


def linked_page(target: str) -> str:
    """The name of the page that a link leads to, if it leads to one."""
    found = re.fullmatch(r"(?:[^:?#/]+/)*([^:?#/]+)\.md", target)
    return unquote(found[1]) if found else ""
