"""Builds the site in a scratch folder, and moves it into place only once it is whole."""

import importlib.util
import json
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import nbformat

from dsplab._commands.book import contents
from dsplab._commands.book.pages import as_page, load, mend_markdown, run
from dsplab._commands.demo.media import with_media
from dsplab._commands.grading.executors import cores
from dsplab._commands.kernel import own_jupyter_data
from dsplab._core.course import lessons
from dsplab._core.errors import InputError
from dsplab._core.files import write_atomically

_HERE = Path(__file__).parent
_RECORD = ".dsplab-book.json"
_MATHJAX = "sphinx-mathjax-offline"


def _files_of_last_book(out: Path) -> list[str]:
    if out.exists() and not out.is_dir():
        raise InputError(f"{out} is a file, and the book needs a folder")
    try:
        return [name for name in json.loads((out / _RECORD).read_bytes())["files"] if ".." not in Path(name).parts]
    except (OSError, ValueError, LookupError, TypeError):
        if out.exists() and any(not path.name.startswith(".") for path in out.iterdir()):
            raise InputError(f"{out} holds files that are not a dsplab book; name a new or empty folder") from None
        return []


def _copy_mathjax(static: Path) -> None:
    """The one script and its fonts, of the 24 MB that the package holds."""
    found = importlib.util.find_spec(_MATHJAX)
    assert found and found.origin
    source = Path(found.origin).parent / "static" / "mathjax"
    shutil.copytree(source / "output/chtml/fonts/woff-v2", static / "mathjax/output/chtml/fonts/woff-v2")
    shutil.copy(source / "tex-chtml-full.js", static / "mathjax")


def _taught(course: Path) -> dict[str, Path]:
    """Without the home page, which shows one student's own progress."""
    return {name: path for name, path in lessons(course).items() if name != "home"}


def _read_notes(path: Path) -> str:
    try:
        return with_media({"source": path.read_text(encoding="utf-8-sig")}, path.parent)
    except UnicodeDecodeError as error:
        raise InputError(f"{path} is not text in UTF-8 (byte {error.start}); save it again as UTF-8") from None


def _write_sources(course: Path, source: Path, progress: Callable[[int, int], None]) -> None:
    taught = list(_taught(course).values())
    sheets = [path for name in _taught(course) if (path := course / "exercises" / f"{name}.ipynb").is_file()]
    sheets = [path for path in sheets if not path.name.startswith("00")]  # the tour has its exercise inside it
    notes = [path for path in sorted(course.glob("hardware_lab/*.md")) if path.name != "README.md"]
    pages = [path.relative_to(course) for path in [*taught, *notes, *sheets]]
    (sounds := source / "_static" / "sounds").mkdir(parents=True)

    def write(path: Path) -> None:
        page = path.relative_to(course)
        if path in notes:
            text = mend_markdown(_read_notes(path), page, pages)
        else:
            notebook = run(path) if path in taught else load(path)
            text = nbformat.writes(nbformat.from_dict(as_page(notebook, page, pages, sounds)))
        write_atomically(source / page, text.encode())

    for path in [*notes, *sheets]:  # first, so that a damaged one is reported before the long wait
        write(path)
    pool = ThreadPoolExecutor(cores())
    try:
        for done, _ in enumerate(pool.map(write, taught), 1):
            progress(done, len(taught))
    finally:
        pool.shutdown(cancel_futures=True)
    texts = {"index.md": contents.front_page(pages), "credits.md": contents.credits_page(), **contents.api_pages()}
    for name, text in texts.items():
        write_atomically(source / name, text.encode())
    if (programs := course / "hardware_lab" / "programs").is_dir():
        shutil.copytree(programs, source / "hardware_lab" / "programs")
    shutil.copy(_HERE / "conf.py", source)
    shutil.copy(_HERE / "book.css", source / "_static")
    _copy_mathjax(source / "_static")


def build(course: Path, out: Path, progress: Callable[[int, int], None]) -> list[str]:
    """Returns Sphinx's warnings."""
    if not all(map(importlib.util.find_spec, ["myst_nb", "sphinx_book_theme", _MATHJAX])):
        raise InputError('the book needs the extra "book": run pip install ".[book]" in dsplab\'s folder')
    if not _taught(course):
        raise InputError(f"{course} is not a copy of the course: it has no notebooks/ folder with lessons in it")
    before = _files_of_last_book(out)
    out.mkdir(parents=True, exist_ok=True)
    with own_jupyter_data(), tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        source, site = Path(scratch, "source"), Path(scratch, "site")
        _write_sources(course, source, progress)
        command = [sys.executable, "-m", "sphinx", "-q", "--no-color", "-d", Path(scratch, "trees"), source, site]
        sphinx = subprocess.run(command, capture_output=True, encoding="utf-8", errors="replace")  # type: ignore[arg-type]
        if sphinx.returncode:
            raise RuntimeError(f"Sphinx failed:\n{sphinx.stderr[-2000:]}")
        (site / ".nojekyll").touch()  # or GitHub Pages leaves out _static
        files = sorted(path.relative_to(site).as_posix() for path in site.rglob("*") if path.is_file())
        write_atomically(out / _RECORD, json.dumps({"format": 1, "files": sorted({*before, *files})}).encode())
        shutil.copytree(site, out, dirs_exist_ok=True)
    for name in set(before) - set(files):
        if not Path(name).is_absolute():
            (out / name).unlink(missing_ok=True)
    write_atomically(out / _RECORD, json.dumps({"format": 1, "files": files}).encode())
    return [line.replace(str(source), "") for line in sphinx.stderr.splitlines() if line.strip()]
