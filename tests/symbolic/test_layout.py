"""The folders of `symbolic` import downward only."""

import ast
from pathlib import Path

from dsplab import symbolic

PACKAGE = Path(symbolic.__file__).parent
SHARED = {"_algebra", "_signals", "_steps"}
MAY_IMPORT = {
    "_algebra": set(),
    "_signals": {"_algebra"},
    "_steps": {"_algebra"},
    **dict.fromkeys(["_fourier", "_laplace", "_z", "_stability", "_systems"], SHARED),
    # These stand on the transforms.
    "_limits": SHARED | {"_laplace", "_z"},
    "_dft": SHARED | {"_z"},
    "_dtft": SHARED | {"_fourier", "_z"},
    "_convolution": SHARED | {"_fourier", "_laplace", "_z", "_dtft"},
}


def imported_names(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert node.level == 0, f"{path} has a relative import"
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


def test_each_folder_imports_only_those_below_it():
    assert [path.name for path in PACKAGE.glob("*.py")] == ["__init__.py"]
    for path in PACKAGE.glob("*/**/*.py"):
        folder = path.relative_to(PACKAGE).parts[0]
        used = {name.split(".")[2] for name in imported_names(path) if name.startswith("dsplab.symbolic.")}
        assert used <= MAY_IMPORT[folder] | {folder}, path
