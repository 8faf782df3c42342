"""The pictures and data files that a page names. They travel inside it, and have no address."""

import re
from pathlib import Path
from urllib.parse import unquote

from app._words import quoted

BUILT_IN = Path(__file__).resolve().parents[2] / "tutorial"
_MOST_BYTES = 2 * 2**20
_PICTURES = {
    ".png": "png",
    ".jpg": "jpeg",
    ".jpeg": "jpeg",
    ".gif": "gif",
    ".svg": "svg+xml",
    ".webp": "webp",
}
# A page or a course file may hold answers.
_NEVER = (".md", ".yaml", ".yml")


def is_inside(path: Path, root: Path) -> bool:
    """Also once every symbolic link has been followed."""
    return path.resolve().is_relative_to(root.resolve())


def find(page: Path, root: Path, name: str) -> Path:
    """Beside the page, or else from the top of its folder or of the built-in tutorial."""
    if re.match(r"[a-zA-Z][\w+.-]*:|[/\\]", name) or "\0" in unquote(name):
        raise ValueError(f"{quoted(name)} is not a file in the course’s folder.")
    for folder, top in ((page.parent, root), (root, root), (BUILT_IN, BUILT_IN)):
        try:
            path = (folder / unquote(name)).resolve()
            if not (is_inside(path, top) and path.is_file()):
                continue
            is_hidden = any(part.startswith(".") for part in path.relative_to(top.resolve()).parts)
            if is_hidden or path.suffix.lower() in _NEVER:
                raise ValueError(f"{quoted(name)} is of a kind that is never handed out.")
            if path.stat().st_size > _MOST_BYTES:
                raise ValueError(f"{quoted(name)} is larger than {_MOST_BYTES >> 20} MB.")
            return path
        except (OSError, RuntimeError):
            continue
    raise ValueError(f"There is no file {quoted(name)} in the course’s folder.")


def content_of(path: Path) -> bytes:
    try:
        return path.read_bytes()
    except OSError as error:
        raise ValueError(f"{quoted(path.name)} cannot be read: {error.strerror}.") from None


def picture(page: Path, root: Path, name: str) -> tuple[Path, str]:
    """Its file and its media type."""
    path = find(page, root, name)
    if path.suffix.lower() not in _PICTURES:
        raise ValueError(f"A picture is one of {', '.join(_PICTURES)}, and {quoted(name)} is not.")
    return path, f"image/{_PICTURES[path.suffix.lower()]}"
