"""A forecast in words and numbers that are ready to show, on the page and in the report."""

import math
from decimal import ROUND_CEILING, ROUND_FLOOR, Context
from itertools import cycle, pairwise

from msgspec import Struct

from app._curves.cuts import negligible
from app._forecast.backwards import Solutions
from app._forecast.enquiry import Enquiry
from app._forecast.outcomes import Chance, Found, Percentiles
from app._numbers import answer, exact, rounded
from app._words import listed, lowered, sentence

_TIMES = ("peak_time", "first", "clean_up")


class Forecast(Struct):
    """A part that is still being calculated is empty."""

    # By the name of each answer, its 5% to 95% range.
    spans: dict[str, str]
    # The chance that the limit is ever passed at x.
    chance: str
    # A table of the answers under its headings, and what there is to say about it.
    rows: list[list[str]]
    remarks: list[str]
    troubles: list[str]
    # The answers that can be ranked, the chosen one, each range's share in it, and the upshot.
    rankable: list[tuple[str, str]]
    ranked: str
    bars: list[tuple[str, float]]
    advice: str
    # The same for the parameter that is sought, with its key and each value as a label and a text.
    seekable: list[tuple[str, str]]
    sought: str
    key: str
    values: list[tuple[str, str]]
    verdict: str


def summary(enquiry: Enquiry, found: Found, troubles: list[str]) -> Forecast:
    labels, search = _labels(enquiry), found.get("search")
    search = search and _on_the_safe_side(search, _digits(enquiry))
    cells = {name: _cells(enquiry, name, found[name]) for name in labels if name in found}
    bars = [(_group(enquiry, roles), round(s, 3)) for roles, s in found.get("ranking", {}).items()]
    control = enquiry.controls[enquiry.sought]
    return Forecast(
        {name: " to ".join(dict.fromkeys(own[::2])) for name, own in cells.items()},
        _percent(found["peak_chance"]) if "peak_chance" in found else "",
        _table(enquiry, labels, cells),
        _remarks(enquiry, found),
        troubles,
        [(name, labels[name]) for name in enquiry.rankable],
        enquiry.ranked,
        bars,
        _advice(bars),
        [(role, enquiry.controls[role].declared.label) for role in enquiry.seekable],
        enquiry.sought,
        control.name,
        [(_value(enquiry, v), exact(v)) for v in (search.values if search else [])],
        _verdict(enquiry, search) if search else "",
    )


def _labels(enquiry: Enquiry) -> dict[str, str]:
    is_steady = enquiry.uncertain.case.t == math.inf
    labels = {"here": "Steady c at x" if is_steady else "c at x and t", "peak": "Peak at x"}
    labels["peak_time"] = "Time of that peak"
    if enquiry.uncertain.limit:
        labels["first"] = "First above the limit"
        labels |= {} if enquiry.removal is None else {"clean_up": "Clean-up time"}
        labels["reach"] = "Plume ever reaches" if is_steady else "Plume at t reaches"
    return labels


def _cells(enquiry: Enquiry, name: str, values: Percentiles) -> list[str]:
    """With one more digit if it takes that to tell the ends apart."""
    uncertain = enquiry.uncertain
    cut, digits = uncertain.case.cut("breakthrough"), uncertain.ranges.digits()
    assert cut, "x stays in the column"
    nothing = min(negligible(cut), 1e-6 * (uncertain.limit or math.inf))
    nothing = max(nothing, cut.model.resolution() / 2) if name in ("here", "peak") else 0

    def written(value: float, digits: int) -> str:
        if value == math.inf and name in _TIMES:
            return "never" if name != "peak_time" else "∞"
        if 0 < abs(value) < nothing:
            return "≈ 0"
        is_exact = not (uncertain.ranges or cut.model.resolution())
        return answer(value) if is_exact else rounded(value, digits if uncertain.ranges else 3)

    differ = (d for d in (digits, digits + 1) if written(values.low, d) != written(values.high, d))
    digits = next(differ, digits)
    return [written(value, digits) for value in values]


def _table(
    enquiry: Enquiry, labels: dict[str, str], cells: dict[str, list[str]]
) -> list[list[str]]:
    has_ranges = bool(enquiry.uncertain.ranges)
    rows = [["", "5%", "50%", "95%", ""]] if has_ranges else []
    for name, label in labels.items():
        own = cells.get(name, ["…"] * 3)
        if name != "peak_time" or {*own} - {"∞", "…"}:
            dimension = "T" if name in _TIMES else "L" if name == "reach" else "M/L³"
            rows.append([label, *(own if has_ranges else own[:1]), enquiry.units.of(dimension)])
    return rows


def _percent(chance: Chance) -> str:
    """A few hundred draws say nothing of rarer outcomes."""
    least, percent = math.ceil(100 / chance.draws), 100 * chance.passed / chance.draws
    if not least <= percent <= 100 - least:
        return f"under {least}%" if percent < least else f"over {100 - least}%"
    return f"{percent:.0f}%"


def _remarks(enquiry: Enquiry, found: Found) -> list[str]:
    uncertain, units, remarks = enquiry.uncertain, enquiry.units, []
    if not uncertain.limit:
        return ["Give a limit, to see whether it is passed and how long a clean-up takes."]
    if "peak_chance" in found:
        ever = _percent(found["peak_chance"])
        now = _percent(found["here_chance"]) if "here_chance" in found else ever
        at_t = f", and {now} that it is passed at the time t" if now != ever else ""
        remarks.append(f"The chance is {ever} that the limit is ever passed at x{at_t}.")
    if (removal := enquiry.removal) is None:
        remarks.append("The source is never removed, so there is no clean-up time.")
    else:
        remarks.append(
            "The clean-up time runs from the source’s removal, at t = "
            f"{units.written(removal, 'T')}, until c at x stays below the limit."
        )
    return remarks


def _named(enquiry: Enquiry, role: str) -> str:
    control = enquiry.controls[role]
    return f"{control.declared.label} {control.declared.symbol}"


def _group(enquiry: Enquiry, joined: str) -> str:
    roles = joined.split(" + ")
    symbols = [enquiry.controls[role].unique_symbol for role in roles]
    return f"The fitted {listed(symbols)}" if roles[1:] else _named(enquiry, joined)


def _advice(bars: list[tuple[str, float]]) -> str:
    if not bars:
        return ""
    (first, most), others = bars[0], bars[1:]
    if not most:
        return "No range changes this answer."
    if not others:
        return "Give a second value a range, to see which of the two matters more."
    names = [first, *(name for name, share in others if share > 0.8 * most)]
    words = listed([f"the {lowered(name).removeprefix('the ')}" for name in names])
    return f"To narrow this answer, find out more about {words}."


def _digits(enquiry: Enquiry) -> int:
    return 3 if enquiry.uncertain.ranges or enquiry.uncertain.case.model.resolution() else 4


def _on_the_safe_side(search: Solutions, digits: int) -> Solutions:
    """Each value is rounded towards the side on which the limit is met, so that it can be used."""
    ways = cycle(
        [ROUND_CEILING, ROUND_FLOOR] if search.starts_above else [ROUND_FLOOR, ROUND_CEILING]
    )
    pairs = zip(search.values, ways, strict=False)
    values = [float(Context(digits, way).create_decimal(f"{one:.8g}")) for one, way in pairs]
    return search._replace(values=values)


def _value(enquiry: Enquiry, value: float) -> str:
    return enquiry.units.written(value, enquiry.controls[enquiry.sought].declared.dimension)


def _verdict(enquiry: Enquiry, search: Solutions) -> str:
    control = enquiry.controls[enquiry.sought]
    symbol, values = control.declared.symbol, [_value(enquiry, one) for one in search.values]
    if not values:
        low, high = (_value(enquiry, float(f"{end:.2g}")) for end in search.searched)
        side = "above" if search.starts_above else "below"
        text = (
            f"No value just meets the limit. The peak at x is {side} it for every {symbol} from "
            f"{low} to {high}."
        )
    else:
        stretches = list(pairwise(["", *values, ""]))[search.starts_above :: 2]
        kept = listed([_stretch(*one) for one in stretches], "or")
        lead = "More than one value just meets the limit. " if values[1:] else ""
        text = lead + sentence(f"the limit is met at x if the {control.in_words} is {kept}")
    if enquiry.uncertain.ranges.without([enquiry.sought, "t"]):
        text += " That takes the middle of the other ranges, so it has no margin of safety."
    return text


def _stretch(start: str, end: str) -> str:
    if start and end:
        return f"from {start} to {end}"
    return f"at least {start}" if start else f"at most {end}"
