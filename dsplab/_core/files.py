"""Reading users' notebooks, and writing files so that an interruption loses nothing."""

import json
import os
from pathlib import Path
from typing import Any

from dsplab._core.errors import InputError

LARGEST_NOTEBOOK_MB = 200


def write_atomically(path: Path, content: bytes) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f".{path.name}.{os.getpid()}.partial")
    try:
        partial.write_bytes(content)
        partial.replace(path)
    except OSError as error:
        raise OSError(error.errno, error.strerror, str(path)) from None
    finally:
        partial.unlink(missing_ok=True)


def read_notebook(path: Path) -> dict[str, Any]:
    """A notebook in UTF-8, 16 or 32, with each cell's source as one string with Unix line ends."""
    if not path.is_file():
        raise InputError(f"{path} is a folder, not a notebook" if path.is_dir() else f"there is no file {path}")
    if path.stat().st_size > LARGEST_NOTEBOOK_MB * 10**6:
        raise InputError(f"{path} is larger than the limit of {LARGEST_NOTEBOOK_MB} MB; clear its outputs and save it")
    return parse_notebook(path.read_bytes(), path)


def parse_notebook(content: bytes, path: Path | str) -> dict[str, Any]:
    if not content.strip():
        raise InputError(f"{path} is empty")
    try:
        notebook = json.loads(content)
    except UnicodeDecodeError as error:
        raise InputError(f"{path} is not a notebook in UTF-8 (byte {error.start}); save it again as UTF-8") from None
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path} is not a notebook, or is cut short: {error}") from None
    cells = notebook.get("cells") if isinstance(notebook, dict) else None
    if not isinstance(cells, list):
        raise InputError(f"{path} is not a notebook of format 4: it has no list of cells")
    for number, cell in enumerate(cells, start=1):
        try:
            cell["source"] = "".join(cell["source"]).replace("\r\n", "\n")
            if cell["cell_type"] not in ("code", "markdown", "raw"):
                raise TypeError
        except (TypeError, KeyError):
            raise InputError(f"{path} is damaged: cell {number} has no proper type or source") from None
    return notebook


def code_cells(notebook: dict[str, Any]) -> list[str]:
    return [cell["source"] for cell in notebook["cells"] if cell["cell_type"] == "code"]
