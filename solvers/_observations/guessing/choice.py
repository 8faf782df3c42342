"""The one reading that has no rival, or else the question."""

from solvers._observations import checks, headings
from solvers._observations.cells import cell_type
from solvers._observations.guessing.candidates import Candidate, candidates
from solvers._observations.guessing.coordinates import (
    coordinates,
    own_coordinate,
    rival_coordinates,
)
from solvers._observations.guessing.signals import fault, signals
from solvers._observations.headings import Likelihood
from solvers._observations.messages import AmbiguityError
from solvers._observations.non_detects import refuse_if_clean
from solvers._observations.selection import Columns, Selection, named_columns
from solvers._observations.tables import DataTable
from solvers._wording import quoted

# The coordinate's column, if there is one, and the concentration's.
Pair = tuple[int | None, int]


def select_columns(table: DataTable, wanted: Columns | None, *, has_interval: bool) -> Selection:
    if wanted is None:
        return _guess(table, has_interval=has_interval)
    first, concentrations, _ = chosen = named_columns(table, wanted)
    if first is None or max(concentrations) <= first + 2:
        return chosen
    columns = candidates(table)
    given = next(c for c in columns if c.index == first)
    notes = [
        f"{quoted(table.name(column))} was read against column {first + 1}, though "
        f"{quoted(table.name(own))} in column {own + 1} seems to be its own."
        for column in concentrations
        if (own := own_coordinate(table, columns, given, column).index) != first
    ]
    return chosen._replace(notes=tuple(notes))


def _guess(table: DataTable, *, has_interval: bool) -> Selection:
    if len(table.rows) < 4 < len(table.types) and 0 not in table.types and not table.heading_rows:
        raise ValueError("The data run across in rows. Put them in columns, one point to a line.")
    if table.unsure_headings:
        raise _question(table, [(1, 2), (0, 1)])
    columns = candidates(table)
    ranked = coordinates(table, columns, has_interval=has_interval)
    first = ranked[0] if ranked else None
    others = [c for c in columns if c.is_number and c is not first]
    _check_numbers(table, first, others)
    faults = {
        c: fault(table, first and own_coordinate(table, columns, first, c.index), c) for c in others
    }
    offered, notes = signals(table, faults)
    pairs = _other_ways(table, first, others, offered) if first else []
    for signal in sorted(offered, key=lambda c: c.index):
        rivals = rival_coordinates(table, columns, ranked, signal) if ranked else []
        pairs += [(c.index, signal.index) for c in rivals] or [(None, signal.index)]
    if len(pairs) > 1:
        raise _question(table, pairs)
    ((coordinate, column),) = pairs
    taken = f"{quoted(table.name(column))} as the concentration"
    is_plain = any(table.names) and offered[0].likelihood > Likelihood.UNRELATED
    if coordinate is None:
        notes += [f"Took {taken}."] if len(others) > 1 else []
    elif len(columns) > 2 or coordinate > column or not is_plain:
        notes.append(f"Took {quoted(table.name(coordinate))} as the coordinate and {taken}.")
    return Selection(coordinate, (column,), tuple(notes))


def _check_numbers(table: DataTable, first: Candidate | None, others: list[Candidate]) -> None:
    if all(c.likelihood <= Likelihood.UNKNOWN for c in others):
        for column, name in enumerate(table.names):
            if not others or headings.is_concentration(name):
                refuse_if_clean(table.name(column), (row.cell(column) for row in table.rows))
    if not others and not (first and first.is_number):
        raise ValueError("The table has dates or times, but no column of numbers beside them.")
    if first and not others:
        row = next(row for row in table.rows if cell_type(row.cell(first.index)) == "number")
        raise ValueError(
            "No table with two columns of numbers was found. "
            f"Line {row.line} reads {quoted(row.text)}."
        )
    if all(c.likelihood <= Likelihood.UNKNOWN for c in others):
        for column, name in enumerate(table.names):
            is_label = headings.SOLUTE_LABEL.fullmatch(name) and any(table.sample(column))
            if column not in table.types and headings.is_concentration(name) and not is_label:
                raise ValueError(f"The column {quoted(name)} holds no numbers. Choose another.")


def _other_ways(
    table: DataTable, first: Candidate, others: list[Candidate], offered: list[Candidate]
) -> list[Pair]:
    """Readings with another coordinate, which the numbers favour."""
    if not first.is_number:
        return []
    second, *rest = [c for c in others if c.index > first.index] or [first]
    if not any(table.names) and rest and checks.counts(first.values) and second.advances:
        return [(second.index, c.index) for c in rest if not fault(table, second, c)]
    signal, *rivals = offered
    swapped = checks.are_swapped(first.values, signal.values, is_named=first.names_coordinate)
    return [(signal.index, first.index)] if swapped and not rivals else []


def _question(table: DataTable, pairs: list[Pair]) -> AmbiguityError:
    def spelled(column: int) -> str:
        name, place = table.names[column], f"column {column + 1}"
        if table.names.count(name) > 1 and name:
            return f"{quoted(name)} in {place}"
        return quoted(name) if name else place

    firsts, seconds = ({*columns} for columns in zip(*pairs, strict=True))
    is_one_each = len(seconds) == len(pairs) and not firsts & seconds
    meanings = {
        (a, b): spelled(b) if is_one_each or a is None else f"{spelled(b)} against {spelled(a)}"
        for a, b in pairs[:12]
    }
    wanted = "the concentration" if is_one_each else "the time or the distance"
    if len(seconds) > 1 and not is_one_each:
        wanted += ", and which the concentration"
    return AmbiguityError(
        f"The table is ambiguous: which column holds {wanted}?",
        "columns",
        {f"{a},{b}": meaning for (a, b), meaning in meanings.items()},
        " or ".join(f"columns={pair} for {meaning}" for pair, meaning in meanings.items()),
    )
