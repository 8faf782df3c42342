"""The names of the plots' axes, and a wish to fit some of them."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple

from app._curves.axes import better_time
from app._curves.cuts import Cut, Span, are_costly
from app._curves.framing import Contents, PlanContents, fitted_axes
from app._curves.measured import Measured
from app._curves.tracing import Frame, Scale
from app._scene.curves import CurveSet


class Axes(NamedTuple):
    """The names of a plot's coordinate, and of its horizontal and its vertical axis."""

    along: str
    horizontal: str
    vertical: str


PLOTS = {"profile": Axes("x", "x_axis", "cx_axis"), "breakthrough": Axes("t", "t_axis", "ct_axis")}
PLOT_ALONG = {axes.along: plot for plot, axes in PLOTS.items()}
# The axes of c. The last is the plan view's colour scale, which is always logarithmic.
LEVEL_AXES = ["cx_axis", "ct_axis", "colour_axis"]
_CURVE_AXES = ["x_axis", "cx_axis", "t_axis", "ct_axis"]
_PLAN_AXES = ["y_axis", "z_axis", "colour_axis"]
AXES = [*_CURVE_AXES, *_PLAN_AXES]


def axes_in(directions: tuple[str, ...]) -> list[str]:
    """Those that a model has, which spreads in these directions too."""
    plan = [*(f"{one}_axis" for one in directions), "colour_axis"] if directions else []
    return [*_CURVE_AXES, *plan]


@dataclass(frozen=True, eq=False)
class Unfitted:
    """The axes that wait to be fitted. To ask again for the same ones is a change too."""

    axes: frozenset[str]
    # Those of them that stay as they are if they still show the live curve.
    if_lost: frozenset[str] = frozenset()
    # Whether t may move first, and whether the other curves may leave the view.
    moves_t: bool = False
    favours_live: bool = False
    # t also moves if it is more than this many times too early or too late.
    t_within: float = math.inf

    def after(self, earlier: "Unfitted") -> "Unfitted":
        axes, certain = self.axes | earlier.axes, self.certain | earlier.certain
        moves_t = self.moves_t or earlier.moves_t
        favours = self.favours_live or earlier.favours_live
        return Unfitted(axes, axes - certain, moves_t, favours, self.t_within)

    @property
    def certain(self) -> frozenset[str]:
        return self.axes - self.if_lost

    def task(
        self,
        curves: CurveSet,
        frames: dict[str, Frame],
        axes: dict[str, Span],
        points: list[Measured],
        limit: float | None,
        bands: Mapping[str, Callable[[Span], Span]],
    ) -> Callable[[], Any]:
        """The next calculation: a better t if that may move, and otherwise the axes by name."""
        if self.moves_t:
            profile, breakthrough = (_framed(curves, plot)[0][0] for plot in PLOTS)
            return partial(better_time, profile, breakthrough, limit, self.t_within)
        plots = [
            Contents(
                _framed(curves, plot),
                [curve for curve in points if curve.along == along],
                curves.live.marker(along),
                limit,
                frames[plot],
                horizontal if horizontal in self.axes else "",
                vertical if vertical in self.axes else "",
                self.if_lost,
                self.favours_live,
                bands.get(plot),
            )
            for plot, (along, horizontal, vertical) in PLOTS.items()
        ]
        planes = {f"{one}_axis": plane for one in "yz" if (plane := curves.live.plane(one))}
        wanted = {name: axes[name] for name in _PLAN_AXES if name in self.axes & axes.keys()}
        return partial(fitted_axes, plots, PlanContents(planes, plots[0].curves[0][1].c, wanted))


def is_costly_to_frame(curves: CurveSet) -> bool:
    return are_costly(cut for cut, _ in _framed(curves, "profile"))


def _framed(curves: CurveSet, plot: str) -> list[tuple[Cut, Scale]]:
    drawn = curves.on(plot)
    return [(cut, scale) for one, cut, scale in drawn if one.role not in ("overlay", "measured")]
