"""The columns that may hold the concentration."""

import numpy as np

from solvers._observations import checks, headings
from solvers._observations.guessing.candidates import Candidate
from solvers._observations.headings import Likelihood
from solvers._observations.messages import listed
from solvers._observations.tables import DataTable
from solvers._wording import quoted


def fault(table: DataTable, coordinate: Candidate | None, signal: Candidate) -> str:
    if coordinate is None:
        return checks.signal_fault(np.arange(signal.values.size, dtype=float), signal.values)
    left, right = sorted((coordinate.index, signal.index))
    if signal.size < 0.9 * coordinate.size and any(left < gap < right for gap in table.gaps):
        return checks.SHORT
    found = checks.signal_fault(coordinate.values, signal.values)
    # A narrow peak may fall between the rows of the sample.
    if found == checks.CONSTANT and len(table.rows) > signal.values.size:
        return found if len({row.cell(signal.index) for row in table.rows} - {""}) == 1 else ""
    return found


def signals(table: DataTable, faults: dict[Candidate, str]) -> tuple[list[Candidate], list[str]]:
    """The column with the best claim and its serious rivals, and notes on the others."""
    ranked = sorted(faults, key=_claim, reverse=True)
    best = ranked[0]
    sound = [c for c in ranked if not faults[c] and _claim(c)[:2] == _claim(best)[:2]]
    # The effluent's concentration is the curve, even if nothing has come through.
    is_effluent = _claim(best)[2:] == (Likelihood.CONCENTRATION, True)
    if not sound or (faults[best] == checks.CONSTANT and is_effluent):
        return [best], []
    chosen, *equals = [c for c in sound if _claim(c) == _claim(sound[0])]
    is_ruled_out = faults[best] in (checks.CONSTANT, checks.SHORT)
    is_replaced = is_ruled_out and chosen.likelihood > Likelihood.UNKNOWN
    if _claim(best) > _claim(chosen) and not is_replaced:
        return [best, chosen, *equals], []
    notes = []
    if faults[best] and best.likelihood > Likelihood.UNKNOWN:
        notes.append(f"{quoted(best.name)} was passed over: it {faults[best]}.")
    rivals = [c for c in sound if c is not chosen and _is_serious(c, chosen)]
    if chosen.likelihood == Likelihood.CONCENTRATION and set(rivals) <= set(equals):
        if others := listed([f"{quoted(c.name)} (index {c.index})" for c in equals]):
            notes.append(f"Other columns hold concentrations too: {others}.")
        return [chosen], notes
    if not any(table.names):
        return [c for c in sound if not checks.outshines(chosen.values, c.values)], notes
    offered = {chosen, *rivals, *equals}
    if len(offered) > 1:
        # Once it is a question, any curve as clear and as well labelled is worth offering.
        offered |= {
            c
            for c in sound
            if not (c in offered or checks.is_noise(c.values))
            and (c.unit or not chosen.unit)
            and not any(checks.outshines(other.values, c.values) for other in offered)
        }
    return list(offered), notes


def _claim(column: Candidate) -> tuple[int, ...]:
    is_related = column.likelihood > Likelihood.UNRELATED
    is_outflow = is_related and bool(headings.OUTFLOW.search(column.name))
    return is_related, not headings.INFLOW.search(column.name), column.likelihood, is_outflow


def _is_serious(rival: Candidate, chosen: Candidate) -> bool:
    """Whether the numbers make a rival of a signal whose heading says less."""
    one, taken, is_alike = rival.values, chosen.values, rival.unit == chosen.unit
    if checks.outshines(one, taken):
        return rival.likelihood > Likelihood.UNKNOWN or chosen.likelihood == Likelihood.SIGNAL
    # Two solutes may well rise together, but the signal behind a concentration has another unit.
    is_copy = checks.is_line(taken, one, 0.25) and not (is_alike and rival.unit)
    is_named = rival.likelihood >= max(chosen.likelihood - 1, Likelihood.SIGNAL)
    is_minor = is_copy or checks.is_noise(one) or checks.outshines(taken, one)
    says_less = rival.likelihood < Likelihood.CONCENTRATION
    return says_less and not is_minor and (is_named or (is_alike and rival.has_peak))
