"""The messages that start a new scene: a link, a lesson's, a model's example, and Reset."""

from app._parameters.controls import offered
from app._parameters.units import UNIT_KEYS, Units
from app._scene.axes import AXES
from app._scene.edits import SceneEdit, Set
from app._scene.link import link_keys, read_link, start_keys
from app._scene.opening import FIRST_PAGE, start_of
from app._scene.scene import Scene
from app._tutorial import pages
from app._words import one_of


class OpenLink(SceneEdit):
    """The page's own address, whose fragment only the browser has seen."""

    undoable = False
    link: str

    def apply(self, scene: Scene) -> None:
        described = scene.described
        _replace(scene, link_keys(self.link))
        scene.described = described


class SetScene(SceneEdit):
    """A scene from the tutorial, which leaves the reader on the page that offered it."""

    link: str

    def apply(self, scene: Scene) -> None:
        _replace(scene, _staying(scene) | link_keys(self.link))


class TurnTo(SceneEdit):
    """Opens a page of the tutorial. A lesson brings its own scene, at t = 0."""

    is_drag = False
    page: str
    variant: int = 0

    def apply(self, scene: Scene) -> None:
        before = pages.pages()[scene.page]
        Set("page", self.page).apply(scene)
        Set("variant", str(self.variant)).apply(scene)
        if pages.pages()[self.page].is_lesson:
            if (scene.given or scene.pins) and not before.is_lesson:
                scene.notes.append("The lesson has set its own scene. Undo brings yours back.")
            _replace(scene, _staying(scene))


class Reset(SceneEdit):
    """Back to the start of the open lesson or problem, or else of the chosen model."""

    def apply(self, scene: Scene) -> None:
        page = pages.pages()[scene.page]
        is_plain = not any(scene.units) and scene.page != FIRST_PAGE
        start = start_keys(scene.settings.model_name, is_plain=is_plain)
        if page.is_lesson and not scene.t:
            # Its prediction may still be open.
            start = {}
        elif page.has_question and page.first_scene:
            start = link_keys(page.first_scene)
        elif start.keys().isdisjoint(UNIT_KEYS):
            start |= {key: getattr(scene.units, which) for key, which in UNIT_KEYS.items()}
        _replace(scene, _staying(scene) | start)


class ChooseModel(Set):
    """A model opens on its own example, unless the student has a problem of their own to keep."""

    is_drag = False

    def apply(self, scene: Scene) -> None:
        name, is_plain = one_of(offered(), self.text), not any(scene.units)
        start = read_link(start_keys(scene.settings.model_name, is_plain=is_plain))
        if _problem(scene) != _problem(start):
            Set("model", name).apply(scene)
            if start_keys(name, is_plain=True) != start_of(name) and not scene.measured:
                scene.notes.append("Reset opens an example of this model.")
            return
        staying = _staying(scene)
        if not pages.pages()[scene.page].has_question:
            del staying["page"]
        kind, on, histogram = scene.kind, scene.switched_on, scene.histogram
        looks = {*on}.symmetric_difference(start.switched_on) - {*staying}
        _replace(scene, staying | start_keys(name, is_plain=is_plain))
        scene.histogram = histogram
        for switch in looks:
            scene.switch(switch, switch in on)
        if looks or kind != start.kind:
            scene.kind = kind if kind != start.kind else scene.kind
            scene.settle(AXES)


def leave_example(scene: Scene) -> None:
    """A student's own measurements must not be given an example's units or values."""
    if scene.has_example_units and (scene.given or scene.pins):
        scene.units, scene.has_example_units = Units(), False
        scene.notes.append("The page has dropped the example’s units, since yours may differ.")
    elif scene.has_example_units:
        _replace(scene, _staying(scene) | start_of(scene.settings.model_name))


def _problem(scene: Scene) -> list[object]:
    """All that a student may have set, other than how it is shown."""
    settings = scene.settings
    values = [settings.value(control) for control in settings.controls.values()]
    given = [
        scene.given,
        scene.refused,
        scene.x,
        scene.t if scene.t_from != "example" else None,
        scene.units,
        scene.limit,
        scene.ranges,
    ]
    return [values, *given, scene.pins, scene.measured]


def _staying(scene: Scene) -> dict[str, str]:
    """What a new scene leaves as it is."""
    page = scene.page if scene.page in pages.pages() else "contents"
    return {"page": page, "variant": str(scene.variant), "present": str(int(scene.present))}


def _replace(scene: Scene, keys: dict[str, str]) -> None:
    opened = read_link(keys)
    scene.param.update(opened.without_work(), page=opened.page, variant=opened.variant)
    scene.notes += opened.notes
