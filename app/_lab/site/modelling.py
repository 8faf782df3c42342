"""The model of a site: how it starts, which values it needs, and what stands in a fit's way."""

import math
from functools import lru_cache
from urllib.parse import urlencode

from app._lab.lab import SITE_ENTRY, Lab
from app._lab.modelling import typed_relations
from app._lab.site.placing import OF_MAP, some, unplaced, wellfield, within
from app._lab.site.state import Site, SiteFit
from app._numbers import exact
from app._parameters.controls import Control, known_controls
from app._parameters.model_change import with_model
from app._parameters.settings import Settings
from app._parameters.units import UNIT_KEYS, Units
from app._scene.link import link_keys, read_values
from app._scene.ranges import in_link
from app._scene.scene import Scene
from app._scene.starts import SetScene
from app._tutorial import pages
from app._words import listed, quoted

RELEASES = ("Plume", "Spill")
# How a site's report gives its values, unless the student chooses another way.
_USUAL_WAYS = {"velocity": "gradient", "decay": "half_life"}
_USUAL_WAYS |= dict.fromkeys(
    ("dispersion", "transverse_dispersion", "vertical_dispersion"), "dispersivity"
)
# These say where the receptor is and when the source is removed, or are given beside others.
_ASKED_ELSEWHERE = ("y", "z", "duration")
_NEVER_FITTED = ("porosity", "thickness", "area", *_ASKED_ELSEWHERE)


def site_of(lab: Lab) -> Site:
    if not lab.work.site:
        raise ValueError("Load the site’s wells first.")
    return lab.work.site


def keep_site(lab: Lab, site: Site | None) -> None:
    lab.keep(site=site)
    lab.scene.wells = wellfield(site) if site else None


def is_modelled(scene: Scene) -> bool:
    return scene.is_site and scene.settings.model_name in RELEASES


def choose_release(lab: Lab, name: str) -> None:
    """What the student has typed of an aquifer stays. All else has to be given or fitted."""
    scene, units = lab.scene, site_of(lab).units
    if not units.concentration:
        raise ValueError("First choose the unit of the results, in step 1.")
    if lab.work.run:
        scene.notes.append("The column’s points were put aside. “Bring back” returns them.")
        lab.keep(earlier=lab.moment(), before_fit=None)
        lab.put(None)
    old, is_convertible = scene.settings, bool(scene.units.factors_to(units))
    if old.model_name in RELEASES and is_convertible and not scene.has_example_units:
        scene.adopt(with_model(old, name, scene.given))
        settings = scene.settings
        for role, way in _USUAL_WAYS.items():
            if role not in (*scene.given, *settings.given_by):
                settings = settings.given(role, way)
        scene.adopt(settings)
    else:
        _start_afresh(scene, name, units, carries=is_convertible)
    if not pages.pages()[scene.page].has_question:
        scene.page = pages.page_for(name)
    scene.param.update(is_site=True, t_from="student", has_example_units=False)
    scene.settle()


def _start_afresh(scene: Scene, name: str, units: Units, *, carries: bool) -> None:
    old, ways, carried = scene.settings, dict(_USUAL_WAYS), {}
    for role in typed_relations(old, scene.given) if carries else ():
        ways[role] = old.given_by[role]
        for key in scene.given.intersection(old.relations[role].inputs):
            control = known_controls()[key]
            factor = scene.units.factor_to(units, control.declared.dimension)
            carried[key] = exact((value := old.value(control)) and float(f"{factor * value:.14g}"))
    keys = {"model": name, "format": "7", **carried}
    keys |= {f"{role}_from": way for role, way in ways.items()}
    keys |= {key: getattr(units, which) for key, which in UNIT_KEYS.items()}
    if scene.given - {*carried, *ways} or scene.pins:
        scene.notes.append("The site has a scene of its own. Undo brings yours back.")
    SetScene(urlencode(keys)).apply(scene)
    scene.given = frozenset(carried)


def first_input(settings: Settings, role: str) -> Control:
    """What stands for a parameter on the page, such as K for v."""
    way = settings.relations.get(role)
    return known_controls()[way.inputs[0]] if way else settings.controls[role]


def asked_for(settings: Settings) -> dict[str, list[Control]]:
    """By the role of each of the model's numbers, the boxes in which it is given."""
    found, seen = {}, {"diffusion", *_ASKED_ELSEWHERE}
    for role, control in settings.controls.items():
        way = settings.relations.get(role)
        boxes = [known_controls()[name] for name in way.inputs] if way else [control]
        found[role] = [box for box in boxes if box.is_number and box.role not in seen]
        seen |= {box.role for box in boxes}
    return {role: boxes for role, boxes in found.items() if boxes}


def fittable(settings: Settings) -> list[str]:
    return [role for role in asked_for(settings) if role not in _NEVER_FITTED]


def free_roles(site: Site, settings: Settings) -> list[str]:
    return [role for role in fittable(settings) if role in site.free]


def not_given(scene: Scene) -> list[Control]:
    """A size of 0, as that of a point source, only says that something is absent."""
    settings = scene.settings
    boxes = (box for own in asked_for(settings).values() for box in own)
    return [
        box
        for box in boxes
        if box.role not in scene.given
        and not (box.role.startswith("source_") and settings.value(box) == 0)
    ]


def obstacle(lab: Lab) -> str:
    scene, site = lab.scene, site_of(lab)
    if not site.read.c:
        return "The file has not been read yet."
    refused = [text for key, (text, _) in lab.refused.items() if key.startswith(SITE_ENTRY)]
    refused += [one.text for one in scene.refused.values() if one.key not in ("x", "t", "limit")]
    if refused:
        return f"First mend or clear {listed([*map(quoted, refused)])}, which was refused."
    if names := unplaced(site):
        return f"Give the place of {some(names)} in step 1, or leave such a well out."
    if (
        lacking := [words for key, words in OF_MAP.items() if key not in site.layout]
        * site.read.on_map
    ):
        return f"Give {listed(lacking)}, in step 2."
    if not is_modelled(scene):
        return "Say how the solute got in, in step 2."
    if site.start is None:
        return "Give the date on which it began, in step 2."
    return _why_not_of_model(scene, site)


def _why_not_of_model(scene: Scene, site: Site) -> str:
    settings, free = scene.settings, free_roles(site, scene.settings)
    if not site.units.factors_to(scene.units):
        return f"The page’s units do not convert to those of the file, {listed(site.units)}."
    if not settings.model.directions():
        return "A site needs two dimensions or three."
    if "z" in settings.model.directions() and (names := unplaced(site, 3)):
        return f"In three dimensions, give the depth of {some(names)} in step 1."
    fitted = [first_input(settings, role).role for role in free]
    if lacking := [f"the {box.in_words}" for box in not_given(scene) if box.role not in fitted]:
        return f"Give {listed(lacking)}, in step 2."
    if not free:
        return "Tick at least one value to fit."
    wells = scene.placed_wells()
    if not (wells and (used := within(wells, settings.model)[0]).c.size):
        return "No sample is left to fit. Check the source’s place, the flow and the start."
    if site.in_logs and used.c.min() <= 0:
        where = some([used.names[index] for index in sorted({*used.well[used.c <= 0]})])
        return (
            f"A result of 0 or less, as in {where}, has no logarithm. If it means that nothing was "
            "detected, write it as ND or with its limit, such as <5, and load the file again. If "
            "it was measured, choose “Errors are alike”."
        )
    return ""


@lru_cache(maxsize=32)
def fitted_scene(link: str) -> Scene:
    """It is shared, and must only be read."""
    return read_values(link_keys(link))


def is_as_fitted(scene: Scene, fit: SiteFit) -> bool:
    """Whether the scene still gives the fitted concentrations at the wells."""
    if not (is_modelled(scene) and (wells := scene.placed_wells())):
        return False
    fitted, now = fitted_scene(fit.link), scene.settings
    old, last = fitted.settings, float(wells.t.max())
    if old.controls.keys() != now.controls.keys() or fitted.kind != scene.kind:
        return False
    for role in old.controls.keys() - {"y", "z"}:
        control = old.controls[role]
        before, after = old.value(control), now.value(control)
        if control.is_series:
            factors = fitted.units.factors_to(scene.units)
            is_same = before == after or factors != [1, 1, 1]
        elif control.is_number:
            factor = fitted.units.factor_to(scene.units, control.declared.dimension)
            before, after = math.inf if before is None else factor * before, after or 0.0
            if role == "duration":
                # A removal after the last sample changes only the forecast.
                before, after = min(before, last), min(after or math.inf, last)
            is_same = math.isclose(before, after, rel_tol=1e-6)
        else:
            is_same = before == after
        if not is_same:
            return False
    return True


def as_typed(scene: Scene, role: str, *, ranged: bool = True) -> str:
    """What stands in a box, with its unit, so that it outlasts a change of units."""
    control = scene.settings.in_use()[role]
    ends, value = scene.ranges_in_force().ends.get(role), scene.settings.value(control)
    dimension = control.declared.dimension
    unit = scene.units.of(dimension) if dimension and value is not None else ""
    return f"{in_link(ends) if ends and ranged else exact(value)} {unit}".rstrip()


def holds_fitted(scene: Scene, site: Site, role: str) -> bool:
    """Whether a box still has the value that a fit put into it."""
    if role not in site.overwritten or not (control := scene.settings.in_use().get(role)):
        return False
    try:
        fitted = scene.units.read(control.declared, site.overwritten[role][0])
    except ValueError:
        return False
    return math.isclose(fitted or 0, scene.settings.value(control) or 0, rel_tol=1e-9)
