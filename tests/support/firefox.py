"""Stock Firefox, driven by WebDriver BiDi. Playwright drives only a build of its own."""

import json
import re
import shutil
import subprocess
import time
from contextlib import closing, contextmanager

import websocket

_PATIENCE = 120
_PLACES = ["firefox-esr", "firefox", "/Applications/Firefox.app/Contents/MacOS/firefox"]
ARROW_RIGHT = "\ue014"


def find_firefox():
    return next(filter(None, map(shutil.which, _PLACES)), None)


class Tab:
    def __init__(self, socket):
        self._socket, self._sent = socket, 0
        self._call("session.new", capabilities={})
        self._context = self._call("browsingContext.create", type="tab")["context"]

    def _call(self, method, **parameters):
        self._sent += 1
        self._socket.send(json.dumps({"id": self._sent, "method": method, "params": parameters}))
        while (reply := json.loads(self._socket.recv())).get("id") != self._sent:
            pass
        assert reply["type"] == "success", reply
        return reply["result"]

    def open(self, address):
        self._call("browsingContext.navigate", context=self._context, url=address, wait="interactive")

    def evaluate(self, expression):
        """The value, if it is a string, a number or a boolean."""
        found = self._call(
            "script.evaluate", expression=expression, target={"context": self._context}, awaitPromise=True
        )
        assert found["type"] == "success", found
        return found["result"].get("value")

    def wait_for(self, expression):
        deadline = time.monotonic() + _PATIENCE
        while not self.evaluate(f"Boolean({expression})"):
            assert time.monotonic() < deadline, expression
            time.sleep(0.1)

    def press(self, key):
        strokes = [{"type": "keyDown", "value": key}, {"type": "keyUp", "value": key}]
        self._call(
            "input.performActions", context=self._context, actions=[{"type": "key", "id": "keys", "actions": strokes}]
        )


@contextmanager
def firefox(scratch):
    """Under remote control, Firefox itself turns off its updates and its reports."""
    log, profile = scratch / "firefox.log", scratch / "profile"
    profile.mkdir()
    command = [find_firefox(), "--headless", "--no-remote", "--profile", str(profile), "--remote-debugging-port=0"]
    with log.open("w") as output:
        process = subprocess.Popen(command, stdout=output, stderr=output)
    try:
        deadline = time.monotonic() + _PATIENCE
        while not (address := re.search(r"listening on (ws://\S+)\n", log.read_text())):
            assert process.poll() is None and time.monotonic() < deadline, log.read_text()
            time.sleep(0.1)
        with closing(websocket.create_connection(f"{address[1]}/session", _PATIENCE, suppress_origin=True)) as socket:
            yield Tab(socket)
    finally:
        process.terminate()
        process.wait(30)
