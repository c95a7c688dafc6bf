"""The book's front page, its table of contents, and its reference to the package."""

import inspect
from importlib import import_module
from pathlib import Path

from dsplab import _MODULES
from dsplab._core.course import PACKAGE

_PARTS = {
    "00": "Begin",
    "01": "Continuous time",
    "07": "Discrete time",
    "15": "Filters",
    "21": "Real signals",
}
_WELCOME = """# Digital signal processing

This is the dsplab course to read: its lessons, figures and sounds, and the statements of its exercises.

Here each explorer is a still picture of its first setting. To move the sliders, step through programs and have your
answers checked, install dsplab and run `dsplab lab`.
"""


def _part(page: Path) -> str:
    if page.parts[0] == "hardware_lab":
        return "Hardware lab"
    if page.parts[0] == "exercises":
        return "Exercises"
    if page.name.startswith("primer_"):
        return "Begin"
    return _PARTS[max(first for first in _PARTS if first <= page.name)] if page.name[:2].isdecimal() else "Reference"


def front_page(pages: list[Path]) -> str:
    parts: dict[str, list[str]] = {name: [] for name in [*_PARTS.values(), "Hardware lab", "Reference", "Exercises"]}
    for page in pages:
        parts[_part(page)].append(page.with_suffix("").as_posix())
    parts["Reference"] += ["api/index", "credits"]
    trees = [
        "\n".join(["```{toctree}", f":caption: {name}", ":maxdepth: 1", *entries, "```"])
        for name, entries in parts.items()
        if entries
    ]
    return "\n\n".join([_WELCOME, *trees])


def credits_page() -> str:
    """The book plays the recordings, so it carries their terms."""
    folder = PACKAGE / "data" / "recordings"
    credits, terms = ((folder / name).read_text(encoding="utf-8") for name in ("CREDITS.md", "speech.LICENSE.txt"))
    return f"{credits}\n## speech.LICENSE.txt\n\n```text\n{terms}\n```\n"


def _api_entry(name: str, thing: object) -> str:
    if inspect.isclass(thing):
        return f".. autoclass:: {name}\n   :members:\n   :undoc-members:"
    if inspect.isroutine(thing):
        return f".. autofunction:: {name}"
    # Such as Q15, or the symbol s. Autodoc would leave it out, for want of a docstring of its own.
    return f".. py:data:: {name}\n\n   A `{type(thing).__name__}`: `{' '.join(repr(thing).split())}`"


def api_pages() -> dict[str, str]:
    """A page for each public module, from its `__all__` and its docstrings."""
    modules = ["dsplab", *(f"dsplab.{name}" for name in sorted(_MODULES))]
    entries = "".join(f"   {name}\n" for name in modules)
    pages = {"api/index.rst": f"The package\n===========\n\n.. toctree::\n   :maxdepth: 2\n\n{entries}"}
    for name in modules:
        module = import_module(name)
        parts = [f"{name}\n{'=' * len(name)}", f".. automodule:: {name}"]
        parts += [_api_entry(public, getattr(module, public)) for public in module.__all__]
        pages[f"api/{name}.rst"] = "\n\n".join(parts) + "\n"
    return pages
