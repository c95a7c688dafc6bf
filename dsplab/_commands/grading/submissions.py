"""Lists the files that were handed in, in a folder or a zip. Nothing is unpacked."""

import contextlib
import hashlib
import io
import re
import time
import unicodedata
import zipfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path, PurePosixPath
from typing import Any

from dsplab._core.errors import InputError
from dsplab._core.files import LARGEST_NOTEBOOK_MB, parse_notebook

MOST_BYTES, MOST_FILES = 20 * 10**9, 100_000
_LITTER = re.compile(r"__MACOSX|__pycache__|Thumbs\.db|desktop\.ini|[.~].*|.*\.sheet\.json|.*-checkpoint\.ipynb", re.I)


@dataclass(frozen=True)
class File:
    path: PurePosixPath
    size: int
    time: float
    read: Callable[[], bytes]

    @property
    def is_notebook(self) -> bool:
        return ".ipynb" in self.path.name.lower()  # browsers add .json or .txt

    def _content(self) -> bytes:
        if self.size > LARGEST_NOTEBOOK_MB * 10**6:
            raise InputError(f"{self.path.name} is larger than the limit of {LARGEST_NOTEBOOK_MB} MB")
        try:
            return self.read()
        except Exception as error:  # a damaged, encrypted or oddly packed member raises a dozen kinds
            raise InputError(f"{self.path.name} could not be read: {error}") from None

    def notebook(self) -> dict[str, Any]:
        if not self.is_notebook and self.path.suffix.lower() not in ("", ".json", ".txt"):
            raise InputError(f"{self.path.name} is not a notebook")
        return parse_notebook(self._content(), self.path.name)

    def digest(self) -> str:
        """Of the bytes, or if they cannot be had, of their number."""
        try:
            return hashlib.sha256(self._content()).hexdigest()
        except InputError:
            return hashlib.sha256(str(self.size).encode()).hexdigest()


def _tidy(path: str) -> PurePosixPath:
    """Accents are composed, and bytes that are no text replaced."""
    return PurePosixPath(unicodedata.normalize("NFC", path.encode("utf-8", "replace").decode()))


def _time_of(member: zipfile.ZipInfo) -> float:
    try:
        return time.mktime((*member.date_time, 0, 0, -1))
    except (OverflowError, ValueError):
        return 0


def _name_in(member: zipfile.ZipInfo) -> str:
    """macOS writes UTF-8 without saying so."""
    with contextlib.suppress(UnicodeError):
        return member.filename if member.flag_bits & 0x800 else member.filename.encode("cp437").decode()
    return member.filename


def _members(archive: zipfile.ZipFile, name: str) -> list[File]:
    members = [member for member in archive.infolist() if not member.is_dir()]
    if len(members) > MOST_FILES or sum(member.file_size for member in members) > MOST_BYTES:
        raise InputError(f"{name} is past the limit of {MOST_FILES:,} files and {MOST_BYTES // 10**9} GB unpacked")
    files = []
    for member in members:
        path = _tidy(_name_in(member).replace("\\", "/"))
        if path.is_absolute() or ".." in path.parts or re.match(r"[A-Za-z]:", str(path)):
            raise InputError(f"{name} has a path that leads out of it: {str(path)[:80]!r}")
        files.append(File(path, member.file_size, _time_of(member), partial(archive.read, member)))
    return files


def _is_kept(file: File) -> bool:
    return not any(map(_LITTER.fullmatch, file.path.parts))


def _opened(file: File) -> list[File]:
    """The notebooks in a student's own zip. One that cannot be opened stays as it is, and is reported."""
    if file.path.suffix.lower() != ".zip" or file.size > LARGEST_NOTEBOOK_MB * 10**6:
        return [file]

    def inner() -> list[File]:
        return _members(zipfile.ZipFile(io.BytesIO(file.read())), file.path.name)

    try:
        notebooks = [(k, each) for k, each in enumerate(inner()) if each.is_notebook and _is_kept(each)]
    except Exception:
        return [file]

    def read(index: int) -> bytes:
        return inner()[index].read()

    return [
        File(file.path.with_suffix("") / each.path, each.size, each.time, partial(read, k)) for k, each in notebooks
    ] or [file]


def _on_disk(path: Path, name: str) -> File:
    status = path.stat()
    return File(_tidy(name), status.st_size, status.st_mtime, path.read_bytes)


def _in_folder(folder: Path, skipped: list[Path]) -> list[File]:
    others = [path.resolve() for path in skipped if not folder.resolve().is_relative_to(path.resolve())]
    paths = [path for path in folder.rglob("*") if path.is_file()]
    if len(paths) > MOST_FILES:
        raise InputError(f"{folder} is past the limit of {MOST_FILES:,} files")
    return [
        _on_disk(path, path.relative_to(folder).as_posix())
        for path in paths
        if not any(map(path.resolve().is_relative_to, others))
    ]


@contextlib.contextmanager
def files_in(source: Path, skipped: list[Path]) -> Iterator[list[File]]:
    """`source` is a folder, a zip, or one notebook. The files can be read until the block ends."""
    with contextlib.ExitStack() as stack:
        if source.is_dir():
            files = _in_folder(source, skipped)
        elif not source.is_file():
            raise InputError(f"there is no folder, zip or notebook {source}")
        elif ".ipynb" in source.name.lower() and source.suffix.lower() != ".zip":
            files = [_on_disk(source, source.name)]
        else:
            try:
                archive = stack.enter_context(zipfile.ZipFile(source))
            except (zipfile.BadZipFile, ValueError, NotImplementedError, EOFError):
                raise InputError(f"{source} is not a folder, a notebook or a whole zip") from None
            files = _members(archive, source.name)
        files = [each for file in files if _is_kept(file) for each in _opened(file)]
        if not files:
            raise InputError(f"{source} holds no submissions")
        yield sorted(files, key=lambda file: file.path)
