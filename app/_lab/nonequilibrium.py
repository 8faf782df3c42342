"""The counterparts of a fitted model, with an immobile phase and without one."""

from collections.abc import Collection

from app._parameters.model_change import holds, with_model, without_idle_values
from app._parameters.relations import NONEQUILIBRIUM
from app._parameters.settings import Settings


def as_nonequilibrium(fitted: Settings, free: Collection[str]) -> Settings | None:
    """The same column and source, if there is such a model in which all of `free` can be fitted."""
    richer = with_model(without_idle_values(fitted), "Nonequilibrium", ())
    values = dict(richer.values)
    if "source_decay" in free and "source_decay" not in richer.controls:
        values |= {"source": "Exponential", "source_decay": 0.0}
    richer = Settings(richer.model_name, values, richer.given_by)
    can_fit = all(role in richer.controls for role in free if role in fitted.controls)
    if not (can_fit and holds(fitted, richer)):
        return None
    # The fit starts from the model's own tail, and not from none.
    values = {role: value for role, value in values.items() if role not in NONEQUILIBRIUM}
    return Settings(richer.model_name, values, richer.given_by)


def at_equilibrium(richer: Settings) -> Settings:
    """The same column and source with no immobile phase."""
    return without_idle_values(with_model(without_idle_values(richer), "Column", ()))
