"""A tracer's run, whose v and D the next solute on the same column can take over."""

import math

from msgspec import Struct
from msgspec.structs import replace

from app._lab import working
from app._lab.experiment import COLUMN, Measures, converted, declared, soil_of
from app._parameters.units import Units
from app._scene.fit import Estimate, Fit, Outcome
from solvers import Doubt, verdict_on

_FLOW = ("discharge", "darcy_flux")


class Tracer(Struct, frozen=True):
    """This type is part of the work file."""

    name: str
    fit: Fit
    # Those of all that follows.
    units: tuple[str, str, str]
    velocity: float
    dispersion: float
    column: Measures = {}

    def offer(self) -> str:
        units = Units(*self.units)
        v, D = (float(f"{value:.4g}") for value in (self.velocity, self.dispersion))
        values = f"v = {units.written(v, 'L/T')} and D = {units.written(D, 'L²/T')}"
        return f"Use {values} from {self.name}"

    def flow_at(self, now: Measures, units: Units) -> Measures:
        """v and D. The porosity and the dispersivity stay the same at another flow rate."""
        factor = self.flow_factor(now, units)
        flow = {"velocity": factor * self.velocity, "dispersion": factor * self.dispersion}
        return converted(flow, Units(*self.units), units)

    def flow_factor(self, now: Measures, units: Units) -> float:
        columns = converted(now, units, Units(*self.units)), self._column(now, units)
        for role in _FLOW[::-1]:
            new, old = ((column | soil_of(column)).get(role) for column in columns)
            if new and old:
                return float(f"{new / old:.12g}")
        return 1.0

    def corrected(self, now: Measures, units: Units) -> "Tracer":
        """With what has since been said of the same column, in its report too."""
        column, own = self._column(now, units), Units(*self.units)
        if column == self.column:
            return self
        soil, labels = soil_of(column), {declared(role).label for role in COLUMN}
        setup = [row for row in self.fit.setup if row[0] not in labels]
        fit = replace(
            self.fit,
            setup=setup + working.of_column(column, own),
            soil=soil,
            working=working.of_soil(self.velocity, self.dispersion, 1, column, own),
            outcomes=[_with_porosity(self.fit.outcomes[0], soil.get("darcy_flux"))],
        )
        return replace(self, fit=fit, column=column)

    def _column(self, now: Measures, units: Units) -> Measures:
        """A column has one diameter. The flow rate of a later run counts only if this had none."""
        now = converted(now, units, Units(*self.units))
        shared = ["diameter", *(_FLOW if self.column.keys().isdisjoint(_FLOW) else ())]
        own = {role: value for role, value in self.column.items() if role not in shared}
        return own | {role: now[role] for role in shared if role in now}


def as_tracer(name: str, fit: Fit, column: Measures, units: Units) -> Tracer | None:
    """If the fit has given one v and one D."""
    found = fit.outcomes[0].values if len(fit.outcomes) == 1 else {}
    if found.get("velocity", 0) <= 0 or "dispersion" not in found:
        return None
    own = Units(*fit.units) if fit.units else units
    column = converted(column, units, own)
    # The column may have been described further since the fit.
    plain = Tracer(name, fit, own, found["velocity"], found["dispersion"], column)
    return (
        plain if soil_of(column) == fit.soil else replace(plain, column={}).corrected(column, own)
    )


def _with_porosity(outcome: Outcome, darcy_flux: float | None) -> Outcome:
    """θ = q/v has the relative error of v."""
    estimates = [one for one in outcome.estimates if one.symbol != "θ"]
    doubts = [Doubt(*one) for one in outcome.doubts if "give a porosity of" not in one[1]]
    v = next(one for one in estimates if one.symbol == "v")
    if darcy_flux and v.value and v.stderr is not None:
        porosity, half = darcy_flux / v.value, ((v.interval[1] or math.inf) - v.value) / v.value
        interval = max(porosity * (1 - half), 0), porosity * (1 + half) if half < math.inf else None
        error = porosity * v.stderr / v.value
        estimates.append(Estimate("Porosity", "θ", "", porosity, error, interval, derived=True))
        if porosity > 1:
            text = f"The Darcy flux and the velocity give a porosity of {porosity:.3g}, above 1."
            doubts.insert(0, Doubt("serious", text))
    verdict, plain = tuple(verdict_on(doubts)), [*map(tuple, doubts)]
    return replace(outcome, estimates=estimates, doubts=plain, verdict=verdict, cause_index=None)
