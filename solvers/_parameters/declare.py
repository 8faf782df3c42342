"""A short way to declare a `Quantity`, and those that several classes each need a copy of."""

from functools import partial
from typing import Any, NamedTuple

import param

from solvers._parameters.quantity import Choice, Quantity

MOST_DAUGHTERS = 4
LAYERS_ON_PAGE = 8


class _Scale(NamedTuple):
    """The numbers of a declaration, which still needs its words."""

    default: float | None
    options: dict[str, Any]

    def named(self, label: str, symbol: str, doc: str) -> Quantity:
        return Quantity(self.default, label=label, symbol=symbol, doc=doc, **self.options)


def linear(default: float | None, dimension: str = "", slider: Any = (0, 1), **more: Any) -> _Scale:
    """It is 0 or more, unless it has other `bounds`."""
    usual = {"dimension": dimension, "softbounds": slider, "bounds": (0, None)}
    return _Scale(default, usual | more)


# The same with a slider that is spaced by decades.
log = partial(linear, log=True)


def velocity(*, positive: bool = False) -> Quantity:
    return log(
        1.0, "L/T", (0.01, 100), positive=positive, bounds=(0, None) if positive else None
    ).named("Velocity", "v", "How fast the water moves through the pores.")


def dispersion() -> Quantity:
    return log(0.1, "L²/T", (1e-4, 100), positive=True).named(
        "Dispersion", "D", "How strongly mixing spreads the solute."
    )


def retardation() -> Quantity:
    return log(1.0, "", (0.5, 50), positive=True, for_tracer=1.0).named(
        "Retardation", "R", "Sorption makes the solute R times slower."
    )


def decay() -> Quantity:
    return log(0.0, "1/T", (1e-3, 10), for_tracer=0.0).named(
        "Decay", "λ", "How fast the solute breaks down in the soil."
    )


def half_life() -> Quantity:
    return log(None, "T", (0.1, 1e4), positive=True, none_means="no decay").named(
        "Half-life", "t_½", "The time in which decay removes half of the solute."
    )


def source_decay(default: float = 0.0) -> Quantity:
    return log(default, "1/T", (1e-3, 10), role="source_decay").named(
        "Source decay", "α", "How fast the source itself fades."
    )


def duration(default: float | None = None) -> Quantity:
    return log(default, "T", (0.01, 100), none_means="never stops", positive=True).named(
        "Pulse length", "t_c", "How long the source is on; inf if it never stops."
    )


def inlet_concentration(*, signed: bool = False) -> Quantity:
    return linear(1.0, "M/L³", (0, 2), role="c0", bounds=None if signed else (0, None)).named(
        "Inlet concentration", "C_0", "The concentration that the source supplies."
    )


def initial_concentration() -> Quantity:
    return linear(0.0, "M/L³", (0, 2), role="ci").named(
        "Initial concentration", "C_i", "The concentration in the soil at the start."
    )


def porosity() -> Quantity:
    return linear(0.3, "", (0.05, 1), bounds=(0, 1), positive=True).named(
        "Porosity", "θ", "The share of the soil's volume that is pores."
    )


def bulk_density() -> Quantity:
    return linear(1.5, "g/cm³", (0.5, 2.5), positive=True).named(
        "Bulk density", "ρ", "The dry mass of a unit volume of soil."
    )


def darcy_flux() -> Quantity:
    return log(0.3, "L/T", (1e-3, 100), bounds=None).named(
        "Darcy flux",
        "q",
        "The flow of water for each unit of the whole cross-section, grains included.",
    )


def dispersivity() -> Quantity:
    return log(0.1, "L", (1e-3, 100)).named(
        "Dispersivity",
        "α_L",
        "The mixing length of the soil along the flow. It has nothing to do with α.",
    )


def sorption_properties() -> dict[str, Quantity]:
    """What R follows from, together with the porosity."""
    return {
        "bulk_density": bulk_density(),
        "distribution": log(0.2, "mL/g", (0.01, 100)).named(
            "Sorption",
            "K_d",
            "The distribution coefficient: the sorbed mass for each gram of soil, divided by c.",
        ),
        "foc": linear(0.001, bounds=(0, 1)).named(
            "Organic carbon", "f_oc", "The share of the soil's dry mass that is organic carbon."
        ),
        "koc": log(100.0, "mL/g", (1, 1e5)).named(
            "Partitioning", "K_oc", "The distribution coefficient for each gram of organic carbon."
        ),
    }


def mass() -> Quantity:
    return log(1.0, "M", (0.01, 100)).named(
        "Mass", "M", "All the solute released, dissolved and sorbed."
    )


def area() -> Quantity:
    return log(1.0, "L²", (0.01, 100), positive=True, counts_in=(1,)).named(
        "Area", "A", "The cross-section of the column."
    )


def source_size(direction: str, *, positive: bool) -> Quantity:
    """Its length along x, its width along y or its height along z."""
    word, symbol, way, counts_in = {
        "x": ("length", "L_s", "along the flow", (1, 2, 3)),
        "y": ("width", "W", "across the flow", (2, 3)),
        "z": ("height", "H", "from top to bottom", (3,)),
    }[direction]
    return log(
        1.0 if positive else 0.0, "L", (0.1, 1000), counts_in=counts_in, positive=positive
    ).named(f"Source {word}", symbol, f"Its size {way}{'' if positive else '; 0 for a point'}.")


def inlet() -> Choice:
    return Choice(
        {"first": ("First type", "fixed concentration"), "third": ("Third type", "fixed flux")},
        label="Inlet",
        doc="The boundary condition at x = 0.",
    )


def length() -> Quantity:
    return log(None, "L", (0.1, 100), none_means="no outlet", positive=True).named(
        "Length", "L", "Where the column ends; ∞ for no outlet."
    )


class Transport(param.Parameterized):
    """The three that most models start with."""

    velocity = velocity()
    dispersion = dispersion()
    retardation = retardation()
