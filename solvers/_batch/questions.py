"""The choices that a reading has made so far, and the question that it stops at."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from solvers._observations.messages import AmbiguityError


@dataclass(frozen=True)
class BatchPreview:
    """The choices that `BatchFile` has met, by option, as far as it got. All values are text.

    >>> from solvers import BatchFile
    >>> preview = BatchFile(b"Ce (mg/L),qe\\n1,2\\n4,4\\n9,6").preview()
    >>> preview.chosen["columns"], "sorbed_unit" in preview.chosen, len(preview.possible["columns"])
    ('0,1', False, 2)
    """

    possible: dict[str, dict[str, str]] = field(default_factory=dict)
    """Each value with its meaning. For `columns`, it lists the single columns of numbers."""
    chosen: dict[str, str] = field(default_factory=dict)


class Interview:
    """Takes each option from the caller, or else from the file if that is certain, or else asks."""

    def __init__(self, options: Mapping[str, Any]) -> None:
        self.options = {name: value for name, value in options.items() if value is not None}
        self.preview = BatchPreview()
        self.notes: list[str] = []

    def offer(self, option: str, possible: dict[str, str]) -> Any:
        """The caller's answer, if there is one."""
        self.preview.possible[option] = possible
        return self.options.get(option)

    def settle(self, option: str, text: object) -> None:
        self.preview.chosen[option] = str(text)

    def only(self, option: str, question: str, likely: list[str], *, is_sure: bool = True) -> str:
        """The one `likely` value among those that were offered."""
        if len(likely) == 1 and is_sure:
            return likely[0]
        possible = self.preview.possible[option]
        raise AmbiguityError(question, option, {value: possible[value] for value in likely})
