"""The files that show a term: the gradebook, the lessons, the summary and the upload."""

import statistics
from collections.abc import Sequence
from dataclasses import dataclass

from dsplab._commands.grading.names import letters
from dsplab._commands.grading.roster import Roster
from dsplab._commands.grading.spreadsheet import as_text, for_spreadsheets
from dsplab._commands.grading.upload import Upload
from dsplab._commands.sheets.catalog import topic
from dsplab._commands.totals.pieces import Piece
from dsplab._commands.totals.standing import WEAK_PERCENT, Term
from dsplab._core.html import render

_NEW_COLUMN = "Term total"


@dataclass(frozen=True)
class LessonResult:
    name: str
    title: str
    mean: float
    students: int
    weak: int


def class_lessons(terms: Sequence[Term]) -> list[LessonResult]:
    """The weakest first."""
    results = []
    for lesson in sorted({lesson for term in terms for lesson in term.lessons}):
        percents = [term.lessons[lesson] for term in terms if lesson in term.lessons]
        weak = sum(lesson in term.weak_lessons for term in terms)
        results.append(LessonResult(lesson, topic(lesson), statistics.fmean(percents), len(percents), weak))
    return sorted(results, key=lambda result: result.mean)


def _shown(percent: float | None) -> str:
    return "" if percent is None else f"{round(percent, 2):g}"


def _cell(term: Term, piece: Piece) -> str:
    return "EX" if piece in term.excused else _shown(term.percents.get(piece))


def gradebook(terms: Sequence[Term], pieces: Sequence[Piece]) -> bytes:
    names = [as_text(piece.name) for piece in pieces]
    rows = [["student", "id", "status", "total", "max", *names, "dropped", "missing", "weak lessons", "why held"]]
    for term in terms:
        lists = [[piece.name for piece in each] for each in (term.dropped, term.missing)]
        remarks = [*map("; ".join, [*lists, term.weak_lessons]), " ".join(term.held)]
        who = [as_text(term.member.name), as_text(term.member.id), "needs review" if term.held else "graded"]
        rows.append([*who, _shown(term.total), "100", *(_cell(term, each) for each in pieces), *map(as_text, remarks)])
    return for_spreadsheets(rows)


def lessons(terms: Sequence[Term]) -> bytes:
    results = sorted(class_lessons(terms), key=lambda result: result.name)
    rows = [["student", "id", *(as_text(result.name) for result in results)]]
    for term in terms:
        percents = [_shown(term.lessons.get(result.name)) for result in results]
        rows.append([as_text(term.member.name), as_text(term.member.id), *percents])
    return for_spreadsheets(rows)


def summary(terms: Sequence[Term], pieces: Sequence[Piece], scheme: Sequence[str], doubts: Sequence[str]) -> bytes:
    results = class_lessons(terms)
    values = {"titles": {result.name: result.title for result in results}, "weak_percent": WEAK_PERCENT}
    page = render(
        "totals/summary.html", terms=terms, pieces=pieces, scheme=scheme, doubts=doubts, lessons=results, **values
    )
    return page.encode("utf-8", "replace")


def _column_for(roster: Roster, assignment: str) -> str:
    """Canvas makes a new assignment of a column that it does not know."""
    if assignment or roster.site != "canvas":
        return assignment
    table = roster.table
    if known := [each for each in table.head if letters(each.partition("(")[0]) == letters(_NEW_COLUMN)]:
        return known[0]
    width = len(table.head)
    for row in table.rows[table.top :]:
        if any(row):
            row.extend([""] * (width - len(row)))
            row.insert(width, "100" if "pointspossible" in letters("".join(row[:2])) else "")
    table.head[width] = _NEW_COLUMN
    roster.head.append(_NEW_COLUMN.casefold())
    return _NEW_COLUMN


def upload(terms: Sequence[Term], roster: Roster, assignment: str, scale: str) -> Upload:
    filled = Upload(roster, _column_for(roster, assignment), _NEW_COLUMN, scale)
    for term in terms:
        if term.total is not None and term.member.person and not filled.is_excused(term.member.person):
            filled.enter(term.member.person, filled.mark_for(term.total, 100))
    return filled
