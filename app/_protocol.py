"""What the browser and the server say to one another. protocol.js is generated from it."""

from typing import Any, ClassVar

import msgspec


class Message(msgspec.Struct, tag=True):
    """A request from the browser. Its `type` there is its class's name here."""

    # The class of the part of the session that it acts on.
    feature: ClassVar[type]
    undoable: ClassVar[bool] = True
    # Whether several of them in a row, with one subject, are one step of Undo.
    is_drag: ClassVar[bool] = True

    @property
    def subject(self) -> str:
        """What an error is reported under."""
        name, key = type(self).__name__, getattr(self, "key", "")
        return f"{name}.{key}" if key else name

    def apply(self, feature: Any) -> str | None:
        """Act, and return any text for the student to keep. A ValueError says why not."""
        raise NotImplementedError


class Answer(msgspec.Struct):
    """The reply to a batch of messages, or a worker's news if it comes `unasked`."""

    # The fields of `PageState`, `LabState` and `SiteState` that have changed.
    view: dict[str, Any] = {}
    notes: list[str] = []
    # These two are by the subject of the message.
    errors: dict[str, str] = {}
    downloads: dict[str, str] = {}
    unasked: bool = False
    # What `DrawAhead` has asked for, by the slider's value.
    stills: dict[str, Any] | None = None
    # With the stills: the workers have time for one in so many of a slider's stops.
    stride: int = 1
    # What `DrawWalk` has asked for.
    tracks: Any = None
