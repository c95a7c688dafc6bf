"""`dsplab init`: a student's own copy of the course, kept up to date without touching their work."""

import hashlib
import json
from dataclasses import dataclass, field
from pathlib import Path

from dsplab._core.course import COURSE
from dsplab._core.errors import InputError
from dsplab._core.files import write_atomically

FORMAT = 1
MANIFEST = ".dsplab-workspace.json"
_FOLDERS = ("notebooks", "exercises", "hardware_lab")


@dataclass
class Changes:
    """Paths within the workspace. `kept` are edited files of which the course has a newer version."""

    added: list[str] = field(default_factory=list)
    updated: list[str] = field(default_factory=list)
    kept: list[str] = field(default_factory=list)
    failed: list[str] = field(default_factory=list)


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def _course_files(course: Path, solutions: bool) -> list[str]:
    folders = (*_FOLDERS, "solutions") if solutions else _FOLDERS
    paths = [path.relative_to(course) for folder in folders for path in (course / folder).rglob("*") if path.is_file()]
    litter = (".", "__pycache__")
    return sorted(path.as_posix() for path in paths if not any(part.startswith(litter) for part in path.parts))


def _as_handed_out(course: Path, name: str) -> bytes:
    """A solution is written with placeholders, and is handed out with symbols in their place."""
    content = (course / name).read_bytes()
    if name.startswith("solutions/") and name.endswith(".ipynb") and b"{{" in content:
        from dsplab._commands.sheets.reading_copy import reading_copy

        return reading_copy(course / name)
    return content


def _read_manifest(path: Path) -> dict[str, str]:
    """The digest of each file as it was copied. Without it, every file that differs counts as edited."""
    try:
        manifest = json.loads(path.read_bytes())
        version, files = int(manifest["format"]), dict(manifest["files"])
    except (OSError, ValueError, TypeError, KeyError):
        return {}
    if version > FORMAT:
        raise InputError(f"{path.parent} was set up by a newer dsplab; upgrade dsplab to update it")
    return files


def _bring_up_to_date(name: str, content: bytes, workspace: Path, record: dict[str, str], changes: Changes) -> None:
    target, new = workspace / name, _digest(content)
    present = target.exists() or target.is_symlink()
    current = _digest(target.read_bytes()) if target.is_file() and not target.is_symlink() else None
    if present and current != new and (current is None or current != record.get(name)):
        if record.get(name) != new:
            changes.kept.append(name)
        return
    if current != new:
        write_atomically(target, content)
        (changes.updated if present else changes.added).append(name)
    record[name] = new


def init(workspace: Path, *, solutions: bool = False, course: Path = COURSE) -> Changes:
    """Copy what is missing, and replace a file only if it is still exactly as it was copied."""
    changes = Changes()
    if workspace.exists() and not workspace.is_dir():
        raise InputError(f"{workspace} is a file; the course needs a folder")
    if workspace.resolve() == course.resolve():
        return changes
    if any(workspace.resolve().is_relative_to(course.resolve() / folder) for folder in (*_FOLDERS, "solutions")):
        raise InputError(f"{workspace} lies inside the course's own files; choose a folder outside them")
    copied = _read_manifest(workspace / MANIFEST)
    solutions = solutions or any(name.startswith("solutions/") and (workspace / name).exists() for name in copied)
    workspace.mkdir(parents=True, exist_ok=True)
    record = dict(copied)
    try:
        for name in _course_files(course, solutions):
            try:
                _bring_up_to_date(name, _as_handed_out(course, name), workspace, record, changes)
            except OSError as error:
                changes.failed.append(f"{name}: {error.strerror}")
    finally:
        if record != copied:
            write_atomically(workspace / MANIFEST, json.dumps({"format": FORMAT, "files": record}, indent=1).encode())
    if changes.failed and not record:
        raise InputError(f"nothing could be written to {workspace}: {changes.failed[0]}")
    return changes
