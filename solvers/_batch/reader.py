"""The public way in to a batch test's file."""

import os
from collections.abc import Collection, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from solvers._batch import isotherms
from solvers._batch.amounts import amount_column, amounts, is_dose, settings_of, unit_of, values_of
from solvers._batch.choosing import chosen_columns, chosen_table
from solvers._batch.meanings import BatchColumn
from solvers._batch.questions import BatchPreview, Interview
from solvers._batch.rows import are_bottles, dilutions, remarks
from solvers._batch.table import BatchTable, Pair
from solvers._batch.units import USUAL, BatchUnit, named
from solvers._display import Tabular, call
from solvers._numerics.medium import Array
from solvers._observations import limits
from solvers._observations.messages import listed, skip_notes
from solvers._observations.samples import only_samples
from solvers._observations.selection import Selection
from solvers._observations.sheets import Sheets

_OPTIONS = (
    *("columns", "sheet", "where", "volume", "soil_mass", "table", "given", "decimal", "diluted"),
    *("concentration_unit", "sorbed_unit", "mass_column", "mass_unit"),
    *("volume_column", "volume_unit"),
)
_CHOICES = {"decimal": (".", ","), "given": ("sorbed", "start"), "diluted": (0, 1, "0", "1")}


@dataclass(frozen=True, eq=False, repr=False)
class Bottles(Tabular):
    """Each bottle's final `concentration` [M/L³] and `sorbed` mass [M/M], in the file's order.

    >>> file = BatchFile(b"C0 (mg/L),Ce (mg/L),Soil (g)\\n2,1,10\\n8,4,20\\n16,9,20")
    >>> bottles = file.read(volume=40)
    >>> bottles.sorbed, bottles.units
    (array([ 4.,  8., 14.]), ('mg/L', 'mg/kg'))
    """

    concentration: Array
    sorbed: Array
    units: tuple[str, str]
    notes: list[str]
    """Everything that was skipped, converted or not used."""
    start: Array | None = field(default=None, repr=False)
    """The starting concentration [M/L³]. It and the next two are None if the file gives s."""
    volume: Array | None = field(default=None, repr=False)
    """The water in each bottle, in mL."""
    soil_mass: Array | None = field(default=None, repr=False)
    """The soil in each bottle, in g."""

    def __repr__(self) -> str:
        return call(self, {"count": self.sorbed.size, "units": self.units, "notes": self.notes})

    def _columns(self) -> dict[str, Any]:
        names = ("concentration", "sorbed", "start", "volume", "soil_mass")
        return {name: one for name in names if (one := getattr(self, name)) is not None}

    def _remarks(self) -> list[str]:
        return ["c is in {}, and the sorbed mass in {}.".format(*self.units), *self.notes]


class BatchFile:
    """A file's `content`, to read as a batch test. The methods take the options of `read_batch`.

    >>> BatchFile(b"Ce_mg_L,qe_mg_g\\n1,2\\n4,4\\n9,6").read().units
    ('mg/L', 'mg/g')
    """

    def __init__(self, content: bytes) -> None:
        self._sheets = Sheets(content)

    def read(self, **options: Any) -> Bottles:
        """The bottles of one isotherm."""
        return _bottles(self._sheets, _interview(options))

    def preview(self, **options: Any) -> BatchPreview:
        """The choices that `read` meets, up to its first question or refusal."""
        ask = _interview(options)
        with suppress(ValueError):
            _bottles(self._sheets, ask)
        return ask.preview


def read_batch(
    path: str | os.PathLike[str],
    columns: Sequence[int | str] | None = None,
    sheet: int | str | None = None,
    where: Mapping[Any, object] | str | None = None,
    volume: float | None = None,
    soil_mass: float | None = None,
    **answers: Any,
) -> Bottles:
    """Read the bottles of a batch test from CSV, TSV, aligned text, xlsx, xls or ods.

    A line has a bottle's final concentration [M/L³], and its sorbed mass [M/M] or its starting
    concentration. What the headings leave open raises an `AmbiguityError`, which names the argument
    to pass. docs/isotherms.md lists the further `answers`.

    columns : (final c, sorbed s or starting c), each an index from 0 or a name
    sheet : a workbook's sheet, by index from 0 or by name
    where : {column: value} keeps one soil or one temperature, and {} keeps all rows together
    volume, soil_mass : those of each bottle in mL and g, where the file has none

    >>> _ = Path("sand.csv").write_text("C0 (mg/L);Ce (mg/L)\\n2;0,5\\n8;4\\n16;10")
    >>> read_batch("sand.csv", volume=40, soil_mass=10).sorbed
    array([ 6., 16., 24.])
    """
    with Path(path).open("rb") as file:
        content = file.read(limits.MOST_BYTES + 1)
    answers |= {"columns": columns, "sheet": sheet, "where": where}
    return BatchFile(content).read(volume=volume, soil_mass=soil_mass, **answers)


def _interview(options: Mapping[str, Any]) -> Interview:
    if unknown := [name for name in options if name not in _OPTIONS]:
        raise TypeError(f"{unknown[0]!r} is not one of the options {', '.join(_OPTIONS)}")
    for name, allowed in _CHOICES.items():
        if options.get(name) not in (None, *allowed):
            raise ValueError(f"{name} must be one of {allowed}, not {options[name]!r}")
    return Interview(options)


def _bottles(sheets: Sheets, ask: Interview) -> Bottles:
    table = chosen_table(sheets, ask)
    second, pair = chosen_columns(table, ask)
    samples, notes = only_samples(table.table, Selection(None, (pair[0].number,)))
    table, used = BatchTable(samples), [*pair]
    ask.notes += notes
    c = values_of(table, pair[0], ask) * dilutions(table, used, ask)
    beside = (settings_of if second == "start" else values_of)(table, pair[1], ask)
    rows = _kept(table, ask, range(c.size), np.isfinite(c + beside), "without both numbers")
    rows = _kept(table, ask, rows, are_bottles(table), "of blanks, controls or means")
    rows = isotherms.one_isotherm(table, ask, used, rows, c, beside)
    if second == "start":
        columns, units = _worked_out(table, ask, pair, used, c, beside)
    else:
        of_c = unit_of(table, pair[0], "concentration", ask)
        of_s = unit_of(table, pair[1], "sorbed", ask)
        columns, units = [c * of_c.factor, beside * of_s.factor], (of_c.name, of_s.name)
    rows = _kept(table, ask, rows, np.isfinite(columns[1]), "without soil or water")
    c, s, *rest = (column[rows] for column in columns)
    if rest:
        _check_losses(s, *rest)
    ask.notes += remarks(table, rows)
    if unused := [c for c in table.numbers if c not in used and c.meaning != "label"]:
        ask.notes.append(f"Not used: {listed([*map(table.spelled, unused)], 8)}.")
    return Bottles(c, s, units, list(dict.fromkeys(ask.notes)), *rest)


def _check_losses(s: Array, start: Array, volume: Array, mass: Array) -> None:
    if (s <= 0).all():
        raise ValueError(
            "No bottle has lost any solute, so the sorbed masses would be negative. Are the "
            "starting and the final concentrations the right way round?"
        )
    if s.size > 2 and all(np.ptp(one) <= 0.03 * abs(one.max()) for one in (start, volume / mass)):
        raise ValueError(
            "All bottles start alike, so they give a rate or the effect of a treatment, and no "
            "isotherm. That needs several starting concentrations or masses of soil."
        )


def _kept(
    table: BatchTable, ask: Interview, rows: Collection[int], keep: Array, others: str
) -> list[int]:
    ask.notes += skip_notes([table.table.rows[i] for i in rows if not keep[i]], others)
    if not (kept := [i for i in rows if keep[i]]):
        raise ValueError(f"The table has only rows {others}.")
    return kept


def _worked_out(
    table: BatchTable, ask: Interview, pair: Pair, used: list[BatchColumn], c: Array, start: Array
) -> tuple[list[Array], tuple[str, str]]:
    """The columns of `Bottles` for every row, with s = (starting c − final c)·V/m, and units."""
    final, first = pair
    unit = unit_of(table, final if final.unit or not first.unit else first, "concentration", ask)
    c, start = c * unit.factor, start * unit.factor * _factor_between(table, ask, first, final)
    soil = amount_column(table, "mass", used, ask)
    used += filter(None, [soil])
    water = None if is_dose(soil) else amount_column(table, "volume", used, ask)
    used += filter(None, [water])
    volume = np.full(c.size, 1e3) if is_dose(soil) else amounts(table, water, "volume", ask)
    mass, of_s = amounts(table, soil, "mass", ask), _unit_for_sorbed(unit, ask)
    per_mass = volume / np.where((mass > 0) & (volume > 0), mass, np.nan)
    sorbed = (start - c) * per_mass * (unit.size / of_s.size)
    return [c, sorbed, start, volume, mass], (unit.name, of_s.name)


def _factor_between(
    table: BatchTable, ask: Interview, start: BatchColumn, final: BatchColumn
) -> float:
    old, new, both = start.unit, final.unit, f"{table.spelled(start)} and {table.spelled(final)}"
    if not (old and new):
        ask.notes += [f"{both} were taken to have one unit."] * bool(old or new)
        return 1.0
    if (old.measure, old.counts) != (new.measure, new.counts):
        raise ValueError(f"{both} are not concentrations of one kind.")
    if (factor := old.size * old.factor / (new.size * new.factor)) != 1:
        ask.notes.append(f"{table.spelled(start)} has been converted to {new.name}.")
    return factor


def _unit_for_sorbed(of_c: BatchUnit, ask: Interview) -> BatchUnit:
    """That in which s is worked out. Any other of its kind would do as well."""
    own = of_c.per_kilogram()
    alike = [name for name in USUAL["sorbed"] if named(name, "sorbed").counts == own.counts]
    if (
        wanted := ask.offer("sorbed_unit", {name: name for name in (own.name, *alike)})
    ) is not None:
        own = named(wanted, "sorbed")
    if own.counts != of_c.counts:
        raise ValueError(f"A concentration in {of_c.name} cannot give an s in {own.name}.")
    ask.settle("sorbed_unit", own.name)
    return own
