"""Starts JupyterLab with the settings in `config/`. They go by its environment, so no file of the user's changes."""

import os
import sys
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path

from jupyterlab.labapp import LabApp

_CONFIG = Path(__file__).parent / "config"
_FIRST_NOTEBOOK = "notebooks/00_start_here.ipynb"


def flags() -> set[str]:
    """Jupyter's options that take no value."""
    return {name for key in LabApp.flags for name in ([key] if isinstance(key, str) else key)}


def _put_first(variable: str, folder: Path) -> None:
    os.environ[variable] = os.pathsep.join(filter(None, [str(folder), os.environ.get(variable)]))


def _widgets_match() -> bool:
    """ipywidgets 7.7.1 lets pip install the browser's half of ipywidgets 8, and then no widget shows."""
    try:
        return not (version("ipywidgets").startswith("7.") and version("jupyterlab_widgets").startswith("3."))
    except PackageNotFoundError:
        return True


def launch(directory: Path, options: list[str]) -> None:
    if not _widgets_match():
        print('Explorers will be still pictures until you run: pip install "ipywidgets>=8.1"', file=sys.stderr)
    # As if the environment were activated, so that `!dsplab check` and Jupyter's terminals find it.
    _put_first("PATH", Path(sys.executable).parent)
    _put_first("JUPYTER_CONFIG_PATH", _CONFIG)
    os.environ.setdefault("PYTHONSTARTUP", str(_CONFIG / "kernel_startup.py"))
    os.chdir(directory)
    if not any("default_url" in option for option in options):
        options = [f"--LabApp.default_url=/lab/tree/{_FIRST_NOTEBOOK}", *options]
    LabApp.launch_instance(argv=options)
