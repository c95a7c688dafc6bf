"""The frequencies that a student types: a mask's edges, and a sample rate."""

import re

import numpy as np

Edges = float | tuple[float, float]

_PREFIXES = {"": 1, "k": 1e3, "K": 1e3, "M": 1e6, "G": 1e9}
_FREQUENCY = r"(\d+\.?\d*(?:[eE][-+]?\d\d?)?|\.\d+) ?([kKMG]?)(?i:hz|sa?/s|sps)?"
_BETWEEN = r"(?:, +| *; *| +to +| +and +| *[-–] *| +)"


def sample_rate(text: str) -> float:
    """As in "44100", "44.1 kHz" or "10 MSa/s"."""
    found = re.fullmatch(_FREQUENCY, text)
    if not found or float(found[1]) == 0:
        raise ValueError(f"write the sample rate as a number above zero, such as 44100 or 44.1 kHz, not {text[:30]!r}")
    return _in_hertz(found[1], found[2])


def _in_hertz(number: str, prefix: str) -> float:
    return float(f"{float(number) * _PREFIXES[prefix]:.15g}")  # or 8.03 kHz would not be a whole number


def _edges(text: str, band: str) -> list[float]:
    """One frequency or two, as in "300", "300 3400" or "0.3k to 3.4 kHz"."""
    found = re.fullmatch(f"{_FREQUENCY}(?:{_BETWEEN}{_FREQUENCY})?", text.strip())
    if not found:
        raise ValueError(f"write the {band}'s edge as one frequency, such as 1500, or as two, such as 300 to 3400")
    values = [_in_hertz(found[k], found[k + 1]) for k in (1, 3) if found[k]]
    if 0 in values:
        raise ValueError(f"0 Hz is not an edge. For a {band} that starts there, write only where it ends")
    if len(values) == 2 and values[0] >= values[1]:
        raise ValueError(f"write the {band}'s lower edge first, and then a higher one, as in 300 to 3400")
    return values


def mask_edges(passband: str, stopband: str) -> tuple[Edges, Edges]:
    passed, stopped = _edges(passband, "passband"), _edges(stopband, "stopband")
    if len(passed) != len(stopped):
        raise ValueError("one box has two edges, and the other has one. Give both one, or both two")
    gaps = np.subtract(passed, stopped)
    if not gaps.all():
        raise ValueError("a passband's edge equals a stopband's. Leave a gap between them, in which the gain can fall")
    if len(passed) == 1:
        return passed[0], stopped[0]
    if gaps[0] * gaps[1] > 0:
        raise ValueError("one pair of edges must lie inside the other, as 300 to 3400 lies inside 200 to 3900")
    return (passed[0], passed[1]), (stopped[0], stopped[1])
