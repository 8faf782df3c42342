"""The reader's questions, and the wording that its notes and refusals share."""

from solvers._observations.cells import Row
from solvers._wording import quoted


class AmbiguityError(ValueError):
    """A file can be read in several ways. Pass one of `choices` as the argument `option`.

    `choices` maps each value, as text, to its meaning. It is empty if the answer is a number,
    such as the sampling interval [T].

    >>> from solvers import DataFile
    >>> try:
    ...     DataFile(b"1\\t1,250\\n2\\t2,500").read()
    ... except AmbiguityError as error:
    ...     print(error.option, list(error.choices))
    decimal ['.', ',']
    """

    def __init__(self, question: str, option: str, choices: dict[str, str], hint: str = "") -> None:
        super().__init__(question, option, choices, hint)
        self.question, self.option, self.choices = question, option, choices
        self._hint = hint

    def __str__(self) -> str:
        ways = (f"{self.option}={value!r} for {meaning}" for value, meaning in self.choices.items())
        return f"{self.question} Pass {self._hint or ' or '.join(ways)}."


def listed(items: list[str], most: int = 3) -> str:
    return ", ".join(items[:most]) + (", and others" if len(items) > most else "")


def plural(count: int, noun: str) -> str:
    return f"1 {noun}" if count == 1 else f"{count:,} {noun}s"


def skip_notes(rows: list[Row], which: str) -> list[str]:
    if not rows:
        return []
    shown = listed([f"line {row.line} {quoted(row.text)}" for row in rows[:4]])
    return [f"Skipped {plural(len(rows), 'row')} {which}: {shown}."]
