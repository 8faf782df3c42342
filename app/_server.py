"""The web server behind the `solute-lab` command."""

from panel.io.server import Server, get_server

from app._page import build_page


def create_server(host: str, port: int) -> Server:
    return get_server(
        {"/": build_page},
        address=host,
        port=port,
        title="Solute Lab",
        location=False,
        # A class that joins at once queues for longer than the default 15 s.
        unused_session_lifetime_milliseconds=120_000,
    )
