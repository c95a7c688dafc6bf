"""Serves the marking page on loopback, to whoever has its token."""

import errno
import json
import os
import secrets
import signal
import tempfile
import threading
import time
import webbrowser
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from http import HTTPStatus
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from socketserver import TCPServer
from typing import Any
from urllib.parse import parse_qsl, urlsplit

from markupsafe import Markup

from dsplab._commands.grading.folder import Busy
from dsplab._commands.grading.marking import actions, views
from dsplab._commands.grading.marking.desk import Desk
from dsplab._core.errors import InputError
from dsplab._core.html import render

_LOOPBACK = "127.0.0.1"
_LONGEST_REQUEST = 200_000
_SCRIPTS = ("state.js", "saving.js", "moving.js", "drawing.js", "controls.js")
_POLICY = (
    "default-src 'none'; img-src data:; style-src 'unsafe-inline'; script-src 'nonce-{}'; connect-src 'self'; "
    "base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
)


class Server(ThreadingHTTPServer):
    allow_reuse_address = os.name != "nt"  # there it would share a port that is in use

    def __init__(self, desk: Desk, port: int) -> None:
        self.desk, self.token = desk, secrets.token_urlsafe(24)
        super().__init__((_LOOPBACK, port), _Handler)

    def server_bind(self) -> None:
        TCPServer.server_bind(self)  # HTTPServer's own looks up a name, which stalls with no network

    @property
    def address(self) -> str:
        return f"http://{_LOOPBACK}:{self.server_address[1]}/?token={self.token}"


class _Handler(BaseHTTPRequestHandler):
    server: Server

    def log_message(self, *_: Any) -> None:
        """A line of the log would hold the token."""

    def _send(self, status: HTTPStatus, text: str, kind: str, nonce: str = "none") -> None:
        content = text.encode("utf-8", "replace")
        with suppress(ConnectionError):  # the tab was closed
            self.send_response(status)
            self.send_header("Content-Type", f"{kind}; charset=utf-8")
            self.send_header("Content-Length", str(len(content)))
            self.send_header("Content-Security-Policy", _POLICY.format(nonce))
            self.send_header("Cache-Control", "no-store")
            self.send_header("Referrer-Policy", "no-referrer")
            self.send_header("X-Content-Type-Options", "nosniff")
            self.end_headers()
            self.wfile.write(content)

    def _overview(self, id: str) -> dict[str, Any]:
        desk = self.server.desk
        return views.overview(desk.look(), id) | {"isBehind": desk.is_behind, "trouble": desk.trouble}

    def _sent(self) -> Any:
        length = self.headers.get("Content-Length", "")
        with suppress(ValueError, RecursionError):
            if 0 <= int(length) <= _LONGEST_REQUEST:
                return json.loads(self.rfile.read(int(length)))
        return None

    def _reply_to(self, route: str, query: dict[str, str]) -> dict[str, Any] | None:
        desk = self.server.desk
        if route == "GET /overview":
            return self._overview(query.get("id", ""))
        if route == "GET /paper":
            return views.paper(desk.look(), query.get("id", ""), query.get("key", ""))
        if route == "GET /find":
            return views.find(desk.look(), query.get("id", ""), query.get("name", ""))
        if route == "POST /action":
            action = actions.read_action(self._sent())
            desk.change(lambda outcome: actions.perform(outcome, action))
            return self._overview(action.id)
        return None

    def _page(self) -> None:
        nonce, folder = secrets.token_urlsafe(16), Path(__file__).with_name("page")
        script = Markup("\n".join((folder / name).read_text("utf-8") for name in _SCRIPTS))
        page = render("grading/marking.html", sheet=self.server.desk.outcome.record.sheet, nonce=nonce, script=script)
        self._send(HTTPStatus.OK, page, "text/html", nonce)

    def _handle(self) -> None:
        address = urlsplit(self.path)
        route, query = f"{self.command} {address.path}", dict(parse_qsl(address.query))
        if not secrets.compare_digest(query.get("token", "").encode(), self.server.token.encode()):
            self._send(HTTPStatus.FORBIDDEN, "Open the address that dsplab mark printed last.", "text/plain")
        elif route == "GET /":
            self._page()
        else:
            try:
                if reply := self._reply_to(route, query):
                    self._send(HTTPStatus.OK, json.dumps(reply), "application/json")
                else:
                    self._send(HTTPStatus.NOT_FOUND, "There is no such page.", "text/plain")
            except (Busy, OSError) as error:  # the page tries again
                self._send(HTTPStatus.SERVICE_UNAVAILABLE, str(error), "text/plain")
            except InputError as error:
                self._send(HTTPStatus.BAD_REQUEST, str(error), "text/plain")

    do_GET = do_POST = _handle


@contextmanager
def serving(desk: Desk, port: int) -> Iterator[Server]:
    """On `port`, or on any free one if that is taken."""
    try:
        server = Server(desk, port)
    except OSError as error:
        if error.errno not in (errno.EADDRINUSE, errno.EACCES):
            raise
        server = Server(desk, 0)
    threading.Thread(target=server.serve_forever, args=[0.05], daemon=True).start()
    try:
        yield server
    finally:
        server.shutdown()
        server.server_close()


def serve_until_stopped(desk: Desk, port: int, opens_browser: bool) -> None:
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    with serving(desk, port) as server, tempfile.TemporaryDirectory() as scratch, suppress(KeyboardInterrupt):
        print(f"Mark at {server.address}\nEach step is saved. To stop, press Ctrl+C.", flush=True)
        if opens_browser:  # by way of a private file, as anyone can read a command line
            redirect = Path(scratch, "open.html")
            redirect.write_text(render("demo/open.html", address=server.address), encoding="utf-8")
            threading.Thread(target=webbrowser.open, args=[redirect.as_uri()], daemon=True).start()
        while True:
            time.sleep(0.25)
            desk.write_after_a_pause()
