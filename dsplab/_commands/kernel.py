"""A Jupyter kernel on this very Python, as the user's "python3" may belong to another environment."""

import json
import os
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from dsplab._core.files import write_atomically


@contextmanager
def own_jupyter_data() -> Iterator[Path]:
    """A private folder that Jupyter searches first, with the kernel "dsplab" in it."""
    command = [sys.executable, "-m", "ipykernel_launcher", "-f", "{connection_file}", "--log-level=ERROR"]
    before = os.environ.get("JUPYTER_PATH", "")
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        kernel = {"argv": command, "display_name": "dsplab", "language": "python"}
        write_atomically(Path(folder, "kernels/dsplab/kernel.json"), json.dumps(kernel).encode())
        os.environ["JUPYTER_PATH"] = os.pathsep.join(filter(None, [folder, before]))
        try:
            yield Path(folder)
        finally:
            os.environ["JUPYTER_PATH"] = before
