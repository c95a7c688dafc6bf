"""Who is in the class, and whose each entry is. An entry that fits nobody, or two, is not guessed at."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field

from dsplab._commands.grading.names import letters, personal_words, plain, words
from dsplab._commands.grading.roster import Person, Roster
from dsplab._commands.grading.spreadsheet import whole_number
from dsplab._commands.totals.pieces import Entry, Piece
from dsplab._core.errors import InputError


@dataclass(eq=False)
class Member:
    name: str
    person: Person | None = None
    canvas_id: str = ""
    entries: dict[Piece, list[Entry]] = field(default_factory=dict)
    excused: set[Piece] = field(default_factory=set)

    @property
    def id(self) -> str:
        typed = [entry.typed_id for entries in self.entries.values() for entry in entries if entry.typed_id]
        return self.person.id if self.person else max(typed, key=typed.count, default="")


def _spellings(name: str) -> set[str]:
    """The same for "Lee, Ann", "Ann Lee" and "ann_lee"."""
    return {" ".join(sorted(words(name))), letters(name)} - {""}


def _id_keys(ids: Iterable[str]) -> set[str]:
    return {key for id in ids for key in (plain(id), whole_number(id))} - {""}


class Members:
    """The roster's people. Without a roster, everyone in any graded folder, or failing that on any paper."""

    def __init__(self, roster: Roster | None, matches: Mapping[str, str]) -> None:
        self.all: list[Member] = []
        self.strays: list[tuple[Piece, Entry]] = []
        self._roster, self._matches = roster, matches
        self._by_name: dict[str, set[Member]] = defaultdict(set)
        self._by_id: dict[str, set[Member]] = defaultdict(set)
        self._by_canvas_id: dict[str, Member] = {}
        for person in roster.people if roster else []:
            member = self._add(person.name, person.id if roster and roster.site == "canvas" else "", person)
            for key in _id_keys(person.ids):
                self._by_id[key].add(member)

    def _add(self, name: str, canvas_id: str, person: Person | None = None) -> Member:
        self.all.append(member := Member(name, person, canvas_id))
        last, _, first = name.partition(",")
        for spelling in _spellings(name) | _spellings(f"{first} {last}"):
            self._by_name[spelling].add(member)
        if canvas_id:
            self._by_canvas_id[canvas_id] = member
        return member

    def _named(self, name: str) -> set[Member]:
        return set().union(*(self._by_name.get(spelling, ()) for spelling in _spellings(name)))

    def _with_id(self, ids: Iterable[str]) -> set[Member]:
        return set().union(*(self._by_id.get(key, ()) for key in _id_keys(ids)))

    def label(self, member: Member) -> str:
        """The name, and the id too if a namesake is in the class."""
        return f"{member.name} ({member.id})" if member.id and len(self._named(member.name)) > 1 else member.name

    def called(self, name: str, option: str) -> Member:
        """The one whom an option names, by a name or an id."""
        found = self._with_id([name]) or self._named(name)
        if len(found) != 1:
            problem = "fits more than one student; give an id" if found else "is nobody's name or id in the class"
            raise InputError(f"{option} has {name[:80]!r}, which {problem}")
        return found.pop()

    def _fitting(self, name: str, ids: Iterable[str]) -> set[Member]:
        """Those whom neither the name nor the ids speak against."""
        named, identified = self._named(name) or self._with_id([name]), self._with_id(ids)
        return named & identified if named and identified else named or identified

    def _owners(self, entry: Entry, piece: Piece) -> list[Member]:
        """One, the members of a group, or none."""
        if wanted := self._matches.get(plain(entry.name)):
            return [self.called(each, "--match") for each in ([wanted] if self._named(wanted) else wanted.split(","))]
        if entry.canvas_id in self._by_canvas_id:
            return [self._by_canvas_id[entry.canvas_id]]
        if entry.people and self._roster:
            # Moodle numbers its participants anew in each assignment, so that number says nothing here.
            each = [self._fitting(person.name, person.ids - {person.id}) for person in entry.people]
            return [found.pop() for found in each] if all(len(found) == 1 for found in each) else []
        own_name = entry.name if piece.is_on_paper else " ".join(personal_words(entry.name, piece.name)) or entry.name
        found = self._fitting(own_name, entry.ids)
        if len(found) != 1:  # a typed id may choose among namesakes, or bear out a part of a name
            typists = self._with_id([entry.typed_id])
            found = {each for each in typists if each in found or set(words(own_name)) & set(words(each.name))}
        found = {each for each in found if not (entry.canvas_id and each.canvas_id)}
        return list(found) if len(found) == 1 else []

    def take(self, pieces: Sequence[Piece]) -> None:
        has_folders = not all(piece.is_on_paper for piece in pieces)
        for piece in sorted(pieces, key=lambda each: each.is_on_paper):
            is_open = not self._roster and not (piece.is_on_paper and has_folders)
            # Those whom --match moves come last, when the student that it names is known.
            for entry in sorted(piece.entries, key=lambda each: plain(each.name) in self._matches):
                owners = self._owners(entry, piece)
                if is_open and (not owners or (piece in owners[0].entries and owners[0].name != entry.name)):
                    is_moved = plain(entry.name) in self._matches
                    owners = owners if is_moved else [self._add(entry.name, entry.canvas_id)]
                for member in owners:
                    member.entries.setdefault(piece, []).append(entry)
                    for key in () if self._roster else _id_keys([entry.typed_id, entry.canvas_id, *entry.ids]):
                        self._by_id[key].add(member)
                if not owners and (entry.total is not None or entry.held or entry.is_excused):
                    self.strays.append((piece, entry))
