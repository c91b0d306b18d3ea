"""Who the workbench answers, and how it refuses to start."""

import signal
import socket
import sys
from contextlib import closing
from http.client import HTTPConnection
from pathlib import Path
from urllib.parse import urlsplit

import pytest
from builders import floodline, write_ship

nicegui = pytest.importorskip("nicegui", reason="nicegui, of the workbench extra, is not installed")

SOCKET = "/_nicegui_ws/socket.io/?EIO=4&transport=websocket"
UPGRADE = {
    "Connection": "Upgrade",
    "Upgrade": "websocket",
    "Sec-WebSocket-Version": "13",
    "Sec-WebSocket-Key": "AAAAAAAAAAAAAAAAAAAAAA==",
}
# With the status that the workbench's own page gets.
PLACES = {
    "/": 200,
    f"/_nicegui/{nicegui.__version__}/static/nicegui.js": 200,
    "/scenery/0/cut?axis=x&at=1": 404,
    "/files/unknown/ship.toml": 404,
    "/_nicegui_ws/socket.io/?EIO=4&transport=polling": 200,
    SOCKET: 101,
}


@pytest.fixture(scope="module")
def server(serve, tmp_path_factory):
    return serve(write_ship(tmp_path_factory.mktemp("ship")))


def get(server, place, query="", **headers):
    """Whatever the headers say, the request goes to the test's own server."""
    with closing(HTTPConnection(urlsplit(server.address).netloc, timeout=30)) as connection:
        target = place + ("&" if "?" in place else "?") * bool(query) + query
        named = {name.replace("_", "-"): value for name, value in headers.items()}
        connection.request("GET", target, headers=named | (UPGRADE if place == SOCKET else {}))
        return connection.getresponse()


@pytest.mark.long
@pytest.mark.parametrize("place", PLACES)
def test_only_the_token_from_the_own_page_is_let_in(server, place):
    token, port = urlsplit(server.address).query, urlsplit(server.address).port
    cookie = get(server, "/", token).getheader("set-cookie").partition(";")[0]
    assert get(server, place, token).status == PLACES[place]
    assert get(server, place, Cookie=cookie, Origin=server.origin).status == PLACES[place]
    refused = {
        "no token": get(server, place),
        "an empty token": get(server, place, "token="),
        "a wrong token": get(server, place, token[:-1]),
        "a token that is not ASCII": get(server, place, "token=%C3%A5%FF"),
        "a wrong cookie": get(server, place, Cookie=cookie[:-1]),
        "another host": get(server, place, token, Host=f"other.invalid:{port}"),
        "another origin": get(server, place, token, Origin="http://other.invalid"),
        "another port's origin": get(server, place, Cookie=cookie, Origin="http://127.0.0.1"),
        "a sandbox's origin": get(server, place, Cookie=cookie, Origin="null"),
        "another port's page": get(server, place, Cookie=cookie, Sec_Fetch_Site="same-site"),
    }
    assert {case: answer.status for case, answer in refused.items()} == dict.fromkeys(refused, 403)
    assert not any(answer.getheader("set-cookie") for answer in refused.values())
    assert "Traceback" not in server.errors


@pytest.mark.long
def test_the_page_may_load_nothing_from_elsewhere_and_cannot_read_the_token(server):
    answer = get(server, "/", urlsplit(server.address).query)
    assert answer.getheader("content-security-policy").startswith("default-src 'self' ")
    assert "HttpOnly; SameSite=Strict" in answer.getheader("set-cookie")


@pytest.mark.long
@pytest.mark.skipif(sys.platform != "linux", reason="it reads the server's sockets from /proc")
def test_it_listens_on_the_loopback_address_only(server):
    process = Path("/proc", str(server.process.pid))
    own = {str(link.readlink()) for link in (process / "fd").iterdir() if link.exists()}
    rows = [line.split() for table in process.glob("net/tcp*") for line in table.read_text().splitlines()[1:]]
    listening = [row[1] for row in rows if row[3] == "0A" and f"socket:[{row[9]}]" in own]
    loopback = int.from_bytes(socket.inet_aton("127.0.0.1"), sys.byteorder)
    assert listening == [f"{loopback:08X}:{urlsplit(server.address).port:04X}"]


@pytest.mark.long
@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no such signals")
@pytest.mark.parametrize("name", ["SIGTERM", "SIGHUP"])
def test_a_signal_ends_it_in_good_order(serve, name):
    server = serve()
    assert get(server, "/", urlsplit(server.address).query).status == 200
    server.process.send_signal(getattr(signal, name))
    assert server.process.wait(30) == 130
    assert "Traceback" not in server.errors


@pytest.mark.parametrize(
    ("name", "words"), [("absent.toml", "no such file"), ("hull.stl", "this is a hull"), ("broken.toml", "line 1")]
)
def test_a_file_that_is_no_ship_file_is_refused(tmp_path, name, words):
    write_ship(tmp_path)
    (tmp_path / "broken.toml").write_text("[hull\n")
    run = floodline("open", tmp_path / name, "--no-browser")
    assert (run.status, run.out) == (2, "")
    assert name in run.err
    assert words in run.err


def test_a_busy_port_is_refused():
    with socket.create_server(("127.0.0.1", 0)) as taken:
        run = floodline("open", "--no-browser", "--port", taken.getsockname()[1])
    assert (run.status, run.out) == (2, "")
    assert "Give another" in run.err


def test_without_the_extra_the_remedy_is_given(monkeypatch):
    monkeypatch.setitem(sys.modules, "nicegui", None)
    run = floodline("open", "--no-browser")
    assert run.status == 2
    assert 'pip install "floodline[workbench]"' in run.err
