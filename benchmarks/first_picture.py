"""From a fresh clone to a lesson's first picture, beside an older commit.   python -m benchmarks.first_picture [COMMIT]

Each run has empty caches and needs the network. It starts `run.py lab`, asks that server for a kernel, and runs the
lesson's cells until one shows a picture. The browser's own time is left out.
"""

import json
import os
import subprocess
import sys
import tempfile
import time
import urllib.request
from pathlib import Path
from statistics import median
from typing import Any
from unittest import mock

from jupyter_client import BlockingKernelClient

from dsplab._core.course import COURSE
from dsplab._core.files import code_cells, read_notebook
from tests.support.lab import serving

RELEASE = "e0f7b9f"
LESSON = "notebooks/01_signals.ipynb"
ROUNDS = 2
CACHES = ["PIP_CACHE_DIR", "UV_CACHE_DIR", "MPLCONFIGDIR", "XDG_CACHE_HOME"]
PLAIN_PYTHON = getattr(sys, "_base_executable", sys.executable)


def start_kernel(server: dict[str, Any], runtime: Path) -> BlockingKernelClient:
    request = urllib.request.Request(f"{server['url']}api/kernels?token={server['token']}", data=b"{}")
    with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(request) as reply:
        kernel = json.load(reply)["id"]
    client = BlockingKernelClient()
    client.load_connection_file(str(runtime / f"kernel-{kernel}.json"))
    client.start_channels(hb=False)
    client.kernel_info(reply=True, timeout=120)
    return client


def run_to_first_picture(client: BlockingKernelClient, lesson: Path) -> None:
    messages: list[dict[str, Any]] = []
    for source in code_cells(read_notebook(lesson)):
        reply = client.execute_interactive(source, output_hook=messages.append, timeout=120)
        assert reply["content"]["status"] == "ok", reply["content"]
        if any("image/png" in message["content"].get("data", {}) for message in messages):
            return
    raise AssertionError(f"{lesson} shows no picture")


def measure(commit: str) -> tuple[float, float]:
    """Seconds until the server answers, and until the picture."""
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        scratch, clone = Path(folder), Path(folder, "dsplab")
        subprocess.run(["git", "clone", "-q", "--no-checkout", COURSE, clone], check=True)
        subprocess.run(["git", "-c", "advice.detachedHead=false", "checkout", "-q", commit], cwd=clone, check=True)
        with mock.patch.dict(os.environ, {name: str(scratch / name.lower()) for name in CACHES}):
            os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
            start = time.perf_counter()
            with serving([PLAIN_PYTHON, "run.py", "lab"], scratch, clone, patience=1200) as server:
                served = time.perf_counter() - start
                client = start_kernel(server, scratch / "jupyter_runtime_dir")
                run_to_first_picture(client, clone / "dsp-course" / LESSON)
                shown = time.perf_counter() - start
                client.stop_channels()
    return served, shown


if __name__ == "__main__":
    older = sys.argv[1] if sys.argv[1:] else RELEASE
    times: dict[str, list[float]] = {older: [], "HEAD": []}
    for _ in range(ROUNDS):
        for commit in times:
            served, shown = measure(commit)
            times[commit].append(shown)
            print(f"{commit:8} server after {served:5.1f} s, picture after {shown:5.1f} s", flush=True)
    print(f"HEAD is {median(times[older]) / median(times['HEAD']):.1f} times as fast")
