"""The web server behind the `solute-lab` command."""

import gc
import gzip
import mimetypes
import re
from contextlib import suppress
from functools import lru_cache
from pathlib import Path

from bokeh.embed.bundle import extension_dirs
from bokeh.settings import settings
from panel.io.server import Server, get_server
from tornado.web import HTTPError, RequestHandler

from app._server import capacity
from app._server.page import build_page
from app._workers.pool import pool

# Windows takes these from its registry, where they are often wrong, and browsers then refuse them.
_TYPES = {".js": "text/javascript", ".css": "text/css", ".otf": "font/otf", ".ttf": "font/ttf"}


@lru_cache(maxsize=128)
def _find(extension: str | None, name: str) -> Path:
    root = extension_dirs.get(extension) if extension else settings.bokehjs_path()
    with suppress(OSError, ValueError):
        path = Path(root or "", name).resolve()
        if root and path.is_relative_to(Path(root).resolve()) and path.is_file():
            return path
    raise HTTPError(404)


@lru_cache(maxsize=128)
def _packed(path: Path) -> bytes:
    return gzip.compress(path.read_bytes(), 6, mtime=0)


class _StaticFiles(RequestHandler):
    """Bokeh's static routes, with each file compressed once instead of for each visitor."""

    def get(self, extension: str | None, name: str) -> None:
        path = _find(extension, name)
        kind = _TYPES.get(path.suffix) or mimetypes.guess_type(path)[0]
        self.set_header("Content-Type", kind or "application/octet-stream")
        # A checksum in the address changes with the file.
        seconds = 365 * 86400 if self.get_argument("v", "") else 86400
        self.set_header("Cache-Control", f"public, max-age={seconds}")
        if "gzip" in self.request.headers.get("Accept-Encoding", ""):
            self.set_header("Content-Encoding", "gzip")
            self.write(_packed(path))
        else:
            self.write(path.read_bytes())

    def compute_etag(self) -> None:
        """Hashing a megabyte for every visitor would undo the saving."""


def create_server(host: str, port: int, prefix: str, public_hosts: list[str]) -> Server:
    # The tests check the document; doing so again for each visitor only slows a class down.
    settings.perform_document_validation = False
    # The digits of a curve hardly compress.
    settings.compression_level = 0
    server = get_server(
        {"/": build_page},  # type: ignore[dict-item]
        address=host,
        port=port,
        prefix=prefix,
        websocket_origin=public_hosts or None,
        title="Solute Lab",
        location=False,
        compress_response=True,
        # Bokeh would copy them all into the page's token, where any script can read them, and a
        # campus sign-on would make that too long for a proxy.
        include_cookies=[],
        include_headers=[],
        # A class that joins at once queues for longer than the default 15 s.
        unused_session_lifetime_milliseconds=120_000,
    )
    # Unlike extra patterns, added handlers come before Bokeh's own.
    route = rf"{re.escape(prefix)}/static/(?:extensions/([^/]+)/)?(.+)"
    # Should this private part go away, Bokeh's own route serves the files, only more slowly.
    with suppress(AttributeError):
        server._tornado.add_handlers(".*", [(route, _StaticFiles)])
    capacity.guard_servers()
    pool.warm_up()
    # Otherwise every full collection walks through all that was imported, and stalls the class.
    gc.freeze()
    return server
