"""Times of day, for a file whose rows were stamped by a clock."""

import re
from contextlib import suppress

from app._lab.loading.points import Points
from app._words import quoted
from solvers._units.spellings import split_unit
from solvers._units.typed import read_number

_DAY, _HOUR = 86400, 3600
_CLOCK = re.compile(
    r"(\d\d?)(?::|h(?=\d\d$))([0-5]\d)(?::([0-5]\d(?:\.\d+)?))? ?(?:([ap])\.?m\.?|h|uhr)?",
    re.IGNORECASE | re.ASCII,
)


def is_clock_time(typed: str) -> bool:
    return bool(_CLOCK.fullmatch(typed.strip()))


def check_number(points: Points, typed: str, *, has_unit: bool) -> None:
    """Beside a clock, a bare number may be meant in any unit, or as a time of day like 10.20.

    `has_unit` says whether the student has chosen the unit of time.
    """
    text = typed.strip()
    if points.first.clock is None or split_unit(text)[1] or not read_number(text):
        return
    if found := re.fullmatch(r"(\d\d?)[.,]?([0-5]\d)", text):
        with suppress(ValueError):
            text = on_the_clock(points, seconds_at(points, ":".join(found.groups())))
    if text != typed.strip():
        raise ValueError(f"Is that the time of day? Write {text}, or the number with its unit.")
    if not has_unit:
        raise ValueError(f"In what unit? Write {text} min or {text} s, or the time of day.")


def on_the_clock(points: Points, seconds: float) -> str:
    """The time of day at so many seconds after the first row, if the file has a clock."""
    if points.first.clock is None:
        return ""
    minutes, rest = divmod(round(points.first.clock + seconds) % _DAY, 60)
    return f"{minutes // 60}:{minutes % 60:02}" + (f":{rest:02}" if rest else "")


def seconds_at(points: Points, typed: str) -> float:
    """A time of day as seconds after the first row."""
    data, found, text = points.first, _CLOCK.fullmatch(typed.strip()), quoted(typed.strip())
    if data.clock is None:
        raise ValueError(
            f"The file has no times of day, so {text} cannot be placed. Type how long after the "
            "file’s own zero it was, such as 8 min."
        )
    if not found or int(found[1]) > (12 if found[4] else 24):
        raise ValueError(f"{text} is no time of day.")
    hours = int(found[1]) % 12 + 12 * (found[4] in "pP") if found[4] else int(found[1])
    first = (hours * _HOUR + int(found[2]) * 60 + float(found[3] or 0) - data.clock) % _DAY
    last = float(data.coordinate[-1])
    # The source may have started a while before the logger did.
    lead = min(max(last, _HOUR), _DAY / 2)
    times = [t for t in (first - _DAY, first, first + _DAY) if -lead <= t <= last]
    if not times:
        span = " to ".join(on_the_clock(points, t) for t in (0, last))
        raise ValueError(f"{text} is far outside the record, which runs from {span}.")
    if times[1:]:
        ways = " or ".join(f"{t / _HOUR:.6g} h" for t in times[:2])
        raise ValueError(
            f"{text} could be on several days. Type how long after the first row it was, such as "
            f"{ways}."
        )
    return times[0]
