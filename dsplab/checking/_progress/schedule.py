"""When a problem comes back: soon after a wrong answer, and later after each right one."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from dsplab.checking._progress.journal import Event
from dsplab.checking._verdict import Status

_MINUTE, _DAY = 60, 86_400
DAYS_AFTER_RIGHT = (1, 3, 7, 21, 60)  # for one right answer in a row, for two, and so on
_TURNS_BETWEEN, _PAUSE = 2, 10 * _MINUTE  # either is enough before a problem may come again


@dataclass
class Standing:
    """How one problem has gone."""

    right_in_a_row: int | None = None  # None until it is answered
    answered_at: float = 0
    seen_at: float = 0
    seen_in_turn: int = -_TURNS_BETWEEN - 1

    @property
    def was_wrong(self) -> bool:
        return self.right_in_a_row == 0

    @property
    def due_at(self) -> float:
        if not self.right_in_a_row:
            return self.answered_at
        return self.answered_at + _DAY * DAYS_AFTER_RIGHT[min(self.right_in_a_row, len(DAYS_AFTER_RIGHT)) - 1]

    def is_due(self, now: float) -> bool:
        return self.right_in_a_row is not None and self.due_at <= now


class Schedule:
    """Made from the events so far, oldest first."""

    def __init__(self, events: Iterable[Event]) -> None:
        self.standings: dict[str, Standing] = {}
        self._turn = 0
        on_sheet: dict[str, str] = {}
        for event in events:
            if event.action == "retry" or (event.action == "check" and not self._is_news(event, on_sheet)):
                continue
            standing = self.standings.setdefault(event.problem, Standing())
            if event.action != "check":
                self._turn += 1
                standing.seen_at, standing.seen_in_turn = event.time, self._turn
            if event.action == "skip":
                continue
            if event.status != Status.RIGHT:
                standing.right_in_a_row, standing.answered_at = 0, event.time
            elif not standing.right_in_a_row or standing.is_due(event.time):  # cramming earns no longer wait
                standing.right_in_a_row, standing.answered_at = (standing.right_in_a_row or 0) + 1, event.time

    @staticmethod
    def _is_news(event: Event, on_sheet: dict[str, str]) -> bool:
        """Running a sheet again says nothing new of the student."""
        if event.status not in (Status.RIGHT, Status.PARTLY_RIGHT, Status.WRONG):
            return False
        before, on_sheet[event.problem] = on_sheet.get(event.problem), event.status
        return before != event.status

    def lessons_begun(self) -> list[str]:
        answered = (name for name, standing in self.standings.items() if standing.right_in_a_row is not None)
        return sorted({name.partition("/")[0] for name in answered})

    def due(self, now: float) -> list[str]:
        return [name for name, standing in self.standings.items() if standing.is_due(now)]

    def choose(self, names: Sequence[str], now: float, last: str = "") -> str:
        """What was wrong, then what is due, then what is new, in the order of `names`; and then the longest unseen."""

        def urgency(name: str) -> tuple[int, float]:
            standing = self.standings.get(name, Standing())
            is_rested = self._turn - standing.seen_in_turn >= _TURNS_BETWEEN or now - standing.seen_at >= _PAUSE
            if name == last:
                return 5, 0
            if is_rested and standing.is_due(now):
                return (0 if standing.was_wrong else 1), standing.due_at
            if standing.right_in_a_row is None and now - standing.seen_at >= _DAY:
                return 2, 0
            return (3 if is_rested else 4), standing.seen_in_turn

        return min(names, key=urgency)
