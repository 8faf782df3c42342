"""The shipped nginx configuration, in front of real servers."""

import http.server
import os
import re
import shutil
import socket
import socketserver
import struct
import subprocess
import threading
import time
from contextlib import ExitStack, contextmanager

import psutil
import pytest
import yaml
from playwright.sync_api import expect

from benchmarks.servers import APPLET, free_port, serving, wait_for_port
from tests.browser.applet import ROOT
from tests.browser.hosting.test_serving import get

DEPLOY = ROOT / "docs" / "deploy"
NAMES = yaml.safe_load((DEPLOY / "compose.yaml").read_text())["services"]["nginx"]["depends_on"]
NGINX = shutil.which("nginx") or shutil.which("nginx", path="/usr/sbin")

pytestmark = pytest.mark.skipif(
    not (NGINX or os.environ.get("CI")), reason="nginx is not installed"
)


@contextmanager
def running(server):
    with server:
        threading.Thread(target=server.serve_forever, args=(0.05,), daemon=True).start()
        try:
            yield server
        finally:
            server.shutdown()


class Lookup(socketserver.BaseRequestHandler):
    """Stands in for Docker's DNS: one address for a name of one label, to keep for ten minutes."""

    def handle(self):
        query, channel = self.request
        address = self.server.addresses.get(query[13 : 13 + query[12]].decode())
        flags, answer = 0x8183, b""  # no such name
        if address:
            flags = 0x8180
            answer = struct.pack("!HHHIH", 0xC00C, 1, 1, 600, 4) + socket.inet_aton(address)
        header = query[:2] + struct.pack("!5H", flags, 1, bool(answer), 0, 0)
        channel.sendto(header + query[12:] + answer, self.client_address)


@contextmanager
def front(folder, addresses, replica_port):
    """Runs nginx and gives its port. Only addresses and file paths are changed."""
    with ExitStack() as stack:
        dns = stack.enter_context(running(socketserver.UDPServer(("127.0.0.1", 0), Lookup)))
        dns.addresses = addresses
        config = (DEPLOY / "nginx.conf").read_text()
        config, count = re.subn(
            r"resolver 127\.0\.0\.11", f"resolver 127.0.0.1:{dns.server_address[1]}", config
        )
        assert count == 1
        config = config.replace("listen 8080", "listen 127.0.0.1:8080")
        ports = {"5006": replica_port}
        for shipped in set(re.findall(r"listen 127\.0\.0\.1:(\d+)", config)):
            # Bound but not listening, which keeps the port from other tests and lets nginx have it.
            holder = stack.enter_context(socket.socket())
            holder.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
            holder.bind(("127.0.0.1", 0))
            ports[shipped] = holder.getsockname()[1]
        config = re.sub(rf"\b({'|'.join(ports)})\b", lambda port: str(ports[port[0]]), config)
        kinds = ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
        folders = "".join(f"{kind}_temp_path {folder};" for kind in kinds)
        (folder / "nginx.conf").write_text(config.replace("http {", "http {" + folders))
        options = f"daemon off; master_process off; pid {folder}/pid;"
        command = [NGINX, "-e", "stderr", "-c", folder / "nginx.conf", "-g", options]
        nginx = stack.enter_context(subprocess.Popen(command))
        stack.callback(nginx.terminate)
        wait_for_port(ports["8080"], nginx)
        yield ports["8080"]


@pytest.fixture
def cluster(tmp_path):
    """The front's address and the replicas, which share a port as containers do."""
    addresses = {name: f"127.0.1.{number}" for number, name in enumerate(NAMES, 1)}
    port = free_port()
    with ExitStack() as stack:
        replicas = []
        for host in addresses.values():
            command = [*APPLET, "--prefix", "/soil/lab", "--host", host]
            replicas.append(stack.enter_context(serving(command, port=port, host=host)).process)
        outer = stack.enter_context(front(tmp_path, addresses, port))
        yield f"http://localhost:{outer}/soil/lab", replicas


def students(replica):
    connections = replica.net_connections()
    return sum(connection.status == psutil.CONN_ESTABLISHED for connection in connections)


@pytest.mark.exhaustive
def test_one_address_is_spread_and_a_killed_replicas_students_get_their_scenes_back(visit, cluster):
    url, replicas = cluster
    applets, homes = [], []
    # Which replica a browser gets is random, so go on until two are in use.
    while len(set(homes)) < 2 and len(applets) < 20:
        before = [students(replica) for replica in replicas]
        applets.append(visit(url=url))
        applets[-1].type("Velocity", str(len(applets) + 1))
        homes += [r for r, count in zip(replicas, before, strict=True) if students(r) > count]
    assert (len(homes), len(set(homes))) == (len(applets), 2)

    homes[0].kill()
    for speed, (applet, home) in enumerate(zip(applets, homes, strict=True), 2):
        if home is homes[0]:
            applet.page.wait_for_function(
                "performance.getEntriesByType('navigation')[0].type == 'reload'"
            )
            applet.settle()
        expect(applet.box("Velocity")).to_have_value(str(speed))
        applet.type("Retardation", "4")
        expect(applet.page.locator("#plume dd")).to_contain_text(f"{4 * 3 / speed:.3g}")
        expect(applet.page.locator("#offline")).to_be_hidden()


class EchoServer(socketserver.TCPServer):
    """Unlike HTTPServer, it does not ask the real DNS for its own name."""

    allow_reuse_address = True


class Echo(http.server.BaseHTTPRequestHandler):
    """A replica that only says where it lives and what it was asked for."""

    def do_GET(self):
        self.send_response(200)
        self.end_headers()
        self.wfile.write(f"{self.server.server_address[0]} {self.path}".encode())

    def log_message(self, *_):
        pass


def homes_of_a_class(port):
    """The address that answers each of 60 browsers. None of them may see an error."""
    path, homes = "/a%2Fb//c?x=1%262", []
    for student in range(60):
        cookie = f"solute_lab={student:032x}"
        reply, text = get(f"http://127.0.0.1:{port}", path, Cookie=cookie)
        assert reply.status == 200
        assert reply.headers["Set-Cookie"].startswith(f"{cookie};")
        home, asked = text.decode().split()
        assert asked == path
        homes.append(home)
    return homes


def homes_once_found(port, address):
    """nginx leaves a failed replica alone for a while, and may try it with one request first."""
    for _ in range(120):
        if address in homes_of_a_class(port):
            break
        time.sleep(0.5)
    return homes_of_a_class(port)


@pytest.mark.exhaustive
def test_a_replica_may_start_late_and_is_found_again_at_a_new_address(tmp_path):
    first, second, old, new = (f"127.0.2.{number}" for number in range(1, 5))
    addresses, port = dict(zip(NAMES, (first, second), strict=False)), free_port()

    def replica(host):
        return running(EchoServer((host, port), Echo))

    with replica(first), replica(second), front(tmp_path, addresses, port) as outer:
        without = homes_of_a_class(outer)
        assert set(without) == {first, second}

        with replica(old):
            addresses[NAMES[2]] = old
            homes = homes_once_found(outer, old)
        assert {home for home, was in zip(homes, without, strict=True) if home != was} == {old}

        # A container that has gone refuses nothing. With its queue full, this socket is as silent.
        with socket.create_server((old, port), backlog=0), socket.create_connection((old, port)):
            assert homes_of_a_class(outer) == without

        with replica(new):
            addresses[NAMES[2]] = new
            assert homes_once_found(outer, new) == [new if h == old else h for h in homes]
