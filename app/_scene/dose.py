"""A dose such as 120 kg/ha, typed where the model takes a concentration."""

from app._numbers import exact
from app._parameters.controls import Control
from app._parameters.settings import Settings
from app._scene.scene import Scene
from solvers import physics
from solvers._units.spellings import ratio, read_unit, split_unit, times
from solvers._units.typed import read_number

# A dose and a yearly dose, for each area of ground.
_DIMENSIONS = {"M/L²": "kg/ha", "M/L²T": "kg/ha/y"}


def without_dose(scene: Scene, control: Control, typed: str) -> str:
    """The value that brings in the typed dose, with a note. Any other text stays as it is."""
    number, name = split_unit(typed)
    unit, units = read_unit(name), scene.units
    dimension = next((one for one, like in _DIMENSIONS.items() if ratio(unit, read_unit(like))), "")
    if not (dimension and control.is_number and control.declared.dimension.startswith("M")):
        return typed
    per_unit = _dose_per_unit(scene.settings, control, is_yearly=dimension != "M/L²")
    if not (factor := ratio(unit, units.real(dimension))):
        raise ValueError(
            f"{name} cannot be converted to this scene’s units. Choose real ones under Units, "
            "such as m, y and mg/L."
        )
    value = times(read_number(number), factor / per_unit)
    scene.notes.append(
        f"{number} {name} gives the {control.in_words} = {control.written(value, units)}. "
        "That number stays if you change the soil or the flow."
    )
    inlet, supplied = scene.settings.problem.inlet, scene.settings.model.history().highest()
    if control.layer and (supplied or (inlet and inlet.condition == "first")):
        scene.notes.append("For clean rain, also choose a third-type inlet and a source of 0.")
    return exact(value)


def _dose_per_unit(settings: Settings, control: Control, *, is_yearly: bool) -> float:
    """The mass for each area, and perhaps for each time, that a value of 1 stands for."""
    problem, source = settings.problem, settings.problem.source
    if control.layer and control.role in settings.controls:
        layer, is_rate = problem.layers[control.layer - 1], control.declared.dimension != "M/L³"
        if not layer.thickness:
            raise ValueError("A layer with no end cannot hold a dose. Give it a thickness first.")
        if is_rate != is_yearly:
            raise ValueError(
                "An initial concentration takes kg/ha, and a production takes kg/ha/y."
            )
        return layer.thickness * layer.porosity * (1 if is_rate else layer.retardation)
    if control.role not in ("c0", "strength") or control.role not in settings.controls:
        raise ValueError("A dose goes into the source, or into a layer of the layered soil.")
    if not (problem.inlet and problem.inlet.condition == "third") or problem.domain.directions:
        raise ValueError(
            "A dose enters with the water, which needs a column with a third-type inlet."
        )
    if not (porosity := problem.layers[0].porosity if problem.layers else settings.porosity()):
        raise ValueError("A dose needs the Darcy flux. Calculate the velocity from it first.")
    flux = problem.velocity * porosity
    if isinstance(source, physics.ContinuousSource) and source.simplest().c0 == source.c0:
        is_level = not (source.source_decay or source.amplitude or source.after)
        if is_level and (is_yearly or source.duration):
            return flux * (1 if is_yearly else source.duration or 0)
    elif isinstance(source, physics.ImpulseSource) and not is_yearly:
        return flux
    raise ValueError(
        "A dose in kg/ha needs an impulse or a constant pulse. One in kg/ha/y needs a constant "
        "source."
    )
