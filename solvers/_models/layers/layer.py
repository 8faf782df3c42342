"""One layer, and a list of them as the numerics take it."""

import math
from collections.abc import Sequence
from functools import lru_cache

import numpy as np
import param

from solvers import physics
from solvers._models.interface.declared import Declared
from solvers._numerics.layers.stack import Segments, Stack
from solvers._numerics.medium import Inlet
from solvers._numerics.points import SMALLEST
from solvers._parameters import declare


class Layer(Declared):
    """One layer of a `Layered` soil. Arguments may also be given in order.

    >>> Layer(thickness=0.6, porosity=0.35, dispersivity=0, diffusion=0.02, name="Clay").name
    'Clay'
    """

    name = param.String("", label="Name", constant=False, doc="What the page calls it.")
    thickness = declare.log(None, "L", (0.01, 100), positive=True, none_means="no end").named(
        "Thickness", "h", "How thick it is. The last layer may have no end."
    )
    porosity = declare.linear(0.3, "", (0.05, 1), bounds=(0, 1), positive=True).named(
        "Porosity", "θ", "The share of its volume that is water."
    )
    dispersivity = declare.dispersivity()
    diffusion = declare.log(0.0, "L²/T", (1e-6, 10)).named(
        "Diffusion", "D*", "The coefficient of molecular diffusion in the pores."
    )
    retardation = declare.retardation()
    decay = declare.decay()
    production = declare.linear(0.0, "M/L³T", (0, 2), bounds=None).named(
        "Production", "γ", "The solute that forms in a unit of time, for each volume of water."
    )
    initial = declare.initial_concentration()

    _in_order = (
        "thickness", "porosity", "dispersivity", "diffusion", "retardation", "decay", "production",
        "initial", "name",
    )  # fmt: skip


def stated(darcy_flux: float, layers: Sequence[Layer]) -> tuple[physics.SoilLayer, ...]:
    """The layers as parts of a problem, unless one of them cannot be solved."""
    found = []
    for number, one in enumerate(layers, 1):
        if one.thickness is None and number < len(layers):
            raise ValueError(
                f"only the last layer may have no end, so layer {number} needs a thickness"
            )
        dispersion = one.dispersivity * abs(darcy_flux) / one.porosity + one.diffusion
        if dispersion < SMALLEST:
            cure = (
                "a dispersivity or a diffusion coefficient"
                if darcy_flux
                else "diffusion in still water"
            )
            raise ValueError(f"layer {number} would have no dispersion at all. It needs {cure}")
        own = one.retardation, one.decay, one.production, one.initial
        found.append(physics.SoilLayer(one.thickness, one.porosity, dispersion, *own))
    return tuple(found)


def check_profile(profile: physics.InitialProfile, layers: Sequence[physics.SoilLayer]) -> None:
    depths, levels = profile
    if len(depths) != len(levels):
        raise ValueError(
            f"an initial profile needs one concentration for each depth, not {len(levels)} for "
            f"{len(depths)}"
        )
    if depths and min(*depths, *levels) < 0:
        raise ValueError("an initial profile cannot have a negative depth or concentration")
    for above, below, third in zip(depths, depths[1:], [*depths[2:], math.inf], strict=False):
        if below < above or third == above:
            raise ValueError(
                f"depths must rise from row to row, or repeat once for a step, but {below:g} "
                f"follows {above:g}"
            )
    if depths and (own := [n for n, one in enumerate(layers, 1) if one.initial]):
        raise ValueError(
            f"layer {own[0]} has an initial concentration, and the initial profile gives one too. "
            "Keep only one of them"
        )


@lru_cache(maxsize=32)
def stack_of(
    darcy_flux: float,
    layers: tuple[physics.SoilLayer, ...],
    profile: physics.InitialProfile,
    inlet: Inlet,
    is_flushed: bool,
    cut: float = 0.0,
) -> Stack:
    """Segments end where a layer does, at the depths of the profile, and at a `cut`."""
    bottoms, (depths, levels) = np.array(physics.bottoms(layers)), map(np.array, profile)
    edges = np.unique([0, *bottoms, *depths[depths < bottoms[-1]], cut])
    tops = edges[:-1]
    own = np.array([one[1:] for one in layers])[np.searchsorted(bottoms, tops, side="right")]
    porosity, dispersion, retardation, decay, production, initial = own.T
    slope = np.zeros(tops.size)
    if depths.size:
        below = np.searchsorted(depths, tops, side="right")
        i, j = np.maximum(below - 1, 0), np.minimum(below, depths.size - 1)
        np.divide(levels[j] - levels[i], depths[j] - depths[i], out=slope, where=i != j)
        initial = levels[i] + slope * (tops - depths[i])
    scaled = porosity * dispersion, porosity * retardation, decay, porosity * production
    segments = Segments(np.diff(edges), porosity, *scaled, initial, slope)
    return Stack(darcy_flux, edges, segments, inlet, is_flushed)
