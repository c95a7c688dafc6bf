"""Writes the papers, and remembers them, so that a later run replaces no edit and leaves no stale version."""

import hashlib
import json
from pathlib import Path

from dsplab._core.errors import InputError
from dsplab._core.files import write_atomically

_MANIFEST, _FORMAT = ".dsplab-exam.json", 1


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def _last_written(folder: Path) -> dict[str, str]:
    try:
        manifest = json.loads((folder / _MANIFEST).read_bytes())
        version, files = manifest["format"], dict(manifest["files"])
    except (OSError, ValueError, LookupError, TypeError):
        return {}  # so every file that differs counts as edited
    if version != _FORMAT:
        raise InputError(f"{folder} was written by a newer dsplab; upgrade dsplab, or choose another folder")
    return {
        name: digest for name, digest in files.items() if (folder / name).resolve().is_relative_to(folder.resolve())
    }


def write(folder: Path, files: dict[str, bytes], *, force: bool) -> list[str]:
    """Returns the files of an earlier run that stay, because they were edited."""
    if folder.is_file():
        raise InputError(f"{folder} is a file; give --out a folder")
    last = _last_written(folder)
    on_disk = {name: _digest((folder / name).read_bytes()) for name in [*files, *last] if (folder / name).is_file()}
    edited = [name for name, digest in on_disk.items() if digest != last.get(name)]
    at_risk = [name for name in edited if name in files and on_disk[name] != _digest(files[name])]
    if at_risk and not force:
        raise InputError(f"{folder / at_risk[0]} has been edited. Choose another folder with --out, or use --force")
    for name, content in files.items():
        write_atomically(folder / name, content)
    for name in on_disk.keys() - files.keys() - set(edited):
        (folder / name).unlink()
    manifest = {"format": _FORMAT, "files": {name: _digest(content) for name, content in files.items()}}
    write_atomically(folder / _MANIFEST, json.dumps(manifest, indent=1).encode())
    return [name for name in edited if name not in files]
