"""What has to be said or mended before a fit makes sense."""

from app._lab.experiment import COLUMN, READINGS
from app._lab.lab import OFFSETS, Lab
from app._lab.loading.preparation import PORE_VOLUMES
from app._parameters.controls import Control
from app._parameters.settings import Settings
from app._parameters.statement import with_value
from app._words import listed, quoted


def obstacle(lab: Lab) -> str:
    if not lab.work.run:
        return "Load some data first."
    points, experiment = lab.run.points, lab.experiment
    steps, places = points.preparation, {curve.where for curve in points.curves}
    if refused := _refused(lab):
        return f"First mend or clear {listed([*map(quoted, refused)])}, which was refused."
    if (missing := experiment.missing(points)) and not lab.has_chosen_model:
        return f"Say {missing}, in step 2."
    if None in places:
        asked = "how far from the inlet" if steps.along == "t" else "at what time"
        return f"Say {asked} you measured, in step 2."
    if steps.in_volumes and not steps.flow_rate:
        return "Give the flow rate in step 2, so that the volumes become times."
    if steps.in_pore_volumes and len(places) > 1:
        return "A pore volume belongs to one distance. Tick only curves measured at the same one."
    if steps.in_pore_volumes and lab.scene.units.time != PORE_VOLUMES:
        return f"The points are in pore volumes, so the unit of time has to be {PORE_VOLUMES}."
    if not free_names(lab, lab.scene.settings):
        return "Tick at least one parameter to fit."
    return _nobody_gave(lab)


def is_open_question(lab: Lab, text: str) -> bool:
    """Whether the obstacle with this `text` is only that some values have to be confirmed."""
    return bool(text) and text == _nobody_gave(lab)


def free_names(lab: Lab, settings: Settings) -> list[str]:
    free, controls = lab.run.free, settings.controls.items()
    names = [control.name for role, control in controls if control.is_number and role in free]
    return names + [name for name in OFFSETS if name in free]


def not_given(lab: Lab) -> list[Control]:
    """What the fit would hold at a value that is only the page's own."""
    settings, free = lab.scene.settings, lab.run.free
    held = [role for role in settings.controls if role not in free]
    ways = [settings.relations[role] for role in held if role in settings.relations]
    roles = {*held, *(name for way in ways for name in way.inputs)} - {*settings.given_by, *free}
    asked = lab.asked()
    return [
        control
        for role, control in settings.in_use().items()
        if role in roles - lab.given
        and control.is_number
        and (role in asked or not _is_neutral(control, settings))
    ]


def lacks_time_zero(lab: Lab) -> bool:
    """A clock does not know when the run began."""
    points = lab.run.points
    is_open = not points.preparation.has_zero and "time_zero" not in lab.run.free
    return is_open and points.preparation.along == "t" and points.first.clock is not None


def _nobody_gave(lab: Lab) -> str:
    settings, units = lab.scene.settings, lab.scene.units
    words = [with_value(one, settings.value(one), units) for one in not_given(lab)]
    words += ["time zero at the file’s first row"] * lacks_time_zero(lab)
    if not words:
        return ""
    ask = "Type, fit or confirm them." if words[1:] else "Type, fit or confirm it."
    return f"The fit would hold {listed(words)}, which you have not given. {ask}"


def _is_neutral(control: Control, settings: Settings) -> bool:
    """Whether its value only says that something is absent, or that c is relative."""
    value = settings.value(control)
    is_one = value == 1 and control.role in ("retardation", *READINGS)
    return not value or is_one or value == getattr(control.declared, "for_tracer", None)


def _refused(lab: Lab) -> list[str]:
    """The refused entries whose boxes are in sight."""
    points = lab.run.points
    steps = points.preparation
    roles = {*lab.asked(), *COLUMN} - ({"discharge"} if steps.in_volumes else set())
    shown = {
        "Describe": roles,
        "Prepare": {*steps.__struct_fields__} - (set() if steps.in_volumes else {"flow_rate"}),
        "SetPlace": {str(index) for index, used in enumerate(points.used) if used},
        "NameUnit": {"length_unit", "time_unit", "concentration_unit"},
    }
    boxes = {f"{kind}.{key}" for kind, keys in shown.items() for key in keys}
    own = [text for subject, (text, _) in lab.refused.items() if subject in boxes]
    return own + [one.text for one in lab.scene.refused.values() if one.key not in ("t", "limit")]
