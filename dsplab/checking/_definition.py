"""A sheet's two files: finding them, reading them, and writing the public one."""

import json
import runpy
import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from dsplab._core.course import COURSE
from dsplab._core.errors import InputError
from dsplab.checking import _statements
from dsplab.checking._exercise import Exercise
from dsplab.checking._form import Malformed, check_form, is_known
from dsplab.checking._given import seed_for
from dsplab.checking._verdict import Verdict

FORMAT = 1
PUBLIC_SUFFIX = ".sheet.json"
_EXERCISE_KEYS = {
    "id": str,
    "title": str,
    "variable": str,
    "points": int | float,
    "form": dict,
    "hints": list,
    "given": dict,
    "variants": list,
}
_LARGEST_PUBLIC_PART = 20_000_000


@contextmanager
def blaming_the_checks(sheet: str, exercise: str) -> Iterator[None]:
    """No answer makes a judge raise, so an exception is its author's to mend."""
    try:
        yield
    except ConnectionError:
        raise  # the student's process was lost
    except Exception as error:
        detail = str(error) if isinstance(error, Malformed) else f"{type(error).__name__}: {error}"
        if "Given" in detail:
            detail += " A reference takes the givens first, as in lambda g: lambda n: ..."
        raise InputError(f"the checks file of {sheet} is at fault in {exercise}: {detail}") from error


@dataclass(frozen=True)
class Definition:
    """What is known of a sheet here. `exercises` is the public part by id; `judges` the private one, if any."""

    name: str
    exercises: dict[str, dict[str, Any]]
    judges: dict[str, Exercise] | None = None

    def variant(self, exercise: str, student: str) -> dict[str, Any]:
        return self.exercises[exercise]["variants"][self._place(exercise, student)]

    def statement(self, exercise: str, student: str) -> str:
        """With the student's numbers in, or "" if no public part has it."""
        return _statements.unpacked(self.exercises[exercise], self._place(exercise, student))

    def _place(self, exercise: str, student: str) -> int:
        return seed_for(self.name, exercise, student) % len(self.exercises[exercise]["variants"])

    def judge(self, exercise: str, student: str, answer: Any) -> Verdict:
        """The verdict on a plain answer."""
        if self.judges is None:
            return check_form(self.exercises[exercise]["form"], answer, self.variant(exercise, student))
        with blaming_the_checks(self.name, exercise):
            return self.judges[exercise]._judge(answer, seed_for(self.name, exercise, student))

    def public_text(self) -> str:
        """The public part as JSON, with a line for each field so that changes are easy to review."""

        def entry(exercise: dict[str, Any]) -> str:
            fields = (
                f"  {json.dumps(key)}: {json.dumps(value, ensure_ascii=False)}" for key, value in exercise.items()
            )
            return " {\n" + ",\n".join(fields) + "\n }"

        entries = ",\n".join(map(entry, self.exercises.values()))
        return f'{{"format": {FORMAT}, "sheet": {json.dumps(self.name)}, "exercises": [\n{entries}\n]}}\n'


def load_private(path: Path) -> Definition:
    """Run a checks file."""
    try:
        exercises = runpy.run_path(str(path)).get("EXERCISES")
    except Exception as error:
        lines = [frame.lineno for frame in traceback.extract_tb(error.__traceback__) if frame.filename == str(path)]
        place = f", line {lines[-1]}" if lines else ""
        raise InputError(f"the checks file {path}{place} fails: {type(error).__name__}: {error}") from error
    if not (isinstance(exercises, list | tuple) and exercises and all(isinstance(e, Exercise) for e in exercises)):
        raise InputError(f"the checks file {path} must set EXERCISES to a list of Exercise(...)")
    for field in ("id", "variable"):
        names = [getattr(exercise, field) for exercise in exercises]
        if repeated := [name for name in names if names.count(name) > 1]:
            raise InputError(f"the checks file {path} uses the {field} {repeated[0]!r} twice")
    return Definition(path.stem, {e.id: e._public() for e in exercises}, {e.id: e for e in exercises})


def parse_public(text: str | bytes, source: object) -> Definition:
    damaged = InputError(f"{source} is damaged or is not a sheet's public part; get a new copy of it")
    try:
        content = json.loads(text)
        version = int(content["format"])
    except (ValueError, TypeError, KeyError, RecursionError):
        raise damaged from None
    if version > FORMAT:
        raise InputError(f"{source} was made by a newer dsplab (format {version}); upgrade dsplab to open it")
    try:
        exercises = {exercise["id"]: exercise for exercise in content["exercises"]}
        complete = all(
            isinstance(exercise[key], kind) and exercise["variants"]
            for exercise in exercises.values()
            for key, kind in _EXERCISE_KEYS.items()
        )
        if complete and not all(is_known(exercise["form"]) for exercise in exercises.values()):
            raise InputError(f"{source} has a kind of answer that this dsplab lacks; upgrade dsplab to open it")
        if complete and exercises:
            return Definition(str(content["sheet"]), exercises)
    except (TypeError, KeyError, AttributeError):
        pass
    raise damaged


def load_public(path: Path) -> Definition:
    if path.stat().st_size > _LARGEST_PUBLIC_PART:
        raise InputError(f"{path} is larger than the limit of {_LARGEST_PUBLIC_PART // 10**6} MB")
    return parse_public(path.read_bytes(), path)


def private_path(name: str, folder: Path) -> Path | None:
    """The checks file for a notebook in `folder`."""
    places = [folder / "checks", folder.parent / "exercises" / "checks"]
    paths = [place / f"{name}.py" for place in places]
    # A student's own script or Jupytext copy may share the notebook's name.
    beside = folder / f"{name}.py"
    if beside.is_file() and b"EXERCISES" in (source := beside.read_bytes()) and b"dsplab.checking" in source:
        paths.insert(1, beside)
    return next((path for path in paths if path.is_file()), None)


def find_sheet(name: str, folder: Path) -> Definition:
    """Look beside the notebook, then in the installed course."""
    if not isinstance(name, str) or not name or Path(name).name != name:
        raise InputError(f'a sheet is named like its notebook, as in Sheet("07_sampling"), not {name!r}')
    folder, bundled = folder.resolve(), COURSE / "exercises"
    if path := private_path(name, folder):
        return load_private(path)
    public_path = folder / f"{name}{PUBLIC_SUFFIX}"
    public = load_public(public_path) if public_path.is_file() else None
    installed = load_private(path) if (path := private_path(name, bundled)) else None
    # An instructor's own sheet may have a bundled sheet's name, and must not be marked by that one's judges.
    if public and (installed is None or changed_tasks(public, installed)):
        return public
    if installed:
        return installed
    names = {
        file.name.removesuffix(PUBLIC_SUFFIX) for place in (folder, bundled) for file in place.glob(f"*{PUBLIC_SUFFIX}")
    }
    raise InputError(
        f"there is no sheet {name!r}: {name}{PUBLIC_SUFFIX} must lie beside the notebook, in {folder}. "
        f"The sheets found are {', '.join(sorted(names))}"
    )


def with_statements(sheet: Definition, folder: Path) -> Definition:
    """A checks file has no words. They are in the public part beside the notebook, or in the installed course's."""
    exercises = dict(sheet.exercises)
    for place in (folder, folder / "exercises", folder.parent / "exercises", COURSE / "exercises"):
        try:
            public = load_public(place / f"{sheet.name}{PUBLIC_SUFFIX}")
        except (OSError, InputError):
            continue
        if changed_tasks(sheet, public) and place == COURSE / "exercises":
            continue  # an instructor's own sheet may have a bundled one's name
        for id in exercises.keys() - changed_tasks(sheet, public):
            if _statements.KEY in public.exercises[id]:
                exercises[id] = {_statements.KEY: public.exercises[id][_statements.KEY], **exercises[id]}
    return replace(sheet, exercises=exercises)


def changed_tasks(older: Definition, newer: Definition) -> list[str]:
    """The exercises whose id, variable or numbers, on which saved work depends, are not kept."""
    return [
        id
        for id, exercise in older.exercises.items()
        if any(newer.exercises.get(id, {}).get(key) != exercise[key] for key in ("variable", "variants"))
    ]
