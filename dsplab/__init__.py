"""The kit under the dsplab course. Names load on first use, so importing this is instant."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from dsplab.checking._practice.practice import Practice
    from dsplab.checking._progress.overview import Progress
    from dsplab.checking.sheet import Sheet
    from dsplab.explorer import explore

__version__ = "0.1.0"
__all__ = ["Practice", "Progress", "Sheet", "explore"]

_HOMES = {
    "Practice": "dsplab.checking._practice.practice",
    "Progress": "dsplab.checking._progress.overview",
    "Sheet": "dsplab.checking.sheet",
    "explore": "dsplab.explorer",
}
_MODULES = {
    "analog",
    "audio",
    "bio",
    "c25",
    "checking",
    "codegen",
    "data",
    "debugger",
    "diagram",
    "explorer",
    "fir",
    "fixed",
    "iir",
    "plot",
    "response",
    "spec",
    "structures",
    "symbolic",
    "upload",
}


def __getattr__(name: str) -> Any:
    if name in _HOMES:
        return getattr(import_module(_HOMES[name]), name)
    if name in _MODULES:
        return import_module(f"dsplab.{name}")
    raise AttributeError(f"module 'dsplab' has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted({*_HOMES, *_MODULES, "__version__"})
