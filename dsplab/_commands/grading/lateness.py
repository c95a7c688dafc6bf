"""How late work is, and what share of its mark that costs."""

import math
import re
from dataclasses import dataclass

from dsplab._commands.grading.names import words

_SECONDS_IN_A_DAY = 86_400
# Moodle's words for a duration, by the seconds in each, in the languages of its worksheets that are known here.
_UNITS = {
    365 * _SECONDS_IN_A_DAY: "year years jahr jahre an ans annee annees ano anos anno anni jaar jaren ar rok lata",
    _SECONDS_IN_A_DAY: "day days tag tage tagen jour jours dia dias dies giorno giorni dag dagen dagar dage dzien dni",
    3600: "hour hours stunde stunden heure heures hora horas hores ora ore uur uren timme timmar godzina godziny godz",
    60: "min mins minute minutes minuten minuto minutos minuti minuut minut minuter minuts",
    1: "sec secs second seconds sek sekunde sekunden s seconde secondes segundo segundos secondo secondi seconden",
}
_SECONDS_IN = {word: seconds for seconds, spellings in _UNITS.items() for word in spellings.split()}


def days_begun(seconds: float) -> int:
    return max(0, math.ceil(seconds / _SECONDS_IN_A_DAY))


def days_in(duration: str) -> int | None:
    """Of "2 days 1 hour late", 3. None if it has no duration, or one in words that are not known."""
    pairs = re.findall(r"(\d{1,9}) ?(\D*)", " ".join(words(duration)))
    units = [(int(count), _SECONDS_IN.get(rest.partition(" ")[0])) for count, rest in pairs]
    if not units or any(seconds is None for _, seconds in units):
        return None
    return days_begun(sum(count * (seconds or 0) for count, seconds in units))


@dataclass(frozen=True)
class Penalty:
    percent: float = 0
    is_per_day: bool = False

    def percent_off(self, days: int) -> float:
        """For work that is `days` late, which is 0 for work on time."""
        times = days if self.is_per_day else min(days, 1)
        return min(100, self.percent * times)

    def __str__(self) -> str:
        return f"{self.percent:g}% for each day begun" if self.is_per_day else f"{self.percent:g}%"
