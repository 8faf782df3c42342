"""The one Panel component, which carries messages between a browser and its session."""

import asyncio
import json
from collections.abc import Callable, Sequence
from functools import cache, partial, reduce
from operator import or_
from typing import Any

import msgspec
import numpy as np
from bokeh.document import Document
from msgspec.structs import replace
from panel.custom import JSComponent
from panel.io.state import set_curdoc

from app._downloads import authoring, export, script
from app._frames import frames, turns, walks
from app._lab import answers, fitting, remedies, work
from app._lab.batch import messages as batch
from app._lab.lab import LabEntry
from app._lab.loading import edits as points_edits
from app._lab.loading import importer, options, practice
from app._lab.site import messages as site
from app._protocol import Answer, Message
from app._report import points, report
from app._report import site as site_report
from app._scene import conversion, edits, pins, starts, undo
from app._server.assets import WEB
from app._server.sending import one_message, without_delay
from app._server.session import Session
from app._views import forecast, tutorial

# The modules that define messages, each beside the code that handles it.
_FEATURES = [
    *(conversion, edits, pins, starts, undo),
    *(authoring, export, script, forecast, frames, tutorial, walks),
    *(answers, fitting, importer, options, points_edits, practice, remedies, work),
    *(batch, points, report, site, site_report),
]
_NO_NEWS = Answer(unasked=True)


class Bridge(JSComponent):
    """Both ways it is one string of JSON, since Bokeh's serializer is slow on many small values."""

    _esm = WEB / "connection" / "bridge.js"

    def __init__(self, session: Session, document: Document) -> None:
        super().__init__(width=0, height=0, margin=0)
        self._session, self._document = session, document
        self._watching = self._is_heard = False
        document.on_session_destroyed(lambda _: session.close())
        document.on_event("document_ready", lambda _: without_delay(document))

    def _process_bokeh_event(self, doc: Document, event: Any) -> None:
        # Panel's own also keeps a process-wide busy flag, which costs a quarter of each answer.
        if not hasattr(self, "_process_event"):
            return super()._process_bokeh_event(doc, event)
        return self._process_event(event)

    def _handle_msg(self, data: Any) -> None:
        if not self._is_heard:
            # Before the browser has spoken, it could not hear an answer.
            self._is_heard, loop = True, asyncio.get_running_loop()
            self._session.notify = partial(loop.call_soon_threadsafe, self._push_soon)
        try:
            messages = read_messages(data)
        except (ValueError, TypeError):
            notes = ["The server did not understand that. Reload the page."]
            return self._send(lambda: Answer(notes=notes))
        if messages and all(isinstance(message, frames.DrawAhead) for message in messages):
            return turns.in_turn(self._document, partial(self._push, messages))
        if messages and all(isinstance(message, walks.DrawWalk) for message in messages):
            return self._push(messages)
        return self._send(partial(self._session.answer, messages))

    def _push_soon(self) -> None:
        """Called in the server's thread. From another, a held document could lose the callback."""
        if self._document.session_context:
            self._document.add_next_tick_callback(partial(self._push))

    def _push(self, messages: Sequence[Message] = ()) -> None:
        self._send(lambda: replace(self._session.answer(messages), unasked=True))

    def _send(self, answering: Callable[[], Answer]) -> None:
        with set_curdoc(self._document), one_message(self._document):
            if (answer := answering()) != _NO_NEWS:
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
