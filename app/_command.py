"""The `solute-lab` command."""

import argparse
import errno
import sys
import webbrowser

_EVERYWHERE = ("0.0.0.0", "::")


def _port(text: str) -> int:
    if not (text.isdecimal() and 0 < int(text) < 65536):
        raise argparse.ArgumentTypeError(f"a port is a whole number from 1 to 65535, not {text!r}")
    return int(text)


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="solute-lab", description="Serve the Solute Lab applet.")
    parser.add_argument("--port", type=_port, default=5006, help="default: %(default)s")
    parser.add_argument(
        "--host",
        default="127.0.0.1",
        help="the address to listen on; 0.0.0.0 lets other machines in (default: %(default)s)",
    )
    parser.add_argument("--no-browser", action="store_true", help="do not open a browser")
    return parser


def main() -> None:
    options = _parser().parse_args()
    # Imported late, so that --help and a mistyped flag answer at once.
    from app._server import create_server

    try:
        server = create_server(options.host, options.port)
    except OSError as error:
        if error.errno == errno.EADDRINUSE:
            sys.exit(
                f"Port {options.port} is already in use. Stop the program that holds it, or "
                f"choose another: solute-lab --port {options.port % 65535 + 1}"
            )
        sys.exit(f"Cannot listen on {options.host} port {options.port}: {error.strerror}.")
    host = "localhost" if options.host in _EVERYWHERE else options.host
    url = f"http://{f'[{host}]' if ':' in host else host}:{options.port}/"
    print(f"Solute Lab is running at {url} (Ctrl+C stops it)", flush=True)
    if not options.no_browser:
        server.io_loop.run_in_executor(None, webbrowser.open, url)
    server.run_until_shutdown()
