"""The parameters that several classes share. Param needs a fresh object for each class."""

import param

from solvers._parameters.quantity import Choice, Quantity


def velocity(*, positive: bool = False) -> Quantity:
    return Quantity(
        1.0,
        label="Velocity",
        symbol="v",
        dimension="L/T",
        softbounds=(0.01, 100),
        log=True,
        doc="How fast the water moves through the pores.",
        positive=positive,
    )


def dispersion() -> Quantity:
    return Quantity(
        0.1,
        label="Dispersion",
        symbol="D",
        dimension="L²/T",
        softbounds=(1e-4, 100),
        log=True,
        doc="How strongly mixing spreads the solute.",
        positive=True,
    )


def retardation() -> Quantity:
    return Quantity(
        1.0,
        label="Retardation",
        symbol="R",
        softbounds=(0.5, 50),
        log=True,
        doc="Sorption makes the solute R times slower.",
        positive=True,
        for_tracer=1.0,
    )


def decay() -> Quantity:
    return Quantity(
        0.0,
        label="Decay",
        symbol="λ",
        dimension="1/T",
        softbounds=(1e-3, 10),
        log=True,
        doc="How fast the solute breaks down in the soil.",
        bounds=(0, None),
        for_tracer=0.0,
    )


def half_life() -> Quantity:
    return Quantity(
        None,
        label="Half-life",
        symbol="t_½",
        dimension="T",
        softbounds=(0.1, 1e4),
        log=True,
        positive=True,
        none_means="no decay",
        doc="The time in which decay removes half of the solute.",
    )


def source_decay(default: float = 0.0) -> Quantity:
    return Quantity(
        default,
        label="Source decay",
        symbol="α",
        dimension="1/T",
        softbounds=(1e-3, 10),
        log=True,
        role="source_decay",
        doc="How fast the source itself fades.",
        bounds=(0, None),
    )


def duration(default: float | None = None) -> Quantity:
    return Quantity(
        default,
        label="Pulse length",
        symbol="t_c",
        dimension="T",
        softbounds=(0.01, 100),
        log=True,
        none_means="never stops",
        doc="How long the source is on; inf if it never stops.",
        positive=True,
    )


def inlet_concentration(*, signed: bool = False) -> Quantity:
    return Quantity(
        1.0,
        label="Inlet concentration",
        symbol="C_0",
        dimension="M/L³",
        softbounds=(0, 2),
        role="c0",
        doc="The concentration that the source supplies.",
        bounds=None if signed else (0, None),
    )


def initial_concentration() -> Quantity:
    return Quantity(
        0.0,
        label="Initial concentration",
        symbol="C_i",
        dimension="M/L³",
        softbounds=(0, 2),
        role="ci",
        doc="The concentration in the soil at the start.",
        bounds=(0, None),
    )


def porosity() -> Quantity:
    return Quantity(
        0.3,
        label="Porosity",
        symbol="θ",
        softbounds=(0.05, 1),
        bounds=(0, 1),
        positive=True,
        doc="The share of the soil's volume that is pores.",
    )


def bulk_density() -> Quantity:
    return Quantity(
        1.5,
        label="Bulk density",
        symbol="ρ",
        dimension="g/cm³",
        softbounds=(0.5, 2.5),
        positive=True,
        doc="The dry mass of a unit volume of soil.",
    )


def mass() -> Quantity:
    return Quantity(
        1.0,
        label="Mass",
        symbol="M",
        dimension="M",
        softbounds=(0.01, 100),
        log=True,
        doc="All the solute released, dissolved and sorbed.",
        bounds=(0, None),
    )


def area() -> Quantity:
    return Quantity(
        1.0,
        label="Area",
        symbol="A",
        dimension="L²",
        softbounds=(0.01, 100),
        log=True,
        doc="The cross-section of the column.",
        positive=True,
        counts_in=(1,),
    )


def source_size(direction: str, *, positive: bool) -> Quantity:
    """Its length along x, its width along y or its height along z."""
    word, symbol, way, counts_in = {
        "x": ("length", "L_s", "along the flow", (1, 2, 3)),
        "y": ("width", "W", "across the flow", (2, 3)),
        "z": ("height", "H", "from top to bottom", (3,)),
    }[direction]
    return Quantity(
        1.0 if positive else 0.0,
        label=f"Source {word}",
        symbol=symbol,
        dimension="L",
        softbounds=(0.1, 1000),
        log=True,
        doc=f"Its size {way}{'' if positive else '; 0 for a point'}.",
        counts_in=counts_in,
        bounds=(0, None),
        positive=positive,
    )


def inlet() -> Choice:
    return Choice(
        {"first": ("First type", "fixed concentration"), "third": ("Third type", "fixed flux")},
        label="Inlet",
        doc="The boundary condition at x = 0.",
    )


def length() -> Quantity:
    return Quantity(
        None,
        label="Length",
        symbol="L",
        dimension="L",
        softbounds=(0.1, 100),
        log=True,
        none_means="no outlet",
        doc="Where the column ends; ∞ for no outlet.",
        positive=True,
    )


class Transport(param.Parameterized):
    """The three that most models start with."""

    velocity = velocity()
    dispersion = dispersion()
    retardation = retardation()
