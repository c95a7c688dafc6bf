"""`dsplab demo` on loopback, and a browser page that can reach nothing else."""

import json
import re
import socket
import subprocess
import sys
import time
from contextlib import contextmanager

import numpy as np
from nbformat.v4 import new_code_cell, new_markdown_cell
from playwright.sync_api import expect

from dsplab.explorer._encoding import encode_png

PNG = encode_png(np.full((30, 40, 4), (0, 114, 178, 255), np.uint8))


def four_cells(title, code):
    """An explorer, as a lesson has it."""
    return [
        new_markdown_cell(f"### Explorer: {title}", metadata={"tags": ["explorer-title"]}),
        new_markdown_cell("**Predict:** what happens?", metadata={"tags": ["explorer-predict"]}),
        new_code_cell(code, metadata={"tags": ["explorer"]}),
        new_markdown_cell("<details><summary>Why</summary>Because.</details>", metadata={"tags": ["explorer-explain"]}),
    ]


def write_cells(path, *cells):
    """Without nbformat's checks, as the cells may be faulty on purpose."""
    path.write_text(json.dumps({"cells": cells, "metadata": {}, "nbformat": 4, "nbformat_minor": 5}))
    return path


@contextmanager
def demo(scratch, *arguments):
    """Yields the address, with its token."""
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    log = scratch / "demo.log"
    with log.open("w") as output:
        command = [sys.executable, "-m", "dsplab", "demo", *arguments, "--no-browser", "--port", str(port)]
        server = subprocess.Popen(command, cwd=scratch, stdout=output, stderr=output)
    try:
        deadline = time.monotonic() + 120
        while not (address := re.search(r"http://\S+token=\S+(?=\s)", log.read_text())):
            assert server.poll() is None and time.monotonic() < deadline, log.read_text()
            time.sleep(0.1)
        yield address[0]
    finally:
        server.terminate()
        server.wait(30)


def offline_page(browser, width, height):
    """The page, and a list that collects each request for another machine. None is sent."""
    page, refused = browser.new_page(viewport={"width": width, "height": height}), []

    def refuse(route):
        refused.append(route.request.url)
        route.abort()

    page.route(re.compile(r"^https?://(?!127\.0\.0\.1[:/])"), refuse)
    return page, refused


def wait_for_slide(page, number):
    expect(page.locator(".dsplab-bar small")).to_contain_text(f"· {number} of")
    expect(page.locator("body.dsplab-waiting")).to_have_count(0)
    expect(page.locator(".dsplab-canvas[data-frames]")).to_be_visible()
