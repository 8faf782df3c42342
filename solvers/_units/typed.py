"""Numbers as people type them."""

import math
import re

from solvers._wording import quoted

NUMBER = re.compile(r"[+-]?([0-9]+[.,]?[0-9]*|[.,][0-9]+)([eE][+-]?[0-9]+)?")
_AMBIGUOUS = re.compile(r"[+-]?[1-9][0-9]{0,2},[0-9]{3}")
_ENDLESS = {"∞", "inf", "infinity", "none", "never", "forever", "for ever"}
_POWER = re.compile(r"(?:(?<=\d) ?[x×*·] ?|^)10(\^[+-]?\d+|⁻?[⁰¹²³⁴⁵⁶⁷⁸⁹]+)")
_NORMAL = str.maketrans("⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "-0123456789")


def plain_digits(typed: str) -> str:
    """With 2.5×10⁻⁴ or 2.5 x 10^-4 as 2.5e-4."""
    text = typed.strip().replace("−", "-")

    def as_exponent(power: re.Match[str]) -> str:
        return f"{'' if power.start() else 1}e{power[1].strip('^').translate(_NORMAL)}"

    return _POWER.sub(as_exponent, text, count=1)


def read_number(typed: object) -> float:
    """A finite number, with a decimal point or comma."""
    text = plain_digits(str(typed))
    if len(text) > 60 or not NUMBER.fullmatch(text):
        problem = f"{quoted(text)} is not a number." if text else "A number is needed."
        raise ValueError(f"{problem} Try 0.5 or 1e-5.")
    if _AMBIGUOUS.fullmatch(text):
        whole, decimal = text.replace(",", ""), text.replace(",", ".")
        raise ValueError(f"{quoted(text)} is ambiguous. Write {whole} or {decimal}.")
    value = float(text.replace(",", "."))
    if math.isinf(value):
        raise ValueError(f"{quoted(text)} is too large.")
    return value + 0.0


def is_endless(typed: str) -> bool:
    return typed.strip().lower() in _ENDLESS
