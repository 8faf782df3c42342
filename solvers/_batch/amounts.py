"""The units of a batch test's columns, and the water and the soil in each bottle."""

import math
from numbers import Real

import numpy as np

from solvers._batch.meanings import BatchColumn
from solvers._batch.questions import Interview
from solvers._batch.table import BatchTable
from solvers._batch.units import USUAL, BatchUnit, Measure, named, unit_in
from solvers._numerics.medium import Array
from solvers._observations.columns import number_column
from solvers._observations.messages import AmbiguityError
from solvers._observations.selection import named_columns

_HOLDS = {
    "concentration": "concentration",
    "sorbed": "sorbed mass for each mass of soil",
    "mass": "mass of soil",
    "volume": "volume of water",
}
_TYPED = {"mass": ("soil_mass", "g"), "volume": ("volume", "mL")}
_NO_COLUMN = "-1"


def values_of(table: BatchTable, column: BatchColumn, ask: Interview) -> Array:
    values, notes = number_column(table.table, column.number, ask.options.get("decimal"))
    ask.notes += notes
    return values


def settings_of(table: BatchTable, column: BatchColumn, ask: Interview) -> Array:
    """What several bottles share is often written only for the first of them."""
    values = values_of(table, column, ask)
    is_empty = np.array([not row.cell(column.number) for row in table.table.rows])
    if is_empty[0] or is_empty.mean() < 0.45:
        return values
    ask.notes.append(f"Each value in {table.spelled(column)} holds for the empty cells below it.")
    return values[np.maximum.accumulate(np.arange(values.size) * ~is_empty)]


def unit_of(table: BatchTable, column: BatchColumn, measure: Measure, ask: Interview) -> BatchUnit:
    option, own = f"{measure}_unit", unit_in(column.name, in_soil=measure == "sorbed")[0]
    if (wanted := ask.options.get(option)) is not None:
        own = named(wanted, measure)
    fitting = [own.name] if own and own.measure == measure else []
    ask.offer(option, {name: name for name in (*USUAL[measure], *fitting)})
    if own is None:
        question = f"In what unit is the {_HOLDS[measure]} in {table.spelled(column)}?"
        raise AmbiguityError(question, option, {name: name for name in USUAL[measure]})
    if not fitting:
        raise ValueError(
            f"{table.spelled(column)} is in {own.name}, so it is no {_HOLDS[measure]}."
        )
    ask.settle(option, own.name)
    if own.factor != 1:
        ask.notes.append(f"{table.spelled(column)} has been converted to {own.name}.")
    return own


def amount_column(
    table: BatchTable, measure: Measure, used: list[BatchColumn], ask: Interview
) -> BatchColumn | None:
    """The column of each bottle's mass or volume, if the file has one."""
    option, spare = f"{measure}_column", [c for c in table.numbers if c not in used]
    possible = {str(c.number): table.spelled(c) for c in spare} | {_NO_COLUMN: "no column"}
    if (wanted := ask.offer(option, possible)) is None:
        headed = [c for c in spare if c.meaning == measure]
        # A column that says nothing of itself may be the soil, under the soil's name.
        is_open = measure == "mass" and "soil_mass" not in ask.options
        unknown = [c for c in table.unknown() if is_open and c in spare and c not in headed]
        likely = [str(c.number) for c in headed or unknown] + [_NO_COLUMN] * (not headed)
        wanted = ask.only(option, f"Which column holds the {_HOLDS[measure]}?", likely)
    if str(wanted) == _NO_COLUMN:
        ask.settle(option, wanted)
        return None
    wanted = int(wanted) if str(wanted) in possible else wanted
    (number,) = named_columns(table.table, [None, wanted]).concentrations
    if table.columns[number] in used:
        raise ValueError(f"{table.spelled(table.columns[number])} cannot hold two things.")
    ask.settle(option, number)
    return table.columns[number]


def is_dose(column: BatchColumn | None) -> bool:
    """Whether it gives the soil for each litre of water, so that no volume is needed."""
    return bool(column and column.unit and column.unit.measure == "concentration")


def amounts(
    table: BatchTable, column: BatchColumn | None, measure: Measure, ask: Interview
) -> Array:
    """For each row, in g or mL. A dose is the mass in one litre."""
    option, unit = _TYPED[measure]
    typed = ask.options.get(option)
    if typed is not None and not (isinstance(typed, Real) and 0 < float(typed) < math.inf):
        raise ValueError(f"{option} must be a number above 0, in {unit}, not {typed!r}")
    if column is None:
        if typed is None:
            question = f"What is the {_HOLDS[measure]} in each bottle?"
            raise AmbiguityError(question, option, {}, f"{option}= in {unit}")
        return np.full(len(table.table.rows), float(typed))
    if typed is not None:
        ask.notes.append(f"The {_HOLDS[measure]} is that in {table.spelled(column)}.")
    own = column.unit if measure == "mass" and is_dose(column) else None
    own = own or unit_of(table, column, measure, ask)
    return settings_of(table, column, ask) * own.size * own.factor
