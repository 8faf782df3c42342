"""What a problem may say of a site or a column, in place of a model's own parameters."""

import param

from solvers._parameters import declare
from solvers._properties.relations import RELATIONS


class Properties(param.Parameterized):
    """The properties from which a parameter can be calculated, such as K or a half-life.

    `relations` holds the formulas, by the name of the parameter that each gives.

    >>> Properties.relations["decay"]["half_life"].inputs
    ('half_life',)
    """

    relations = RELATIONS

    # A link's values are set in this order, so diffusion is there before the flow may stop.
    diffusion = declare.linear(0.0, "L²/T").named(
        "Diffusion", "D*", "The coefficient of molecular diffusion in the pores."
    )
    dispersivity = declare.dispersivity()
    transverse_dispersivity = declare.log(0.01, "L", (1e-4, 10)).named(
        "Transverse dispersivity",
        "α_T",
        "The mixing length to the side. It is often taken as a tenth of α_L.",
    )
    vertical_dispersivity = declare.log(0.001, "L", (1e-5, 1)).named(
        "Vertical dispersivity",
        "α_V",
        "The mixing length up and down. It is often taken as a hundredth of α_L.",
    )
    half_life = declare.half_life()
    gradient = declare.linear(0.01, bounds=None).named(
        "Gradient", "i", "The fall in hydraulic head for each unit of length along the column."
    )
    darcy_flux = declare.darcy_flux()
    conductivity = declare.log(30.0, "L/T", (0.01, 1000)).named(
        "Conductivity",
        "K",
        "The hydraulic conductivity, which is the Darcy flux under a gradient of 1.",
    )
    bulk_density, distribution, foc, koc = declare.sorption_properties().values()
    site_fraction = declare.linear(0.5, bounds=(0, 1)).named(
        "Equilibrium sites", "f", "The share of the sorption sites that are always at equilibrium."
    )
    sorption_rate = declare.log(0.1, "1/T", (1e-3, 100)).named(
        "Sorption rate",
        "α_s",
        "The first-order rate at which the kinetic sites approach equilibrium.",
    )
    mobile_fraction = declare.linear(0.5, "", (0.01, 1), bounds=(0, 1)).named(
        "Mobile water", "φ", "The share of the water that flows. The rest is immobile."
    )
    mobile_sites = declare.linear(0.5, bounds=(0, 1)).named(
        "Mobile sites", "f_m", "The share of the sorption sites that touch the mobile water."
    )
    transfer_rate = declare.log(0.1, "1/T", (1e-4, 10)).named(
        "Transfer rate",
        "α_m",
        "The first-order rate of transfer to the immobile water, for each volume of soil.",
    )
