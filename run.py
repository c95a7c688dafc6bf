"""Sets dsplab up in .venv, on a machine that has only Python, and then runs it.

python run.py lab      open the course (any other dsplab command works too)
python run.py test     run the tests (further arguments go to pytest)
python run.py lint     run ruff and mypy
"""

import ast
import hashlib
import os
import signal
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
PYTHON = str(VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python"))
UV = Path(PYTHON).with_name("uv.exe" if os.name == "nt" else "uv")
OLDEST_PYTHON = (3, 11)

# uv reads none of pip's settings. These are the variables that tell it the same.
UV_VARIABLES = {
    "index-url": "UV_DEFAULT_INDEX",
    "cert": "SSL_CERT_FILE",
    "proxy": "HTTPS_PROXY",
    "constraint": "UV_CONSTRAINT",
}

# First what a lesson's first cell imports, which also builds Matplotlib's font cache. Then the rest, at leisure.
WARM_UP = """
import matplotlib.pyplot, sympy, scipy.signal, dsplab.explorer, dsplab.plot, dsplab.diagram, dsplab.data
import compileall, os, sysconfig
if hasattr(os, "nice"):
    os.nice(19)
for folder in (dsplab.__path__[0], sysconfig.get_path("purelib")):
    compileall.compile_dir(folder, quiet=2)
"""


def output(*command: str, environment: "dict[str, str] | None" = None) -> "str | None":
    """What a command prints, or None if it fails."""
    try:
        result = subprocess.run(command, cwd=ROOT, env=environment, capture_output=True, text=True, errors="replace")
    except OSError:
        return None
    return None if result.returncode else result.stdout


def works(*arguments: str) -> bool:
    return output(PYTHON, *arguments) is not None


def need_pip() -> None:
    if not works("-c", "import pip") and not works("-m", "ensurepip", "--default-pip"):
        sys.exit("Python could not put pip in .venv. On Debian or Ubuntu, install the package python3-venv first.")


def pip_settings(listing: str) -> "dict[str, str]":
    """The settings in the output of `pip config list`, where variables outrank [install], and that [global]."""
    settings = {}
    for section in ("global.", "install.", ":env:."):
        for line in listing.splitlines():
            if line.startswith(section):
                name, _, value = line[len(section) :].partition("=")
                settings[name] = ast.literal_eval(value)
    return settings


def uv_environment(settings: "dict[str, str]") -> "dict[str, str]":
    told = {variable: settings[name] for name, variable in UV_VARIABLES.items() if settings.get(name)}
    return {**os.environ, **told}


def install_with_uv(target: str, options: "list[str]") -> bool:
    """Several times as fast as pip. pip fetches it, and takes over if it cannot be had or does not succeed."""
    # Borrowing the pip of this Python saves the seconds that it takes to put one in .venv.
    pip, into_venv = [sys.executable, "-m", "pip"], ["--python", PYTHON]
    listing = output(*pip, "config", "list")
    if listing is None:
        need_pip()
        pip, into_venv = [PYTHON, "-m", "pip"], []
        listing = output(*pip, "config", "list") or ""
    settings = pip_settings(listing)
    if settings.get("no-index", "no").lower() in ("1", "true", "yes", "on"):
        return False
    if not UV.is_file():
        output(*pip, *into_venv, "install", "--disable-pip-version-check", "--only-binary=:all:", "--retries=1", "uv")
    command = [str(UV), "pip", "install", "--python", PYTHON, "--reinstall-package", "dsplab", *options]
    # The course's messages advise `%pip install`, so .venv gets pip too.
    return output(*command, "pip", "-e", target, environment=uv_environment(settings)) is not None


def install(target: str, compile_now: bool) -> None:
    # An installation that was cut short may have left half a package that looks whole.
    unfinished = VENV / "dsplab-unfinished.stamp"
    was_cut_short = unfinished.exists()
    unfinished.touch()
    uv_options = ["--compile-bytecode"] if compile_now else []
    pip_options = [] if compile_now else ["--no-compile"]
    if was_cut_short:
        uv_options.append("--reinstall")
        pip_options.append("--force-reinstall")
    status = 0
    if not install_with_uv(target, uv_options):
        need_pip()
        print("Installing with pip, which takes a few minutes.", flush=True)
        pip = [PYTHON, "-m", "pip", "install", "--disable-pip-version-check", "-q", *pip_options]
        status = subprocess.call([*pip, "-e", target], cwd=ROOT)
    if not (status and was_cut_short):
        unfinished.unlink()
    if status:
        sys.exit("The installation failed; pip's message is above. Check your connection and run this again.")


def make_path_file_relative() -> None:
    """It names this folder in UTF-8, but Python 3.11 reads it in the locale's code page, and misreads "José"."""
    for pattern in ("Lib/site-packages/*dsplab.pth", "lib/python*/site-packages/*dsplab.pth"):
        for path in VENV.glob(pattern):
            if not path.read_bytes().isascii():
                path.write_text(os.path.relpath(ROOT, path.parent), encoding="ascii")


def warm_up() -> None:
    """Compile in the background, while JupyterLab starts. Whatever it has not reached is compiled when imported."""
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONDONTWRITEBYTECODE"}
    subprocess.Popen(
        [PYTHON, "-c", WARM_UP],
        cwd=ROOT,
        env=environment,
        stdin=subprocess.DEVNULL,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
    )


def set_up(extra: str, compile_now: bool = False) -> None:
    """Install once, and again when the dependencies change or the folder has moved."""
    stamp = VENV / f"dsplab-{extra or 'core'}.stamp"
    wanted = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + os.fsencode(ROOT)).hexdigest()
    make_path_file_relative()
    usable = works("-c", "")
    if usable and stamp.is_file() and stamp.read_text() == wanted:
        return
    print("Setting up in .venv. The first time, this downloads the libraries.", flush=True)
    if not usable and subprocess.call([sys.executable, "-m", "venv", "--clear", "--without-pip", str(VENV)]):
        sys.exit("Python could not make .venv. On Debian or Ubuntu, install the package python3-venv first.")
    install(f".[{extra}]" if extra else ".", compile_now)
    make_path_file_relative()
    stamp.write_text(wanted)
    if not compile_now:
        warm_up()


def extra_for(arguments: "list[str]") -> str:
    """The optional dependencies that a command line needs."""
    command = next((word for word in arguments if not word.startswith("-")), "")
    if command in ("book", "demo"):
        return command
    return "cluster" if any(word.startswith("--scheduler") for word in arguments) else ""


def main(arguments: "list[str]") -> int:
    if not arguments or arguments[0] in ("-h", "--help"):
        print(__doc__)
        return 0
    command, rest = arguments[0], arguments[1:]
    if command == "test":
        set_up("test,cmsis" if os.environ.get("DSPLAB_NO_SKIPS") else "test", compile_now=True)
        # Each worker has a core, and none to spare for BLAS.
        workers = ["-n", "auto", "--maxprocesses", "4"]
        environment = {"OMP_NUM_THREADS": "1", **os.environ}
        return subprocess.call([PYTHON, "-m", "pytest", *workers, *rest], cwd=ROOT, env=environment)
    if command == "lint":
        set_up("test,dev", compile_now=True)
        tools = [["ruff", "check", "."], ["ruff", "format", "--check", "."], ["mypy"]]
        statuses = [subprocess.call([PYTHON, "-m", *tool], cwd=ROOT) for tool in tools]
        return int(any(statuses))
    set_up(extra_for(arguments))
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
