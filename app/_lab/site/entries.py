"""Dates and bearings as people type them."""

import datetime
import re
from functools import partial

from dateutil import parser

from app._words import quoted
from solvers._units.typed import read_number

_POINTS = ["N", "NNE", "NE", "ENE", "E", "ESE", "SE", "SSE"]
_POINTS += ["S", "SSW", "SW", "WSW", "W", "WNW", "NW", "NNW"]
_WORDS = {"NORTH": "N", "EAST": "E", "SOUTH": "S", "WEST": "W"}
# A part that is missing would be taken from these, so the two readings would differ.
_DEFAULTS = datetime.datetime(2001, 1, 1), datetime.datetime(2002, 3, 3)
_LONGEST = 40


def read_date(typed: str) -> datetime.date:
    """A whole date that can be read in only one way."""
    text = typed.strip()
    parse = partial(parser.parse, text, ignoretz=True)
    how = "Write the year, the month and the day, such as 2014-01-31."
    # A year that comes first is always followed by its month.
    orders = [False] if re.match(r"\d{4}", text) else [False, True]
    try:
        if len(text) > _LONGEST or not re.search(r"\d{4}", text):
            raise ValueError
        found = [
            {parse(default=one, dayfirst=order).date() for one in _DEFAULTS} for order in orders
        ]
    except (ValueError, OverflowError):
        raise ValueError(f"{quoted(text)} is not a date. {how}") from None
    if len(found[0]) > 1:
        raise ValueError(f"{quoted(text)} is not a whole date. {how}")
    first, *others = sorted(set.union(*found))
    if others:
        raise ValueError(f"{quoted(text)} is ambiguous. Write {first} or {others[0]}.")
    return first


def read_bearing(typed: str) -> float:
    """Degrees clockwise from north, from such texts as 135, 135°, SE and south-east."""
    letters = re.sub(r"[ -]", "", typed.upper())
    for word, letter in _WORDS.items():
        letters = letters.replace(word, letter)
    if letters in _POINTS:
        return 22.5 * _POINTS.index(letters)
    try:
        degrees = read_number(re.sub(r" *(°|º|deg|degrees)$", "", typed.strip()))
    except ValueError:
        raise ValueError(f"{quoted(typed)} is no bearing. Try 135 or SE.") from None
    if not 0 <= degrees <= 360:
        raise ValueError("A bearing is from 0 to 360 degrees, clockwise from north.")
    return degrees
