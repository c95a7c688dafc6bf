"""Sorts the files of one run by whose they are: from their paths, and where those leave a choice, the ids typed."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import PurePosixPath

from dsplab._commands.grading import names
from dsplab._commands.grading.job import Result
from dsplab._commands.grading.record import Record, Work
from dsplab._commands.grading.roster import Roster
from dsplab._commands.grading.site_names import SiteName, site_name

Parts = tuple[str, ...]


@dataclass
class Arrival:
    work: Work
    time: float
    result: Result

    @property
    def typed(self) -> str:
        return self.result["typed"] or ""

    @property
    def parts(self) -> Parts:
        """The folders, and the file's name without its ending."""
        path = PurePosixPath(self.work.path)
        return (*path.parts[:-1], names.stem_of(path.name) or path.name)

    @property
    def is_notebook(self) -> bool:
        return ".ipynb" in self.work.name.lower() or not self.work.fault


@dataclass
class HandIn:
    """One student's files. `full_name` tells them from a namesake."""

    label: str
    full_name: str
    site: str = ""
    site_id: str = ""
    arrivals: list[Arrival] = field(default_factory=list)
    has_namesake: bool = False

    @property
    def typed(self) -> set[str]:
        return {arrival.typed for arrival in self.arrivals} - {""}


class _Tree:
    """The plain files. Some part of each one's path is a person's name: this finds which."""

    def __init__(self, arrivals: list[Arrival], sheet: str, is_person: Callable[[str], bool]) -> None:
        self._sheet, self._is_person = sheet, is_person
        self._typed: dict[Parts, set[str]] = defaultdict(set)
        self._children: dict[Parts, set[str]] = defaultdict(set)
        self._parents: dict[str, set[Parts]] = defaultdict(set)
        for arrival in arrivals:
            if not arrival.is_notebook:
                continue
            for depth, part in enumerate(arrival.parts):
                self._parents[self._key(part)].add(arrival.parts[:depth])
                if arrival.result["marks"]:
                    self._children[arrival.parts[:depth]].add(self._key(part))
                if arrival.typed:
                    self._typed[arrival.parts[:depth]].add(arrival.typed)

    def _key(self, part: str) -> str:
        return names.person_key(part, self._sheet)

    def _holds_one_person(self, folder: Parts) -> bool:
        return len(self._children[folder]) <= 1 or len(self._typed[folder]) == 1

    def _could_be_a_home(self, folder: Parts) -> bool:
        return self._holds_one_person(folder) and len(self._typed[folder]) <= 1

    def _is_shared(self, part: str) -> bool:
        """As `dsp` is in `ed/dsp` and `flo/dsp`, and `a` is not in `secA/{a,b}` and `secB/{a,b}`."""
        parents = self._parents[self._key(part)] - {()}
        single = sum(map(self._holds_one_person, parents))
        return single >= 2 and 2 * single > len(parents)

    def owner(self, arrival: Arrival) -> Parts:
        """The path down to the part that names the student. It is empty if none does."""
        paths = [arrival.parts[:depth] for depth in range(len(arrival.parts), 0, -1)]
        own, *folders = paths
        for path in [*filter(self._could_be_a_home, folders), own]:
            part, is_personal = path[-1], names.personal_words(path[-1], self._sheet)
            if arrival.typed and names.letters(arrival.typed) in (names.letters(part), self._key(part)):
                return path
            if is_personal and self._is_person(part) and not self._is_shared(part):
                return path
        for path in paths:
            if names.personal_words(path[-1], self._sheet) and (len(path) == 1 or not self._is_shared(path[-1])):
                return path
        # No part looks like a name, but New and Sheet are surnames, and hw1 and hw2 may be all that tells files apart.
        if folders and len(self._parents[self._key(own[-1])]) > 1 and len(self._children[()]) > 1:
            return folders[-1]
        return () if names.names_the_sheet(own[-1], self._sheet) else own


def _site_names(arrivals: list[Arrival], record: Record, roster: Roster | None) -> list[SiteName | None]:
    known = {student.site_id for student in record.students if student.site == "canvas"}
    found = [site_name(PurePosixPath(each.work.path), record.sheet, roster, known) for each in arrivals]
    # Canvas gives no two files one number, so dsp_2024_1_ann and dsp_2024_1_bob were named by people.
    bearers = defaultdict(set)
    for arrival, name in zip(arrivals, found, strict=True):
        if name and not name.is_certain and name.attachment:
            part = next(part for part in arrival.parts if f"_{name.id}_{name.attachment}_" in part)
            bearers[name].add(names.person_key(part, record.sheet))
    return [None if name and len(bearers[name]) > 1 else name for name in found]


def _from_site(named: list[tuple[Arrival, SiteName]]) -> list[HandIn]:
    hand_ins: dict[tuple[str, ...], HandIn] = {}
    for arrival, found in named:
        work = arrival.work
        work.late, work.attachment = found.late, found.attachment
        work.order = [found.attachment, *names.version_of(work.name)]  # its time is that of the download
        # On Moodle a group and a participant may have the same number.
        key = (found.site, found.id, found.name if found.site == "moodle" else "")
        hand_in = HandIn(found.name, f"{found.name} ({found.id})", found.site, found.id)
        hand_ins.setdefault(key, hand_in).arrivals.append(arrival)
    return list(hand_ins.values())


def _is_imported(arrival: Arrival, arrivals: list[Arrival]) -> bool:
    """A module that some notebook asks for is no student."""
    missing = f"No module named '{arrival.parts[-1]}'"
    return arrival.work.name.endswith(".py") and any(missing in other.result["review"] for other in arrivals)


def _owner_paths(arrivals: list[Arrival], tree: _Tree) -> list[tuple[Arrival, Parts]]:
    owned = [(arrival, tree.owner(arrival)) for arrival in arrivals if not _is_imported(arrival, arrivals)]
    homes: dict[Parts, set[str]] = defaultdict(set)
    for arrival, path in owned:
        if arrival.is_notebook and 0 < len(path) < len(arrival.parts):
            homes[path].add(arrival.typed)
    # Whatever else lies in a student's own folder is theirs too, unless another id is typed in it.
    for k, (arrival, path) in enumerate(owned):
        for depth in range(len(path) - 1, 0, -1):
            home = path[:depth]
            is_theirs = home in homes and (arrival.typed in homes[home] or not arrival.result["marks"])
            if is_theirs and (path not in homes or not arrival.is_notebook):
                owned[k] = arrival, home
                break
    return owned


def _plain(arrivals: list[Arrival], record: Record, roster: Roster | None) -> list[HandIn]:
    known = {names.person_key(student.label, record.sheet) for student in record.students if student.counted}

    def is_person(part: str) -> bool:
        key = names.person_key(part, record.sheet)
        return key in known or bool(roster and not key.isdigit() and roster.called(key))

    hand_ins: dict[tuple[Parts, str], HandIn] = {}
    owned = _owner_paths(arrivals, _Tree(arrivals, record.sheet, is_person))
    for arrival, path in sorted(owned, key=lambda each: len("".join(each[1]))):  # the shortest name is the label
        arrival.work.order = [arrival.time, *names.version_of(arrival.work.name)]
        if path:
            folder, label = path[:-1], names.without_copy_mark(path[-1])
            key = names.person_key(label, record.sheet)
            # Uploads are numbered as bob-1, but so are students.
            first = (folder, names.person_key(re.sub(r"[-_ ]\d$", "", label), record.sheet))
            if first in hand_ins and hand_ins[first].typed == {arrival.typed}:
                key = first[1]
        else:
            arrival.work.is_unnamed = True
            folder, label = arrival.parts[:-1], arrival.typed[:60] or arrival.parts[-1]
            key = names.person_key(label, record.sheet) if arrival.typed else arrival.work.path
        hand_ins.setdefault((folder, key), HandIn(label, "/".join([*folder, label]))).arrivals.append(arrival)
    return _joined_across_folders(hand_ins, record.sheet)


def _joined_across_folders(hand_ins: dict[tuple[Parts, str], HandIn], sheet: str) -> list[HandIn]:
    """One name with one id typed is one student, as in `week 1/bob` and `late/bob`.

    Not if each is alone in a folder that could be someone's: `ann/bob` may be a copy of `cy/bob`.
    """
    tenants = Counter(folder for folder, _ in hand_ins)
    joined: list[HandIn] = []
    first: dict[tuple[str, ...], tuple[HandIn, bool]] = {}
    for (folder, key), hand_in in hand_ins.items():
        is_alone = tenants[folder] == 1 and any(names.personal_words(part, sheet) for part in folder[-1:])
        earlier, was_alone = first.setdefault((key, *sorted(hand_in.typed)), (hand_in, is_alone))
        if earlier is hand_in or not hand_in.typed or (is_alone and was_alone):
            joined.append(hand_in)
        else:
            earlier.arrivals += hand_in.arrivals
    return joined


def hand_ins_of(arrivals: list[Arrival], record: Record, roster: Roster | None) -> list[HandIn]:
    found = list(zip(arrivals, _site_names(arrivals, record, roster), strict=True))
    hand_ins = _from_site([(arrival, name) for arrival, name in found if name])
    hand_ins += _plain([arrival for arrival, name in found if not name], record, roster)
    uses = Counter(names.plain(hand_in.label) for hand_in in hand_ins)
    for hand_in in hand_ins:
        hand_in.has_namesake = uses[names.plain(hand_in.label)] > 1
        notebooks = [arrival for arrival in hand_in.arrivals if arrival.is_notebook]
        hand_in.arrivals = sorted(notebooks or hand_in.arrivals, key=lambda each: (each.work.order, each.work.path))
    return hand_ins
