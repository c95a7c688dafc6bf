"""Sets dsplab up in .venv, on a machine that has only Python, and then runs it.

python run.py lab      open the course (any other dsplab command works too)
python run.py test     run the tests (further arguments go to pytest)
python run.py lint     run ruff and mypy
"""

import hashlib
import os
import signal
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
PYTHON = str(VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python"))
OLDEST_PYTHON = (3, 11)


def works(*arguments: str) -> bool:
    try:
        return subprocess.run([PYTHON, *arguments], capture_output=True).returncode == 0
    except OSError:
        return False


def set_up(extra: str) -> None:
    """Install once, and again when the dependencies change or the folder has moved."""
    stamp = VENV / f"dsplab-{extra or 'core'}.stamp"
    wanted = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + os.fsencode(ROOT)).hexdigest()
    if stamp.is_file() and stamp.read_text() == wanted and works("-c", ""):
        return
    print("Setting up in .venv. The first time takes a few minutes.", flush=True)
    if not works("-m", "pip", "--version") and subprocess.call([sys.executable, "-m", "venv", "--clear", str(VENV)]):
        sys.exit("Python could not make .venv. On Debian or Ubuntu, install the package python3-venv first.")
    target = f".[{extra}]" if extra else "."
    if subprocess.call([PYTHON, "-m", "pip", "install", "--disable-pip-version-check", "-q", "-e", target], cwd=ROOT):
        sys.exit("The installation failed; pip's message is above. Check your connection and run this again.")
    stamp.write_text(wanted)


def main(arguments: "list[str]") -> int:
    if not arguments or arguments[0] in ("-h", "--help"):
        print(__doc__)
        return 0
    command, rest = arguments[0], arguments[1:]
    if command == "test":
        set_up("test,cmsis" if os.environ.get("DSPLAB_NO_SKIPS") else "test")
        # Each worker has a core, and none to spare for BLAS.
        workers = ["-n", "auto", "--maxprocesses", "4"]
        environment = {"OMP_NUM_THREADS": "1", **os.environ}
        return subprocess.call([PYTHON, "-m", "pytest", *workers, *rest], cwd=ROOT, env=environment)
    if command == "lint":
        set_up("test,dev")
        tools = [["ruff", "check", "."], ["ruff", "format", "--check", "."], ["mypy"]]
        return int(any([subprocess.call([PYTHON, "-m", *tool], cwd=ROOT) for tool in tools]))  # noqa: C419
    set_up(command if command in ("book", "demo") else "cluster" * ("--scheduler" in " ".join(rest)))
    line = [PYTHON, "-m", "dsplab", *arguments]
    if os.name != "nt":
        sys.stdout.flush()
        os.execv(PYTHON, line)
    signal.signal(signal.SIGINT, lambda *_: None)  # Ctrl+C is for Jupyter, which shuts down in its own time
    return subprocess.call(line)


if __name__ == "__main__":
    if sys.version_info < OLDEST_PYTHON:
        sys.exit(f"dsplab needs Python 3.11 or later, and this is {sys.version.split()[0]}.")
    sys.exit(main(sys.argv[1:]))
