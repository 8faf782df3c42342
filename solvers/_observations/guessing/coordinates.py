"""The columns that may hold the time or the distance."""

from string import digits

from solvers._observations import checks, headings
from solvers._observations.guessing.candidates import Candidate
from solvers._observations.headings import Likelihood
from solvers._observations.tables import DataTable
from solvers._wording import quoted


def coordinates(
    table: DataTable, columns: list[Candidate], *, has_interval: bool
) -> list[Candidate]:
    """The likeliest first. There are none if the times must come from an interval."""
    named = [c for c in columns if c.names_coordinate]
    rest = [c for c in columns if not (c.names_coordinate or c.counts_rows)]
    unknown = [c for c in rest if c.likelihood == Likelihood.UNKNOWN]
    volumes = [c for c in rest if headings.VOLUME.search(c.name) and c.advances]
    ordered = volumes or [c for c in unknown if c.advances and len(rest) > 1]
    # A lone column is the signal, also if it is headed "x".
    is_lone = not rest and len(named) == 1 == sum(map(bool, table.names))
    if is_lone and named[0].is_number and not headings.TIME_WORD.search(named[0].name):
        return []
    # A date or a depth that never changes only labels the rows.
    changing = sorted((c for c in named if c.distinct > 1), key=_rank, reverse=True)
    if changing and (changing[0].runs or not (changing[0].is_doubtful and ordered)):
        return changing
    for column, name in enumerate(table.names):
        cells = table.sample(column) if headings.TIME_WORD.search(name) else []
        if column not in table.types and len(set(cells)) > 2 and not has_interval:
            raise ValueError(
                f"The column {quoted(name)} holds {quoted(next(filter(None, cells)))}, "
                "which is no known form of time."
            )
    if volumes or (named and len(columns) <= 2):
        return ordered or named
    if has_interval or len(rest) < 2:
        return []
    if not any(table.names):
        # The last column of all is left for the concentration.
        leading = [c for c in rest[:-1] if c.distinct > 1] or rest[-2:-1]
        return [c for c in leading if c.advances][:1] or leading[:1]
    return ordered or (unknown if len(columns) == 2 else named)[:1]


def _rank(column: Candidate) -> tuple[int, ...]:
    return (
        column.is_varied and (column.runs or not column.is_doubtful),
        not column.is_doubtful,
        column.is_varied and column.runs,
        0 if column.is_varied else column.distinct,
    )


def rival_coordinates(
    table: DataTable, columns: list[Candidate], ranked: list[Candidate], signal: Candidate
) -> list[Candidate]:
    """Those of the `ranked` coordinates that have an equal claim to the signal, and differ."""
    first, *others = ranked
    own = own_coordinate(table, columns, first, signal.index)
    # With no telling heading on either, a rising column may as well be another signal.
    if own is not first or not (first.names_coordinate or signal.likelihood > Likelihood.UNKNOWN):
        return [own]
    others = [c for c in others if c is not signal and c.advances and _rank(c) == _rank(first)]
    # A clock does not know when the run began.
    elapsed = [
        c
        for c in (first, *others)
        if headings.ELAPSED.search(c.name)
        and (c.index < signal.index or own_coordinate(table, columns, first, c.index + 1) is first)
    ]
    if any(c is first or not checks.are_alike(first.values, c.values) for c in elapsed):
        first, *others = elapsed
    rivals = [first]
    for column in others:
        if column.index < signal.index and all(_differ(column, rival) for rival in rivals):
            rivals.append(column)
    return rivals


def _differ(one: Candidate, other: Candidate) -> bool:
    """Whether it matters which of the two is taken."""
    if one.is_place != other.is_place:
        return (one if one.is_place else other).is_wide
    if headings.PORE_VOLUMES.search(f"{one.name} {other.name}"):
        return False
    # A count of seconds since 1970, or a day of the year, is only another clock.
    if one.is_number != other.is_number and not (one.is_wide and other.is_wide):
        return not checks.is_line(one.values, other.values, 0.02)
    return not checks.are_alike(one.values, other.values)


def own_coordinate(
    table: DataTable, columns: list[Candidate], first: Candidate, signal: int
) -> Candidate:
    """Of tables that stand side by side, each has its own coordinate, at its left."""
    stem = first.name.rstrip(digits)
    for c in reversed([c for c in columns if first.index + 1 < c.index < signal]):
        between = table.names[first.index + 1 : c.index]
        is_twin = c.name.rstrip(digits) == stem != between[0].rstrip(digits)
        are_volumes = headings.VOLUME.search(c.name) and headings.VOLUME.search(first.name)
        if c.is_doubtful or not (c.names_coordinate or are_volumes or is_twin):
            continue
        is_alike = (c.unit, c.is_place) == (first.unit, first.is_place)
        follows_curve = is_alike and any(map(headings.is_concentration, between))
        if c.index - 1 in table.gaps or is_twin or follows_curve:
            return c if c.advances and table.sample(c.index) != table.sample(first.index) else first
    return first
