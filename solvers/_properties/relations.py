"""How a model's parameters follow from what problems give."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

from solvers._parameters.declare import LAYERS_ON_PAGE, MOST_DAUGHTERS

_DAUGHTERS = range(1, MOST_DAUGHTERS + 1)


class Relation(NamedTuple):
    """One way to give a parameter. The first of its `inputs` is the one that has a slider.

    >>> from solvers import Properties
    >>> Properties.relations["velocity"]["flux"].forward(0.6, 0.3)
    2.0
    """

    caption: str
    formula: str
    inputs: tuple[str, ...]
    # From the inputs to the parameter; and from the parameter and the other inputs to the first.
    forward: Callable[..., Any]
    backward: Callable[..., Any]
    # Other parameters that both take after the inputs.
    needs: tuple[str, ...] = ()
    remark: str = ""
    # An input that starts with the parameter's own value, unless the one it had before will do.
    starts_alike: str = ""


def _from_half_life(name: str, symbol: str) -> dict[str, Relation]:
    relation = Relation(
        "half-life",
        f"{symbol} = ln 2/t_½",
        (name,),
        lambda half_life: math.log(2) / half_life if half_life else 0.0,
        lambda decay: math.log(2) / decay if decay else None,
    )
    return {"half_life": relation}


def _from_sorption(prefix: str, symbol: str) -> dict[str, Relation]:
    """A layer has a porosity of its own, and any other column takes it as an input."""
    soil, needs = ((), (f"{prefix}porosity",)) if prefix else (("porosity",), ())
    return {
        "kd": Relation(
            "Kd",
            f"{symbol} = 1 + ρK_d/θ",
            (f"{prefix}distribution", f"{prefix}bulk_density", *soil),
            lambda kd, density, porosity: 1 + density * kd / porosity,
            lambda R, density, porosity: (R - 1) * porosity / density,
            needs,
        ),
        "koc": Relation(
            "Koc and foc",
            f"{symbol} = 1 + ρ·K_oc·f_oc/θ",
            (f"{prefix}koc", f"{prefix}foc", f"{prefix}bulk_density", *soil),
            lambda koc, foc, density, porosity: 1 + density * koc * foc / porosity,
            lambda R, foc, density, porosity: (R - 1) * porosity / (density * foc),
            needs,
        ),
    }


def _from_dispersivity(name: str, symbol: str, length: str) -> dict[str, Relation]:
    relation = Relation(
        "dispersivity",
        f"{symbol} = {length}·v + D*",
        (name, "diffusion"),
        lambda dispersivity, diffusion, v: dispersivity * abs(v) + diffusion,
        lambda D, diffusion, v: (D - diffusion) / abs(v),
        needs=("velocity",),
        remark=f", with {length} held: {symbol} follows v",
    )
    return {"dispersivity": relation}


def _for_activities(number: int) -> dict[str, Relation]:
    """An activity is an amount times its decay rate, so its yield has to follow both rates."""
    before = f"daughter{number - 1}_decay" if number > 1 else "decay"
    relation = Relation(
        "half-lives, for Bq",
        f"y_{number} = bλ_{number}/λ{f'_{number - 1}' if number > 1 else ''}",
        (f"daughter{number}_branching",),
        lambda share, own, parents: share * own / parents if parents else 0.0,
        # A yield for masses says nothing about branches, so it is not carried over.
        lambda y, own, parents: 1.0,
        needs=(f"daughter{number}_decay", before),
        remark=". b is 1 unless the chain branches",
    )
    return {"activity": relation}


def of_layers(count: int) -> dict[str, dict[str, Relation]]:
    numbers = range(1, count + 1)
    return {
        **{f"layer{n}_retardation": _from_sorption(f"layer{n}_", f"R_{n}") for n in numbers},
        **{f"layer{n}_decay": _from_half_life(f"layer{n}_half_life", f"λ_{n}") for n in numbers},
    }


# For a model that takes the Darcy flux itself, in place of v.
TO_DARCY_FLUX = {
    "gradient": Relation(
        "Darcy’s law",
        "q = Ki",
        ("conductivity", "gradient"),
        lambda K, i: K * i,
        lambda q, i: q / i,
    )
}

# By parameter, in the order in which they are worked out, and by the word in a link.
RELATIONS = {
    "velocity": {
        "flux": Relation(
            "Darcy flux",
            "v = q/θ",
            ("darcy_flux", "porosity"),
            lambda q, porosity: q / porosity,
            lambda v, porosity: v * porosity,
        ),
        "gradient": Relation(
            "Darcy’s law",
            "v = Ki/θ",
            ("conductivity", "gradient", "porosity"),
            lambda K, i, porosity: K * i / porosity,
            lambda v, i, porosity: v * porosity / i,
        ),
    },
    "retardation": _from_sorption("", "R"),
    "dispersion": _from_dispersivity("dispersivity", "D", "α_L"),
    "transverse_dispersion": _from_dispersivity("transverse_dispersivity", "D_y", "α_T"),
    "vertical_dispersion": _from_dispersivity("vertical_dispersivity", "D_z", "α_V"),
    "decay": _from_half_life("half_life", "λ"),
    **{
        f"daughter{n}_decay": _from_half_life(f"daughter{n}_half_life", f"λ_{n}")
        for n in _DAUGHTERS
    },
    **{f"daughter{n}_mass_yield": _for_activities(n) for n in _DAUGHTERS},
    **of_layers(LAYERS_ON_PAGE),
    "equilibrium_fraction": {
        "two_site": Relation(
            "Two-site sorption",
            "β = (1 + f(R − 1))/R",
            ("site_fraction",),
            lambda f, R: 1 - (1 - f) * (R - 1) / R,
            lambda beta, R: (beta * R - 1) / (R - 1),
            needs=("retardation",),
        ),
        "two_region": Relation(
            "Mobile and immobile water",
            "β = (φ + f_m(R − 1))/R",
            ("mobile_fraction", "mobile_sites"),
            lambda mobile, f, R: 1 - (1 - mobile + (1 - f) * (R - 1)) / R,
            lambda beta, f, R: beta * R - f * (R - 1),
            needs=("retardation",),
            remark=". v and D count all the water",
            starts_alike="mobile_sites",
        ),
    },
    "exchange": {
        "two_site": Relation(
            "Two-site sorption",
            "k = α_s(1 − β)R",
            ("sorption_rate",),
            lambda rate, beta, R: rate * (1 - beta) * R,
            lambda k, beta, R: k / ((1 - beta) * R),
            needs=("equilibrium_fraction", "retardation"),
        ),
        "two_region": Relation(
            "Mobile and immobile water",
            "k = α_m/θ",
            ("transfer_rate", "porosity"),
            lambda rate, porosity: rate / porosity,
            lambda k, porosity: k * porosity,
        ),
    },
}
