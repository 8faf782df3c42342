"""Runs the applet on a Panel and a Bokeh that lack the private name in the first argument."""

import re
import sys
from importlib.machinery import SourceFileLoader
from pathlib import Path

from app._server.command import main
from app._workers.pool import pool

NAME = sys.argv.pop(1)
usual_code = SourceFileLoader.get_code


def renamed_code(loader, module):
    """As a new release might, the libraries go on using the part under another name."""
    if module.partition(".")[0] in ("panel", "bokeh"):
        source, count = re.subn(rf"\b{NAME}\b", f"{NAME}_2", Path(loader.path).read_text("utf-8"))
        if count:
            print(f"renamed in {module}", flush=True)
            return compile(source, loader.path, "exec")
    return usual_code(loader, module)


SourceFileLoader.get_code = renamed_code
# The visit needs no worker.
pool.warm_up = lambda: None
main()
