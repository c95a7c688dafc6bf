"""One student's term: their share of each piece, their total, and how they did on each lesson."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field

from dsplab._commands.totals.members import Member
from dsplab._commands.totals.pieces import Piece
from dsplab._commands.totals.scheme import Group

WEAK_PERCENT = 60


@dataclass
class Term:
    """`percents` lacks what is excused or held, and has 0 for what is missing. `total` is a percentage too."""

    member: Member
    percents: dict[Piece, float] = field(default_factory=dict)
    missing: list[Piece] = field(default_factory=list)
    excused: list[Piece] = field(default_factory=list)
    dropped: list[Piece] = field(default_factory=list)
    held: list[str] = field(default_factory=list)
    total: float | None = None
    lessons: dict[str, float] = field(default_factory=dict)

    @property
    def weak_lessons(self) -> list[str]:
        weak = [lesson for lesson, percent in self.lessons.items() if round(percent) < WEAK_PERCENT]
        return sorted(weak, key=self.lessons.__getitem__)


def _enter(term: Term, piece: Piece, has_strays: bool) -> None:
    entries = term.member.entries.get(piece, [])
    if piece in term.member.excused or any(entry.is_excused for entry in entries):
        term.excused.append(piece)
    elif len(entries) > 1:
        term.held.append(f"{piece.name}: it has them twice, as {' and '.join(entry.name for entry in entries)}.")
    elif entries and entries[0].held:
        term.held.append(f"{piece.name}: {entries[0].held}")
    elif entries and entries[0].total is not None:
        term.percents[piece] = 100 * entries[0].total / piece.possible
    elif has_strays and not entries:
        term.held.append(f"{piece.name}: none found, and it has a mark that fits nobody.")
    else:
        term.percents[piece] = 0
        term.missing.append(piece)


def _by_lesson(term: Term) -> dict[str, float]:
    """Of the work that was handed in, before any late penalty, and whether or not it was dropped."""
    earned: dict[str, float] = defaultdict(float)
    possible: dict[str, float] = defaultdict(float)
    for piece in term.percents.keys() - term.missing:
        for question, mark in term.member.entries[piece][0].marks.items():
            if lesson := piece.lessons.get(question):
                earned[lesson] += mark
                possible[lesson] += piece.points[question]
    return {lesson: 100 * earned[lesson] / possible[lesson] for lesson in sorted(possible)}


def term_of(member: Member, groups: Sequence[Group], with_strays: Collection[Piece]) -> Term:
    """Excused work leaves its group before the lowest is dropped. A group that is all excused leaves the total."""
    term, weighted, weight = Term(member), 0.0, 0.0
    for group in groups:
        for piece in group.pieces:
            _enter(term, piece, piece in with_strays)
        rising = sorted((piece for piece in group.pieces if piece in term.percents), key=term.percents.__getitem__)
        dropped = min(group.dropped, max(0, len(rising) - 1))
        term.dropped += rising[:dropped]
        if counted := [term.percents[piece] for piece in rising[dropped:]]:
            weighted += group.weight * sum(counted) / len(counted)
            weight += group.weight
    if not term.held and not weight:
        term.held.append("All their work is excused.")
    if term.held:
        term.dropped = []
    else:
        term.total = weighted / weight
    term.lessons = _by_lesson(term)
    return term
