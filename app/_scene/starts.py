"""The messages that start a new scene: a link, a lesson's, a model's example, and Reset."""

from app._parameters.controls import offered
from app._parameters.units import UNIT_KEYS
from app._scene.axes import AXES
from app._scene.edits import SceneEdit, Set
from app._scene.link import example, link_keys, read_link, start_keys
from app._scene.opening import start_of
from app._scene.scene import Scene
from app._tutorial import pages
from app._words import one_of


class OpenLink(SceneEdit):
    """The page's own address, whose fragment only the browser has seen."""

    undoable = False
    link: str

    def apply(self, scene: Scene) -> None:
        _replace(scene, link_keys(self.link))


class SetScene(SceneEdit):
    """A scene from the tutorial, which leaves the reader on the page that offered it."""

    link: str

    def apply(self, scene: Scene) -> None:
        _replace(scene, _staying(scene) | link_keys(self.link))


class Reset(SceneEdit):
    """Back to the start of the open lesson or problem, or else of the chosen model."""

    def apply(self, scene: Scene) -> None:
        page, start = pages.pages()[scene.page], example(scene.settings.model_name)
        if page.has_question and page.first_scene:
            start = link_keys(page.first_scene)
        elif not start:
            units = {key: getattr(scene.units, which) for key, which in UNIT_KEYS.items()}
            start = start_of(scene.settings.model_name) | units
        _replace(scene, _staying(scene) | start)


class ChooseModel(Set):
    """A model opens on its own example, unless the student has a problem of their own to keep."""

    is_drag = False

    def apply(self, scene: Scene) -> None:
        name, start = one_of(offered(), self.text), read_link(start_keys(scene.settings.model_name))
        if _problem(scene) != _problem(start):
            Set("model", name).apply(scene)
            if example(name) and not scene.measured:
                scene.notes.append("Reset opens an example of this model.")
            return
        staying = _staying(scene)
        if not pages.pages()[scene.page].has_question:
            del staying["page"]
        kind, on = scene.kind, scene.switched_on
        looks = {*on}.symmetric_difference(start.switched_on) - {*staying}
        _replace(scene, staying | start_keys(name))
        for switch in looks:
            scene.switch(switch, switch in on)
        if looks or kind != start.kind:
            scene.kind = kind if kind != start.kind else scene.kind
            scene.settle(AXES)


def _problem(scene: Scene) -> list[object]:
    """All that a student may have set, other than how it is shown."""
    settings = scene.settings
    values = [settings.value(control) for control in settings.controls.values()]
    given = [scene.given, scene.refused, scene.x, scene.t, scene.units, scene.limit]
    return [values, *given, scene.pins, scene.measured]


def _staying(scene: Scene) -> dict[str, str]:
    """What a new scene leaves as it is."""
    page = scene.page if scene.page in pages.pages() else "contents"
    return {"page": page, "variant": str(scene.variant), "present": str(int(scene.present))}


def _replace(scene: Scene, keys: dict[str, str]) -> None:
    opened = read_link(keys)
    scene.param.update(opened.snapshot(), page=opened.page, variant=opened.variant)
    scene.notes += opened.notes
