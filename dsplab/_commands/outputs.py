"""Writes a command's files and remembers them, so that a later run replaces no edit and leaves nothing stale."""

import hashlib
import json
from collections.abc import Collection
from pathlib import Path

from dsplab._core.errors import InputError
from dsplab._core.files import write_atomically

_FORMAT = 1


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def _last_written(manifest: Path) -> dict[str, str]:
    try:
        content = json.loads(manifest.read_bytes())
        version, files = content["format"], dict(content["files"])
    except (OSError, ValueError, LookupError, TypeError):
        return {}  # so every file that differs counts as edited
    folder = manifest.parent.resolve()
    if version != _FORMAT:
        raise InputError(f"{folder} was written by a newer dsplab; upgrade dsplab, or choose another folder")
    return {name: digest for name, digest in files.items() if (folder / name).resolve().is_relative_to(folder)}


def write_outputs(
    manifest: Path, files: dict[str, bytes], *, force: bool, forms: Collection[str] = (), advice: str = ""
) -> list[Path]:
    """Write the files beside their manifest. Returns the edited ones that were left as they are.

    `forms` are there to be filled in, and even `force` spares them. `advice` is added to a refusal.
    """
    folder = manifest.parent
    if folder.is_file():
        raise InputError(f"{folder} is a file; give --out a folder")
    last, fresh = _last_written(manifest), {name: _digest(content) for name, content in files.items()}
    on_disk = {name: _digest((folder / name).read_bytes()) for name in [*files, *last] if (folder / name).is_file()}
    edited = [name for name, digest in on_disk.items() if digest not in (last.get(name), fresh.get(name))]
    kept = [name for name in edited if name in forms or name not in files]
    if (at_risk := [name for name in edited if name not in kept]) and not force:
        ways = "Choose another folder with --out, or overwrite it with --force"
        raise InputError(f"{folder / at_risk[0]} has been edited. {advice}{ways}")
    for name in files.keys() - kept:
        write_atomically(folder / name, files[name])
    for name in on_disk.keys() - files.keys() - set(kept):
        (folder / name).unlink()
    write_atomically(manifest, json.dumps({"format": _FORMAT, "files": fresh}, indent=1).encode())
    return [folder / name for name in kept]
