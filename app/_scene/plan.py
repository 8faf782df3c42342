"""The plan view of a scene, as contours that the browser draws."""

from typing import NamedTuple

from msgspec import Struct

from app._curves.cuts import Span
from app._curves.plane import PlanFrame, levels_within, outlines
from app._scene.curves import CurveSet, Member

# Even points across the flow, at rest and in a still.
FINE, COARSE = 60, 18


class Contours(Struct):
    """Each contour is the rings of `outlines`, which are in shares of these two spans."""

    direction: str
    span: Span
    across: Span
    source: tuple[Span, Span]
    # As they are shown, each with the contour around all that is above it.
    levels: list[float]
    bands: list[list[str]]
    limit: list[str]
    # A pin has one contour, at the limit or else at `pin_level`. They are by its key.
    pin_level: float
    pins: dict[str, list[str]]
    # Each pin's x, unless it follows the live one, and its offset.
    wells: dict[str, tuple[float | None, float]]


class PlanView(NamedTuple):
    direction: str
    frame: PlanFrame
    limit: float | None

    def contours(self, curves: CurveSet, members: list[Member], count: int) -> Contours:
        """Those of the live case, and of the pins among the `members`."""
        plane, curve = curves.live.plane(self.direction), curves.drawable("profile", curves.live)
        if not (plane and curve):
            raise ValueError("the plan view cannot be drawn")
        levels, factor = levels_within(*self.frame.levels), curve[1].c
        limits = [self.limit] if self.limit else []
        drawn = outlines(plane, self.frame, [level / factor for level in levels] + limits, count)
        middle = levels[len(levels) // 2]
        pins, wells = {}, {}
        for one, _, scale in curves.on("profile", members):
            if one.role == "pin" and (own := one.case.plane(self.direction)):
                pins[one.key] = outlines(own, self.frame, limits or [middle / scale.c], count)[0]
                wells[one.key] = curves.placed_pins()[one.number].x, own.well
        source = plane.model.source_span("x"), plane.model.source_span(self.direction)
        bands, limit = drawn[: len(levels)], drawn[-1] if limits else []
        return Contours(
            self.direction, *self.frame[:2], source, levels, bands, limit, middle, pins, wells
        )
