"""Which rows of a table belong to one isotherm, if it holds several soils or temperatures."""

import re
from collections.abc import Mapping

import numpy as np

from solvers._batch.meanings import PH, REPLICATE, TEMPERATURE, BatchColumn
from solvers._batch.questions import Interview
from solvers._batch.table import BatchTable
from solvers._numerics.medium import Array
from solvers._observations import checks
from solvers._observations.cells import cell_type, rough_number
from solvers._observations.messages import AmbiguityError, listed
from solvers._observations.selection import find_column
from solvers._wording import quoted

_FEWEST, _MOST = 3, 100
# Readings that are closer than this are one temperature or one pH, which only wavers.
_APART = {TEMPERATURE: 3.0, PH: 0.7}
_ALL = "*"

# By the name of a column, what it says of each row.
Labels = dict[str | int, list[str]]


def one_isotherm(
    table: BatchTable, ask: Interview, used: list[BatchColumn], rows: list[int], c: Array, s: Array
) -> list[int]:
    """Those of the `rows` that `where` chooses. The columns that choose join the `used` ones."""
    wanted = ask.options.get("where")
    if isinstance(wanted, Mapping):
        for key, value in wanted.items():
            used.append(column := table.columns[find_column(table.table, key)])
            rows = _matching(_labels(table, column), rows, value, table.spelled(column))
        wanted = None if wanted else _ALL
    labels = _dividing(table, used, rows, c) or _series(rows, c, s)
    if not labels and wanted in (None, _ALL):
        return rows
    names = [", ".join(row) for row in zip(*labels.values(), strict=True)] or [""] * c.size
    first = {names[i]: i for i in reversed(rows)}
    choices = {
        name: ", ".join(f"{_called(key)} {column[first[name]]}" for key, column in labels.items())
        for name in list(dict.fromkeys(names[i] for i in rows))[:_MOST]
    }
    ask.offer("where", choices | {_ALL: "all bottles together"})
    if wanted is None:
        example = dict(ask.options.get("where", {})) | {k: v[rows[0]] for k, v in labels.items()}
        raise AmbiguityError(
            f"The table holds {len(first)} isotherms ({listed([*choices.values()], 6)}). "
            "Which one is wanted?",
            "where",
            choices,
            f"where={next(iter(choices)) if 'series' in labels else example!r} or another of these",
        )
    rows = rows if wanted == _ALL else _matching(names, rows, wanted, "the table")
    ask.settle("where", chosen := _ALL if wanted == _ALL else names[rows[0]])
    ask.notes.append(
        f"These are the bottles of {choices.get(chosen, chosen)}."
        if chosen != _ALL
        else f"The bottles of {listed([*choices.values()], 6)} were taken together."
    )
    return rows


def _called(key: str | int) -> str:
    return key if isinstance(key, str) else f"column {key + 1}:"


def _matching(labels: list[str], rows: list[int], wanted: object, place: str) -> list[int]:
    text, number = str(wanted).strip().casefold(), rough_number(str(wanted))
    found = [i for i in rows if labels[i].casefold() == text or rough_number(labels[i]) == number]
    if not found:
        known = listed([*map(quoted, dict.fromkeys(labels[i] for i in rows))], 12)
        raise ValueError(f"No bottle has {quoted(wanted)} in {place}, only {known}.")
    return found


def _dividing(table: BatchTable, used: list[BatchColumn], rows: list[int], c: Array) -> Labels:
    """The columns whose values each go with a range of concentrations."""
    found: Labels = {}
    for column in table.columns:
        is_amount = column.meaning in ("final", "start", "sorbed", "mass", "volume") and column.unit
        if column in used or is_amount or REPLICATE.search(column.name):
            continue
        labels = _labels(table, column)
        groups: dict[str, list[float]] = {}
        for i in rows:
            groups.setdefault(labels[i], []).append(c[i])
        wide = sum(len(one) >= _FEWEST and max(one) > 1.5 * min(one) for one in groups.values())
        old = [tuple(known[i] for known in found.values()) for i in rows]
        says_more = len({*zip(old, (labels[i] for i in rows), strict=True)}) > len({*old})
        is_often = wide >= len(groups) / 2 + (column in table.numbers) / 2
        if says_more and is_often and sum(len(one) > 1 for one in groups.values()) > 1:
            is_named = column.name and table.table.names.count(column.name) == 1
            found[column.name if is_named else column.number] = labels
            used.append(column)
    return found


def _series(rows: list[int], c: Array, s: Array) -> Labels:
    """With no column to tell them apart, c may start again for another isotherm."""
    starts = checks.restarts(c[rows])
    if not starts or checks.are_replicates(c[rows], s[rows], starts):
        return {}
    numbers = 1 + np.searchsorted(np.array(rows)[starts], np.arange(c.size), "right")
    return {"series": [*map(str, numbers)]}


def _labels(table: BatchTable, column: BatchColumn) -> list[str]:
    """A name that is written only at the top of its rows holds for all of them."""
    labels, last = [], ""
    for row in table.table.rows:
        labels.append(
            last := cell if cell_type(cell := row.cell(column.number)) != "blank" else last
        )
    for words, apart in _APART.items():
        if words.search(column.name.replace("_", " ")) and column in table.numbers:
            return _clustered(np.array([*map(rough_number, labels)]), apart)
    if column not in table.numbers and len(set(labels)) == len(labels):
        # As in "Sand 1", "Sand 2" and "Clay 1".
        return [re.sub(r"(?<=\D)[ _.-]?\d+[a-z]?$", "", label) for label in labels]
    return labels


def _clustered(values: Array, apart: float) -> list[str]:
    known, names = np.sort(checks.known(values)), dict[float, str]()
    for cluster in np.split(known, np.flatnonzero(np.diff(known) >= apart) + 1):
        middle = cluster.mean().round(int(apart < 1)) if np.unique(cluster).size > 1 else cluster[0]
        names |= dict.fromkeys(cluster, f"{middle:g}")
    return [names.get(value, "") for value in values]
