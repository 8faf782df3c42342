"""Rows that stand among a curve's samples without being samples."""

import re
from collections import Counter
from dataclasses import replace
from itertools import takewhile

import numpy as np

from solvers._observations import checks, headings
from solvers._observations.cells import Row, cell_type, count_values, rough_number
from solvers._observations.messages import skip_notes
from solvers._observations.selection import Selection
from solvers._observations.tables import DataTable

_SUMMARY = re.compile(
    r"(?:total|sum|summe|mean|average|avg|mittelwert|median|min(?:imum)?|max(?:imum)?|sd|se"
    r"|st(?:an)?d(?:ard)?\.? ?dev\w*)[.:]?",
    re.IGNORECASE,
)
_CHECK = re.compile(r"(?:blank|blk|blind\w*|std|standard|qc|ccv|calibration)(?![a-z])", re.I)
_LABELS = re.compile(r"(?:sample|probe|id|name|label|type)\b", re.IGNORECASE)
# Where the labels name curves, more rows with one label are a curve of that name.
_MOST_ALIKE = 3


def only_samples(table: DataTable, selection: Selection) -> tuple[DataTable, list[str]]:
    """The table with its totals, blanks, standards and rows of no place set aside, and notes."""
    labelled = _labelled(table, selection)
    unplaced = _unplaced(table, selection.coordinate)
    notes = skip_notes(labelled, "labelled as no sample")
    notes += skip_notes(unplaced, "with −99 for a distance")
    if aside := {row.line for row in labelled + unplaced}:
        table = replace(table, body=[row for row in table.body if row.line not in aside])
    return table, notes


def without_unused_rows(table: DataTable) -> tuple[DataTable, list[str]]:
    """Formulas filled down too far leave rows that fall back to 0. CXTFIT's data end in one."""

    def is_unused(row: Row) -> bool:
        cells = [row.cell(c) for c in table.types if not headings.COUNTER.fullmatch(table.names[c])]
        return count_values(row.cells) < 2 or not any(abs(rough_number(c)) > 0 for c in cells)

    unused = list(takewhile(is_unused, reversed(table.rows)))[::-1]
    used = table.rows[: -len(unused)][-100:]
    for column in table.types if len(used) > 2 else ():
        old, new = ([rough_number(row.cell(column)) for row in rows] for rows in (used, unused))
        if checks.advances(np.array(old)) and old[-1] > old[0] and any(n <= 0 for n in new):
            body = [row for row in table.body if row.line < unused[0].line]
            return replace(table, body=body), skip_notes(unused, "left over below the data")
    return table, []


def _labelled(table: DataTable, selection: Selection) -> list[Row]:
    """Words to the right of the reading are remarks, unless their heading says otherwise."""
    rows, reading = table.rows, selection.concentrations[0]
    columns = [c for c, name in enumerate(table.names) if c < reading or _LABELS.match(name)]
    # A row with a word for its time is skipped anyway.
    if not (columns := [c for c in columns if c != selection.coordinate]):
        return []
    labels = [
        next((cell for cell in map(row.cell, columns) if cell_type(cell) == "text"), "")
        for row in rows
    ]
    counts = Counter(labels)
    name_samples = len(counts) > len(rows) / 2
    # Max may also be a student, and SE a well, but those do not stand once each at the end.
    last = takewhile(lambda label: _SUMMARY.fullmatch(label) and counts[label] == 1, labels[::-1])
    aside = set(last) | {
        label
        for label, count in counts.items()
        if (_CHECK.match(label) and (name_samples or count <= _MOST_ALIKE))
        or (name_samples and headings.INFLOW_ROW.fullmatch(label))
    }
    found = [row for row, label in zip(rows, labels, strict=True) if label in aside]
    return found if 2 * len(found) <= len(rows) else []


def _unplaced(table: DataTable, coordinate: int | None) -> list[Row]:
    """PHREEQC gives the distance −99 to solutions that are not in the column."""
    places = [c for c in table.types if c != coordinate and headings.is_distance(table.names[c])]
    found = [row for c in places for row in table.rows if row.cell(c) == "-99"]
    return found if len(found) < len(table.rows) else []
