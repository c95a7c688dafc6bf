"""Turns the course's notebooks into pages: runs them, and rewrites what only JupyterLab understands."""

import base64
import hashlib
import html
import os
import re
from collections.abc import Collection
from pathlib import Path
from typing import Any
from urllib.parse import unquote

import nbformat

from dsplab._commands.demo.media import with_media
from dsplab._core.errors import InputError
from dsplab._core.files import read_notebook

_CELL_SECONDS = 600
_LINK = re.compile(r"\[([^\]\n]+)\]\((?!\w+:)([^()\s#]*)(?:#((?:[^()\s]|\([^()\s]*\))+))?\)")
_HTML_LINK = re.compile(r"""(<a\b[^<>]*?)\shref=(["'])(?!\w+:)([^"'#]+\.(?:ipynb|md))(?:#([^"']*))?\2""")
_CODE_OR_MATH = re.compile(r"(```.*?```|`[^`\n]*`|\$\$.*?\$\$)", re.S)
_SOUND = re.compile(r'src="data:audio/\w+;base64,([^"]+)"')
_SHEET_NOTE = (
    "```{note}\nThis is the sheet to read. To get your own numbers, hints and marks, open it in JupyterLab with "
    "`dsplab lab`.\n```"
)


def load(path: Path) -> Any:
    """Without its outputs, and with the pictures of its prose inside it."""
    notebook = nbformat.v4.new_notebook()
    notebook.cells = nbformat.from_dict(read_notebook(path)["cells"])
    for number, cell in enumerate(notebook.cells):
        cell.id, cell.metadata = f"cell-{number}", cell.get("metadata") or {}
        if cell.cell_type == "markdown":
            cell.source = with_media(cell, path.parent)
        cell.pop("attachments", None)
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


def _leads_out_of_the_book(file: str, page: Path, pages: Collection[Path]) -> bool:
    target = Path(os.path.normpath(page.parent / unquote(file))) if file else page
    return target.suffix in (".ipynb", ".md") and target not in pages


def _fragment(anchor: str | None) -> str:
    slug = re.sub(r"[^\w\-]", "", unquote(anchor or "").lower())
    return f"#{slug}" if slug else ""


def _mend_html(text: str, page: Path, pages: Collection[Path]) -> str:
    """Sphinx does not look into HTML. Only a heading of plain words has an id that can be told from its text."""

    def mend(link: re.Match[str]) -> str:
        opening, quote, file, anchor = link.groups()
        if _leads_out_of_the_book(html.unescape(file), page, pages):
            return opening
        fragment = _fragment(anchor) if re.fullmatch(r"[A-Za-z]+(-[A-Za-z]+)*", anchor or "") else ""
        return f"{opening} href={quote}{file.rpartition('.')[0]}.html{fragment}{quote}"

    return _HTML_LINK.sub(mend, text)


def mend_markdown(markdown: str, page: Path, pages: Collection[Path]) -> str:
    """A link to a notebook that is not in the book, such as the student's home page, becomes plain text."""

    def mend(link: re.Match[str]) -> str:
        text, file, anchor = link.groups()
        return text if _leads_out_of_the_book(file, page, pages) else f"[{text}]({file}{_fragment(anchor)})"

    parts = _CODE_OR_MATH.split(_displayed_math(markdown))
    parts[::2] = [_mend_html(_LINK.sub(mend, prose), page, pages) for prose in parts[::2]]
    return "".join(parts)


def _move_out_sounds(text: str, page: Path, folder: Path) -> str:
    """Into files, so that a page loads only those that are played."""

    def move(sound: re.Match[str]) -> str:
        content = base64.b64decode(sound[1])
        (folder / (name := f"{hashlib.sha256(content).hexdigest()[:16]}.wav")).write_bytes(content)
        return f'preload="none" src="{"../" * (len(page.parts) - 1)}_static/{folder.name}/{name}"'

    return _SOUND.sub(move, text)


def as_page(notebook: Any, page: Path, pages: Collection[Path], sounds: Path) -> Any:
    """`page` and `pages` are relative to the book's root."""
    for cell in notebook.cells:
        if cell.cell_type == "markdown":
            cell.source = mend_markdown(cell.source, page, pages)
        is_folded = cell.metadata.get("jupyter", {}).get("source_hidden")
        cell.metadata = {"tags": ["hide-input"] if is_folded else []}
        for data in (output.data for output in cell.get("outputs", []) if "data" in output):
            if "text/html" in data:
                data["text/html"] = _mend_html(_move_out_sounds(data["text/html"], page, sounds), page, pages)
            if "text/markdown" in data:
                data["text/markdown"] = mend_markdown(data["text/markdown"], page, pages)
    if page.parts[0] == "exercises":
        notebook.cells.insert(1, nbformat.v4.new_markdown_cell(_SHEET_NOTE))
    notebook.metadata = {"language_info": {"name": "python", "pygments_lexer": "ipython3"}}
    return notebook
