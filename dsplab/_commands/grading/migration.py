"""Makes a record for a folder that dsplab 0.1.0 graded, from what that left: its pages, and a cache of results."""

import html
import json
import re
from pathlib import Path, PurePosixPath
from urllib.parse import unquote

from dsplab._commands.grading import gradebook
from dsplab._commands.grading.hand_marks import RUN_DOUBT
from dsplab._commands.grading.job import Assignment, Result, digest_of, unmarked
from dsplab._commands.grading.record import RECORD, Carried, Record, Row, Student, Work
from dsplab._commands.grading.results import CACHE
from dsplab._commands.grading.site_names import site_name
from dsplab._commands.grading.standing import as_shown
from dsplab._core.errors import InputError

_TITLE = re.compile(r"<h1>(.*?): (.*?)</h1>", re.DOTALL)
_SUMMARY_ROW = re.compile(r'<tr><td><a href="feedback/(.*?)">(.*?)</a></td><td>(.*?)</td><td class="number">(.*?)</td>')
_FILE = re.compile(r"<small>From (.*?), on the numbers for (?:the student id <code>(.*?)</code>|no student id)")
_REVIEW = re.compile(r'<p class="alert">Your instructor needs to look at this\. (.*?)</p>', re.DOTALL)
_PANEL = re.compile(
    r'<div class="dsplab-verdict"[^>]*><strong>([^<]*): \S ([a-z ]+) \(([\d.]+) / ([\d.]+)\)</strong>.*?</div>'
    r'(?=\n<div class="dsplab-verdict"|\n<h2>|\s*\Z)',
    re.DOTALL,
)
_HAS_A_RECORD = '<meta name="generator" content="dsplab">'


def release_key(assignment: Assignment, cells: list[str]) -> str:
    """The name under which dsplab 0.1.0 filed the result of these cells."""
    checks = digest_of(["0.1.0", assignment.name, assignment.timeout, assignment.contents()])
    return digest_of([checks, cells])[:32]


def _text(path: Path) -> str:
    return path.read_text("utf-8", "replace") if path.is_file() else ""


def _json(path: Path) -> dict:
    try:
        return dict(json.loads(path.read_bytes()))
    except (OSError, ValueError, TypeError):
        return {}


def _cached(out: Path) -> dict[str, Result]:
    """The newest first: the cache also has those of earlier checks, and of files that did not count."""
    paths = sorted((out / CACHE).glob("*.json"), key=lambda path: -path.stat().st_mtime)
    found = {path.stem: _json(path) for path in paths}
    return {key: Result(**fields) for key, fields in found.items() if fields.keys() == Result.__required_keys__}  # type: ignore[typeddict-item]


def _from_page(page: str, titles: dict[str, str]) -> tuple[Result, dict[str, float]]:
    """The result, less its diagnoses, and the points of each exercise. `titles` has the ids of today's checks."""
    result = unmarked(html.unescape(found[1]) if (found := _REVIEW.search(page)) else "")
    if found := _FILE.search(page):
        result["typed"] = html.unescape(found[2] or "")
    points = {}
    panels = list(_PANEL.finditer(page))
    for place, panel in enumerate(panels):
        title = html.unescape(panel[1])
        in_its_place = list(titles)[place] if len(titles) == len(panels) else title
        id = next((id for id, each in titles.items() if each == title and id not in points), in_its_place)
        result["statuses"][id], result["marks"][id], points[id] = panel[2], float(panel[3]), float(panel[4])
        result["panels"][id] = (title, panel[0])
    return result, points


def _fits(result: Result, typed: str, total: str, page: str) -> bool:
    panels = [panel for _, panel in result["panels"].values()]
    if not panels or (result["typed"] or "") != typed:
        return False
    if page:
        return all(panel in page for panel in panels) and len(panels) == page.count('class="dsplab-verdict"')
    return gradebook.shown(sum(result["marks"].values())) == total


class _Release:
    def __init__(self, out: Path, assignment: Assignment) -> None:
        self._out, self._assignment = out, assignment
        self._summary, self._cache = _text(out / "summary.html"), _cached(out)
        self.written = _json(out / CACHE / "written.json")
        self._exercises = assignment.sheet().exercises

    def listed(self) -> list[tuple[str, str, str, str]]:
        """Each student's page, name, typed id and total. Without the summary, the pages tell."""
        rows = [(unquote(page), *map(html.unescape, rest)) for page, *rest in _SUMMARY_ROW.findall(self._summary)]
        if rows:
            return rows  # type: ignore[return-value]
        paths = [path for path in sorted(self._out.glob("feedback/*.html")) if "(edited " not in path.name]
        titles = {path.name: _TITLE.search(_text(path)) for path in paths}
        return [(page, html.unescape(title[2]), "", "") for page, title in titles.items() if title]

    def sheet(self) -> str | None:
        for path in [self._out / "summary.html", *self._out.glob("feedback/*.html")]:
            if "img-src data:" in (text := _text(path)) and (title := _TITLE.search(text)):
                if _HAS_A_RECORD in text:
                    raise InputError(
                        f"{self._out} has lost its hidden folder {RECORD}, perhaps in being copied, and nothing was "
                        "changed. Put that back, or grade into a new --out"
                    )
                return html.unescape(title[1])
        return self._assignment.name if self.written else None

    def student(self, page_name: str, name: str, typed: str, total: str) -> Student:
        page_name = PurePosixPath(page_name).name
        page = _text(self._out / "feedback" / page_name)
        result, points = _from_page(page, {id: each["title"] for id, each in self._exercises.items()})
        typed = result["typed"] or typed
        keys = [key for key, cached in self._cache.items() if _fits(cached, typed, total, page)]
        if keys:
            result = self._cache[keys[0]]
            panels = "\n".join(panel for _, panel in result["panels"].values())
            points = _from_page(panels, dict.fromkeys(result["marks"], ""))[1]
        elif not result["marks"] and not result["review"]:
            result["review"] = "Its feedback page is missing, and with it the machine's marks."
        named = _FILE.search(page) or re.search(r"at this\. (\S.*?\.\w+) (?:is|could) ", page)
        file = html.unescape(named[1]) if named else name
        carried = Carried(result, keys, points, digest_of(self._assignment.contents()))
        work = Work(file, digest_of(["0.1.0", name])[:32], carried=carried)
        student = Student(name, name, page=page_name, works=[work], counted=work.digest)
        student.machine_marks = {id: as_shown(mark) or 0 for id, mark in result["marks"].items()}
        if result["marks"] and result["review"]:
            student.doubts = [RUN_DOUBT + work.digest]
        on_site = site_name(PurePosixPath(file), self._assignment.name, None, set())
        if on_site:
            student.site, student.site_id, student.label = on_site.site, on_site.id, on_site.name
            work.late, work.attachment = on_site.late, on_site.attachment
        return student


def _row(student: Student, points: dict[str, float]) -> Row:
    assert student.works[0].carried
    result = student.works[0].carried.result
    total = as_shown(sum(result["marks"].values())) if result["marks"] else None
    status = gradebook.NEEDS_REVIEW if result["review"] else gradebook.GRADED
    return Row(status, total, {id: student.machine_marks.get(id) for id in points})


def migrate(out: Path, assignment: Assignment) -> Record | None:
    """It changes no file. The gradebook's edits are then taken as in any run, against the rows that 0.1.0 wrote."""
    release = _Release(out, assignment)
    if (sheet := release.sheet()) is None:
        return None
    record = Record(sheet, students=[release.student(*row) for row in release.listed()])
    stated = [work.carried.points for student in record.students for work in student.works if work.carried]
    todays = {id: exercise["points"] for id, exercise in assignment.sheet().exercises.items()}
    record.points = next(filter(None, stated), todays)
    record.shown = {student.name: _row(student, record.points) for student in record.students}
    record.written = {name: [digest] for name, digest in release.written.items() if isinstance(digest, str)}
    return record


def remarks_on(out: Path, record: Record) -> list[str]:
    return [
        f"Took over {len(record.students)} students from dsplab 0.1.0.",
        *(
            f"{path.name} has edits that dsplab 0.1.0 set aside. For them to count, type them into {gradebook.NAME}."
            for path in sorted(out.glob("gradebook (edited *).csv"))
        ),
    ]
