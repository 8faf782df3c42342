"""What a file that has been read makes of the laboratory: a new run, or the same one amended."""

from contextlib import suppress
from typing import Any

from app._lab.experiment import Experiment, converted, declared
from app._lab.lab import OFFSETS, Lab, form_of
from app._lab.loading.points import File, Points
from app._lab.loading.preparation import PORE_VOLUMES, SECONDS, Preparation
from app._lab.modelling import is_beyond_column, typed_relations
from app._lab.state import Run, Snapshot, place_key
from app._lab.tracer import as_tracer
from app._lab.working import RELATIVE
from app._parameters.units import Units, time_symbol
from app._scene.link import read_link
from app._scene.starts import leave_example
from solvers import Observations
from solvers._units.spellings import ratio, read_unit


def take_in(lab: Lab, file: File, data: list[Observations]) -> None:
    scene, old = lab.scene, lab.work.run
    if old and file.is_edit:
        lab.change_points(_edited(old.points, file, data))
        return
    before, last = lab.moment(), _left_over(lab) if old and not old.points.file.scene else None
    # A K or a half-life was typed in the units that were on show.
    if not old and not typed_relations(scene.settings, scene.given):
        described = scene.described
        leave_example(scene)
        scene.described = described
    named = _name_units(lab, data[0])
    steps = _preparation(data[0], scene.units)
    points = Points(file, data, steps, _places(lab, file, data, steps), (True,) * len(data))
    if old and file.content is old.points.file.content:
        lab.amend(named_by_file=named)
        lab.change_points(points)
        return
    lab.keep(earlier=before if old else lab.work.earlier, before_fit=None)
    lab.forget_refusals()
    was_described = old and lab.is_described and old.experiment.inflow
    free = tuple(role for role in old.free if role not in OFFSETS) if old else Run.free
    lab.put(Run(points, scene.units, named, free=free))
    if file.scene:
        _start_practice(lab, file.scene)
        return
    if was_described or scene.described is None:
        scene.described = form_of(scene.settings)
    if was_described:
        scene.given = _of_the_site(lab)
    if last:
        _same_column(lab, before, *last)


def share_units(lab: Lab, other: Units) -> bool:
    """Whether values in the `other` units can be used here. Their names fill any gaps."""
    for which, dimension in (("length", "L"), ("time", "T")):
        theirs, units = getattr(other, which), lab.scene.units
        if theirs and not getattr(units, which):
            lab.name_units(units.renamed(which, theirs))
            lab.scene.notes.append(f"The {which} is taken to be in {theirs}, as it was before.")
        elif theirs not in ("", getattr(units, which)) and not ratio(
            other.real(dimension), units.real(dimension)
        ):
            return False
    return True


def share_corrections(lab: Lab, left: Snapshot, said: Experiment) -> None:
    """Between a tracer's run and the next one, on going to either from the one that is `left`."""
    other: Run = left["work"].run
    run, name = lab.run, other.points.file.name
    is_next = other.tracer and other.tracer.name == run.points.file.name
    is_tracer = run.tracer and run.tracer.name == name and said.solute == "tracer"
    if not (is_next or is_tracer):
        return
    column = converted(other.measures, other.units, run.units)
    experiment = run.experiment.measuring("diameter", column.get("diameter"))
    lab.amend(experiment=experiment if "diameter" in column else run.experiment)
    if is_tracer and left["fit"]:
        lab.amend(tracer=as_tracer(name, left["fit"], other.measures, other.units) or run.tracer)
    elif is_tracer:
        lab.scene.notes.append(
            f"{name} has not been fitted again, so its earlier fit still counts."
        )
    lab.follow_flow(run.flow())


def _edited(old: Points, file: File, data: list[Observations]) -> Points:
    if len(data) == len(old.data):
        return Points(file, data, old.preparation, old.places, old.used)
    by_name = {c.label or c.names[1]: at for c, at in zip(old.data, old.places, strict=True)}
    places = tuple(by_name.get(curve.label or curve.names[1]) for curve in data)
    return Points(file, data, old.preparation, places, (True,) * len(data))


def _name_units(lab: Lab, data: Observations) -> frozenset[str]:
    """The file names the units that the scene lacks. Those of the last file do not pass on."""
    old, file_unit = lab.work.run, data.time_unit if data.along == "t" else ""
    units = lab.scene.units._replace(**dict.fromkeys(old.named_by_file if old else (), ""))
    names = {
        "length": data.units[0] if data.along == "x" else "",
        "time": {"pore volumes": PORE_VOLUMES, "volume": ""}.get(file_unit, file_unit),
        "concentration": RELATIVE if data.relative else data.units[1],
    }
    named = set()
    for which, name in names.items():
        # A unit of the same kind stays, and the page says that the two differ.
        if name and not ratio(read_unit(name), read_unit(getattr(units, which))):
            with suppress(ValueError):
                units = units.renamed(which, name)
                named.add(which)
    lab.name_units(units)
    return frozenset(named)


def _preparation(data: Observations, units: Units) -> Preparation:
    """Times come in the scene's unit if both are known."""
    file_unit: Any = data.time_unit if data.along == "t" else ""
    shown = (time_symbol(units.time) or file_unit) if file_unit in SECONDS else ""
    return Preparation(data.along, file_unit, shown)


def _places(
    lab: Lab, file: File, data: list[Observations], steps: Preparation
) -> tuple[float | None, ...]:
    old = lab.work.run and lab.work.run.points
    if file.scene:
        return (float(file.scene["x"]),)
    # These may be the same ports of the same column.
    if (
        old
        and steps.along == old.preparation.along == "t"
        and not (old.file.scene or None in old.places)
        and [curve.label for curve in data] == [curve.label for curve in old.data]
    ):
        return old.places
    across = "x" if steps.along == "t" else "t"
    in_link = lab.cuts_in_link.get(across)
    is_known = len(data) == 1 and in_link == getattr(lab.scene, across)
    return (in_link if is_known else None,) * len(data)


def _start_practice(lab: Lab, link: dict[str, str]) -> None:
    scene = lab.scene
    scene.take(read_link(link).live, refit=True)
    scene.given, scene.described = frozenset(["c0"]), form_of(scene.settings)
    lab.amend(experiment=Experiment("step", "tracer", "soil"), free=Run.free)


def _left_over(lab: Lab) -> tuple[Experiment, dict[str, float]]:
    """The answers of the run that is ending, and the length of its pulse."""
    experiment = lab.experiment
    return experiment, lab.held_values({"duration"} & {*experiment.asked(lab.run.points)})


def _of_the_site(lab: Lab) -> frozenset[str]:
    """Of all that was given for the last solute, what holds for the next."""
    settings, given = lab.scene.settings, lab.scene.given
    ways = settings.relations
    flow = ways["velocity"].inputs if "velocity" in typed_relations(settings, given) else ()
    of_solute = {"c0", "ci", "duration", "velocity", "dispersion", "retardation", "decay", "mass"}
    of_solute |= {name for role in of_solute & ways.keys() for name in ways[role].inputs}
    own = given - of_solute if is_beyond_column(settings) else frozenset()
    return frozenset(own | given.intersection(flow))


def _same_column(lab: Lab, before: Snapshot, said: Experiment, pulse: dict[str, float]) -> None:
    """The column is taken to be that of the last run, and the solute another."""
    last: Run = before["work"].run
    points, name, values = lab.run.points, last.points.file.name, said.column | pulse
    timed = [role for role in values if "T" in declared(role).dimension]
    if timed and not share_units(lab, last.units):
        values = {role: value for role, value in values.items() if role not in timed}
    values = converted(values, last.units, lab.scene.units)
    duration = values.pop("duration", None)
    inflow = said.inflow if said.inflow != "table" or points.inflow else ""
    is_kept = inflow or said.sampled or values or points.curves[0].where is not None
    fit = before["fit"] if said.solute == "tracer" else None
    lab.amend(tracer=(fit and as_tracer(name, fit, last.measures, last.units)) or last.tracer)
    # These are known in the last run's units, whatever this one's numbers turn out to be in.
    lab.amend(sized=frozenset([*values, "duration", *map(place_key, range(len(points.data)))]))
    lab.describe(Experiment(inflow, "", said.sampled, values, name if is_kept else ""))
    if duration:
        lab.hold({"duration": duration})
