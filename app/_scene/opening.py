"""What a link starts from before its own keys apply."""

from collections.abc import Mapping

from app._parameters.controls import controls_of, known_controls
from app._parameters.relations import CHOSEN_BY, FROM

FIRST_MODEL, FIRST_PAGE = "Model4", "welcome"
# A plain pulse of tracer with no units. Links that give neither a model nor an old value mean it.
_TRACER = {"dispersion": "0.02", "duration": "2", "x": "3", "t": "4"}
# What links of format 1 that give values but no model have always meant.
_FORMAT_1 = {"retardation": "2", "dispersion": "0.02", "duration": "3.5", "decay": "0.02"}
_FORMAT_1 |= {"source_decay": "0.06", "x": "2", "t": "5"}
FORMAT_2_KEYS = {*CHOSEN_BY, *FROM, "diffusion", "gradient", "foc", "limit", "species"}
FORMAT_2_KEYS |= {"equilibrium", "first_term"}
FORMAT_3_KEYS = {"dimensions", "exponent", "affinity"}


def start_of(model: str) -> dict[str, str]:
    """It holds no value that the model lacks, since that would come to life in the next one."""
    own = {*controls_of(model, "Constant"), "x", "t"}
    return {"model": model} | {key: text for key, text in _TRACER.items() if key in own}


def defaults_for(query: Mapping[str, str]) -> dict[str, str]:
    if "model" in query:
        return {}
    of_scene = {*known_controls(), "x", "t", "kind"}
    gives_values = any(k in of_scene or k.startswith("pin") or k.endswith("_axis") for k in query)
    if gives_values and FORMAT_2_KEYS.isdisjoint(query) and query.get("format", "1") == "1":
        return {"model": FIRST_MODEL, **_FORMAT_1}
    return start_of(FIRST_MODEL)
