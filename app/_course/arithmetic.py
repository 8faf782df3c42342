"""A formula's value and its dimension."""

import math
import operator
from collections.abc import Callable
from typing import Any, NamedTuple

from app._course.dimensions import Dimension, in_words
from app._parameters.units import Units
from app._tutorial.formula import Amount, Formula, Word
from solvers._units.spellings import ratio, read_unit

_OF_PURE_NUMBERS = {
    "exp": math.exp,
    "ln": math.log,
    "log10": math.log10,
    "erf": math.erf,
    "erfc": math.erfc,
}
_OF_ONE_KIND: dict[str, Any] = {
    "+": operator.add,
    "-": operator.sub,
    "min": min,
    "max": max,
    "abs": abs,
}


class Value(NamedTuple):
    """A number in the scene's units."""

    number: float
    dimension: Dimension
    # The plain numbers that it has been multiplied by, one of which may be a conversion by hand.
    factors: tuple[float, ...] = ()
    # The name that the page gives its unit, if it is a single word.
    unit_name: str = ""


def evaluate(formula: Formula, look_up: Callable[[Word], Value], units: Units) -> Value:
    """A ValueError says why there is none."""
    if isinstance(formula, Word):
        return look_up(formula)
    if isinstance(formula, Amount):
        return _amount(formula, units)
    operands = [evaluate(one, look_up, units) for one in formula.operands]
    try:
        value = _applied(formula.name, operands, units)
    except ZeroDivisionError:
        raise ValueError("It divides by 0.") from None
    except OverflowError:
        value = Value(math.inf, Dimension())
    if not math.isfinite(value.number):
        raise ValueError("It is not a finite number.")
    return value


def _amount(amount: Amount, units: Units) -> Value:
    if not amount.unit:
        return Value(amount.value, Dimension(), (amount.value,))
    unit = read_unit(amount.unit)
    # A density and a concentration are of one kind for Pint, so the usual one is tried first.
    for dimension in (Dimension.of_unit(unit), Dimension.of("M/M")):
        if factor := ratio(unit, dimension.real(units)):
            return Value(amount.value * factor, dimension)
    raise ValueError(f"The scene has no unit to which {amount.unit} can be converted.")


def _applied(name: str, operands: list[Value], units: Units) -> Value:
    first, last = operands[0], operands[-1]
    if name == "*":
        dimension = first.dimension.times(last.dimension)
        return Value(first.number * last.number, dimension, first.factors + last.factors)
    if name == "/":
        factors = (*first.factors, *(1 / factor for factor in last.factors))
        return Value(first.number / last.number, first.dimension.times(last.dimension, -1), factors)
    if name in _OF_ONE_KIND:
        # A plain 0 is 0 in any unit.
        first, *others = [one for one in operands if one.number or any(one.dimension)] or operands
        for other in (one for one in others if one.dimension != first.dimension):
            a, b = (in_words(one.dimension, units) for one in (first, other))
            raise ValueError(
                f"{name} needs values of one kind, but one is {a} and another {b}. "
                "A number takes its unit after it, as in x + 5 m."
            )
        number = _OF_ONE_KIND[name](*(one.number for one in operands))
        return Value(number, first.dimension, sum((one.factors for one in operands), ()))
    if name == "sqrt":
        name, last = "^", Value(0.5, Dimension())
    if any(last.dimension):
        what = "An exponent" if name == "^" else f"The value in {name}(…)"
        raise ValueError(f"{what} can have no unit, but it is {in_words(last.dimension, units)}.")
    try:
        if name == "^":
            dimension = Dimension().times(first.dimension, last.number)
            return Value(math.pow(first.number, last.number), dimension)
        return Value(_OF_PURE_NUMBERS[name](first.number), Dimension())
    except ValueError:
        raise ValueError(f"A root or a logarithm of {first.number:.3g} does not exist.") from None
