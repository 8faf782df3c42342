"""How a shared task says how far it has got. It has no argument for that, being known by them."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_STEP = 0.02
_listener: ContextVar[Callable[[float], None] | None] = ContextVar("listener", default=None)


def report(share: float) -> None:
    if listener := _listener.get():
        listener(share)


@contextmanager
def reporting_to(progress: Callable[[float], None], start: float, size: float) -> Iterator[None]:
    """While a task runs that takes the job from the share `start` to `start + size`."""
    told = 0.0

    def listen(share: float) -> None:
        nonlocal told
        if share >= told + _STEP:
            told = share
            progress(start + size * share)

    token = _listener.set(listen)
    try:
        yield
    finally:
        _listener.reset(token)
