"""Where the points, the scene and the tracer's run may not belong together."""

import math
from collections.abc import Iterator

from app._lab import descriptions
from app._lab.lab import Lab
from app._lab.loading.points import Points
from app._lab.loading.preparation import SECONDS
from app._lab.modelling import typed_relations
from app._numbers import rounded
from app._parameters.controls import known_controls
from app._parameters.units import Units, time_symbol
from app._scene.axes import PLOT_ALONG
from app._scene.scene import Scene
from app._words import listed


def cautions(lab: Lab) -> list[str]:
    points, scene = lab.run.points, lab.scene
    return [*_of_units(points, scene.units), *_of_scene(points, scene), *_of_held_values(lab)]


def _of_units(points: Points, units: Units) -> Iterator[str]:
    data, steps = points.first, points.preparation
    unit = steps.shown_unit or steps.file_unit
    if steps.file_unit in SECONDS and steps.along == "t" and units.time:
        needed = Units(time=unit).factor_to(units, "T")
        if not (time_symbol(units.time) and math.isclose(needed, steps.coordinate_scale)):
            yield f"The points' times are in {unit}, but the axis is named {units.time}."
    own = Units(data.units[0] if steps.along == "x" else "", "", data.units[1])
    for dimension, scale in (("L", steps.coordinate_scale), ("M/L³", steps.concentration_scale)):
        factor = own.factor_to(units, dimension)
        if factor != 1 and not math.isclose(factor, scale):
            yield f"The file says {own.of(dimension)}, but your unit is {units.of(dimension)}."
    if steps.in_pore_volumes:
        yield (
            "These are pore volumes (PV), not times, so they cannot give v. The fit gives R, the "
            "dispersivity and the Péclet number. Give the length of a pulse in pore volumes too."
        )


def _of_scene(points: Points, scene: Scene) -> Iterator[str]:
    steps, first = points.preparation, scene.measured[0]
    drawn = scene.cut(PLOT_ALONG[steps.along]).where
    if first.where not in (None, drawn):
        measured = descriptions.where_measured(first, scene.units)
        yield f"The curve is drawn for {drawn:g}, but the fit will use {measured}."
    c0, wanted = scene.live.inlet_concentration(), steps.concentration_scale
    if (steps.divisor != 1 or points.first.relative) and c0 and not math.isclose(c0, wanted):
        yield f"The points are divided by C₀, so C₀ should be {wanted:g}, not {c0:g}."


def _of_held_values(lab: Lab) -> Iterator[str]:
    run, settings = lab.run, lab.scene.settings
    roles = [
        r for r in typed_relations(settings, lab.given) if r in settings.controls.keys() - run.free
    ]
    if roles and lab.experiment.inflow:
        held = listed([settings.controls[role].declared.symbol for role in roles])
        inputs = [known_controls()[settings.relations[role].inputs[0]].in_words for role in roles]
        yield f"The fit holds {held} as given by your {listed(inputs)}. Step 3 can change that."
    if not (run.tracer and run.experiment.from_tracer):
        return
    correct = "If that was a mistake, bring the tracer’s run back, correct it and fit it again."
    if (factor := run.tracer.flow_factor(run.measures, run.units)) != 1:
        yield f"The flow is {rounded(factor, 4)} times the tracer’s, and so are v and D. {correct}"
    own, where = Units(*run.tracer.units), run.points.curves[0].where
    places = [curve.where for _, curve in run.tracer.fit.per_curve()]
    is_same = any(math.isclose(x * own.factor_to(run.units, "L"), where or 0) for x in places)
    if where and not is_same and run.tracer.fit.along == run.points.preparation.along == "t":
        yield f"The tracer’s v and D were found for x = {own.written(places[0], 'L')}. {correct}"
