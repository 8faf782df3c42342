"""Which analyte is read, among those that a table's rows or headings name."""

from collections import Counter
from difflib import SequenceMatcher
from itertools import product

from solvers._observations.messages import listed
from solvers._wells.headings import is_no_concentration, role_of
from solvers._wells.interview import WellsInterview
from solvers._wells.layouts import ResultColumn
from solvers._wells.names import analyte_key, one_spelling
from solvers._wells.units import is_other_quantity
from solvers._wording import quoted

# The answer for results whose analyte has no name, beside others that have one.
_UNNAMED = "?"
_MOST_ANALYTES = 1000


def chosen_analyte(
    labels: list[tuple[str, str, str]], columns: list[ResultColumn], ask: WellsInterview
) -> tuple[str, dict[tuple[str, str], list[ResultColumn]]]:
    """Its name, and the columns that hold it in the rows of each analyte and fraction.

    `labels` are the distinct (analyte, fraction, unit) of the rows, each "" if it has no column.
    """
    if len({analyte for analyte, _, _ in labels}) > _MOST_ANALYTES:
        raise ValueError(
            f"The column of analytes has over {_MOST_ANALYTES:,} names. Choose another."
        )
    fractions = Counter(key for key, _ in {(analyte_key(a), f) for a, f, _ in labels})
    names: dict[tuple[str, str, str], str] = {}
    units: dict[str, set[str]] = {}
    headed = dict.fromkeys(column.analyte for column in columns)
    for (analyte, fraction, unit), above in product(labels, headed):
        is_split = fraction and fractions[analyte_key(analyte)] > 1
        name = f"{analyte or above} ({fraction})".strip() if is_split else analyte or above
        names[analyte, fraction, above] = name
        units.setdefault(name, set()).update(filter(None, [unit]))
    name, spellings = _chosen(units, ask)
    return name, {
        (analyte, fraction): [
            c for c in columns if names[analyte, fraction, c.analyte] in spellings
        ]
        for analyte, fraction, _ in labels
    }


def _chosen(units: dict[str, set[str]], ask: WellsInterview) -> tuple[str, list[str]]:
    """One of the names that have these `units`, and all its spellings."""
    others = [name for name, spelled in units.items() if _is_other(name, spelled)]
    spelled_as = one_spelling(
        (n for n in units if n not in others), analyte_key, "analyte", ask.notes
    )
    if not spelled_as:
        seen = listed([quoted(name or min(units[name])) for name in others], 8)
        raise ValueError(
            f"The table holds no concentrations in water{f', only {seen}' * bool(seen)}."
        )
    if others:
        ask.notes.append(f"Left out as no concentrations: {listed([*map(quoted, others)], 8)}.")
    if [*spelled_as] == [""] and "analyte" not in ask.options:
        return "", [""]
    possible = {name or _UNNAMED: name or "not named" for name in spelled_as.values()}
    if (wanted := ask.offer("analyte", possible)) is None:
        wanted = ask.only("analyte", "Which analyte is wanted?", [*possible])
    key = analyte_key(str(wanted))
    if not (spellings := [name for name in spelled_as if analyte_key(name or _UNNAMED) == key]):
        cause = "is no concentration" if key in map(analyte_key, others) else "is not in the table"
        known = listed([*map(quoted, possible.values())], 12)
        raise ValueError(f"{quoted(wanted)} {cause}. The analytes are {known}.")
    rest = [name for name in dict.fromkeys(spelled_as.values()) if analyte_key(name) != key]
    if alike := [n for n in rest if SequenceMatcher(None, key, analyte_key(n)).ratio() > 0.84]:
        ask.notes.append(
            f"The results of {listed([*map(quoted, alike)])} were left out as another analyte. "
            "If that is a misspelling, correct it in the file."
        )
    ask.settle("analyte", spelled_as[spellings[0]] or _UNNAMED)
    return spelled_as[spellings[0]], spellings


def _is_other(name: str, units: set[str]) -> bool:
    is_place = role_of(name) in ("x", "y", "z")
    return (
        is_place
        or is_no_concentration(name)
        or (bool(units) and all(map(is_other_quantity, units)))
    )
