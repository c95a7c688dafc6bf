"""One run of `dsplab totals`. It derives everything afresh from its sources, and changes none of them."""

import statistics
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from dsplab._commands.grading.doubts import option
from dsplab._commands.grading.names import letters, plain
from dsplab._commands.grading.record import RECORD
from dsplab._commands.grading.roster import Roster
from dsplab._commands.grading.spreadsheet import read_bytes
from dsplab._commands.outputs import write_outputs
from dsplab._commands.totals import paper_marks, scheme, tables
from dsplab._commands.totals.members import Members
from dsplab._commands.totals.pieces import Entry, Piece, from_folder
from dsplab._commands.totals.standing import Term, term_of
from dsplab._core.errors import InputError

_MANIFEST = ".dsplab-totals.json"
_MOST_NAMED = 12
_GRADED_FILES = ("gradebook.csv", "upload.csv", "details.csv")
_CANVAS_TEST_STUDENT = ("studenttest", "teststudent")  # whom Student View adds to every export


@dataclass(frozen=True)
class Request:
    sources: Sequence[Path]
    out: Path
    weights: Sequence[str] = ()
    drop_lowest: Sequence[str] = ()
    excuses: Sequence[str] = ()
    out_of: Sequence[str] = ()
    matches: Sequence[str] = ()
    left_out: Sequence[str] = ()
    roster: Path | None = None
    assignment: str = ""
    scale: str = ""
    force: bool = False


def _pieces(request: Request) -> list[Piece]:
    maxima = dict(scheme.amount(text, "--out-of", "midterm=40") for text in request.out_of)
    by_letters = {letters(name): maximum for name, maximum in maxima.items()}
    pieces = []
    for path in request.sources:
        if path.name in _GRADED_FILES and (path.parent / RECORD).exists():
            raise InputError(f"{path} is part of a graded folder; name the folder itself, {path.parent}")
        pieces += paper_marks.from_csv(path, by_letters) if path.is_file() else [from_folder(path)]
    names = [letters(piece.name) for piece in pieces]
    if twice := [piece.name for piece in pieces if names.count(letters(piece.name)) > 1]:
        raise InputError(f"{twice[0]} is there twice. One folder or column holds all the marks for a piece of work")
    for name in maxima:
        scheme.named(name, [piece for piece in pieces if piece.is_on_paper] or pieces, "--out-of")
    return pieces


def _members(request: Request, pieces: Sequence[Piece], roster: Roster | None) -> Members:
    matches = dict(scheme.pair(text, "--match", '"Jon Smith=js123"') for text in request.matches)
    entered = {plain(entry.name) for piece in pieces for entry in piece.entries}
    if unknown := [name for name in matches if plain(name) not in entered]:
        raise InputError(f"--match has {unknown[0][:80]!r}, and no mark stands under that name")
    members = Members(roster, {plain(name): wanted for name, wanted in matches.items()})
    members.take(pieces)
    for text in request.excuses:
        name, work = scheme.pair(text, "--excuse", '"Ann Lee=hw2"')
        for member in members.all if plain(name) == "all" else [members.called(name, "--excuse")]:
            member.excused.update(scheme.named(work, pieces, "--excuse"))
    for name in request.left_out:
        strays = [stray for stray in members.strays if plain(stray[1].name) != plain(name)]
        if strays == members.strays:
            leaving = members.called(name, "--without")
            members.all = [member for member in members.all if member is not leaving]
        members.strays = strays
    members.all = [each for each in members.all if each.entries or letters(each.name) not in _CANVAS_TEST_STUDENT]
    return members


def _some(names: Sequence[str]) -> str:
    more = f", and {len(names) - _MOST_NAMED} more" if len(names) > _MOST_NAMED else ""
    return "; ".join(names[:_MOST_NAMED]) + more


def _stray(piece: Piece, entry: Entry) -> str:
    advice = f"Add {option('--match', f'{entry.name}=ID')}, or {option('--without', entry.name)}."
    if piece.is_on_paper and [plain(each.name) for each in piece.entries].count(plain(entry.name)) > 1:
        advice = "Several rows have that name, so give each its id from gradebook.csv, in a column id."
    return f"{piece.name} has a mark for {entry.name}, which fits nobody in the class, or more than one. {advice}"


def _doubts(members: Members, terms: Sequence[Term]) -> list[str]:
    lines = [_stray(piece, entry) for piece, entry in members.strays]
    return lines + [f"No total for {members.label(term.member)}. {' '.join(term.held)}" for term in terms if term.held]


def _findings(members: Members, terms: Sequence[Term], pieces: Sequence[Piece]) -> list[str]:
    totals = [term.total for term in terms if term.total is not None]
    median = f" The median is {statistics.median(totals):.1f}%." if totals else ""
    lines = [f"{len(totals)} of {len(terms)} students have a total.{median}"]
    for piece in pieces:
        if missing := [members.label(term.member) for term in terms if piece in term.missing]:
            lines.append(f"{piece.name} is missing, and counts as 0, for: {_some(missing)}")
        if excused := [members.label(term.member) for term in terms if piece in term.excused]:
            lines.append(f"{piece.name} is excused for: {_some(excused)}")
    for result in tables.class_lessons(terms)[:3]:
        lines.append(f"Among the weakest lessons, at {result.mean:.0f}%: {result.title} (weak for {result.weak})")
    return lines


def totals(request: Request) -> list[str]:
    """Write the term's files, and return what to tell the instructor."""
    if (request.out / RECORD).exists() or any(path.resolve() == request.out.resolve() for path in request.sources):
        raise InputError(f"{request.out} holds the marks for one sheet; give --out a folder of its own")
    if (request.assignment or request.scale) and not request.roster:
        raise InputError("--assignment and --scale say how to fill an export; give that with --roster")
    pieces = _pieces(request)
    groups = scheme.groups_of(pieces, request.weights, request.drop_lowest)
    export = request.roster and Roster(read_bytes(request.roster), request.roster.name, request.assignment)
    roster = export or next((piece.roster for piece in reversed(pieces) if piece.roster), None)
    members = _members(request, pieces, roster)
    with_strays = {piece for piece, _ in members.strays}
    terms = [term_of(member, groups, with_strays) for member in sorted(members.all, key=lambda each: plain(each.name))]

    lines, doubts = scheme.described(groups, bool(request.weights)), _doubts(members, terms)
    files = {
        "gradebook.csv": tables.gradebook(terms, pieces),
        "lessons.csv": tables.lessons(terms),
        "summary.html": tables.summary(terms, pieces, lines, doubts),
    }
    lines += _findings(members, terms, pieces)
    if export:
        upload = tables.upload(terms, export, request.assignment, request.scale)
        files["upload.csv"] = upload.content()
        lines.append(f"upload.csv has the totals under {upload.heading}. Those without one are left as they were.")
    else:
        lines.append("For an upload, give a fresh export from your site with --roster.")
    advice = "Marks are changed in their graded folder or paper CSV, since totals are made afresh from those. "
    write_outputs(request.out / _MANIFEST, files, force=request.force, advice=advice)
    return [*lines, *doubts, f"Wrote {', '.join(files)} to {request.out}."]
