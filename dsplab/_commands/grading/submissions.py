"""Finds the students' files in a folder or a zip, plain or as Canvas or Moodle names them. Nothing is unpacked."""

import contextlib
import io
import re
import unicodedata
import zipfile
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path, PurePosixPath

from dsplab._core.errors import InputError
from dsplab._core.files import LARGEST_NOTEBOOK_MB, code_cells, parse_notebook

MOST_BYTES, MOST_FILES = 20 * 10**9, 100_000
_LITTER = re.compile(r"__MACOSX|__pycache__|Thumbs\.db|desktop\.ini|[.~].*|.*\.sheet\.json|.*-checkpoint\.ipynb", re.I)
_CANVAS = re.compile(r"(?:([^\W_]*)(?:_LATE)?_(\d+)|(?:LATE_)?anon_([^\W_]+))_(\d+)_.+")
_MOODLE = re.compile(r"(.+)_(\d+)_assignsubmission_.*")


@dataclass(frozen=True)
class File:
    path: PurePosixPath
    size: int
    time: tuple[float, ...]
    read: Callable[[], bytes]

    @property
    def is_notebook(self) -> bool:
        return ".ipynb" in self.path.name.lower()  # browsers add .json or .txt

    def cells(self) -> list[str]:
        name = self.path.name
        if self.size > LARGEST_NOTEBOOK_MB * 10**6:
            raise InputError(f"{name} is larger than the limit of {LARGEST_NOTEBOOK_MB} MB")
        if not self.is_notebook and self.path.suffix.lower() not in ("", ".json", ".txt"):
            raise InputError(f"{name} is not a notebook")
        try:
            content = self.read()
        except Exception as error:  # a damaged, encrypted or oddly packed member raises a dozen kinds
            raise InputError(f"{name} could not be read: {error}") from None
        return code_cells(parse_notebook(content, name))


@dataclass
class Student:
    """`site_id` is the number that Canvas or Moodle gave, or "". The latest file comes last."""

    name: str
    site_id: str = ""
    files: list[File] = field(default_factory=list)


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
        path = PurePosixPath(_name_in(member).replace("\\", "/"))
        if path.is_absolute() or ".." in path.parts or re.match(r"[A-Za-z]:", str(path)):
            raise InputError(f"{name} has a path that leads out of it: {str(path)[:80]!r}")
        files.append(File(path, member.file_size, member.date_time, partial(archive.read, member)))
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


def _owner(file: File, sheet: str, repeated: set[str]) -> tuple[str, str, tuple[float, ...]]:
    """The student's name, the site's id, and what orders one student's files."""
    parts = [unicodedata.normalize("NFC", part) for part in file.path.parts]
    for part in parts:
        if found := _MOODLE.fullmatch(part):
            return found[1], found[2], file.time
    for part in parts:
        if (found := _CANVAS.fullmatch(part)) and (not found[1] or found[1] == found[1].lower()):
            return found[1] or f"anon_{found[3] or found[2]}", found[2] or "", (int(found[4]),)
    stem = _stem(parts[-1])
    folders = [part for part in parts[:-1] if part not in ("exercises", "dsp-course")]
    return (
        folders[-1]
        if folders and (re.fullmatch(rf"{re.escape(sheet)}([- ]*(\(\d+\)|Copy\d*))?", stem) or stem in repeated)
        else stem,
        "",
        file.time,
    )


def _stem(name: str) -> str:
    return re.sub(r"(\.ipynb.*|\.[^.]*)$", "", name, flags=re.I)


def _students(files: list[File], sheet: str) -> list[Student]:
    files = [each for file in files if _is_kept(file) for each in _opened(file)]
    repeated = {
        stem
        for stem, count in Counter(_stem(file.path.name) for file in files if file.is_notebook).items()
        if count > 1
    }
    owned = defaultdict(list)
    for file in files:
        name, site_id, order = _owner(file, sheet, repeated)
        owned[name, site_id].append((order, str(file.path), file))
    # A file in a student's own folder, beside their notebook, is not another student.
    homes = {
        file.path.parent
        for (name, _), own in owned.items()
        for *_, file in own
        if file.is_notebook and name in file.path.parts[:-1]
    }
    students = []
    for (name, site_id), own in sorted(owned.items(), key=lambda item: (item[0][0].casefold(), item[0])):
        ordered = [file for *_, file in sorted(own, key=lambda entry: entry[:2])]
        if notebooks := [file for file in ordered if file.is_notebook]:
            students.append(Student(name, site_id, notebooks))
        elif site_id or not homes & set(ordered[0].path.parents):
            students.append(Student(name, site_id, ordered))
    namesakes = Counter(student.name for student in students)
    for student in students:
        student.name += f" ({student.site_id})" * bool(student.site_id and namesakes[student.name] > 1)
    return students


@contextlib.contextmanager
def students_in(source: Path, sheet: str, skipped: list[Path]) -> Iterator[list[Student]]:
    with contextlib.ExitStack() as stack:
        if source.is_dir():
            others = [path.resolve() for path in skipped]
            paths = [
                path
                for path in source.rglob("*")
                if path.is_file() and not any(map(path.resolve().is_relative_to, others))
            ]
            files = [
                File(
                    PurePosixPath(path.relative_to(source).as_posix()),
                    path.stat().st_size,
                    (path.stat().st_mtime,),
                    path.read_bytes,
                )
                for path in paths
            ]
        elif not source.exists():
            raise InputError(f"there is no folder or zip {source}")
        else:
            try:
                files = _members(stack.enter_context(zipfile.ZipFile(source)), source.name)
            except zipfile.BadZipFile:
                raise InputError(
                    f"{source} is not a folder or a whole zip; for one notebook, use dsplab check"
                ) from None
        if not (students := _students(files, sheet)):
            raise InputError(f"{source} holds no submissions")
        yield students
