"""How a table is laid out: which columns hold results, and what the others say about them."""

import re
from dataclasses import dataclass
from typing import NamedTuple

from solvers._observations.messages import listed
from solvers._wells import roles
from solvers._wells.columns import WellColumn
from solvers._wells.headings import is_no_concentration
from solvers._wells.interview import NONE, WellsInterview
from solvers._wells.names import WELL, is_analyte, is_well
from solvers._wells.roles import ColumnChoices
from solvers._wells.tables import WellTable

_LAYOUTS = {
    "long": "one result to a line",
    "analytes": "analytes side by side",
    "wells": "wells side by side",
    "across": "dates running across",
}
_OPTIONS = {
    "long": ("well", "time", "analyte", "result", "unit", "flag"),
    "analytes": ("well", "time", "unit", "flag"),
    "wells": ("time", "analyte", "unit", "flag"),
    "across": ("well", "analyte", "unit", "flag"),
}


class ResultColumn(NamedTuple):
    """A column of results, with the well and the analyte that its headings name, if they do."""

    column: WellColumn
    well: str
    analyte: str
    flag: WellColumn | None
    limit: WellColumn | None


@dataclass(frozen=True)
class Layout:
    name: str
    choices: ColumnChoices

    def column(self, role: str) -> WellColumn | None:
        return self.choices.used.get(f"{role}_column")


def chosen_layout(table: WellTable, ask: WellsInterview) -> Layout:
    """Offers the layout and its columns. Questions on them wait in `ask`."""
    name = ask.given("layout", _LAYOUTS)
    if name is None:
        name, *rivals = likely = _likely_layouts(table, ask)
        ask.settle("layout", name)
        if rivals:
            names = listed([c.spelled for c in table.columns if c.may_hold_results])
            ask.ask_later("layout", f"What are the columns {names}?", likely)
    choices, wanted = ColumnChoices(table, ask), _OPTIONS[name]
    choices.reserve([f"{role}_column" for role in wanted])
    ask.notes += [
        f"{role}_column was not used, since the table has {_LAYOUTS[name]}."
        for role in _OPTIONS["long"]
        if role not in wanted and str(ask.options.get(f"{role}_column", NONE)) != NONE
    ]
    if "time" in wanted:
        _pick_time(choices, ask)
    elif not table.time_row:
        ask.waiting.append(ValueError("No row of dates was found above the results."))
    choices.pick("unit_column", "the units", roles.unit_columns(table))
    _pick_names(choices, name)
    if name == "long":
        _pick_result(choices, ask)
    # Elsewhere each column of results has its own flags beside it.
    choices.pick("flag_column", "the flags", roles.flag_columns(table) if name == "long" else [])
    return Layout(name, choices)


def _likely_layouts(table: WellTable, ask: WellsInterview) -> list[str]:
    def has(role: str, guess: list[WellColumn]) -> bool:
        answer = ask.options.get(f"{role}_column")
        return bool(guess) if answer is None else str(answer) != NONE

    if has("result", []):
        return ["long"]
    if table.time_row:
        return ["across"]
    results = [column for column in table.columns if column.may_hold_results]
    names = [word for column in results for word in column.words]
    has_wells = has("well", roles.well_columns(table))
    has_analytes = has("analyte", roles.analyte_columns(table))
    if not has_wells and any(map(WELL.search, names)):
        return ["wells"]
    if len(results) < 2 or not names or (has_analytes and has_wells):
        return ["long"]
    if has_analytes:
        return ["long"] if table.headed("result") else ["wells", "long"]
    if has_wells or any(map(is_analyte, names)):
        return ["analytes"]
    return ["wells"] if all(map(str.isdecimal, names)) else ["wells", "analytes"]


def _pick_time(choices: ColumnChoices, ask: WellsInterview) -> None:
    table, likely = choices.table, roles.time_columns(choices.table)
    numbers = [column for column in table.columns if column.may_hold_results]
    unnamed = [c for c in numbers if not (c.role or c.unit or any(map(_is_known, c.words)))]
    others = unnamed if numbers[1:] else []
    if not choices.pick(
        "time_column", "the dates or times", likely or others, is_sure=bool(likely)
    ):
        named = [c for c in table.headed("time") if c.cells]
        seen = "".join(f" {c.spelled} holds “{c.cells[0][:35]}”." for c in named[:1])
        ask.waiting.append(
            ValueError(f"No column holds dates like 2019-01-31, or elapsed times.{seen}")
        )


def _pick_names(choices: ColumnChoices, layout: str) -> None:
    """Words that vary from row to row may be wells or analytes, so they are not passed over."""
    table = choices.table
    words = [word for column in table.columns if column.may_hold_results for word in column.words]
    wells, analytes = roles.well_columns(table), roles.analyte_columns(table)
    wells_above = layout == "wells" or (layout == "across" and not all(map(is_analyte, words)))

    def unexplained() -> list[WellColumn]:
        found = choices.free(roles.unexplained(table))
        return [c for c in found if c not in analytes and (c.varies() or layout == "across")]

    if layout != "wells":
        others = [] if wells_above else unexplained()
        choices.pick("well_column", "the wells", wells or others, is_sure=bool(wells))
    if layout != "analytes":
        others = [] if any(map(is_analyte, words)) else unexplained()
        is_sure = bool(analytes) or (layout == "across" and wells_above and not wells)
        choices.pick("analyte_column", "the analytes", analytes or others, is_sure=is_sure)


def _pick_result(choices: ColumnChoices, ask: WellsInterview) -> None:
    table = choices.table
    found = choices.free([column for column in table.columns if column.may_hold_results])
    named = [c for c in table.headed("result") if c.kind == "result" or not found]
    column = choices.pick("result_column", "the results", named or found)
    if column and (any(map(is_no_concentration, column.parts[-2:])) and column.role != "result"):
        ask.waiting.append(ValueError(f"{column.spelled} holds no concentrations."))


def result_columns(layout: Layout, ask: WellsInterview) -> list[ResultColumn]:
    """Once the columns of the places have been chosen too."""
    table = layout.choices.table
    found = layout.choices.free([column for column in table.columns if column.may_hold_results])
    if layout.name == "long":
        found = [*filter(None, [layout.column("result")])]
    elif layout.name == "across":
        found = [column for column in found if column.time]
    if not found:
        names = listed([column.spelled for column in table.columns if column.cells], 8)
        raise ValueError(f"No column seems to hold concentrations. The columns are {names}.")
    has_wells = layout.name == "wells" or (layout.name == "across" and not layout.column("well"))
    names_of = _wells_and_analytes(found) if has_wells else _analytes(found)
    if layout.name == "wells" and not all(well for well, _ in names_of):
        nameless = next(c for c, (well, _) in zip(found, names_of, strict=True) if not well)
        raise ValueError(f"No well is named above the results in {nameless.spelled}.")
    results = [
        ResultColumn(c, *names, layout.column("flag") or _flag(layout, c), _limit(table, c, found))
        for c, names in zip(found, names_of, strict=True)
    ]
    used = {c for result in results for c in (result.column, result.flag, result.limit)}
    used |= {
        roles.clock_column(table, layout.column("time")),
        roles.fraction_column(layout.choices),
    }
    if unused := [
        c.spelled for c in layout.choices.free(table.columns) if c.cells and c not in used
    ]:
        ask.notes.append(f"Not used: {listed(unused, 8)}.")
    return results


def _is_known(name: str) -> bool:
    return is_well(name) or is_analyte(name)


def _analytes(columns: list[WellColumn]) -> list[tuple[str, str]]:
    """The lowest name, and those above it if the same one stands under several, as Fe may."""
    lowest = [(column.time, *column.words[-1:]) for column in columns]
    names = []
    for column, low in zip(columns, lowest, strict=True):
        is_whole = lowest.count(low) == 1 and all(map(is_analyte, column.words[-1:]))
        name = " ".join(column.words[-1:] if is_whole else column.words)
        names.append(("", name or ("" if column.time or not columns[1:] else column.spelled)))
    return names


def _wells_and_analytes(columns: list[WellColumn]) -> list[tuple[str, str]]:
    """From headings such as "MW-1", "TCE in MW-1", or "MW-1" over "TCE"."""
    pairs = []
    for column in columns:
        # Beside A and B, C is a well and no concentration.
        words = column.words or [part for part in column.parts if part == "C"]
        unknown = [word for word in words if not is_analyte(word)]
        well = next(filter(WELL.search, words), "".join(unknown[:1]))
        others = [word for word in words if word != well]
        if token := WELL.search(well):
            rest = re.sub(r"\b(?:in|at)\b|[()]", "", well.replace(token[0], "")).strip(" _-,:")
            if is_analyte(rest):
                well, others = token[0], [*others, rest]
        pairs.append((well, others))
    # A word such as "Upgradient" over several wells is no analyte.
    keys = [(well, column.time) for (well, _), column in zip(pairs, columns, strict=True)]
    repeat = len(set(keys)) < len(keys) and not any(column.time for column in columns)
    return [
        (well, " ".join(w for w in others if repeat or is_analyte(w))) for well, others in pairs
    ]


def _flag(layout: Layout, column: WellColumn) -> WellColumn | None:
    """Signs such as < stand before their results, and codes such as U after them."""
    if layout.name == "long":
        return None
    for flag in layout.choices.table.headed("flag"):
        is_before = bool(flag.cells) and set(flag.cells) <= {*"<>="}
        if flag.number == column.number + (-1 if is_before else 1):
            return flag
    return None


def _limit(table: WellTable, column: WellColumn, results: list[WellColumn]) -> WellColumn | None:
    """The one that follows the results, or else that of the whole row."""
    limits = [c for c in table.headed("limit") if c.kind == "result"]
    end = min((c.number for c in results if c.number > column.number), default=len(table.columns))
    own = [c for c in limits if column.number < c.number < end] if results[1:] else limits
    found = own or [c for c in limits if c.number < results[0].number and not c.words[1:]]
    # A laboratory reports "ND" below its reporting limit, which is the higher one.
    reporting = [c for c in found if not re.search(r"mdl|lod|method|nachweis", c.name, re.I)]
    return next(iter(reporting or found), None)
