"""The small picture of each model, which lies beside its page and has the same name."""

import re
from functools import cache

from app._tutorial.pages import built_in

# For a model that brings none: a front in a column.
_PLAIN = '<path class="curve" d="M4 10H24C36 10 36 36 48 36H68"/>'


@cache
def sketch(model: str) -> str:
    """The inside of an SVG of 72 by 40. Only built-in files count, since it goes in as markup."""
    paths = (
        one.path.with_suffix(".svg") for one in built_in().pages.values() if one.model == model
    )
    path = next((path for path in paths if path.is_file()), None)
    return re.sub(r"</?svg[^>]*>", "", path.read_text("utf-8")).strip() if path else _PLAIN
