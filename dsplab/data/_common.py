"""What the readers share: the limits, and choosing a channel."""

import numbers
import re
from collections.abc import Sequence
from typing import TypeAlias

from dsplab._core.types import Reals

MOST_BYTES = 2 * 10**9
MOST_SAMPLES = 250_000_000  # in one channel: 94 minutes of CD audio, and 2 GB as floats

Channel: TypeAlias = int | str | None
Signal: TypeAlias = tuple[Reals, float | None]  # the samples, and their rate in Hz if the file states it


def check_length(count: int) -> None:
    if count > MOST_SAMPLES:
        raise ValueError(f"it has {count:,} samples, and the limit is {MOST_SAMPLES:,}; cut it into parts")


class UnchosenChannel(ValueError):
    def __init__(self, message: str, names: Sequence[str] = ()) -> None:
        super().__init__(message)
        self.names = names


def choose(names: Sequence[str], channel: Channel, noun: str = "channels") -> int:
    """The index that `channel` means: a number from 0, whole words of a name, or None where there is only one."""
    listed = ", ".join(f"{k}: {name[:40]!r}" if name else str(k) for k, name in enumerate(names[:40]))
    if channel is None:
        if len(names) == 1:
            return 0
        raise ValueError(f"it has {len(names)} {noun} ({listed}); choose one with channel=, by number or name")
    if isinstance(channel, str):
        wanted = channel.strip().casefold()
        words = re.compile(rf"(?<![^\W_]){re.escape(wanted)}(?![^\W_])")  # CH1 is not CH10, nor is lead I lead II
        if names.count(channel) == 1:  # T is not t
            return names.index(channel)
        for fits in (wanted.__eq__, words.search):
            if len(matches := [k for k, name in enumerate(names) if fits(name.casefold())]) == 1:
                return matches[0]
    elif isinstance(channel, numbers.Integral) and not isinstance(channel, bool) and 0 <= int(channel) < len(names):
        return int(channel)
    raise UnchosenChannel(f"channel={channel!r} does not pick one of its {noun} ({listed})", names)
