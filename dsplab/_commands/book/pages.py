"""Turns the course's notebooks into pages: runs them, and rewrites what only JupyterLab understands."""

import base64
import hashlib
import os
import re
from collections.abc import Collection
from pathlib import Path
from typing import Any
from urllib.parse import unquote

import nbformat

from dsplab._core.errors import InputError
from dsplab._core.files import read_notebook

_CELL_SECONDS = 600
_LINK = re.compile(r"\[([^\]\n]+)\]\((?!\w+:)([^()\s#]*)(?:#([^()\s]+))?\)")
_CODE_OR_MATH = re.compile(r"(```.*?```|`[^`\n]*`|\$\$.*?\$\$)", re.S)
_SOUND = re.compile(r'src="data:audio/\w+;base64,([^"]+)"')
_SHEET_NOTE = (
    "```{note}\nThis is the sheet to read. To get your own numbers, hints and marks, open it in JupyterLab with "
    "`dsplab lab`.\n```"
)


def load(path: Path) -> Any:
    notebook = nbformat.from_dict(read_notebook(path))
    for cell in notebook.cells:
        if cell.cell_type == "code":
            cell.outputs, cell.execution_count = [], None
    return notebook


def run(path: Path) -> Any:
    from nbclient import NotebookClient
    from nbclient.exceptions import CellExecutionError, CellTimeoutError, DeadKernelError

    resources = {"metadata": {"path": str(path.parent)}}
    client = NotebookClient(load(path), timeout=_CELL_SECONDS, kernel_name="dsplab", resources=resources)
    try:
        return client.execute(env=os.environ | {"DSPLAB_STATIC": "1"})
    except CellExecutionError as error:
        raise InputError(f"{path} fails with {error.ename}: {error.evalue}") from None
    except (CellTimeoutError, DeadKernelError):
        raise InputError(f"{path} has a cell that kills its kernel, or takes over {_CELL_SECONDS} s") from None


def _displayed_math(markdown: str) -> str:
    """Jupyter displays $$…$$ anywhere. MyST wants it to be a paragraph, or at least to be on one line."""
    parts = _CODE_OR_MATH.split(markdown)
    return "".join(" ".join(part.split()) if part.startswith("$$") else part for part in parts)


def mend_markdown(markdown: str, page: Path, pages: Collection[Path]) -> str:
    """A link to a notebook that is not in the book becomes plain text."""

    def mend(link: re.Match[str]) -> str:
        text, file, anchor = link.groups()
        target = Path(os.path.normpath(page.parent / unquote(file))) if file else page
        if target.suffix in (".ipynb", ".md") and target not in pages:
            return text
        slug = re.sub(r"[^\w\-]", "", unquote(anchor or "").lower())
        return f"[{text}]({file}{'#' * bool(slug)}{slug})"

    parts = _CODE_OR_MATH.split(_displayed_math(markdown))
    return "".join(part if k % 2 else _LINK.sub(mend, part) for k, part in enumerate(parts))


def _move_out_sounds(html: str, page: Path, folder: Path) -> str:
    """Into files, so that a page loads only those that are played."""

    def move(sound: re.Match[str]) -> str:
        content = base64.b64decode(sound[1])
        (folder / (name := f"{hashlib.sha256(content).hexdigest()[:16]}.wav")).write_bytes(content)
        return f'preload="none" src="{"../" * (len(page.parts) - 1)}_static/{folder.name}/{name}"'

    return _SOUND.sub(move, html)


def as_page(notebook: Any, page: Path, pages: Collection[Path], sounds: Path) -> Any:
    """`page` and `pages` are relative to the book's root."""
    for cell in notebook.cells:
        if cell.cell_type == "markdown":
            cell.source = mend_markdown(cell.source, page, pages)
        is_folded = cell.metadata.get("jupyter", {}).get("source_hidden")
        cell.metadata = {"tags": ["hide-input"] if is_folded else []}
        for data in (output.data for output in cell.get("outputs", []) if "data" in output):
            if "text/html" in data:
                data["text/html"] = _move_out_sounds(data["text/html"], page, sounds)
            if "text/markdown" in data:
                data["text/markdown"] = _displayed_math(data["text/markdown"])
    if page.parts[0] == "exercises":
        notebook.cells.insert(1, nbformat.v4.new_markdown_cell(_SHEET_NOTE))
    notebook.metadata = {"language_info": {"name": "python", "pygments_lexer": "ipython3"}}
    return notebook
