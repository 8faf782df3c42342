"""What a problem may say of a site or a column, in place of a model's own parameters."""

import param

from solvers._parameters import declare
from solvers._parameters.quantity import Quantity
from solvers._properties.relations import RELATIONS


class Properties(param.Parameterized):
    """Their declarations, and by parameter the `relations` in which they give it.

    >>> Properties.relations["decay"]["half_life"].inputs
    ('half_life',)
    """

    relations = RELATIONS

    # A link's values are set in this order, so diffusion is there before the flow may stop.
    diffusion = Quantity(
        0.0,
        label="Diffusion",
        symbol="D*",
        dimension="L²/T",
        bounds=(0, None),
        doc="The coefficient of molecular diffusion in the pores.",
    )
    dispersivity = Quantity(
        0.1,
        label="Dispersivity",
        symbol="α_L",
        dimension="L",
        softbounds=(1e-3, 100),
        log=True,
        bounds=(0, None),
        doc="The mixing length of the soil along the flow. It has nothing to do with α.",
    )
    transverse_dispersivity = Quantity(
        0.01,
        label="Transverse dispersivity",
        symbol="α_T",
        dimension="L",
        softbounds=(1e-4, 10),
        log=True,
        bounds=(0, None),
        doc="The mixing length to the side. It is often taken as a tenth of α_L.",
    )
    vertical_dispersivity = Quantity(
        0.001,
        label="Vertical dispersivity",
        symbol="α_V",
        dimension="L",
        softbounds=(1e-5, 1),
        log=True,
        bounds=(0, None),
        doc="The mixing length up and down. It is often taken as a hundredth of α_L.",
    )
    half_life = declare.half_life()
    gradient = Quantity(
        0.01,
        label="Gradient",
        symbol="i",
        doc="The fall in hydraulic head for each unit of length along the column.",
    )
    darcy_flux = Quantity(
        0.3,
        label="Darcy flux",
        symbol="q",
        dimension="L/T",
        softbounds=(1e-3, 100),
        log=True,
        doc="The flow of water for each unit of the whole cross-section, grains included.",
    )
    conductivity = Quantity(
        30.0,
        label="Conductivity",
        symbol="K",
        dimension="L/T",
        softbounds=(0.01, 1000),
        log=True,
        bounds=(0, None),
        doc="The hydraulic conductivity, which is the Darcy flux under a gradient of 1.",
    )
    bulk_density = declare.bulk_density()
    distribution = Quantity(
        0.2,
        label="Sorption",
        symbol="K_d",
        dimension="mL/g",
        softbounds=(0.01, 100),
        log=True,
        bounds=(0, None),
        doc="The distribution coefficient: the sorbed mass for each gram of soil, divided by c.",
    )
    foc = Quantity(
        0.001,
        label="Organic carbon",
        symbol="f_oc",
        bounds=(0, 1),
        doc="The share of the soil's dry mass that is organic carbon.",
    )
    koc = Quantity(
        100.0,
        label="Partitioning",
        symbol="K_oc",
        dimension="mL/g",
        softbounds=(1, 1e5),
        log=True,
        bounds=(0, None),
        doc="The distribution coefficient for each gram of organic carbon.",
    )
    site_fraction = Quantity(
        0.5,
        label="Equilibrium sites",
        symbol="f",
        bounds=(0, 1),
        doc="The share of the sorption sites that are always at equilibrium.",
    )
    sorption_rate = Quantity(
        0.1,
        label="Sorption rate",
        symbol="α_s",
        dimension="1/T",
        softbounds=(1e-3, 100),
        log=True,
        bounds=(0, None),
        doc="The first-order rate at which the kinetic sites approach equilibrium.",
    )
    mobile_fraction = Quantity(
        0.5,
        label="Mobile water",
        symbol="φ",
        softbounds=(0.01, 1),
        bounds=(0, 1),
        doc="The share of the water that flows. The rest is immobile.",
    )
    mobile_sites = Quantity(
        0.5,
        label="Mobile sites",
        symbol="f_m",
        bounds=(0, 1),
        doc="The share of the sorption sites that touch the mobile water.",
    )
    transfer_rate = Quantity(
        0.1,
        label="Transfer rate",
        symbol="α_m",
        dimension="1/T",
        softbounds=(1e-4, 10),
        log=True,
        bounds=(0, None),
        doc="The first-order rate of transfer to the immobile water, for each volume of soil.",
    )
