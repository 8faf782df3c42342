"""The declaration of a physical parameter, from which controls, links and tables are made."""

import copy
import inspect
import math
from contextlib import suppress
from datetime import timedelta
from numbers import Integral, Real
from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np
import param

from solvers._numerics.points import LARGEST, SMALLEST, without_unit

MOST_ROWS = 100_000

# Unless it is told so, Param looks for a reference in each value, which doubles a model's cost.
_PLAIN: dict[str, Any] = {"allow_refs": False}


class Quantity(param.Number):
    """A finite number, declared once for the controls, the links, the fit and the symbol table.

    Parameters
    ----------
    default : float or None
    symbol : str
        As it is printed, such as "v" or "t_c".
    dimension : str
        In L, T and M, such as "L²/T". A pure number has none.
    softbounds : (float, float)
        The slider's range.
    log : bool
        Whether the slider is spaced by decades.
    positive : bool
        Whether it must be above 0. Other limits are Param's `bounds`.
    none_means : str
        What `None` means, such as "never stops". Without it, `None` is refused. Its other name
        is `endless`.
    role : str
        Quantities with the same role share a slider and its value. By default it is the name.
    for_tracer : float
        Its value for a solute that neither sorbs nor decays, if it has to do with either.
    at_equilibrium : float
        Its value that removes an immobile phase, if it has one.
    counts_in : tuple of int
        The numbers of dimensions in which it has an effect, if not in all.
    label, doc : str
        Its name in words, and a short sentence.

    >>> decay = Quantity(0, symbol="λ", dimension="1/T", bounds=(0, None), label="Decay")
    >>> decay.requirement(-1)
    '0 or more'
    """

    __slots__ = [
        "at_equilibrium", "counts_in", "dimension", "for_tracer", "log", "none_means", "role",
        "symbol",
    ]  # fmt: skip

    LARGEST: ClassVar[float] = LARGEST
    softbounds: Any
    endless = property(lambda self: self.none_means)

    def __init__(
        self,
        default: float | None = 0.0,
        *,
        symbol: str,
        dimension: str = "",
        softbounds: tuple[float, float] = (0, 1),
        log: bool = False,
        positive: bool = False,
        none_means: str = "",
        role: str = "",
        for_tracer: float | None = None,
        at_equilibrium: float | None = None,
        counts_in: tuple[int, ...] = (1, 2, 3),
        **options: Any,
    ) -> None:
        self.symbol, self.dimension, self.log = symbol, dimension, log
        self.none_means = none_means = options.pop("endless", none_means)
        self.role, self.for_tracer = role, for_tracer
        self.at_equilibrium, self.counts_in = at_equilibrium, counts_in
        if positive:
            options = {"bounds": (0, None), "inclusive_bounds": (False, True)} | options
        options = _PLAIN | options
        super().__init__(default, softbounds=softbounds, allow_None=bool(none_means), **options)

    def slider_steps(self) -> list[float | None]:
        """Round values across the slider's range, for a stock `DiscreteSlider`.

        They include the present value, and 0 and `None` where those are allowed.
        """
        low, high = self.softbounds
        if self.log:
            powers = range(math.floor(math.log10(low)), math.ceil(math.log10(high)) + 1)
            steps = np.outer(np.power(10.0, powers), (1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8)).ravel()
        else:
            steps = np.linspace(low, high, 101)
        values = {value for step in steps if low <= (value := float(f"{step:.3g}")) <= high}
        present = getattr(self.owner, self.name) if self.name else self.default
        allowed = [value for value in {*values, 0.0, None, present} if not self.requirement(value)]
        return sorted(allowed, key=lambda value: math.inf if value is None else value)

    def requirement(self, value: Any) -> str:
        """Say what `value` fails to be, or nothing if it is allowed."""
        if value is None and self.none_means:
            return ""
        numeric = isinstance(value, Real) and not isinstance(value, bool | np.timedelta64)
        if not numeric or value != value:
            return "a number"
        low, high = self.bounds or (None, None)
        with_low, with_high = self.inclusive_bounds
        if low is not None and (value < low or (value == low and not with_low)):
            return f"{low:g} or more" if with_low else f"greater than {low:g}"
        if high is not None and (value > high or (value == high and not with_high)):
            return f"at most {high:g}" if with_high else f"less than {high:g}"
        size = abs(value if isinstance(value, int) else float(value))
        if size > LARGEST:
            return f"finite and at most {LARGEST:g} in size"
        if low == 0 and not with_low and size < SMALLEST:
            return f"at least {SMALLEST:g}"
        return ""

    if not TYPE_CHECKING:
        # A Number looks for a callable value at every read, which a Quantity never holds.
        __get__ = param.Parameter.__get__

    def __set__(self, owner: Any, value: Any) -> None:
        # A NumPy float32 would drag the whole calculation down to its precision.
        plain = value if value is None or self.requirement(value) else float(value)
        super().__set__(owner, plain)

    def _validate(self, value: object) -> None:
        if requirement := self.requirement(value):
            has_unit = isinstance(value, str | timedelta | np.timedelta64) or hasattr(value, "m_as")
            advice = "; to give it with a unit, use the model's from_properties" * has_unit
            name = self.name or self.label
            raise ValueError(f"{name} must be {requirement}, not {value!r}{advice}")


class Choice(param.Selector):
    """One of a few words or whole numbers, the first by default.

    `captions` says each in plain language, if need be as a pair of its name and a few words more.
    `counts_in` is as in `Quantity`.

    >>> Choice({"first": "Fixed c", "third": "Inflow"}, label="Inlet").default
    'first'
    """

    __slots__ = ["captions", "counts_in", "words"]

    def __init__(
        self, captions: dict[Any, Any], *, counts_in: tuple[int, ...] = (1, 2, 3), **options: Any
    ) -> None:
        pairs = {key: (one,) if isinstance(one, str) else one for key, one in captions.items()}
        self.captions = {key: ": ".join(pair) for key, pair in pairs.items()}
        self.words, self.counts_in = {key: pair[0] for key, pair in pairs.items()}, counts_in
        super().__init__(objects=list(captions), **_PLAIN | options)

    def _validate(self, value: object) -> None:
        is_plain = isinstance(value, str | Integral) and not isinstance(value, bool)
        if not is_plain or value not in self.captions:
            allowed = " or ".join(map(repr, self.captions))
            raise ValueError(f"{self.name} must be {allowed}, not {value!r}")


class TableColumn(param.Parameter):
    """A column of a table, given as any sequence of numbers and kept as a tuple."""

    __slots__ = ["dimension", "rows"]

    def __init__(
        self, default: Any, dimension: str, *, least: int = 1, most: int = MOST_ROWS, **options: Any
    ) -> None:
        self.dimension, self.rows = dimension, (least, most)
        super().__init__(default, **options)

    def __set__(self, owner: Any, values: Any) -> None:
        try:
            least, most = self.rows
            if not least <= len(values) <= most:
                raise ValueError(
                    f"{self.name} must have {least} to {most:,} rows, not {len(values):,}"
                )
            array = np.asarray(without_unit(self.name or "", values))
            if array.ndim != 1 or array.dtype.kind not in "iuf":
                raise TypeError
        except TypeError:
            raise ValueError(f"{self.name} must be a list of numbers, not {values!r:.60}") from None
        if (bad := np.flatnonzero(~(np.abs(array.astype(float)) <= LARGEST))).size:
            raise ValueError(f"{self.name} must be finite, not {array[bad[0]]} in row {bad[0] + 1}")
        super().__set__(owner, tuple(array.astype(float).tolist()))


class Parts(param.List):
    """Up to `most` objects of one class, such as daughters, given as a list or a tuple.

    `properties` are what a problem may give in place of a part's own parameters. `least` is
    how many there have to be, and `on_page` is how many the page offers, if that is not all.
    Parts that lie one after another along x are layers, and name their `thickness` parameter.

    >>> from solvers import Daughter
    >>> Parts.numbered(Daughter, 2, "decay", Daughter.param["decay"])[0]
    'daughter2_decay'
    """

    __slots__ = ["on_page", "properties", "thickness"]
    bounds: Any
    item_type: Any

    def __init__(self, default: list[Any], item_type: type, *, most: int, **options: Any) -> None:
        self.properties: dict[str, Quantity] = options.pop("properties", {})
        self.on_page: int = options.pop("on_page", most)
        self.thickness: str = options.pop("thickness", "")
        bounds = options.pop("least", 0), most
        super().__init__(default, item_type=item_type, bounds=bounds, **options)

    @staticmethod
    def numbered(kind: type, number: int, name: str, declared: Any) -> tuple[str, Any]:
        """One part's parameter: its name in a link or a fit, and a declaration of its own."""
        own = copy.copy(declared)
        own.owner, own.label = None, f"{kind.__name__} {number} {declared.label.lower()}"
        if isinstance(own, Quantity):
            own.for_tracer, own.role = None, ""
            own.symbol += "" if "_" in own.symbol else f"_{number}"
        return f"{kind.__name__.lower()}{number}_{name}", own

    def __set__(self, owner: Any, parts: Any) -> None:
        kind = self.item_type
        if not (isinstance(parts, list | tuple) and all(isinstance(one, kind) for one in parts)):
            raise ValueError(f"{self.name} must be a list of {kind.__name__}s, not {parts!r:.60}")
        if len(parts) > self.bounds[1]:
            raise ValueError(f"there can be at most {self.bounds[1]} {self.name}, not {len(parts)}")
        if len(parts) < self.bounds[0]:
            raise ValueError(f"{self.name} must hold at least {self.bounds[0]} {kind.__name__}")
        super().__set__(owner, list(parts))


def own_parameters(cls: type) -> dict[str, Any]:
    """A class's declarations by name. Unlike `param`, it works while the class is being made."""
    found = {name: item for base in cls.__mro__[::-1] for name, item in vars(base).items()}
    return {
        name: item
        for name, item in found.items()
        # Param gives every class a name, which is only a serial number.
        if isinstance(item, param.Parameter) and not (name == "name" and item.constant)
    }


def quantities(owner: param.Parameterized | type[param.Parameterized]) -> dict[str, Quantity]:
    """The quantities that a class declares, by name."""
    declared = owner.param.objects(instance=False)
    return {name: item for name, item in declared.items() if isinstance(item, Quantity)}


def role_of(declared: Any) -> str:
    return getattr(declared, "role", "") or declared.name


def by_role(owner: type[param.Parameterized], values: dict[str, Any]) -> dict[str, Any]:
    """The arguments for a class, from those of the values by role that it has and allows."""
    found = {}
    for name, item in owner.param.objects(instance=False).items():
        if (role := role_of(item)) in values:
            with suppress(ValueError):
                item._validate(values[role])  # noqa: SLF001
                found[name] = values[role]
        elif getattr(item, "at_equilibrium", None) is not None:
            found[name] = item.at_equilibrium
    return found


def document_parameters(cls: type[param.Parameterized]) -> None:
    """Add a class's parameters to its docstring, so that `help` shows their dimensions."""
    lines = []
    for name, item in own_parameters(cls).items():
        if isinstance(item, Quantity):
            lines.append(f"{name} : {item.symbol} [{item.dimension or '–'}] = {item.default}")
        elif isinstance(item, Choice):
            lines.append(f"{name} : {' or '.join(map(repr, item.captions))}")
        else:
            lines.append(name)
        lines.append(f"    {item.doc}")
    if lines:
        text, prompt, example = inspect.cleandoc(cls.__doc__ or "").partition("\n\n>>>")
        cls.__doc__ = "\n".join([text, "", "Parameters", "----------", *lines]) + prompt + example
