"""The formula sheet: the instructor's own, or the course's transform tables."""

import re
from pathlib import Path

from dsplab._commands.sheets.exam.figures import Album
from dsplab._core.authors_markdown import from_file
from dsplab._core.course import COURSE
from dsplab._core.errors import InputError
from dsplab._core.files import read_notebook
from dsplab._core.markdown import pictures_of

_LARGEST_KB = 500
_TABLE = re.compile(r"(?ms)^### [^\n]* (?:pairs|properties)\n.*?^\|(?:[^\n]*\n\|)*[^\n]*")


def course_tables() -> str:
    cells = read_notebook(COURSE / "notebooks" / "reference.ipynb")["cells"]
    tables = "\n\n".join(table for cell in cells for table in _TABLE.findall(cell["source"]))
    return re.sub(r"\[([^\[\]$]*)\]\(\w+\.ipynb[^)]*\)", r"\1", tables)


def own_formulas(path: Path, album: Album) -> str:
    if path.suffix == ".ipynb":
        cells = [cell for cell in read_notebook(path)["cells"] if cell["cell_type"] == "markdown"]
        return "\n\n".join(album.gather(cell["source"], pictures_of(cell), path.parent) for cell in cells)
    if not path.is_file():
        raise InputError(f"there is no file {path}")
    if path.stat().st_size > _LARGEST_KB * 1000:
        raise InputError(f"{path} is larger than the limit of {_LARGEST_KB} KB for a formula sheet")
    content = path.read_bytes()
    if path.suffix.casefold() in (".pdf", ".docx", ".tex") or content.startswith((b"%PDF", b"PK")):
        raise InputError(f"{path} is not Markdown. Print it beside the paper, or give a .md file or a notebook")
    try:
        text = content.decode("utf-16" if content.startswith((b"\xff\xfe", b"\xfe\xff")) else "utf-8-sig")
    except UnicodeDecodeError as error:
        raise InputError(f"{path} is not text in UTF-8 (byte {error.start}); save it again as UTF-8") from None
    if not text.strip():
        raise InputError(f"{path} is empty")
    return album.gather(from_file("\n".join(text.splitlines())), {}, path.parent)
