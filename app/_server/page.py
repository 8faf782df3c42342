"""Assembles the page for one visitor."""

import logging
from functools import cache
from typing import Any

import jinja2
import panel as pn
from bokeh.models import Spacer

from app._parameters.controls import offered
from app._scene.overlays import OVERLAYS
from app._server import assets
from app._server.bridge import Bridge, plain
from app._server.capacity import most_pages
from app._server.session import Session
from app._tutorial.sketches import sketch
from app._views.controls import loose_specs
from solvers import DataFile

_log = logging.getLogger(__name__)


@cache
def _template(name: str) -> jinja2.Template:
    own = jinja2.FileSystemLoader(assets.WEB)
    return jinja2.Environment(loader=own, auto_reload=False).get_template(f"page/{name}.html")


def build_page() -> None:
    """Fill the current document. Panel's `Template` would walk through every model many times."""
    # Without this, Panel sends the scripts of every extension that happens to be imported.
    pn.extension()
    document: Any = pn.state.curdoc
    # `panel serve --dev` builds one page before there is a server, or any address.
    served = document.session_context and document.session_context.server_context
    if served and sum(one.connection_count for one in served.sessions) >= most_pages():
        _log.warning("The server is full with %d pages. Raise `ulimit -n`.", most_pages())
        # Panel would add a notice of its own to a document with no roots.
        document.add_root(Spacer())
        document.template = _template("full")
        return
    arguments = pn.state.session_args
    query = {key: texts[-1].decode(errors="replace") for key, texts in arguments.items()}
    session = Session.opening_on(query)
    root = f"{pn.state.rel_path or '.'}/"
    # A websocket that comes without its page would otherwise get Panel's styles from another host.
    document.template_variables["dist_url"] = f"{root}static/extensions/panel/"
    with document.models.freeze(), pn.config.set(browser_info=False):
        Bridge(session, document).server_doc(document, title="Solute Lab", location=False)
        document.roots[0].name = "bridge"
        for figure in session.roots():
            document.add_root(figure)
    opening = {
        "answer": session.opening,
        "models": {name: model.caption._asdict() for name, model in offered().items()},
        "boxes": loose_specs(),
        "most_bytes": DataFile.MOST_BYTES,
    }
    route = (pn.state.app_url or "").removeprefix(pn.state.base_url) if served else ""
    document.template = _template("page")
    document.template_variables.update(
        overlays=OVERLAYS,
        sketch=sketch,
        # From /app/ every relative address, Panel's own too, would point one level too deep.
        too_deep=route.endswith("/"),
        asset=lambda *names: root + assets.address(*names),
        import_map=assets.import_map(root),
        models={name: model.caption for name, model in offered().items()},
        families={name: model.family for name, model in offered().items()},
        opening=plain(opening),
    )
