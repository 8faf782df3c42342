"""Which sheet, table and columns hold the bottles."""

import re
from typing import Any, cast

from solvers._batch.questions import Interview
from solvers._batch.table import BatchTable, Pair, Second, likeliest, likeliest_sheets
from solvers._observations.messages import AmbiguityError, listed
from solvers._observations.selection import named_columns
from solvers._observations.sheets import DataSheet, Sheets
from solvers._observations.tables import settle_commas
from solvers._wording import quoted

_SECONDS = {"sorbed": "the sorbed s", "start": "the starting c"}
_GIVEN = {"sorbed": "final c, sorbed s", "start": "starting c, final c"}


def chosen_table(sheets: Sheets, ask: Interview) -> BatchTable:
    sheet = _chosen_sheet(sheets, ask)
    merit, likely = likeliest(sheet.tables)
    if not merit:
        raise sheet.no_table()
    described = {str(i): table.describe(with_title=True) for i, table in enumerate(sheet.tables)}
    index = str(ask.options.get("table", 0))
    if sheet.tables[1:]:
        if ask.offer("table", described) is None:
            index = ask.only("table", "Which table has the bottles?", [*map(str, likely)])
        ask.settle("table", index)
    if index not in described:
        last = len(described) - 1
        raise ValueError(f"There is no table {quoted(index)}. They are counted from 0 to {last}.")
    table = sheet.tables[int(index)]
    if sheet.tables[1:]:
        ask.notes.append(f"Of {len(described)} tables, that from line {table.first_line} was read.")
    if decimal := ask.options.get("decimal"):
        ask.offer("decimal", {".": "a point", ",": "a comma"})
        ask.settle("decimal", decimal)
    return BatchTable(settle_commas(table, decimal))


def _chosen_sheet(sheets: Sheets, ask: Interview) -> DataSheet:
    wanted = ask.options.get("sheet", 0)
    if sheets.names[1:]:
        if ask.offer("sheet", {name: quoted(name) for name in sheets.names}) is None:
            wanted = ask.only("sheet", "Which sheet has the bottles?", likeliest_sheets(sheets))
        name = sheets.named(wanted).name
        ask.settle("sheet", name)
        ask.notes.append(f"Of {len(sheets.names)} sheets, {quoted(name)} was read.")
    sheet = sheets.named(wanted)
    ask.notes += sheet.grid.notes
    return sheet


def chosen_columns(table: BatchTable, ask: Interview) -> tuple[Second, Pair]:
    """What stands beside the final c, and the two columns."""
    second = ask.offer("given", _GIVEN)
    wanted = ask.offer("columns", {str(c.number): table.spelled(c) for c in table.numbers})
    if second:
        ask.settle("given", second)
    if wanted is None:
        _check_bottles(table, is_told=bool(second))
        is_sure = bool(table.headed("sorbed", "start"))
        question = "What does each line of the table hold?"
        second = second or ask.only("given", question, [*table.seconds()], is_sure=is_sure)
        ask.settle("given", second)
        pair = _by_headings(table, cast(Second, second))
    else:
        pair = _as_named(table, wanted, may_swap=not second)
    ask.settle("columns", f"{pair[0].number},{pair[1].number}")
    second = second or {"sorbed": "sorbed", "start": "start"}.get(pair[1].meaning)
    question = f"What does each line hold, with the final c in {table.spelled(pair[0])}?"
    ask.settle("given", second := second or ask.only("given", question, [*_GIVEN]))
    return cast(Second, second), pair


def _check_bottles(table: BatchTable, *, is_told: bool) -> None:
    if len(table.table.rows) < 4 < len(table.numbers) and not table.is_plain():
        raise ValueError("The data run across in rows. Write one bottle to a line.")
    if time := table.rate_column():
        raise ValueError(
            f"The rows follow one bottle through {table.spelled(time)}, which gives a rate and no "
            "isotherm. An isotherm needs several bottles, each at equilibrium."
        )
    if not (is_told or table.seconds()):
        raise _lacking(table, "the sorbed s or the starting c")


def _lacking(table: BatchTable, second: str) -> ValueError:
    lacks = second if table.headed("final", "unknown") else "the final c"
    found = listed([*map(table.spelled, table.numbers)], 8)
    return ValueError(f"No column seems to hold {lacks}. The columns are {found}.")


def _by_headings(table: BatchTable, second: Second) -> Pair:
    words, spelled = _SECONDS[second], table.spelled
    if not (pairs := table.pairs(second)):
        raise _lacking(table, words)
    if len(pairs) == 1 and [column.meaning for column in pairs[0]] == ["final", second]:
        return pairs[0]
    meanings = {
        (a.number, b.number): f"{spelled(a)} as the final c and {spelled(b)} as {words}"
        for a, b in pairs[:12]
    }
    raise AmbiguityError(
        f"Which column holds the final c, and which {words}?",
        "columns",
        {f"{a},{b}": meaning for (a, b), meaning in meanings.items()},
        " or ".join(f"columns={pair} for {meaning}" for pair, meaning in meanings.items()),
    )


def _as_named(table: BatchTable, wanted: Any, *, may_swap: bool) -> Pair:
    if isinstance(wanted, str) and re.fullmatch(r"[0-9]+,[0-9]+", wanted):
        wanted = [*map(int, wanted.split(","))]
    if not isinstance(wanted, tuple | list) or len(wanted) != 2 or None in wanted:
        raise ValueError(f"columns must be (final c, sorbed s or starting c), not {wanted!r}")
    numbers = named_columns(table.table, [None, *wanted]).concentrations
    first, second = (table.columns[number] for number in numbers)
    # Their headings tell the two apart, in whichever order they are named.
    is_swapped = may_swap and first.meaning in _SECONDS and second.meaning not in _SECONDS
    return (second, first) if is_swapped else (first, second)
