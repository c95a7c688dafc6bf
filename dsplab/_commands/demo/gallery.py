"""The page that lists every explorer."""

from pathlib import Path
from typing import NamedTuple

from dsplab._commands.demo.lesson import Lesson
from dsplab._core.course import lessons
from dsplab._core.errors import InputError
from dsplab._core.html import render

YOURS = "yours"


class Entry(NamedTuple):
    """A notebook that can be shown. Without a `lesson`, it could not be read, and the notes say why."""

    title: str
    lesson: Lesson | None
    notes: list[str]


def notebooks(first: Path | None) -> dict[str, Path]:
    """By their names in the page's address: the one that the command named, if it is the user's, then the course's."""
    bundled = {name: path.resolve() for name, path in lessons().items() if name != "home"}
    return bundled if first is None or first in bundled.values() else {YOURS: first, **bundled}


def entry(name: str, path: Path) -> Entry:
    suffix = f" (your {path.parent.name}/{path.name})" if name == YOURS else ""
    try:
        lesson = Lesson(path)
    except (InputError, OSError) as error:
        return Entry(path.stem + suffix, None, [f"{error}."])
    return Entry(lesson.title + suffix, lesson, lesson.notes)


def gallery(paths: dict[str, Path]) -> str:
    entries = {name: entry(name, path) for name, path in paths.items()}
    listed = {name: each for name, each in entries.items() if each.notes or (each.lesson and each.lesson.slides)}
    return str(render("demo/gallery.html", entries=listed))
