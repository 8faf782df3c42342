"""What stands around the plots: the read-out, the axes' labels, the legend and a summary."""

import math
from itertools import pairwise
from typing import Any

import numpy as np

from app._curves.cuts import LARGEST
from app._curves.isotherm import isotherm_sketch
from app._curves.measured import Measured
from app._curves.tracing import TracedCurve
from app._numbers import rounded
from app._scene import pins
from app._scene.axes import AXES, PLOTS
from app._scene.curves import Member
from app._scene.overlays import OVERLAYS, Style
from app._scene.scene import Scene
from app._views.figure import ACCENT, MUTED
from app._views.state import CASE, OTHERS, SCALES, LegendEntry, ReadoutRow, View, on_scene
from app._views.strata import strata

# Okabe and Ito's colours and two of Paul Tol's, less the blue of the live curve. Each has a dash
# of its own too, so that no pair differs by colour alone.
_STYLES: list[Style] = [
    ("#d55e00", (10, 4)),
    ("#009e73", (3, 3)),
    ("#cc79a7", (10, 3, 2, 3)),
    ("#e69f00", (18, 5)),
    ("#882255", (6, 6)),
    ("#56b4e9", (10, 3, 2, 3, 2, 3)),
    ("#999933", (2, 6)),
    ("#444444", (16, 3, 6, 3)),
]
# Dark enough to write a name in.
_SPECIES_STYLES: list[Style] = [
    ("#332288", (14, 3)),
    ("#a3195b", (8, 3)),
    ("#117733", (2, 3)),
    ("#444444", (10, 3, 2, 3)),
    ("#6b5b00", (14, 3, 3, 3, 3, 3)),
]
# Measured curves keep these to themselves, so that no pin or sweep passes for a well.
_MEASURED_COLOURS = ["#5e3c99", "#8c510a", "#01665e", "#c51b7d", "#667a00", "#7a3b2e", "#2b2b6b"]
_LENGTHS = {"x": "Distance", "y": "Offset", "z": "Depth"}
_MARKERS = ["circle", "square", "triangle", "diamond"]


class CaptionsView(View):
    @on_scene(*CASE, *SCALES)
    def _show_readout(self) -> None:
        scene, model = self.scene, self.scene.settings.model
        self.state.readout = [
            ReadoutRow(label, formula, "–" if math.isnan(value) else rounded(value), *rest)
            for label, formula, value, *rest in model.readouts(scene.x, scene.t)
        ]
        self.state.c_factor = scene.scale("profile").c
        self.state.time_factor = scene.scale("breakthrough").along

    @on_scene("settings", "t")
    def _show_remark(self) -> None:
        self.state.remark = _why_nothing(self.scene)

    @on_scene("settings", "units")
    def _show_column(self) -> None:
        model: Any = self.scene.settings.model
        spans = {one: model.span(one) for one in model.directions()}
        across = {one: np.clip(span, -LARGEST, LARGEST).tolist() for one, span in spans.items()}
        self.state.directions = list(across)
        self.state.isotherm = isotherm_sketch(model)
        self.state.layers = strata(self.scene.settings)
        self.state.may_run_downwards = model.may_run_downwards
        self.state.supply = _source_caption(self.scene)
        self.state.overlays = [n for n, one in OVERLAYS.items() if one.applies(self.scene.settings)]
        self.state.flow = int(np.sign(self.scene.settings.problem.velocity))
        self.state.domains = {plot: self.scene.cut(plot).domain() for plot in PLOTS} | across

    @on_scene(*AXES, *SCALES, "settings", "kind", "units", "measured", "downwards")
    def _show_axes(self) -> None:
        scene = self.scene
        words = {along: _label_words(scene, along) for along in "xtyzc"}
        self.state.axes = scene.axes
        self.state.labels = {along: "".join(pair) for along, pair in words.items()}
        self.state.short_labels = {along: pair[1] for along, pair in words.items()}
        self.state.measured = scene.measured[0].along if scene.measured else ""

    @on_scene(*CASE, *SCALES, *OTHERS, "measured", "units")
    def _show_legend(self) -> None:
        curves, name = self.scene.measured, self.scene.live.name
        self.state.legend = legend(self.scene)
        is_first = curves[1:] and 0 not in self.scene.curve_set().not_live()
        self.state.live_label = curves[0].label if is_first else name
        self.state.species = name


def _why_nothing(scene: Scene) -> str:
    settings = scene.settings
    problem, history = settings.problem, settings.model.history()
    if problem.unknown:
        return ""
    own = any(one.production for one in problem.layers) or settings.model.initial_concentration()
    levels = history.highest(), history.lowest(), history.impulse, own
    if not any(levels) and not history(history.onsets() + 1e-9).any():
        return "There is no solute: the source supplies none, and this column starts clean."
    if scene.t == math.inf and history.end() < math.inf and not own:
        return "The source comes to an end, so no solute is left at steady state."
    rates = [problem.reactions.decay, *(rate for _, rate, _ in problem.reactions.daughters)]
    for (name, daughter), rate in zip(pairwise(settings.model.species()), rates[:-1], strict=False):
        if not rate:
            return f"{name} does not decay, so {daughter} never forms."
    return ""


def _source_caption(scene: Scene) -> str:
    """It names the pulse, whose slider may be out of view, and owns up to a negative source."""
    settings, history = scene.settings, scene.settings.model.history()
    if history.impulse or history.lowest() < 0:
        return "" if history.impulse else "source below 0"
    if (control := settings.controls.get("duration")) and (duration := settings.value(control)):
        return f"pulse of {rounded(duration)} {scene.units.of('T')}"
    return "source g(t)"


def axis_label(scene: Scene, along: str, *, scaled: bool = True) -> str:
    """Of x, y, z, t or c. Unless it is `scaled`, it is for t and c themselves."""
    return "".join(_label_words(scene, along, scaled=scaled))


def _label_words(scene: Scene, along: str, *, scaled: bool = True) -> tuple[str, str]:
    """The words that a low window leaves out, and the rest."""
    if along in _LENGTHS:
        word = "Depth" if along == "x" and scene.downwards else _LENGTHS[along]
        return f"{word} ", f"{along}  [{scene.units.of('L')}]"
    if along == "t":
        volumes = scaled and scene.pore_volumes
        return ("Pore volumes  ", "vt/x") if volumes else ("Time ", f"t  [{scene.units.of('T')}]")
    c = "c/C₀" if scaled and scene.relative else f"c  [{scene.units.of('M/L³')}]"
    if scene.kind == "flux":
        return "", f"Flux {c}"
    return "" if scaled and scene.relative else "Concentration ", c


def style(member: Member) -> Style:
    """The colour and the dashes of a curve beside the live one."""
    if member.role == "measured":
        return curve_style(member.number, is_live=False)[:2]
    if member.role == "species":
        return _SPECIES_STYLES[member.case.species % len(_SPECIES_STYLES)]
    return OVERLAYS[member.overlay].style if member.overlay else _STYLES[member.number - 1]


def curve_style(index: int, *, is_live: bool) -> tuple[str, tuple[int, ...], str]:
    """The colour, the dashes and the marker of a measured curve."""
    colour = _MEASURED_COLOURS[(index - 1) % len(_MEASURED_COLOURS)]
    line = (ACCENT, ()) if is_live else (colour, _STYLES[(index - 1) % len(_STYLES)][1])
    return *line, _MARKERS[index % len(_MARKERS)]


def point_columns(curves: list[Measured], not_live: range) -> dict[str, Any]:
    """Measured points with their looks. A lone curve's are grey, to set off the model's line."""
    counts = [curve.at.size for curve in curves]
    looks = (curve_style(index, is_live=index not in not_live) for index in range(len(curves)))
    colours, _, markers = zip(*looks, strict=True)
    return {
        "at": np.concatenate([curve.at for curve in curves]),
        "c": np.concatenate([curve.c for curve in curves]),
        "size": np.full(sum(counts), 8 if max(counts) < 150 else 3, np.uint8),
        "colour": np.repeat(colours if curves[1:] else [MUTED], counts).tolist(),
        "marker": np.repeat(markers, counts).tolist(),
    }


def legend(scene: Scene) -> list[LegendEntry]:
    curves, entries = scene.curve_set(), []
    for index in curves.not_live():
        label, look = scene.measured[index].label, curve_style(index, is_live=False)[:2]
        entries.append(LegendEntry(f"curve {index}", label, *look, is_measured=True))
    for member in curves.members():
        if member.role in ("live", "pinned species"):
            continue
        case, pin = member.case, member.number or None
        label = OVERLAYS[member.overlay].label if member.overlay else case.name
        label = pins.label(case, scene.live, scene.units) if pin else label
        if case.approximation and (profile := case.cut("profile")):
            c = float(profile(np.array(case.x)))
            label += f": {scene.units.written(float(f'{c:.4g}'), 'M/L³')} at x and t"
        missing = [f"c({PLOTS[plot].along})" for plot in PLOTS if not curves.drawable(plot, case)]
        if missing:
            label += f" (no {' or '.join(missing)} on these axes)"
        species = case.species if member.role == "species" else None
        entries.append(LegendEntry(member.key, label, *style(member), species, pin))
    return entries


def summary(scene: Scene, plot: str, curve: TracedCurve) -> str:
    """The live curve in a sentence for those who cannot see it, in the units of the plot."""
    along = PLOTS[plot].along
    other = f"time t = {rounded(scene.t)}" if along == "x" else f"distance x = {rounded(scene.x)}"
    name = "pore volumes" if along == "t" and scene.pore_volumes else along
    at, c, _ = curve
    lowest, highest = c.min(), c.max()

    def point(i: Any) -> str:
        value = c[i] if abs(c[i]) > 1e-4 * max(highest, -lowest) else 0
        return f"{rounded(value)} at {name} = {rounded(at[i])}"

    steps = [f"starts from {point(0)}"]
    margin = 0.02 * (highest - lowest)
    if highest > max(c[0], c[-1]) + margin:
        steps.append(f"peaks at {point(c.argmax())}")
    elif lowest < min(c[0], c[-1]) - margin:
        steps.append(f"dips to {point(c.argmin())}")
    elif margin:
        steps.append(f"passes {point(abs(c - (c[0] + c[-1]) / 2).argmin())}")
    what = "c/C₀" if scene.relative else "the concentration"
    if scene.live.name:
        what += f" ({scene.live.name})"
    return f"At the {other}, {what} {', '.join(steps)}, and ends on {point(-1)}."
