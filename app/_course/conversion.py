"""The unit in which a number is shown: the one that a reader takes it to be in, or none at all."""

import math
import re
from collections.abc import Iterable
from typing import Any, NamedTuple

from app._course.arithmetic import Value
from app._course.dimensions import Dimension, in_words
from app._parameters.units import UNIT_KEYS, Units
from app._tutorial.surroundings import Surroundings
from app._tutorial.unit_words import UnitWords
from app._words import listed, quoted
from solvers._units.spellings import ratio

# Of these, a unit says at once which units of length, time and concentration go with it.
_TELLING = ("L", "T", "M/L³", "L²", "L/T", "L²/T", "1/T")


class Shown(NamedTuple):
    """What a number in the scene's unit is multiplied by, and the unit that it is in then."""

    factor: float
    name: str
    unit: Any
    # Whether that unit stands right beside it.
    is_written: bool = False


class Converter:
    """For the numbers of one page. Its methods raise a ValueError, with the likely mend."""

    def __init__(self, units: Units) -> None:
        # For those that the scene does not name, the page has to keep to the first that it writes.
        self._units = self._assumed = units

    def shown(self, value: Value, beside: Surroundings, *, is_answer: bool) -> Shown:
        shown = self._shown(value, beside, is_answer)
        for factor in (*value.factors, math.prod(value.factors)) if shown.factor != 1 else ():
            if abs(factor / shown.factor - 1) < 0.02:
                raise ValueError(
                    f"is converted to {shown.name} twice. Leave the factor out, since the unit "
                    "beside the braces converts it."
                )
        return shown

    def _shown(self, value: Value, beside: Surroundings, is_answer: bool) -> Shown:
        dimension, written = value.dimension, beside.unit
        own = Shown(
            1.0, value.unit_name or dimension.name(self._units), dimension.real(self._units)
        )
        bare = re.escape(own.name.removeprefix("("))
        is_own = own.name and re.match(rf"{bare}(?![\w/^·⁻])", beside.following)
        if is_own and len(own.name) >= len(written.written if written else ""):
            return self._agreeing(own._replace(is_written=True), own, beside, is_answer)
        if own.unit is None:
            return self._unconverted(dimension, own, beside, is_answer)
        if written and (found := _converted(own, [written])):
            return self._agreeing(found[0]._replace(is_written=True), own, beside, is_answer)
        if len(named := _converted(own, beside.named)) > 1:
            units = listed([one.name for one in named], "or")
            raise ValueError(f"could be in {units}. Write its unit right after the braces.")
        # Freundlich's coefficient is written with all sorts of units, which do not convert.
        is_whole = all(power == round(power) for power in dimension)
        is_loose = not is_answer and (beside.is_operand or not any(dimension) or not is_whole)
        if written and not is_loose and (written.name or any(dimension)):
            raise ValueError(self._mismatch(dimension, written))
        word = re.match(r"[^\W\d]\S*", beside.following)
        if is_answer and any(dimension) and word and not (word[0] == "in" and named):
            raise ValueError(self._mismatch(dimension, UnitWords(word[0])))
        if named:
            return named[0]
        for unknown in beside.named if is_answer and any(dimension) else ():
            if not unknown.name:
                raise ValueError(self._mismatch(dimension, unknown))
        for other in () if is_loose else _converted(own, beside.doubtful):
            if other.factor != 1:
                raise ValueError(
                    f"is {in_words(dimension, self._units)}, but the page also speaks of "
                    f"{other.name}. Write the unit that you mean right after the braces."
                )
        return own._replace(name=own.name if any(dimension) else "")

    def _agreeing(self, shown: Shown, own: Shown, beside: Surroundings, is_answer: bool) -> Shown:
        named = _converted(own, beside.named) if is_answer else []
        if named and not any(math.isclose(one.factor, shown.factor) for one in named):
            raise ValueError(
                f"is followed by {shown.name}, but its question asks for {named[0].name}. "
                "Write one unit in both places."
            )
        return shown

    def _unconverted(
        self, dimension: Dimension, own: Shown, beside: Surroundings, is_answer: bool
    ) -> Shown:
        """The scene lacks a real unit for it."""
        keys = [key for key, which in UNIT_KEYS.items() if getattr(dimension, which)]
        mend = f"Give the scene real units, with {listed(keys)} in its link."
        written = [beside.unit] if beside.unit and beside.unit.name else []
        if written and is_answer:
            raise ValueError(f"cannot be converted to {written[0].written}. {mend}")
        for words in written or beside.named if dimension.symbol in _TELLING else ():
            assumed = self._assumed.completed_by(dimension.symbol or "", f"1 {words.name}")
            factor = ratio(dimension.real(assumed), words.unit)
            is_free = any(getattr(self._units, UNIT_KEYS[key]) for key in keys) and not factor
            if (factor and not math.isclose(factor, 1)) or (
                is_free and written and not beside.is_operand
            ):
                raise ValueError(
                    f"stands beside {words.written}, but is {in_words(dimension, assumed)} by the "
                    f"rest of the page. {mend}"
                )
            self._assumed = assumed if factor else self._assumed
        return own._replace(name="")

    def _mismatch(self, dimension: Dimension, written: UnitWords) -> str:
        own, name = in_words(dimension, self._units), dimension.name(self._units)
        mend = f"Write {name}, or another unit of that kind." if name else "Leave the unit out."
        if written.name:
            return f"is {own}, which cannot be converted to {written.written}. {mend}"
        return (
            f"is {own}, and {quoted(written.written)} is not a unit that it can be converted to. "
            f"Write {name}, or a unit such as those under Units…, right after the braces."
        )


def _converted(own: Shown, units: Iterable[UnitWords]) -> list[Shown]:
    """Those of its kind, each size once."""
    found: dict[str, Shown] = {}
    for words in units:
        if factor := ratio(own.unit, words.unit):
            size = f"{factor:.12g}"
            found.setdefault(size, Shown(1.0 if size == "1" else factor, words.written, words.unit))
    return list(found.values())
