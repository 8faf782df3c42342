"""Turns the figure of c(x) so that x runs downwards, or back. Its sources stay as they are."""

import re
from typing import Any

from bokeh import models
from bokeh.models.renderers import GlyphRenderer

_TAG = "downwards"
_PAIRS: dict[type, Any] = {
    models.VSpan: models.HSpan,
    models.VStrip: models.HStrip,
    models.VArea: models.HArea,
}
_TWINS: dict[type, Any] = {**_PAIRS, **{twin: glyph for glyph, twin in _PAIRS.items()}}
_COORDINATE = re.compile("[xy][s012]?")


def is_turned(plot: Any) -> bool:
    return _TAG in plot.tags


def turned_glyph(glyph: Any) -> Any:
    """The same glyph with x and y exchanged."""
    look = glyph.properties_with_values(include_defaults=False)
    places = [name for name in glyph.properties() if _COORDINATE.fullmatch(name)]
    swapped = {name.translate(str.maketrans("xy", "yx")): getattr(glyph, name) for name in places}
    others = {name: value for name, value in look.items() if name not in places}
    return _TWINS.get(type(glyph), type(glyph))(**others, **swapped)


def turn(plot: Any) -> None:
    """The scripts set the ranges and the labels."""
    downwards = not is_turned(plot)
    plot.tags = [_TAG] if downwards else []
    # The browser would not notice a new glyph in an old renderer.
    plot.renderers = [
        GlyphRenderer(
            data_source=one.data_source,
            view=one.view,
            glyph=turned_glyph(one.glyph),
            level=one.level,
        )
        for one in plot.renderers
    ]
    old, new = ("$x", "$y") if downwards else ("$y", "$x")
    for tool in plot.toolbar.tools:
        if isinstance(tool, models.WheelZoomTool):
            tool.dimensions = "height" if downwards else "width"
        elif isinstance(tool, models.HoverTool):
            tool.update(
                renderers=plot.renderers[:1],
                mode="hline" if downwards else "vline",
                tooltips=str(tool.tooltips).replace(old, new),
                formatters={new: tool.formatters[old]},
            )
