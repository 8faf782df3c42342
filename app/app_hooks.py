"""Run by `panel serve` before its first visitor, in each of its processes."""

import sys
from importlib import import_module
from pathlib import Path


def on_server_loaded(_: object) -> None:
    """A process may be asked for the page's scripts before it has built any page itself."""
    sys.path.insert(0, str(Path(__file__).resolve().parents[1]))
    import_module("app._server.assets")
    capacity = import_module("app._server.capacity")
    # The server may have other apps, so it is left as it is unless it could fail.
    if capacity.is_tight():
        capacity.guard_servers()
    import_module("app._workers.pool").pool.warm_up()
