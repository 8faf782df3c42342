"""The answer key as CSV, with a row for each variant."""

import csv
import io

from app._course.homework import Homework
from app._course.slips import NAMES
from app._words import without_formulas
from solvers._units.typed import NUMBER, plain_digits


def as_key(homework: Homework) -> bytes:
    first = homework.variants[0]
    answers = [f"answer{number}" for number, _ in enumerate(first.parts, 1)]
    given = {
        (index, wrong.slip)
        for variant in homework.variants
        for index, part in enumerate(variant.parts)
        for wrong in part.wrong
    }
    slips = [(i, slip) for i in range(len(answers)) for slip in NAMES if (i, slip) in given]
    text = io.StringIO()
    table = csv.writer(text)
    table.writerow(
        [
            "variant",
            *map(_cell, first.values),
            *answers,
            *(f"slip{i + 1}_{slip}" for i, slip in slips),
        ]
    )
    for variant in homework.variants:
        values = [_cell(variant.values[key]) for key in first.values]
        numbers = [_number(part.answer) for part in variant.parts]
        wrong = [{one.slip: _number(one.value) for one in part.wrong} for part in variant.parts]
        table.writerow(
            [variant.number, *values, *numbers, *(wrong[i].get(s, "") for i, s in slips)]
        )
    # A byte-order mark would become part of the first column's name for a script.
    return text.getvalue().encode()


def _number(value: float) -> str:
    return f"{value + 0.0:#.10g}".removesuffix(".")


def _cell(text: str) -> str:
    number = plain_digits(text)
    return number if NUMBER.fullmatch(number) else without_formulas(text, at_start=True)
