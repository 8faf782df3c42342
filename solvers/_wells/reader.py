"""The public way in to a table of monitoring wells."""

import os
from typing import Any

from solvers._wells.preview import WellsPreview
from solvers._wells.wells import Wells


class WellFile:
    """A file's `content`, and perhaps that of a second file with the wells' `places`."""

    def __init__(self, content: bytes, places: bytes = b"") -> None:
        self._content, self._places = content, places

    def read(self, **answers: Any) -> Wells:
        raise ValueError("Tables of wells cannot be read yet.")

    def preview(self, **answers: Any) -> WellsPreview:
        return WellsPreview(refusal="Tables of wells cannot be read yet.")


def read_wells(
    path: str | os.PathLike[str], places: str | os.PathLike[str] | None = None, **answers: Any
) -> Wells:
    """Read one analyte's results at a site's monitoring wells."""
    raise ValueError("Tables of wells cannot be read yet.")
