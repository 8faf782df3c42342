"""“Make a problem of this scene”. The file goes to the browser, and none is written here."""

from functools import partial

from app._calculator import Calculator
from app._course.drafting.draft import Draft, Wishes, drafted
from app._course.drafting.writing import scene_keys
from app._protocol import Answer, Message
from app._scene.scene import Scene
from app._views.state import PageState


class Authoring:
    def __init__(self, scene: Scene, state: PageState, calculator: Calculator) -> None:
        self.scene, self.state, self.calculator = scene, state, calculator

    def hand_over(self, _: Answer) -> None:
        if why := self.calculator.failures.pop("draft", ""):
            self.state.draft = Draft(faults=[why])


class DraftProblem(Message):
    feature = Authoring
    undoable = False
    wishes: Wishes

    def apply(self, authoring: Authoring) -> None:
        state, scene = authoring.state, authoring.scene
        if scene.refused:
            why = "The scene has an entry that was refused. Correct it or withdraw it first."
            authoring.calculator.drop("draft")
            state.draft = Draft(faults=[why])
            return
        state.draft = None
        task, show = (
            partial(drafted, scene_keys(scene), self.wishes),
            partial(setattr, state, "draft"),
        )
        authoring.calculator.ask("draft", task, show, costly=True, newest_only=True)
