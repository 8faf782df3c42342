"""The `solute-lab` command."""

import argparse
import errno
import http.client
import logging
import os
import re
import sys
import webbrowser
from pathlib import Path

_EVERYWHERE = {"0.0.0.0": "127.0.0.1", "::": "::1"}


def _port(text: str) -> int:
    if not (text.isdecimal() and 0 < int(text) < 65536):
        raise argparse.ArgumentTypeError(f"a port is a whole number from 1 to 65535, not {text!r}")
    return int(text)


def _prefix(text: str) -> str:
    if not re.fullmatch(r"/?([\w~-][\w.~-]*/?)*", text, re.ASCII):
        raise argparse.ArgumentTypeError(f"a prefix is a path such as /lab, not {text!r}")
    return f"/{text.strip('/')}".rstrip("/")


def _hosts(text: str) -> list[str]:
    hosts = [host.strip().lower() for host in text.split(",") if host.strip()]
    if bad := [host for host in hosts if not re.fullmatch(r"[\w.-]+(:\d+)?", host)]:
        raise argparse.ArgumentTypeError(f"a host is written as lab.example.edu, not {bad[0]!r}")
    # A browser leaves the usual port out of its origin, and Bokeh then takes it for 80.
    return hosts + [host.removesuffix(":443") for host in hosts if host.endswith(":443")]


def _setting(name: str, default: str = "") -> str:
    return os.environ.get(f"SOLUTE_LAB_{name}") or default


def _default_port() -> str:
    own = _setting("PORT")
    # Kubernetes writes the address of a Service called solute-lab into this variable.
    if own and not own.startswith("tcp://"):
        return own
    return os.environ.get("PORT") or "5006"


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="solute-lab",
        description="Serve the Solute Lab applet.",
        epilog="The defaults come from SOLUTE_LAB_PORT or PORT, SOLUTE_LAB_HOST, "
        "SOLUTE_LAB_PREFIX, SOLUTE_LAB_PUBLIC_HOST and SOLUTE_LAB_COURSE, if they are set. "
        "For a course of your own, see: solute-lab course --help",
    )
    add = parser.add_argument
    add("--port", type=_port, default=_default_port(), help="default: %(default)s")
    add(
        "--host",
        default=_setting("HOST", "127.0.0.1"),
        help="the address to listen on; 0.0.0.0 lets other machines in (default: %(default)s)",
    )
    add("--prefix", type=_prefix, default=_setting("PREFIX"), help="serve below this path")
    add(
        "--public-host",
        # Bokeh's log gives this name when it refuses an origin.
        "--allow-websocket-origin",
        type=_hosts,
        action="extend",
        help="the names that students use, with commas between, if a proxy hides them",
    )
    folder = _setting("COURSE")
    add("--course", default=folder, metavar="FOLDER", help="add the pages in this folder")
    add("--no-browser", action="store_true", help="do not open a browser")
    add("--check", action="store_true", help="only test that a running server builds the applet")
    return parser


def _check(host: str, port: int, prefix: str) -> None:
    connection = http.client.HTTPConnection(host, port, timeout=20)
    try:
        connection.request("GET", f"{prefix}/")
        page = connection.getresponse().read()
    except (OSError, http.client.HTTPException) as error:
        sys.exit(f"No server answers on port {port}: {error}")
    # Panel answers 200 even when the applet has crashed.
    if b'id="opening"' not in page and b'id="full"' not in page:
        sys.exit("The server answers, but could not build the applet. See its log.")
    print("The applet is being served.")


def _options(arguments: list[str]) -> argparse.Namespace:
    parser = _parser()
    options = parser.parse_args(arguments)
    # Argparse would add the flags to a default, instead of letting them replace it.
    if options.public_host is None:
        try:
            options.public_host = _hosts(_setting("PUBLIC_HOST"))
        except argparse.ArgumentTypeError as error:
            parser.error(f"SOLUTE_LAB_PUBLIC_HOST: {error}")
    return options


def main() -> None:
    if sys.argv[1:2] == ["course"]:
        from app._course import commands

        return commands.main(sys.argv[2:])
    options = _options(sys.argv[1:])
    host = _EVERYWHERE.get(options.host, options.host)
    if options.check:
        return _check(host, options.port, options.prefix)
    if options.course:
        if not Path(options.course).is_dir():
            sys.exit(
                f"There is no folder {options.course}. Make one with: solute-lab course new FOLDER"
            )
        os.environ["SOLUTE_LAB_COURSE"] = str(Path(options.course).absolute())
    logging.basicConfig(format="%(asctime)s %(levelname)s %(message)s")
    # Imported late, so that --help, --check and a mistyped flag answer at once.
    from app._server.server import create_server
    from app._tutorial.pages import course

    # Its faults are logged at once, and not with the first visitor.
    course()
    try:
        server = create_server(options.host, options.port, options.prefix, options.public_host)
    except OSError as error:
        if error.errno == errno.EADDRINUSE:
            sys.exit(
                f"Port {options.port} is already in use. Stop the program that holds it, or "
                f"choose another: solute-lab --port {options.port % 65535 + 1}"
            )
        sys.exit(f"Cannot listen on {options.host} port {options.port}: {error.strerror}.")
    url = f"http://{f'[{host}]' if ':' in host else host}:{options.port}{options.prefix}/"
    print(f"Solute Lab is running at {url} (Ctrl+C stops it)", flush=True)
    if not options.no_browser:
        server.io_loop.run_in_executor(None, webbrowser.open, url)
    return server.run_until_shutdown()
