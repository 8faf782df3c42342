"""Analytical solutions for solute transport, right at every Péclet number."""

from solvers import physics
from solvers._analysis.arrival import Arrival
from solvers._analysis.balance import MassBalance
from solvers._analysis.breakthrough import Peak
from solvers._analysis.fronts import Front
from solvers._analysis.moments import Moments, SpatialMoments, moments, spatial_moments
from solvers._analysis.region import Region
from solvers._batch.questions import BatchPreview
from solvers._batch.reader import BatchFile, Bottles, read_batch
from solvers._fitting.batch import IsothermFit, Support, compare_isotherms, fit_isotherm
from solvers._fitting.checks.grades import Doubt, verdict_on
from solvers._fitting.checks.hypotheses import Cause, Hypothesis
from solvers._fitting.comparison import Comparison, compare_fits
from solvers._fitting.fit import fit
from solvers._fitting.result import FitResult
from solvers._models.approximations import Domenico, FirstTerm
from solvers._models.aquifers.aquifer import AquiferModel
from solvers._models.aquifers.plume import Plume
from solvers._models.aquifers.spill import Spill
from solvers._models.columns.classic import Model0, Model1, Model2, Model3, Model4
from solvers._models.columns.column import Column, Unsaturated
from solvers._models.columns.isotherms import Freundlich, IsothermModel, Langmuir
from solvers._models.interface.model import Caption, Model, Readout
from solvers._models.layers.layer import Layer
from solvers._models.layers.layered import Layered
from solvers._models.sources import (
    Constant,
    Exponential,
    Function,
    Impulse,
    Sinusoid,
    Source,
    Table,
)
from solvers._models.tails.chain import Chain, Daughter
from solvers._models.tails.fracture import Fracture
from solvers._models.tails.nonequilibrium import Nonequilibrium
from solvers._notebook.curves import Curve
from solvers._notebook.plot import plot
from solvers._notebook.sliders import sliders
from solvers._numerics.accuracy import (
    AccuracyWarning,
    NegativeConcentrationWarning,
    SteepFrontWarning,
)
from solvers._numerics.grid.plans import quickly
from solvers._numerics.history import History
from solvers._observations.curves import Observations
from solvers._observations.messages import AmbiguityError
from solvers._observations.preview import Preview
from solvers._observations.reader import DataFile, read_observations
from solvers._parameters.quantity import Choice, Parts, Quantity
from solvers._problem import Problem
from solvers._properties.properties import Properties
from solvers._properties.relations import Relation
from solvers._uncertainty.propagate import propagate
from solvers._uncertainty.spread import Spread
from solvers._units.values import InputWarning
from solvers._walk.result import Walk
from solvers._walk.walk import random_walk
from solvers._wells.preview import WellsPreview
from solvers._wells.reader import WellFile, read_wells
from solvers._wells.wells import Wells

__version__ = "0.1.0"

__all__ = [  # noqa: RUF022
    # Models, and what a new one is made of.
    "Model0", "Model1", "Model2", "Model3", "Model4", "Column", "Unsaturated", "Spill", "Plume",
    "Nonequilibrium", "Fracture", "Chain", "Daughter", "Freundlich", "Langmuir", "FirstTerm",
    "Domenico", "Layered", "Layer", "Model", "AquiferModel", "IsothermModel", "Caption", "Choice",
    "Front", "History", "Parts", "Quantity", "Readout",
    # Sources, problems and results.
    "Source", "Constant", "Exponential", "Sinusoid", "Impulse", "Table", "Function",
    "Problem", "physics", "Properties", "Relation",
    "Arrival", "MassBalance", "Peak", "Region", "random_walk", "Walk",
    "AccuracyWarning", "SteepFrontWarning", "NegativeConcentrationWarning", "quickly",
    "propagate", "Spread",
    # In a notebook.
    "plot", "Curve", "sliders", "InputWarning",
    # Measured data.
    "read_observations", "DataFile", "Observations", "Preview", "AmbiguityError",
    "fit", "FitResult", "Cause", "Hypothesis", "Doubt", "verdict_on", "compare_fits", "Comparison",
    "read_batch", "BatchFile", "Bottles", "BatchPreview",
    "read_wells", "WellFile", "Wells", "WellsPreview",
    "fit_isotherm", "IsothermFit", "compare_isotherms", "Support",
    "moments", "Moments", "spatial_moments", "SpatialMoments",
]  # fmt: skip
