"""The tables that a model may have. Each is two series, which are only ever set together."""

from typing import NamedTuple


class TableKind(NamedTuple):
    # Its key among the controls, and those of its two series in a link.
    key: str
    series: tuple[str, str]
    # What a sentence calls it, and its first column with that column's dimension.
    name: str
    along: str
    dimension: str
    most_rows: int


SOURCE_TABLE = TableKind("table", ("times", "levels"), "table", "time", "T", 2000)
INITIAL_PROFILE = TableKind(
    "initial_profile", ("initial_depths", "initial_levels"), "initial profile", "depth", "L", 50
)
TABLES = {kind.key: kind for kind in (SOURCE_TABLE, INITIAL_PROFILE)}
TABLE_OF = {name: kind for kind in TABLES.values() for name in kind.series}
