"""Sheets to print, one variant to a page, in an HTML file that holds no answer."""

from base64 import b64encode
from mimetypes import MimeTypes
from pathlib import Path

import jinja2

from app._course.export.answers import tolerance_note
from app._course.export.attachments import Attachments
from app._course.export.prose import Prose
from app._course.homework import Homework
from app._tutorial.maths import keep_punctuation, mathml

# A larger file is stored once, and a line of script gives it to every sheet.
_MOST_BYTES_TO_COPY = 20_000


def as_sheets(homework: Homework) -> bytes:
    files = Attachments(homework.attachment)
    # Python's own table, since the system's differs from one computer to the next.
    types = MimeTypes()
    types.add_type("image/webp", ".webp")  # It lacks this one before Python 3.13.

    shared: dict[str, str] = {}

    def embed(target: str) -> dict[str, str]:
        name, content = files.add(target)
        kind = types.guess_type(name)[0] or "application/octet-stream"
        address = shared.get(f"#{name}") or f"data:{kind};base64,{b64encode(content).decode()}"
        if len(content) > _MOST_BYTES_TO_COPY:
            shared[f"#{name}"], address = address, f"#{name}"
        return {"href": address, "download": name}

    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).parent),
        autoescape=True,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    html = environment.get_template("sheets.html").render(
        homework=homework, prose=Prose(_maths, embed), tolerance_note=tolerance_note, shared=shared
    )
    return keep_punctuation(html).encode()


def _maths(latex: str, display: bool) -> str:
    return mathml(latex, display=display)
