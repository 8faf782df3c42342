"""One call for sliders beside both plots."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from solvers._models.interface.definition import Kind
from solvers._models.interface.model import Model

if TYPE_CHECKING:
    import panel as pn


def sliders(
    model: Model,
    x: Any = None,
    t: Any = None,
    kind: Kind = "resident",
    *,
    names: Sequence[str] | None = None,
    limit: Any = None,
    log: bool = False,
) -> "pn.Row":
    """A slider for each of a model's numbers and for x and t, beside c(x) and c(t).

    The sliders change `model` itself, so a later cell computes with the values that they have set.
    The result is a Panel layout. It shows itself as the last line of a notebook's cell, and its
    `show()` opens it from a script.

    Parameters
    ----------
    x : number [L]
        Where c(t) is drawn at first.
    t : number [T]
        When c(x) is drawn at first.
    names : list of str
        The numbers that get a slider, if not all do. They are named as in `fit`.
    kind, limit, log
        As in `plot`.

    Examples
    --------
    >>> from solvers import Model4
    >>> layout = sliders(Model4(), x=2, t=4, names=["retardation", "decay"])
    """
    from solvers._notebook.explorer import Explorer

    if not isinstance(model, Model):
        raise TypeError(f"give a model, such as Model4(), not {model!r:.60}")
    return Explorer(model, {"x": x, "t": t}, kind, names, limit, log=log).layout
