"""The package's shape: layers, a light import, public names, and packaging files that agree."""

import ast
import importlib
import inspect
import subprocess
import sys
import tomllib

import pytest
import yaml

import dsplab
from dsplab._core.course import COURSE

PACKAGE = COURSE / "dsplab"
CORE, MATHEMATICS, DISPLAY, CHECKING, COMMANDS = range(5)
# Whatever is not listed is mathematics.
LAYERS = {
    **dict.fromkeys(["plot", "diagram", "explorer", "explore", "debugger", "upload", "audio"], DISPLAY),
    **dict.fromkeys(["checking", "Sheet", "Practice", "Progress"], CHECKING),
    **dict.fromkeys(["cli", "_commands", "__init__", "__main__"], COMMANDS),
    **dict.fromkeys(["_core", "_filter_forms"], CORE),
}
DISPLAY_LIBRARIES = {"matplotlib", "IPython", "ipywidgets", "anywidget", "schemdraw", "traitlets"}
# A verdict must not depend on a screen, so these parts of `checking` stay below display.
JUDGES = {"kinds", "_notation"}


def imports(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name.split(".") for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert not node.level, f"{path.name} has a relative import, which would hide its layer"
            yield from ([*node.module.split("."), alias.name] for alias in node.names)


def test_imports_point_down():
    for path in PACKAGE.rglob("*.py"):
        layer = LAYERS.get(path.relative_to(PACKAGE).parts[0].removesuffix(".py"), MATHEMATICS)
        for name in imports(path):
            used = DISPLAY if name[0] in DISPLAY_LIBRARIES else CORE
            used = LAYERS.get(name[1], MATHEMATICS) if name[0] == "dsplab" else used
            assert used <= layer, f"{path.name} imports {'.'.join(name)}"
            if (layer, used) == (CHECKING, DISPLAY):
                assert not JUDGES & set(path.relative_to(PACKAGE).parts), f"{path.name} imports {'.'.join(name)}"


def test_the_root_has_no_loose_private_file():
    """The one that is there is imported by released checks files."""
    assert [path.name for path in PACKAGE.glob("_[!_]*.py")] == ["_filter_forms.py"]
    assert {path.parent.name for path in PACKAGE.glob("_*/__init__.py")} == {"_commands", "_core"}


def test_importing_loads_nothing_heavy():
    code = "import sys, dsplab; print(sorted({'numpy', 'scipy', 'matplotlib', 'sympy', 'IPython'} & set(sys.modules)))"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout == "[]\n"


@pytest.mark.parametrize("name", sorted(dsplab._MODULES))
def test_public_names_exist_and_have_an_example(name):
    module = importlib.import_module(f"dsplab.{name}")
    assert getattr(dsplab, name) is module
    for public in (getattr(module, each) for each in module.__all__):
        assert ">>>" in (inspect.getdoc(public) or "") or not callable(public) or not hasattr(public, "__name__"), (
            public
        )


def test_conda_and_pip_agree():
    project = tomllib.loads((COURSE / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    python, *conda, pip, through_pip = yaml.safe_load((COURSE / "environment.yml").read_text())["dependencies"]
    assert python == f"python{project['requires-python']}"
    assert set(conda) <= set(project["dependencies"])
    assert (pip, through_pip) == ("pip", {"pip": ["-e .[test]"]})
