"""Assembles the page for one visitor."""

from functools import cache, partial
from pathlib import Path
from typing import Any

import jinja2
import panel as pn
from bokeh.document import Document
from panel.custom import JSComponent
from panel.io.state import set_curdoc

from app import _assets as assets
from app import _tutorial as tutorial
from app._controls import fixed_controls, model_choices
from app._session import Session


class Bridge(JSComponent):
    """Carries the browser's edits to the session, and each answer back with its new curves."""

    _esm = assets.STATIC / "bridge.js"

    def __init__(self, session: Session) -> None:
        super().__init__(width=0, height=0, margin=0)
        self._session = session
        if (document := pn.state.curdoc) and document.session_context:
            session.notify = lambda: document.add_next_tick_callback(partial(self._push, document))
            document.on_session_destroyed(lambda _: session.close())

    def _handle_msg(self, data: Any) -> None:
        with pn.io.hold():
            self._send_msg(self._session.answer(data))

    def _push(self, document: Document) -> None:
        with set_curdoc(document), pn.io.hold():
            self._send_msg(self._session.answer([]) | {"unasked": True})


@cache
def _template() -> jinja2.Template:
    own = jinja2.FileSystemLoader(Path(__file__).parent / "templates")
    return jinja2.Environment(loader=own, auto_reload=False).get_template("page.html")


def build_page() -> pn.Template:
    # Without this, Panel sends the scripts of every extension that happens to be imported.
    pn.extension()
    arguments = pn.state.session_args
    session = Session({key: texts[-1].decode(errors="replace") for key, texts in arguments.items()})
    page = pn.Template(_template())
    for name, plot in session.view.plots.items():
        page.add_panel(name + "_pane", pn.pane.Bokeh(plot.figure, sizing_mode="stretch_both"))
    for side in (session.view.residuals, *session.view.slow.values()):
        page.add_panel(side.name + "_pane", side.pane)
    page.add_panel("bridge", Bridge(session))
    root = f"{pn.state.rel_path or '.'}/"
    variables = {
        # From /app/ every relative address, Panel's own too, would point one level too deep.
        "too_deep": (pn.state.app_url or "").removeprefix(pn.state.base_url).endswith("/"),
        "asset": lambda *names: root + assets.address(*names),
        "import_map": assets.import_map(root),
        "models": model_choices(),
        "pages": tutorial.pages(),
        "opening": session.opening | fixed_controls(),
    }
    for name, value in variables.items():
        page.add_variable(name, value)
    return page
