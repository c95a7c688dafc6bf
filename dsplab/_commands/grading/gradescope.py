"""Packs the zip that Gradescope builds its autograder from. `autograder.py` is what then runs there."""

import importlib.metadata
import io
import json
import re
import tomllib
import zipfile
from dataclasses import asdict

from dsplab._commands.grading.autograder import Settings
from dsplab._commands.grading.cell_roles import written_ids
from dsplab._commands.grading.job import Assignment
from dsplab._core.course import COURSE, PACKAGE
from dsplab.checking._definition import Definition

_UNIX, _PROGRAM, _PLAIN_FILE = 3, 0o100755, 0o100644

_SETUP = """\
#!/usr/bin/env bash
set -euo pipefail
root="${AUTOGRADER_ROOT:-/autograder}"
export DEBIAN_FRONTEND=noninteractive
apt-get update -qq
apt-get install -y -qq python3 python3-venv
python=python3
if ! python3 -c 'import sys; sys.exit(sys.version_info < (3, 11))'; then
  # Ubuntu 22.04's own python3.11 is a release candidate. The deadsnakes archive replaces it with a release.
  { apt-get install -y -qq software-properties-common && add-apt-repository -y ppa:deadsnakes/ppa; } ||
    echo "Going on with Ubuntu's python3.11."
  apt-get install -y -qq python3.11 python3.11-venv
  python=python3.11
fi
"$python" -m venv "$root/venv"
"$root/venv/bin/python" -m pip install -q -r "$root/source/requirements.txt"
"$root/venv/bin/python" -m compileall -q "$root/source/lib"
"$root/venv/bin/python" -c 'import matplotlib.pyplot'  # builds the font cache once
"""
_RUN = """\
#!/usr/bin/env bash
set -euo pipefail
root="${AUTOGRADER_ROOT:-/autograder}"
export PYTHONPATH="$root/source/lib" OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1
exec "$root/venv/bin/python" -P -m dsplab._commands.grading.autograder "$root"
"""


def _requirements() -> str:
    """What dsplab needs, without its extras and without JupyterLab."""
    if (project := COURSE / "pyproject.toml").is_file():
        # A checkout may have been updated since it was installed.
        stated = tomllib.loads(project.read_text("utf-8"))["project"]["dependencies"]
    else:
        stated = importlib.metadata.requires("dsplab") or []
    needed = [line for line in stated if not re.search(r"extra ==|^jupyterlab", line)]
    return "\n".join(needed) + "\n"


def _package() -> dict[str, bytes]:
    """This very dsplab, with its templates and recordings, and without the course and its solutions."""
    files = {}
    for path in sorted(PACKAGE.rglob("*")):
        inside = path.relative_to(PACKAGE)
        if path.is_file() and inside.parts[0] != "course" and "__pycache__" not in inside.parts:
            files[inside.as_posix()] = path.read_bytes()
    return files


def _zipped(programs: dict[str, bytes], files: dict[str, bytes]) -> bytes:
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for name, data in (programs | files).items():
            member = zipfile.ZipInfo(name)
            member.create_system = _UNIX
            member.external_attr = (_PROGRAM if name in programs else _PLAIN_FILE) << 16
            archive.writestr(member, data, zipfile.ZIP_DEFLATED)
    return content.getvalue()


def advice(sheet: Definition, settings: Settings) -> list[str]:
    """What is left to set on Gradescope."""
    lines = []
    if written := [sheet.exercises[id] for id in written_ids(sheet)]:
        by_machine = sum(each["points"] for each in sheet.exercises.values() if each not in written)
        lines.append(
            f"The autograder does not mark written answers. Give it {by_machine:g} points, enable manual grading, and "
            "add these questions to the outline, with the rubrics of your checks file:"
        )
        lines += [f"  {each['title']} ({each['points']:g})" for each in written]
    if settings.late_percent:
        lines.append(
            f"Late work loses {settings.penalty}, from the autograder's score and not from your own marks. If your "
            "site has a late policy of its own, it would apply twice."
        )
    return lines


def autograder_zip(assignment: Assignment, settings: Settings) -> bytes:
    assignment.sheet()  # a faulty checks file must show here, and not at the first submission
    programs = {"setup.sh": _SETUP.encode(), "run_autograder": _RUN.encode()}
    files = {
        "requirements.txt": _requirements().encode(),
        "settings.json": json.dumps(asdict(settings)).encode(),
        f"checks/{assignment.name}.py": assignment.source,
    }
    files |= {f"files/{name}": content for name, content in assignment.files.items()}
    files |= {f"lib/dsplab/{name}": content for name, content in _package().items()}
    return _zipped(programs, files)
