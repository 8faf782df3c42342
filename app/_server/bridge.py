"""The one Panel component, which carries messages between a browser and its session."""

import json
from collections.abc import Sequence
from contextlib import suppress
from functools import cache, partial, reduce
from operator import or_
from typing import Any

import msgspec
import numpy as np
import panel as pn
from bokeh.document import Document
from panel.custom import JSComponent
from panel.io.state import set_curdoc

from app._downloads import authoring, export
from app._frames import frames, turns, walks
from app._lab import answers, fitting, remedies, work
from app._lab.batch import messages as batch
from app._lab.lab import LabEntry
from app._lab.loading import edits as points_edits
from app._lab.loading import importer, options, practice
from app._protocol import Answer, Message
from app._report import points, report
from app._scene import conversion, edits, pins, starts, undo
from app._server.assets import WEB
from app._server.session import Session
from app._views import tutorial

# The modules that define messages, each beside the code that handles it.
_FEATURES = [
    *(conversion, edits, pins, starts, undo),
    *(authoring, export, frames, tutorial, walks),
    *(answers, fitting, importer, options, points_edits, practice, remedies, work),
    *(batch, points, report),
]


class Bridge(JSComponent):
    """Both ways it is one string of JSON, since Bokeh's serializer is slow on many small values."""

    _esm = WEB / "connection" / "bridge.js"

    def __init__(self, session: Session, document: Document) -> None:
        super().__init__(width=0, height=0, margin=0)
        self._session, self._document = session, document
        self._watching = False
        session.notify = lambda: document.add_next_tick_callback(partial(self._push))
        document.on_session_destroyed(lambda _: session.close())
        document.on_event("document_ready", lambda _: _send_at_once(document))

    def _process_bokeh_event(self, doc: Document, event: Any) -> None:
        # Panel's own also keeps a process-wide busy flag, which costs a quarter of each answer.
        if not hasattr(self, "_process_event"):
            return super()._process_bokeh_event(doc, event)
        with set_curdoc(doc):
            return self._process_event(event)

    def _handle_msg(self, data: Any) -> None:
        try:
            messages = read_messages(data)
        except (ValueError, TypeError):
            self._send(Answer(notes=["The server did not understand that. Reload the page."]))
            return
        if messages and all(isinstance(message, frames.DrawAhead) for message in messages):
            turns.in_turn(self._document, partial(self._push, messages))
            return
        if messages and all(isinstance(message, walks.DrawWalk) for message in messages):
            self._push(messages)
            return
        with pn.io.hold():
            self._send(self._session.answer(messages))

    def _push(self, messages: Sequence[Message] = ()) -> None:
        with set_curdoc(self._document), pn.io.hold():
            self._send(msgspec.structs.replace(self._session.answer(messages), unasked=True))

    def _send(self, answer: Answer) -> None:
        self._send_msg(json.dumps(plain(answer)))
        if self._session.jobs() and not self._watching:
            self._watch()

    def _watch(self) -> None:
        """Frees the workers when the page has gone. Bokeh keeps its session for minutes longer."""
        context: Any = self._document.session_context
        self._watching = bool(context and self._session.jobs())
        if not self._watching:
            return
        if context.session.connection_count:
            self._document.add_timeout_callback(self._watch, 500)
        else:
            self._session.close()


def message_types() -> list[type[Message]]:
    found = (item for feature in _FEATURES for item in vars(feature).values())
    classes = (item for item in found if isinstance(item, type) and issubclass(item, Message))
    acting = (cls for cls in classes if {"apply", "enter"} & vars(cls).keys())
    return list(dict.fromkeys(cls for cls in acting if cls not in (Message, LabEntry)))


def read_messages(text: str) -> list[Message]:
    return msgspec.convert(json.loads(text), _batch_type())


def plain(value: object) -> Any:
    """Named types as the lists and dictionaries that JSON holds."""
    return msgspec.to_builtins(value, enc_hook=np.generic.item)


@cache
def _batch_type() -> Any:
    return list[reduce(or_, message_types())]  # type: ignore[misc]


def _send_at_once(document: Any) -> None:
    """An answer is several small frames, and TCP would hold the later ones back for up to 40 ms."""
    with suppress(AttributeError):
        for connection in document.session_context.session._subscribed_connections:
            connection._socket.set_nodelay(True)
