"""The Gradescope autograder: making its zip, and what runs from it."""

import importlib.metadata
import io
import json
import re
import sys
import zipfile
from pathlib import Path
from typing import Any

from dsplab._commands.grading.job import Assignment, Result, grade_one, prepare, unmarked
from dsplab._commands.grading.submissions import students_in
from dsplab._core.course import PACKAGE

VISIBILITIES = ("visible", "after_due_date", "after_published", "hidden")
_ROOT = 'root="${AUTOGRADER_ROOT:-/autograder}"'
_SETUP = f"""#!/usr/bin/env bash
set -euo pipefail
{_ROOT}
export DEBIAN_FRONTEND=noninteractive
apt-get update -qq
apt-get install -y -qq python3 python3-venv
python=python3
if ! python3 -c 'import sys; sys.exit(sys.version_info < (3, 11))'; then
  apt-get install -y -qq python3.11 python3.11-venv
  python=python3.11
fi
"$python" -m venv "$root/venv"
"$root/venv/bin/python" -m pip install -q -r "$root/source/requirements.txt"
"$root/venv/bin/python" -m compileall -q "$root/source/lib"
"$root/venv/bin/python" -c 'import matplotlib.pyplot'  # builds the font cache once
"""
_RUN = f"""#!/usr/bin/env bash
set -euo pipefail
{_ROOT}
PYTHONPATH="$root/source/lib" exec "$root/venv/bin/python" -P -m dsplab._commands.grading.gradescope "$root"
"""


def _requirements() -> str:
    """dsplab itself travels in the zip, so that it is this very version."""
    wanted = importlib.metadata.requires("dsplab") or []
    return "\n".join([*(line for line in wanted if not re.search(r"extra ==|^jupyterlab", line)), ""])


def autograder(assignment: Assignment, visibility: str) -> bytes:
    assignment.sheet()  # a faulty checks file must show now
    settings = {"sheet": assignment.name, "timeout": assignment.timeout, "visibility": visibility}
    texts = {
        "setup.sh": _SETUP,
        "run_autograder": _RUN,
        "requirements.txt": _requirements(),
        "settings.json": json.dumps(settings),
    }
    files = {name: text.encode() for name, text in texts.items()} | {f"checks/{assignment.name}.py": assignment.source}
    files |= {f"files/{name}": content for name, content in assignment.files.items()}
    for path in sorted(PACKAGE.rglob("*")):
        if path.is_file() and not {"course", "__pycache__"} & set((inside := path.relative_to(PACKAGE)).parts):
            files[f"lib/dsplab/{inside.as_posix()}"] = path.read_bytes()
    with zipfile.ZipFile(content := io.BytesIO(), "w") as archive:
        for name, data in files.items():
            member = zipfile.ZipInfo(name)
            member.create_system, member.external_attr = 3, (0o100755 if data.startswith(b"#!") else 0o100644) << 16
            archive.writestr(member, data, zipfile.ZIP_DEFLATED)
    return content.getvalue()


def _best_effort(root: Path, assignment: Assignment) -> Result:
    """The last notebook that is this sheet."""
    result = unmarked("No notebook was handed in.")
    try:
        with students_in(root / "submission", assignment.name, []) as students:
            files = sorted(
                (file for student in students for file in student.files), key=lambda file: (file.is_notebook, file.time)
            )
            causes = []
            for file in reversed(files):
                try:
                    if (found := grade_one(assignment, file.cells()))["marks"]:
                        return found
                    causes.append(found["review"])
                except ValueError as error:
                    causes.append(str(error))
            return unmarked(" ".join(causes[:5]))
    except ValueError:
        return result


def results(root: Path) -> dict[str, Any]:
    source = root / "source"
    settings = json.loads((source / "settings.json").read_bytes())
    hidden = [source / "checks", root / "submission", root / "results"]
    include = sorted((source / "files").glob("*"))
    assignment = prepare(str(source / "checks" / f"{settings['sheet']}.py"), include, settings["timeout"], hidden)
    result = _best_effort(root, assignment)
    tests = [
        {
            "name": exercise["title"],
            "score": round(result["marks"][id], 2),
            "max_score": exercise["points"],
            "status": "passed" if result["statuses"][id] == "right" else "failed",
            "output": result["panels"][id][0],
            "output_format": "text",
            "visibility": settings["visibility"],
        }
        for id, exercise in assignment.sheet().exercises.items()
        if result["marks"]
    ]
    typed = f"Marked on the numbers for the student id {result['typed']!r}." * bool(result["marks"])
    # An error's text could carry a hidden test's input back to the student.
    problems = result["problems"] * (settings["visibility"] == "visible")
    review = (
        result["review"]
        if problems or not result["marks"]
        else "The notebook did not run to its end." * bool(result["review"])
    )
    lines = [f"Needs review: {review}" * bool(review), typed, *problems]
    print(result["protection"])
    score = round(sum(result["marks"].values()), 2)
    return {"score": score, "output": "\n".join(filter(None, lines)), "output_format": "text", "tests": tests}


if __name__ == "__main__":
    (folder := Path(sys.argv[1], "results")).mkdir(exist_ok=True)
    (folder / "results.json").write_text(json.dumps(results(Path(sys.argv[1])), indent=1))
