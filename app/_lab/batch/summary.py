"""The three isotherms of a batch test, in words and as a picture, for the page and the report."""

import math
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import jinja2
import numpy as np
from msgspec import Struct

from app._curves.cuts import Array, Span
from app._lab.batch.bottles import KNOWABLE, OF_BOTTLE, Batch, BatchReading
from app._lab.lab import BATCH_ENTRY
from app._numbers import round_up, rounded, to_place
from app._views.svg import Axis
from app._words import listed, quoted, sentence
from solvers import IsothermFit, compare_isotherms, fit_isotherm

# Each form's title, formula, colour and dashes.
FORMS = {
    "linear": ("Linear", "s = K_d·c", "#566773", "7 5"),
    "freundlich": ("Freundlich", "s = K_F·cⁿ", "#0b6fa4", ""),
    "langmuir": ("Langmuir", "s = s_max·K_L·c/(1 + K_L·c)", "#d55e00", "14 4 3 4"),
}
_METHODS = {
    "least_squares": "Each form was fitted by least squares on s itself.",
    "linearised": "Freundlich is the straight line of log s against log c, and Langmuir that of "
    "c/s against c. R² is that of s itself, and the verdict compares each form’s best fit by "
    "least squares.",
}
_MENUS = {
    "sheet": "Sheet",
    "table": "Table",
    "decimal": "The decimal mark is",
    "given": "Each line holds",
    "c_column": "The final c is in",
    "other_column": "The sorbed s is in",
    "diluted": "The dilution",
    "where": "Bottles",
    "concentration_unit": "Unit of c",
    "sorbed_unit": "Unit of s",
    "mass_column": "The mass of soil is in",
    "mass_unit": "Unit of that mass",
    "volume_column": "The volume of water is in",
    "volume_unit": "Unit of that volume",
}
_PICTURE = jinja2.Environment(autoescape=True, trim_blocks=True).from_string(
    Path(__file__).with_name("picture.svg").read_text("utf-8")
)


class IsothermRow(Struct):
    form: str
    title: str
    formula: str
    values: list[str] = []
    r2: str = ""
    retardation: str = ""
    problem: str = ""
    is_supported: bool = False


class BatchMenu(Struct):
    """One choice about how the table is read. Nothing is `chosen` while it is open."""

    key: str
    label: str
    choices: list[tuple[str, str]]
    chosen: str


class BatchSummary(Struct):
    name: str
    # What each box and list shows. A box that does not apply is left out.
    fields: dict[str, Any]
    menus: list[BatchMenu]
    notes: list[str]
    unit: str
    # Which columns are read as what, once that is settled.
    taken: str
    # The reader's question, with the key and the choices for its answer.
    question: tuple[str, str, list[tuple[str, str]]] | None = None
    # What was typed or pasted, if the bottles did not come from a file.
    text: str = ""
    problem: str = ""
    method: str = ""
    verdict: str = ""
    rows: list[IsothermRow] = []
    points: list[list[str]] = []
    picture: str = ""


def fitted(batch: Batch, form: Any) -> IsothermFit:
    intercept = batch.intercept and form == "linear"
    c, s = batch.reading.c, batch.reading.s
    return fit_isotherm(c, s, form, batch.method, intercept=intercept)


def why_no_isotherms(batch: Batch, refused: Mapping[str, tuple[str, str]]) -> str:
    boxes = {BATCH_ENTRY + key for key in _boxes(batch)}
    for text, _ in (entry for subject, entry in refused.items() if subject in boxes):
        return f"First mend or clear {quoted(text)}, which was refused."
    if batch.reading.asked in OF_BOTTLE:
        return f"{batch.reading.problem} Type it in its box."
    return batch.reading.problem or ("" if batch.reading.c else "Bring your bottles first.")


def summarise(batch: Batch, refused: Mapping[str, tuple[str, str]]) -> BatchSummary | None:
    if not batch.content:
        return None
    reading = batch.reading
    fields: dict[str, Any] = {key: batch.known.get(key) for key in _boxes(batch)}
    fields |= {"intercept": str(int(batch.intercept)), "log": str(int(batch.log))}
    fields["method"] = batch.method
    menus, notes = _menus(batch), list(reading.notes)
    found = BatchSummary(batch.name, fields, menus, notes, batch.own_unit, _taken(reading))
    found.text = "" if batch.name else batch.content.decode(errors="replace")
    if reading.choices:
        found.question = reading.problem, reading.asked, list(reading.choices.items())
        return found
    try:
        if why := why_no_isotherms(batch, refused):
            raise ValueError(why)
        with np.errstate(all="ignore"):
            _fill(found, batch)
    except ValueError as error:
        found.problem = sentence(error)
    return found


def _boxes(batch: Batch) -> list[str]:
    chosen = batch.reading.chosen
    columns = {"volume": chosen.get("volume_column"), "soil_mass": chosen.get("mass_column")}
    return [key for key in KNOWABLE if columns.get(key, "-1") == "-1"]


def _taken(reading: BatchReading) -> str:
    chosen, names = reading.chosen, reading.possible.get("columns", {})
    if not {"columns", "given"} <= chosen.keys():
        return ""
    columns = [
        *chosen["columns"].split(","),
        chosen.get("mass_column"),
        chosen.get("volume_column"),
    ]
    meanings = (
        "the final c",
        "s" if chosen["given"] == "sorbed" else "the starting c",
        "the soil",
        "the water",
    )
    pairs = zip(columns, meanings, strict=False)
    return f"Read {listed([f'{names[c]} as {what}' for c, what in pairs if c in names] or ['it'])}"


def _menus(batch: Batch) -> list[BatchMenu]:
    possible, chosen = dict(batch.reading.possible), batch.options | batch.reading.chosen
    sides = dict(
        zip(("c_column", "other_column"), chosen.get("columns", ",").split(","), strict=False)
    )
    possible |= dict.fromkeys(sides, possible["columns"]) if "columns" in possible else {}
    chosen |= {side: column for side, column in sides.items() if column}
    second = {"start": "The starting c is in", "": "The s or the starting c is in"}
    labels = _MENUS | {"other_column": second.get(chosen.get("given", ""), _MENUS["other_column"])}
    return [
        BatchMenu(key, label, list(possible[key].items()), chosen.get(key, ""))
        for key, label in labels.items()
        # A list with one choice, such as "no column", says nothing.
        if len(possible.get(key, ())) > 1
    ]


def _fill(found: BatchSummary, batch: Batch) -> None:
    c, s, (of_c, of_s) = np.array(batch.reading.c), np.array(batch.reading.s), batch.reading.units
    batch.litres_per_kg()
    support, fits = compare_isotherms(c, s), {}
    for form, (title, formula, *_) in FORMS.items():
        row = IsothermRow(form, title, formula + " + s_0" * (batch.intercept and form == "linear"))
        found.rows.append(row)
        try:
            fits[form] = fit = fitted(batch, form)
        except ValueError as error:
            row.problem = sentence(error)
            continue
        row.values, row.retardation = _values(fit, batch), _retardation(fit, batch)
        row.r2, row.is_supported = (
            to_place(fit.r2, -4) if math.isfinite(fit.r2) else "–",
            form in support.forms,
        )
        found.notes += [text for text in fit.warnings if text not in found.notes]
    if (own := batch.known.get("concentration", 0)) > 1.2 * c.max():
        found.notes.append(
            f"Your {rounded(own)} {of_c} is above all that was tested, so R there is a guess."
        )
    shown = (c > 0) & (s > 0) if batch.log else np.ones(c.size, bool)
    if not shown.all():
        found.notes.append(
            "A point at 0 or below cannot stand on logarithmic axes. It still counts in the fits."
        )
    found.method, found.verdict = (
        f"{batch.reading.working} {_METHODS[batch.method]}".strip(),
        support.text,
    )
    labels = f"Final c [{of_c}]", f"Sorbed s [{of_s}]"
    found.points = [
        list(labels),
        *([rounded(x, 5), rounded(y, 5)] for x, y in zip(c, s, strict=True)),
    ]
    found.picture = _picture(c[shown], s[shown], fits, labels, log=batch.log)


def _values(fit: IsothermFit, batch: Batch) -> list[str]:
    of_c, of_s = batch.reading.units
    names = {
        "distribution": ("K_d", "mL/g", batch.litres_per_kg()),
        "intercept": ("s_0", of_s, 1),
        "coefficient": ("K_F", f"({of_s})/({of_c})ⁿ", 1),
        "exponent": ("n", "", 1),
        "capacity": ("s_max", of_s, 1),
        "affinity": ("K_L", "/".join(of_c.split("/")[::-1]), 1),
    }
    texts = []
    for name, value in fit.values.items():
        symbol, unit, factor = names[name]
        error = fit.stderr[name] * (fit.stderr[name] > 1e-7 * abs(value))
        texts.append(
            f"{symbol} = {rounded(factor * value, 4)} ± {rounded(factor * error, 2)} {unit}".strip()
        )
    return texts


def _retardation(fit: IsothermFit, batch: Batch) -> str:
    known = batch.known | ({"concentration": 1.0} if fit.form == "linear" else {})
    if not {"bulk_density", "porosity", "concentration"} <= known.keys():
        return ""
    soil = known["concentration"], known["bulk_density"] * batch.litres_per_kg(), known["porosity"]
    chord, tangent = (rounded(fit.retardation(*soil, tangent=way), 4) for way in (False, True))
    return (
        f"R = {chord}"
        if fit.form == "linear"
        else f"R = {chord} for a front, {tangent} by the tangent"
    )


def _picture(
    c: Array, s: Array, fits: dict[str, IsothermFit], labels: tuple[str, str], *, log: bool
) -> str:
    along, up = Axis(_span(c, log), (62, 508), log), Axis(_span(s, log), (352, 10), log)
    at = np.geomspace(*along.span, 80) if log else along.span[1] * np.linspace(0, 1, 80) ** 2
    lines = []
    for form, fit in fits.items():
        predicted = fit.predict(at)
        seen = (predicted >= up.span[0]) & (predicted <= up.span[1])
        points = zip(along(at[seen]), up(predicted[seen]), strict=True)
        lines.append((*FORMS[form], " ".join(f"{x:.1f},{y:.1f}" for x, y in points)))
    dots = zip(along(c).round(1), up(s).round(1), strict=True)
    return _PICTURE.render(along=along, up=up, lines=lines, dots=dots, labels=labels)


def _span(values: Array, log: bool) -> Span:
    if log:
        return round_up(values.min() / 3, (1, 2, 5)), round_up(1.1 * values.max(), (1, 2, 5))
    return min(round_up(1.1 * values.min()), 0), round_up(1.12 * values.max())
