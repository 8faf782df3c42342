"""One call for a figure."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from solvers._arguments.methods import understood
from solvers._fitting.result import FitResult
from solvers._models.interface.definition import Kind
from solvers._models.interface.model import Model
from solvers._notebook.curves import Curve, Cuts, cuts_for, units_of, usual_place
from solvers._numerics.medium import Array
from solvers._numerics.points import coordinate
from solvers._uncertainty.spread import Spread
from solvers._units.values import UnitNames

if TYPE_CHECKING:
    from bokeh.models import LayoutDOM


def plot(
    subject: Model | FitResult | Mapping[str, Model | Curve],
    x: Any = None,
    t: Any = None,
    kind: Kind = "resident",
    *,
    species: int | None = None,
    limit: Any = None,
    log: bool | None = None,
    x_axis: Any = None,
    t_axis: Any = None,
    band: Spread | None = None,
    show: bool = False,
) -> "LayoutDOM":
    """A Bokeh figure of a model's c(x) and c(t), or of a fit with its points.

    As the last line of a notebook's cell, the figure shows itself.

    Parameters
    ----------
    subject : Model, FitResult or dict
        A dictionary compares several models, or `Curve` objects, under its keys.
    x : number or list [L]
        Up to eight distances, at each of which c(t) is drawn. A longer list is the axis of c(x).
    t : number or list [T]
        Likewise up to eight times for c(x), or the axis of c(t). `inf` is the steady state.
        Without x and t, the figure picks one of each and names them in its titles.
    kind : "resident" or "flux"
    species : int
        Which of the model's curves to draw. By default all are drawn.
    limit : number [M/L³]
        It is drawn as a dashed line.
    log : bool
        Whether the axis of c is logarithmic. By default it is only for a fit in ln c.
    x_axis, t_axis : (start, end) or array
        By default an axis holds the whole of every curve.
    band : Spread
        From `propagate`, with one answer for each point of an axis that is given as an array.
    show : bool
        Whether to show the figure at once. A script then opens it in the browser.

    Examples
    --------
    >>> from solvers import Model4
    >>> figure = plot(Model4(retardation=2), x=2, t=[2, 4])
    >>> [one.title.text for one in figure.children]
    ['Along the flow', 'Over time, at x = 2']
    """
    from solvers._notebook import figures, fits

    if isinstance(subject, FitResult):
        if (
            any(one is not None for one in (x, t, species, band, x_axis, t_axis))
            or kind != "resident"
        ):
            raise ValueError("a fit is drawn at its own points; for others, plot its model")
        limit = checked_limit(limit, units_of([subject.model]))
        drawn = fits.fit_figures(subject, limit=limit, log=log)
    else:
        curves = _as_curves(subject)
        first = next(iter(curves.values()))
        units = units_of([one.model for one in curves.values()])
        if all(
            one.x is None and one.t is None for one in (*curves.values(), Curve(first.model, x, t))
        ):
            x, t = usual_place(first.model)
        every = cuts_for(curves, Curve(first.model, x, t, kind, species), units, x=x_axis, t=t_axis)
        limit, edges = checked_limit(limit, units), _edges(band, every)
        drawn = [
            figures.curves_figure(one, units, limit=limit, log=bool(log), band=edges.get(one.along))
            for one in every
        ]
        trace = every[0].traces[0]
        if trace.along == "x" and trace.model.directions() and hasattr(trace.model, "source_span"):
            drawn.insert(0, figures.plan_figure(trace, drawn[0].x_range, units, limit))
    whole = figures.arranged(drawn)
    if show:
        figures.show(whole)
    return whole


def checked_limit(limit: Any, units: UnitNames | None) -> float | None:
    if limit is None:
        return None
    if not (number := coordinate("limit", understood({"limit": limit}, units)[0]["limit"])) > 0:
        raise ValueError(f"limit must be greater than 0, not {limit!r}")
    return number


def _as_curves(subject: Any) -> dict[str, Curve]:
    named = subject if isinstance(subject, Mapping) else {"": subject}
    curves = {str(k): one if isinstance(one, Curve) else Curve(one) for k, one in named.items()}
    if not (curves and all(isinstance(one.model, Model) for one in curves.values())):
        raise TypeError(
            "give a model such as Model4(), a fit, or a dictionary of models by their labels, "
            f"not {subject!r:.60}"
        )
    return curves


def _edges(band: Spread | None, every: list[Cuts]) -> dict[str, Array]:
    """The band's 5% and 95% curves, by the coordinate along which they run."""
    if band is None:
        return {}
    for cuts in every:
        if cuts.axis is not None and band.answers.shape[1:] == cuts.axis.shape:
            return {cuts.along: band.percentile([5, 95])}
    raise ValueError(
        "a band needs one answer for each point of an axis, so pass as x_axis or t_axis the "
        "array at which the function given to propagate takes c"
    )
