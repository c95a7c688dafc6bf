"""Which column a `channel` means, in a table that has times or counts beside its signals."""

import numbers
import warnings
from collections.abc import Sequence
from typing import NamedTuple

from dsplab.data._common import Channel, choose


class Entry(NamedTuple):
    """A column. `had_number` says that dsplab 0.1.0 counted it as a channel, as users' code may still do."""

    name: str
    is_signal: bool
    had_number: bool


def _describe(entries: Sequence[Entry], place: int) -> str:
    name = entries[place].name
    return repr(name) if name else f"column {place + 1} of {len(entries)}"


def _warn_of_two_counts(entries: Sequence[Entry], channel: int, taken: int, other: int) -> None:
    signals = [place for place, entry in enumerate(entries) if entry.is_signal]
    way_out = "choose it by name" if entries[taken].name else "name the columns in the file, and choose it by name"
    warnings.warn(
        f"channel={channel} gives {_describe(entries, taken)}, since every signal has a number, and times and row "
        f"numbers have none. In dsplab 0.1.0 it gave {_describe(entries, other)}: for that, give "
        f"channel={signals.index(other)}. To be rid of this warning, {way_out}",
        stacklevel=7,
    )


def choose_signal(entries: Sequence[Entry], channel: Channel, noun: str, has_rate: bool) -> int:
    """An index into `entries`. A time or a count has no number, but may be asked for by name.

    `has_rate` says that the rate is known without the doubtful axes, so that the user may have counted them.
    """
    signals = [place for place, entry in enumerate(entries) if entry.is_signal]
    names = [entries[place].name for place in signals]
    every_name = [entry.name for entry in entries]
    if isinstance(channel, str) and channel and channel in every_name and channel not in names:
        return every_name.index(channel)

    if not isinstance(channel, numbers.Integral) or isinstance(channel, bool):
        return signals[choose(names, channel, noun)]

    number = int(channel)
    numbered = [place for place, entry in enumerate(entries) if entry.had_number]
    if signals == [number] == [1] and (entries[0].had_number or not entries[0].name):
        return 1  # the second of [t, x] can be nothing else
    if has_rate and 0 <= number < len(numbered) and (other := numbered[number]) in signals:
        if number >= len(signals):
            return other  # nor can a number past the last signal
        if other != signals[number]:
            _warn_of_two_counts(entries, number, signals[number], other)
    return signals[choose(names, channel, noun)]
