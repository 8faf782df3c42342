"""The samples' results as numbers in one unit, with a limit for each non-detect."""

import re
from collections import Counter

import numpy as np

from solvers._numerics.medium import Array
from solvers._observations.messages import AmbiguityError, listed, plural
from solvers._observations.numerals import without_codes
from solvers._wells.headings import LEVEL
from solvers._wells.interview import WellsInterview
from solvers._wells.results import read_result
from solvers._wells.samples import Sample
from solvers._wells.tables import WellTable
from solvers._wells.units import CONCENTRATIONS, concentration_unit
from solvers._wording import quoted

_BASIS = re.compile(r"\bas (\w+)|g[ -](\w+) ?/")


def concentrations(
    samples: list[Sample], table: WellTable, sheet: str, ask: WellsInterview
) -> tuple[Array, str]:
    """A value for each sample, or NaN for a code such as −999, and the unit."""
    cells = [sample.result.number for sample in samples]
    cells += [read_result(sample.limit).number for sample in samples]
    unit, factors = _one_unit(samples, [sheet, *table.captions], ask)
    values, limits = ask.numbers(cells, table.decimal_marks, table.separator).reshape(2, -1)
    undetected = np.array([sample.result.status == "non-detect" for sample in samples])
    values = np.where(undetected, values, without_codes(values, [], ask.notes, may_leap=True))
    # Rounding keeps 0.0539 mg/L from becoming 53.900000000000006 µg/L.
    values, limits = (
        np.array(
            [x if f == 1 else float(f"{x * f:.14g}") for x, f in zip(row, factors, strict=True)]
        )
        for row in (values, limits)
    )
    if (bare := undetected & ~(values > 0)).any():
        stated = np.where(limits > 0, limits, np.nan)
        stated = np.where(undetected & ~bare, values, stated)
        values[bare] = _limits(samples, np.flatnonzero(bare).tolist(), stated, unit, ask)
    codes = dict.fromkeys(s.result.code for s in samples if s.result.status == "value")
    if marked := [quoted(code) for code in codes if code]:
        ask.notes.append(f"Results marked {listed(marked, 8)} were taken as they stand.")
    if count := int((values <= 0).sum()):
        ask.notes.append(f"Kept {plural(count, 'result')} of zero or less as measured.")
    return values, unit


def _one_unit(
    samples: list[Sample], captions: list[str], ask: WellsInterview
) -> tuple[str, list[float]]:
    """The unit, and what each result has to be multiplied by."""
    spellings = Counter(sample.unit for sample in samples if sample.unit)
    known = {text: unit for text in spellings if (unit := concentration_unit(text))}
    unknown = [text for text in spellings if text not in known]
    bases = {(m[1] or m[2]).casefold() for text in spellings if (m := _BASIS.search(text))}
    kinds = {unit.counts for unit in known.values()} | {text.casefold() for text in unknown}
    if len(kinds) > 1 or len(bases) > 1:
        units = listed([*map(quoted, spellings)], 6)
        raise ValueError(f"The results are in {units}, which cannot be converted into one unit.")
    counts = Counter(known[sample.unit].name for sample in samples if sample.unit in known)
    lacking = sum(not sample.unit for sample in samples)
    name = _chosen_unit([unit for unit, _ in counts.most_common()], unknown, lacking, captions, ask)
    if lacking and spellings:
        ask.notes.append(f"Took {plural(lacking, 'result')} with no unit to be in {name}.")
    factors = {}
    if (wanted := concentration_unit(name)) is not None:
        if known and kinds != {wanted.counts}:
            raise ValueError(f"Results in {next(iter(counts))} cannot be converted to {name}.")
        factors = {text: unit.size / wanted.size for text, unit in known.items()}
    ask.notes += [
        f"Converted {plural(count, 'result')} from {old} to {name}."
        for old, count in counts.items()
        if old != name
    ]
    return name, [factors.get(sample.unit, 1.0) for sample in samples]


def _chosen_unit(
    stated: list[str], unknown: list[str], lacking: int, captions: list[str], ask: WellsInterview
) -> str:
    """`stated` has the commonest unit first, and `unknown` those that are not understood."""
    if len(stated) == 1 and "unit" not in ask.options:
        return stated[0]
    possible = {name: name for name in (*stated, *CONCENTRATIONS, *unknown[:1])}
    answer = ask.offer("unit", possible if stated or unknown else {"": "not known"} | possible)
    if answer is not None:
        unit = concentration_unit(str(answer))
        if not unit and answer not in unknown:
            raise ValueError(f"{quoted(answer)} is not a unit like µg/L or mg/L.")
        name = unit.name if unit else answer
        ask.offer("unit", ask.preview.possible["unit"] | {name: name})
    elif unknown:
        name = ask.only("unit", f"What is the unit {quoted(unknown[0])}?", [*possible])
    elif stated:
        question = f"In what unit are the {plural(lacking, 'result')} that state none?"
        name = ask.only("unit", question, stated if lacking else stated[:1])
    else:
        name = _unit_in_captions(captions, ask)
        ask.offer("unit", ask.preview.possible["unit"] | {name: name or "not known"})
    ask.settle("unit", name)
    return name


def _unit_in_captions(captions: list[str], ask: WellsInterview) -> str:
    words = (word for text in captions for word in re.split(r"[\s;,]+", text))
    units = {
        unit.name
        for word in words
        if "/" in word or "pp" in word.lower()
        if (unit := concentration_unit(word))
    }
    if len(units) > 1:
        return ask.only(
            "unit", "The text around the table names several units. Which holds?", sorted(units)
        )
    if units:
        ask.notes.append(f"The unit {min(units)} was taken from the text around the table.")
        return min(units)
    if level := next((text for text in captions if LEVEL.search(text.casefold())), None):
        raise ValueError(
            f"The results have no unit, and {quoted(level)} suggests that they are no "
            "concentrations. If they are, give their unit."
        )
    ask.notes.append("The file gives no unit for the results.")
    return ""


def _limits(
    samples: list[Sample], bare: list[int], stated: Array, unit: str, ask: WellsInterview
) -> list[float]:
    """Those of the `bare` non-detects. `stated` has the limit that each sample's row gives."""
    given = ask.positive_number("detection_limit") if np.isnan(stated[bare]).any() else None
    of_wells: dict[str, Counter[float]] = {}
    for i in np.flatnonzero(stated > 0).tolist():
        of_wells.setdefault(samples[i].well, Counter())[float(stated[i])] += 1
    of_file = sum(of_wells.values(), Counter[float]())
    limits, sources = [], Counter[str]()
    for i in bare:
        if stated[i] > 0:
            limit, source = stated[i], f"the limit in {samples[i].limit_source}"
        elif given:
            limit, source = given, f"the limit of {given:g} {unit}".strip() + " that was given"
        elif others := of_wells.get(samples[i].well, of_file):
            limit = max((count, value) for value, count in others.items())[1]
            place = "in the file" if others is of_file else "at the same well"
            source = f"{limit:g} {unit}".strip() + f", the commonest limit {place}"
        else:
            raise AmbiguityError(
                f"The non-detect on line {samples[i].row.line} states no limit. "
                f"What was the detection limit{f', in {unit}' * bool(unit)}?",
                "detection_limit",
                {},
                "detection_limit= with that number",
            )
        limits.append(limit)
        sources[source] += 1
    ask.notes += [
        f"For {plural(count, 'non-detect')} with no limit, took {source}."
        for source, count in sources.items()
    ]
    return limits
