"""The base of all models, with what the page asks of one beyond its physics."""

import math
from typing import Any, ClassVar, NamedTuple, Self

from solvers._arguments.methods import let_understand
from solvers._models.interface import inheritance
from solvers._models.interface.building import built
from solvers._models.interface.derived import DerivedQuantities

_PHYSICS = ("concentration", "history", "extent", "directions", "initial_concentration")
# A model computes these from its equation, and not through `concentration`.
_OF_MASS = ("mass_balance", "mass_flux", "mass_passed", "mass_discharge")
_FROM_EQUATION = ("steady_state", "arrival", "_slope", *_OF_MASS)
_FROM_CURVES = ("concentration", "peak", "exceedance", "plume", "steady_plume", "furthest_reach")


class Caption(NamedTuple):
    """How the page offers a model: a short title, two or three plain words, and one sentence.

    A model without its `own_tab` is listed under "More models".

    >>> Caption("Model 1", "Fixed inlet", "The inlet is held at one concentration.").title
    'Model 1'
    """

    title: str
    words: str
    sentence: str
    own_tab: bool = False


class Readout(NamedTuple):
    """A number that sums up a model at one distance and time. It is NaN where it does not exist.

    >>> Readout("Péclet number", "vx/D", 20.0, "", "Advection against dispersion.").value
    20.0
    """

    label: str
    formula: str
    value: float
    dimension: str
    doc: str


class Model(DerivedQuantities):
    """A concentration c(x, t) in a column, in any consistent units.

    A new model declares each parameter as a `Quantity`, and defines `concentration`, `history`
    and `fronts`. Peaks, limits and hints for sampling follow from those three. It may also state
    its `problem`. With a `caption` of its own, it is offered on the page.

    >>> from solvers import Constant, Front, Model1, Quantity
    >>> class Diluted(Model):
    ...     velocity = Quantity(1, label="Velocity", symbol="v", dimension="L/T")
    ...     def concentration(self, x, t, kind="resident"):
    ...         return Model1(velocity=self.velocity, c0=0.5).concentration(x, t, kind)
    ...     def history(self, until=0):
    ...         return Constant(0.5).history()
    ...     def fronts(self):
    ...         return [Front(self.velocity, dispersion=0.1)]
    >>> Diluted(velocity=2).readouts(x=3, t=1)[0].value
    60.0
    """

    caption: ClassVar[Caption]
    # The heading under which "More models" lists it, and its place there, ahead of its title.
    family: ClassVar[str] = "Columns"
    precedence: ClassVar[int] = 0
    # Its equations as plain text, unless it has only the advection–dispersion equation.
    equations: ClassVar[tuple[str, ...]] = ()
    # Whether x may be a depth, so that the page offers to draw it downwards.
    may_run_downwards: ClassVar[bool] = False

    def __init_subclass__(cls, **options: Any) -> None:
        """What a subclass has not said again after changing the physics is unknown or refused."""
        super().__init_subclass__(**options)
        for name in inheritance.outdated(cls, _PHYSICS, ("problem",)):
            setattr(cls, name, getattr(Model, name))
        for name in inheritance.outdated(cls, ("concentration",), ("equations", *_FROM_EQUATION)):
            if name == "equations":
                cls.equations = ()
            elif getattr(cls, name) is not (general := getattr(Model, name)):
                setattr(cls, name, inheritance.unless_changed(cls, name, general))
        for name in (*_FROM_CURVES, *_FROM_EQUATION):
            if (method := inheritance.taking_species(getattr(cls, name))) is not getattr(cls, name):
                setattr(cls, name, method)
        let_understand(cls)

    @classmethod
    def from_properties(cls, *, units: Any = None, **values: Any) -> Self:
        """The model for the values that a problem gives, such as K, a gradient and a half-life.

        A parameter that is not given keeps its default. A value that is missing from a formula,
        that is given in two ways or that the model cannot use raises a ValueError.

        Parameters
        ----------
        units : (length, time, concentration)
            Such as ("m", "d", "mg/L"). The model's parameters and results are in these units.
        **values
            Under the names that they have in a link: the parameters of the model, of its source
            and of its parts, and any of `Properties`. Each is a number in `units`, a text with
            its unit, a Pint quantity or a time difference. A plain bulk density is in g/cm³, and
            a plain K_d or K_oc in mL/g.

        Examples
        --------
        >>> from solvers import Model4
        >>> Model4.from_properties(darcy_flux="7 cm/d", porosity=0.35, dispersivity=2,
        ...                        duration="1 y", units=("m", "d", "mg/L"))
        Model4(velocity=0.2, dispersion=0.4, c0=1, duration=365, units=('m', 'd', 'mg/L'))
        """
        return built(cls, units, values)

    def species_labels(self) -> list[str]:
        """What the page calls each curve. Unlike `species`, these words may change."""
        return self.species()

    def is_costly(self) -> bool:
        """Whether a curve takes so long that a server should leave it to a worker."""
        return self.history().tabulated

    def readouts(self, x: float, t: float) -> list[Readout]:
        """The numbers that sum up the model at `x` and `t`, those that matter most first."""
        problem, rows = self.problem(), []
        v, R, decay = problem.velocity, problem.sorption.retardation, problem.reactions.decay
        doc = "Advection against dispersion on the way to x. The higher, the sharper the front."
        rows.append(Readout("Péclet number", "vx/D", problem.peclet(x), "", doc))
        doc = "When the flow alone would bring the solute to x."
        rows.append(Readout("Travel time", "Rx/v", problem.travel_time(x), "T", doc))
        rows.append(Readout("Retarded velocity", "v/R", v / R, "L/T", "How fast the solute moves."))
        doc = "How many times the water between the inlet and x has been replaced by the time t."
        water = problem.water_travel_time(x)
        volumes = t / water if 0 < water < math.inf else math.nan
        rows.append(Readout("Pore volumes", "vt/x", volumes, "", doc))
        doc = "How long decay takes to remove half of the solute."
        half_life = math.log(2) / decay if decay else math.inf
        return [*rows, Readout("Half-life", "ln 2/λ", half_life, "T", doc)]


# These are made before there is a `Model.__init_subclass__` to do it.
for _base in (DerivedQuantities, Model):
    let_understand(_base)
