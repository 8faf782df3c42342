"""What problems ask: the peak, and when and where a limit is passed."""

import math
from collections.abc import Callable
from functools import partial

from app._calculator import Calculator
from app._curves.cuts import Above, Span, are_costly, negligible
from app._numbers import rounded
from app._parameters.units import Units
from app._scene.scene import Scene
from app._views import tasks
from app._views.plots import Marks, Plot
from app._views.state import CalculatedView, Finding, PageState, on_scene
from solvers import Peak

_MOST_LISTED = 12
# How a number is written, with at least so many digits.
Writer = Callable[..., str]


class AnswersView(CalculatedView):
    def __init__(
        self, scene: Scene, state: PageState, calculator: Calculator, plots: dict[str, Plot]
    ) -> None:
        self._plots = plots
        super().__init__(scene, state, calculator)

    @on_scene("settings", "kind", "species", "x", "limit", "ranges", "units", "log")
    def _find_at_place(self) -> None:
        cut, limit = self.scene.cut("breakthrough"), self.scene.limit
        task = partial(tasks.peak_and_periods, cut, limit)
        # The periods of a periodic source are followed through up to a thousand periods.
        costly = are_costly([cut]) or cut.wavelength() < math.inf
        self.calculator.ask("peak", task, partial(self._show_at_place, limit), costly=costly)

    def _show_at_place(self, limit: float, found: tuple[Peak, Above | None]) -> None:
        (peak, above), units = found, self.scene.units
        periods = marks = None
        if above:
            periods = _periods(above, units, self.scene.ranges_in_force().written)
            marks = Marks(limit, above.spans, peak if max(peak) < math.inf else None)
        periodic = self.scene.settings.model.history().period() < math.inf
        # Only a log axis or a low limit makes a millionth of the source worth a headline.
        faint = negligible(self.scene.cut("breakthrough"), 1e-9 if self.scene.log else 1e-6)
        if not self.scene.log and peak.concentration < math.inf and self.scene.x:
            faint = max(faint, 1e-5 * peak.concentration)
        nothing = min(faint, 1e-3 * (limit or math.inf))
        resolution = self.scene.settings.model.resolution()
        nothing = max(nothing, resolution / 2)
        self.state.resolution = resolution
        self.state.peak = _peak(
            peak, units, nothing, self.scene.ranges_in_force().written, periodic=periodic
        )
        self.state.periods = periods
        self.state.negligible = nothing
        self._plots["breakthrough"].show(marks=marks)

    @on_scene("settings", "kind", "species", "t", "limit", "ranges", "units")
    def _find_at_time(self) -> None:
        cut, limit = self.scene.cut("profile"), self.scene.limit
        if limit:
            task, show = partial(tasks.plume, cut, limit), partial(self._show_plume, limit)
            costly = are_costly([cut]) or cut.where == math.inf
            self.calculator.ask("plume", task, show, costly=costly)
        else:
            self.calculator.drop("plume")
            self.state.plume = None
            self._plots["profile"].show(marks=None)

    def _show_plume(self, limit: float, found: tuple[Above, tasks.Reach | None]) -> None:
        (above, ever), unit = found, self.scene.units.of("L")
        model = self.scene.settings.model
        line = "the line through the well" if model.directions() else "the column"
        words = unit, line, self.scene.ranges_in_force().written
        finding = _plume(above.spans, *words) if ever is None else _reach(ever, *words)
        if any(getattr(model, direction) for direction in model.directions()):
            # Beside the axis this is not the length of the plume, which the plan view gives.
            finding.label = f"On well’s line, {'at t' if ever is None else 'ever'}"
        self.state.plume = finding
        self._plots["profile"].show(marks=Marks(limit, above.spans))


def _peak(peak: Peak, units: Units, nothing: float, write: Writer, *, periodic: bool) -> Finding:
    (time, highest), time_unit, unit = peak, units.of("T"), units.of("M/L³")
    if 0 < abs(highest) < nothing:
        doc = f"Next to nothing ever reaches x: at most {rounded(highest, 2)} {unit}."
        return Finding("Peak", "≈ 0", unit, doc)
    if time == math.inf:
        doc = "The concentration at x approaches this value and never passes it."
        label = "Oscillates up to" if periodic else "Rises towards"
        return Finding(label, write(highest), unit, doc)
    doc = "The highest concentration that x ever sees, and when."
    return Finding(f"Peak (t = {write(time)} {time_unit})", write(highest), unit, doc)


def _periods(above: Above, units: Units, write: Writer) -> Finding:
    (spans, recurs), unit = above, units.of("T")
    if not spans:
        if recurs:
            return Finding("Above it at x", "many times", "", "Each cycle of the source passes it.")
        doc = "The concentration at x never passes the limit."
        return Finding("Above it at x", "never", "", doc)
    doc = f"The concentration at x is above the limit {_listed(spans, unit, write)}"
    start, end = spans[0]
    total = sum(end - start for start, end in spans)
    if recurs:
        doc += ", and so on."
        return Finding("Above it in each cycle, first", _range(start, end, write), unit, doc)
    if len(spans) > 1:
        doc += f", which is {write(total)} {unit} in all" if total < math.inf else ""
        return Finding(
            f"Above it {len(spans)} times, first", _range(start, end, write), unit, f"{doc}."
        )
    if end == math.inf:
        unit += units.also_in_years(start)
        return Finding("Always above it after", write(start), unit, f"{doc}.")
    return Finding(
        f"Above it for {write(total)} {unit}", _range(start, end, write), unit, f"{doc}."
    )


def _plume(stretches: list[Span], unit: str, line: str, write: Writer) -> Finding:
    if not stretches:
        doc = f"At the time t {line} is nowhere above the limit."
        return Finding("Plume at t", "none", "", doc)
    doc = f"At the time t {line} is above the limit {_listed(stretches, unit, write)}."
    start, end = stretches[0][0], stretches[-1][1]
    # A plume that moves to the left has its head there.
    return Finding("Plume at t reaches", write(start if -start > abs(end) else end), unit, doc)


def _reach(reach: tasks.Reach, unit: str, line: str, write: Writer) -> Finding:
    label, (furthest, why) = "Plume ever reaches", reach
    if why and furthest:
        return Finding(label, f"beyond {rounded(furthest, 2)}", unit, why)
    if why:
        return Finding(label, "not known", "", why)
    if not furthest:
        return Finding(label, "nowhere", "", f"{line.capitalize()} is never above the limit.")
    if furthest == math.inf:
        return Finding(label, "∞", unit, "Nothing stops the plume above the limit from growing.")
    doc = f"{line.capitalize()} is never above the limit beyond x = {write(furthest)} {unit}."
    return Finding(label, write(furthest), unit, doc)


def _listed(spans: list[Span], unit: str, write: Writer) -> str:
    listed = ", ".join(f"from {_range(*span, write)} {unit}" for span in spans[:_MOST_LISTED])
    return f"{listed}, …" if len(spans) > _MOST_LISTED else listed


def _range(start: float, end: float, write: Writer) -> str:
    """With enough digits to tell the ends apart."""
    size, width = max(abs(start), abs(end)), end - start
    digits = min(2 + math.ceil(math.log10(size / width)), 9) if 0 < width < math.inf else 0
    return f"{write(start, digits)} to {write(end, digits)}"
