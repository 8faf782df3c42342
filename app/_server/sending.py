"""Sends all the changes of one answer to the browser, together and in order.

Panel's `hold` puts a message aside while the socket is busy, and can then forget it. Its
`_dispatch_msgs` clears a flag after each write, even if another message has been put aside
meanwhile, and that message is then only sent with the next one.
"""

import asyncio
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, suppress
from typing import Any, cast

from bokeh.document.events import DocumentPatchedEvent
from panel.io.document import dispatch_tornado, hold

# The event loop keeps only weak references to its tasks.
_writing: set[asyncio.Task[None]] = set()


def one_message(document: Any) -> AbstractContextManager[Any]:
    """Bokeh would send each change by itself, and the browser would draw the page in between."""
    # Should one of Bokeh's private parts go away, Panel's own way is still good for a few pages.
    with suppress(AttributeError):
        locks = [connection._socket.write_lock for connection in _connections(document)]
        if locks and hasattr(document.callbacks, "_held_events"):
            return _gathered(document)
    return cast(AbstractContextManager[Any], hold(document))


@contextmanager
def _gathered(document: Any) -> Iterator[None]:
    document.hold("combine")
    try:
        yield
    finally:
        held = document.callbacks._held_events
        changes = [event for event in held if isinstance(event, DocumentPatchedEvent)]
        held[:] = [event for event in held if not isinstance(event, DocumentPatchedEvent)]
        document.unhold()
        for connection in _connections(document) if changes else ():
            message = connection.protocol.create("PATCH-DOC", changes)
            _writing.add(task := asyncio.create_task(_write(connection, message)))
            task.add_done_callback(_writing.discard)


def without_delay(document: Any) -> None:
    """An answer is several small frames, and TCP would hold the later ones back for up to 40 ms."""
    with suppress(AttributeError):
        for connection in _connections(document):
            connection._socket.set_nodelay(True)


def _connections(document: Any) -> Any:
    return document.session_context.session._subscribed_connections


async def _write(connection: Any, message: Any) -> None:
    # Bokeh's own messages take this lock too, and it serves those who wait in their order.
    with await connection._socket.write_lock.acquire():
        written = dispatch_tornado(connection, msg=message)
    # The page may close meanwhile.
    await asyncio.gather(*written, return_exceptions=True)
