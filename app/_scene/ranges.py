"""The values that are known only as ranges, and how a range is typed."""

import math
import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field

from app._curves.cuts import Span
from app._numbers import answer, exact, rounded
from app._words import quoted
from solvers._units.spellings import read_unit, split_unit, times
from solvers._units.typed import NUMBER, is_endless, plain_digits, read_number

MOST_RANGES = 12
_LONGEST = 100
_LEAD = re.compile(r"^(?:from|between) +", re.IGNORECASE)
_BETWEEN = re.compile(r" *(?:\.{2,3}|…|[–—~-]|(?<![a-z])(?:to|and)(?![a-z])) *", re.IGNORECASE)


@dataclass(frozen=True)
class Ranges:
    """The `ends` are the 5th and 95th percentiles, by role or by x, t and limit."""

    ends: Mapping[str, Span] = field(default_factory=dict)
    # Only a fit gives these.
    correlations: Mapping[tuple[str, str], float] = field(default_factory=dict)

    def __bool__(self) -> bool:
        return bool(self.ends)

    def without(self, roles: Collection[str]) -> "Ranges":
        if self.ends.keys().isdisjoint(roles):
            return self
        ends = {role: span for role, span in self.ends.items() if role not in roles}
        pairs = self.correlations.items()
        return Ranges(ends, {pair: r for pair, r in pairs if ends.keys() >= {*pair}})

    def joined(self, others: "Ranges") -> "Ranges":
        """The `others` replace those of the same roles."""
        kept = self.without(others.ends)
        ends = {**kept.ends, **others.ends}
        if len(ends) > MOST_RANGES:
            raise ValueError(f"Up to {MOST_RANGES} values can have a range. Remove one first.")
        return Ranges(dict(sorted(ends.items())), {**kept.correlations, **others.correlations})

    def correlations_in_link(self) -> str:
        return ";".join(f"{a}:{b}:{exact(r)}" for (a, b), r in self.correlations.items())

    def with_correlations(self, text: str) -> "Ranges":
        """As `correlations_in_link` writes them."""
        found = {}
        for item in text.split(";", MOST_RANGES**2):
            *pair, number = item.split(":")
            if not len(pair) == len(self.ends.keys() & pair) == 2:
                raise ValueError(f"{quoted(item)} does not name two values that have ranges.")
            if abs(r := read_number(number)) > 1:
                raise ValueError(f"A correlation is from −1 to 1, not {exact(r)}.")
            found[pair[0], pair[1]] = r
        return Ranges(self.ends, found)

    def digits(self) -> int:
        """How many digits of an answer are worth showing."""
        widths = ((high - low) / max(high, -low) for low, high in self.ends.values())
        widest = max(widths, default=0)
        return 2 if widest > 0.1 else 3 if widest > 0.01 else 4

    def written(self, value: float, digits: int = 0) -> str:
        """An answer with at least those digits. More would hide that the inputs are unsure."""
        return rounded(value, max(digits, self.digits())) if self else answer(value, digits)


def middle(ends: Span) -> float:
    """The median, which is the value that the curves are drawn for."""
    low, high = ends
    return float(f"{math.sqrt(low * high) if low > 0 else (low + high) / 2:.12g}")


def centred_on(ends: Span, value: float) -> Span | None:
    """A range as wide as this one around another value, if there is such a range."""
    (low, high), old = ends, middle(ends)
    if math.isclose(old, value, rel_tol=1e-11):
        return ends
    if low >= 0:
        return (times(low, value / old), times(high, value / old)) if value > 0 else None
    half = (high - low) / 2
    centre = math.hypot(value, half) if value > half else value
    return float(f"{centre - half:.14g}"), float(f"{centre + half:.14g}")


def in_link(ends: Span) -> str:
    return "..".join(map(exact, ends))


def in_words(ends: Span) -> str:
    """With more than three digits only if it takes them to tell the ends apart."""
    digits = next((d for d in (3, 4, 5, 6) if len({rounded(end, d - 1) for end in ends}) > 1), 9)
    return " to ".join(rounded(end, digits) for end in ends)


def split_range(typed: str) -> tuple[str, str] | None:
    """The ends of a text such as 3 to 12 m/d, each with its unit. A single value has none."""
    if len(typed) > _LONGEST or _is_value(typed):
        return None
    if re.search(r"\d.*(±|\+/?-) *[\d.]", typed):
        raise ValueError(
            f"{quoted(typed)} could mean one standard deviation or two. Give the ends of the "
            "range, such as 3 to 12."
        )
    text = _LEAD.sub("", typed.strip().strip("[]()"))
    cuts = ((text[: one.start()], text[one.end() :]) for one in _BETWEEN.finditer(text))
    for low, high in cuts:
        if _is_value(low) and is_endless(high):
            raise ValueError("A range needs two finite ends.")
        if _is_value(low) and NUMBER.match(plain_digits(high)):
            unit = split_unit(high)[1]
            low = _with_power_of(high, low)
            return f"{low} {unit}" if unit and not split_unit(low)[1] else low, high
    return None


def _with_power_of(high: str, low: str) -> str:
    """In 1 to 5e-4 the power of ten is for both ends, since they would else be out of order."""
    (first, unit), second = split_unit(low), plain_digits(split_unit(high)[0])
    power = re.search(r"[eE]-\d+$", second)
    if unit or not power or re.search("[eE]", plain_digits(first)):
        return low
    return first + power[0] if read_number(first) > read_number(second) else low


def _is_value(typed: str) -> bool:
    number, unit = split_unit(typed)
    return read_unit(unit) is not None if unit else bool(NUMBER.fullmatch(plain_digits(number)))
