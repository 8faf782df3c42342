"""Work that can wait. Pages take turns at it, and every edit goes in between."""

import asyncio
import math
import time
from collections.abc import Callable
from functools import cache
from typing import Any

from bokeh.document import without_document_lock

# An edit takes several passes of the event loop, which it gets during this pause.
_PAUSE_SECONDS = 0.001
_CROWD, _CALM_SECONDS = 3, 10
_waiting: set[object] = set()
_last_crowded = -math.inf


def are_crowded() -> bool:
    return len(_waiting) > _CROWD


def were_crowded() -> bool:
    """Whether they have lately been, so that a class is at work."""
    return time.monotonic() < _last_crowded + _CALM_SECONDS


@cache
def _turn(loop: asyncio.AbstractEventLoop) -> asyncio.Lock:
    return asyncio.Lock()


def in_turn(document: Any, work: Callable[[], object]) -> None:
    async def locked(_: object) -> None:
        work()

    @without_document_lock
    async def wait() -> None:
        global _last_crowded
        _waiting.add(wait)
        if are_crowded():
            _last_crowded = time.monotonic()
        async with _turn(asyncio.get_running_loop()):
            _waiting.discard(wait)
            await asyncio.sleep(_PAUSE_SECONDS)
            if not context.destroyed:
                await context.with_locked_document(locked)

    context = document.session_context
    document.add_next_tick_callback(wait)
