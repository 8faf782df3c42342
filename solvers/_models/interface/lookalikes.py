"""Names that a class does not have, but that somebody may take for one of its parameters."""

import difflib
import re
from typing import Any

from solvers._parameters.quantity import Parts, own_parameters
from solvers._properties.properties import Properties

_NUMBERED = re.compile(r"([a-z]+)(\d+)_(.+)")
# What textbooks and other programs call them, besides the symbols.
_SYNONYMS = {
    "alpha": "dispersivity",
    "alphal": "dispersivity",
    "alphat": "transverse_dispersivity",
    "lambda": "decay",
    "lam": "decay",
    "mu": "decay",
    "theta": "porosity",
    "n": "porosity",
    "watercontent": "porosity",
    "rho": "bulk_density",
    "k": "conductivity",
    "kd": "distribution",
    "thalf": "half_life",
}
# By class, and by each spelling of a name or a symbol, the parameters of the whole package.
_classes: list[type] = []
_roles: dict[str, str] = {}
_meanings: dict[str, str] = {}


def _folded(name: str) -> str:
    return name.replace("_", "").lower()


def learn(cls: type) -> None:
    _classes.append(cls)
    for name, declared in own_parameters(cls).items():
        _roles.setdefault(name, getattr(declared, "role", "") or name)
        for word in (name, getattr(declared, "symbol", name), _roles[name]):
            _meanings.setdefault(_folded(word), name)


learn(Properties)


def role_named(name: str) -> str:
    """What a parameter of this name stands for in any class, as `level` stands for c0."""
    return _roles.get(name, name)


def _meant(name: str) -> str:
    """The parameter that this name suggests, if any."""
    folded, known = _folded(name), _meanings | _SYNONYMS
    if folded in known:
        return known[folded]
    long = [word for word in known if len(word) > 4]
    close = difflib.get_close_matches(folded, long, 1, 0.84)
    # Such as decay_rate or pore_velocity.
    within = [word for word in name.lower().split("_") if word in _roles and len(word) > 4]
    return known[close[0]] if close else next((w for w in within if w != "source"), "")


def is_lookalike(name: str) -> bool:
    numbered = _NUMBERED.fullmatch(name)
    return bool(_meant(numbered[3] if numbered else name))


def explained(cls: type, name: str, source: Any = None, *, as_property: bool = False) -> str:
    """That `cls` has no such parameter, and what to do instead.

    `as_property` is for `from_properties`, which takes more names than the class has.
    """
    own = own_parameters(cls)
    advice = _advice(cls, name, source, as_property) or f"Its parameters are {', '.join(own)}."
    return f"{cls.__name__} has no parameter {name}. {advice}"


def _advice(cls: type, name: str, source: Any, as_property: bool) -> str:
    own, numbered = own_parameters(cls), _NUMBERED.fullmatch(name)
    meant = _meant(numbered[3] if numbered else name)
    if same := _with_role(own, meant) if not numbered else "":
        return f"Did you mean {same}?"
    for key, parts in ((key, one) for key, one in own.items() if isinstance(one, Parts)):
        kind, number = parts.item_type.__name__.lower(), int(numbered[2]) if numbered else 1
        within = _with_role(own_parameters(parts.item_type), meant)
        if within and not as_property:
            return f"Each {kind} has its own, as in {key}[{number - 1}].{within}."
        if (within or meant in parts.properties) and (numbered or parts.thickness):
            example = f"{kind}{number}_{within or meant}"
            if example == name and as_property:
                return f"There are fewer {key} than that."
            return f"Give it to from_properties for each {kind}, as in {example}."
    if same := _with_role(own_parameters(type(source)), meant):
        return f"It belongs to the source, so set source.{same}."
    sources = [c for c in _classes if hasattr(c, "concentration") and not hasattr(c, "fronts")]
    having = [c.__name__ for c in sources if _with_role(own_parameters(c), meant)]
    if having and "source" in own:
        return f"It belongs to a source, such as source={having[0]}(…)."
    gives = (
        r for r, ways in Properties.relations.items() for w in ways.values() if meant in w.inputs
    )
    if parameter := next((role for role in gives if role in own), ""):
        if as_property:
            return f"Did you mean {meant}?" if meant != name else ""
        return f"Set {parameter}, or build the model with from_properties({meant}=…)."
    if meant in ("decay", "half_life") and "decay" not in own and hasattr(cls, "fronts"):
        return "It has no decay, so use Model4 or Column."
    return ""


def _with_role(declared: dict[str, Any], name: str) -> str:
    return next((own for own in declared if name and role_named(own) == role_named(name)), "")
