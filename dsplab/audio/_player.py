"""A sound player that keeps relative loudness and takes any sample rate."""

import base64
import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any, NamedTuple

from IPython.display import display
from numpy.typing import ArrayLike

from dsplab._core.html import render
from dsplab._core.validate import positive
from dsplab.audio._wav import encode_together

Samples = ArrayLike | Callable[[], ArrayLike]


class Clip(NamedTuple):
    label: str
    x: Samples
    fs: float


_collected: ContextVar[list[Clip] | None] = ContextVar("collected", default=None)


def play(
    x: Samples | Mapping[str, Samples | tuple[Samples, float]], fs: float | None = None, *, label: str = ""
) -> None:
    """Show a player for a sound, or one for each entry of a dict. Inside an explorer each becomes a button.

    Quiet sounds stay quiet. If a clip would pass full scale, all clips of the call are turned down alike, and a note
    says by how much.

    Parameters
    ----------
    x : array_like, callable or dict
        The samples x[n], where 1 is full scale and 0.2 a comfortable tone. Shape `(samples, 2)` is stereo. In a dict
        `{label: x}`, an entry may be `(x, fs)` to have a rate of its own. Inside an explorer, a function of no
        arguments that gives the samples runs only while somebody listens.
    fs : float, optional
        The sample rate, in Hz, from 1 Hz to 10 MHz. It is needed unless every entry has its own.
    label : str
        The name beside the player, where `x` is one sound.

    Examples
    --------
    >>> import numpy as np
    >>> tone = 0.2 * np.sin(2 * np.pi * 440 * np.arange(8000) / 8000)
    >>> play({"A": tone, "20 dB down": tone / 10, "an octave lower": (tone, 4000)}, 8000)
    <3 sounds: A, 20 dB down, an octave lower>
    """
    entries: Mapping[str, Any] = x if isinstance(x, Mapping) else {label: x}
    if not entries:
        raise ValueError("there is nothing to play: the dict of clips is empty")
    clips = [_as_clip(str(name), entry, fs) for name, entry in entries.items()]
    collected = _collected.get()
    if collected is None:
        display(Players(clips))
    else:
        collected.extend(clips)


def _as_clip(label: str, entry: Any, fs: float | None) -> Clip:
    if isinstance(entry, tuple) and len(entry) == 2 and (callable(entry[0]) or hasattr(entry[0], "__len__")):
        entry, fs = entry
    if fs is None:
        raise TypeError("play needs the sample rate in Hz, as in play(x, 8000)")
    return Clip(label, entry, positive(fs, "fs"))


@contextmanager
def collecting() -> Iterator[list[Clip]]:
    """Gather what `play` is given instead of showing it."""
    clips: list[Clip] = []
    token = _collected.set(clips)
    try:
        yield clips
    finally:
        _collected.reset(token)


def encode(clips: Sequence[Clip]) -> tuple[list[bytes], str]:
    """The clips as WAV files, and a note if they had to be turned down."""
    files, gain = encode_together([(clip.x() if callable(clip.x) else clip.x, clip.fs) for clip in clips])
    note = "" if gain == 1 else f"Past full scale: turned down by {-20 * math.log10(gain):.1f} dB."
    return files, note


class Players:
    def __init__(self, clips: Sequence[Clip]) -> None:
        self._labels = [clip.label for clip in clips]
        self._files, self._note = encode(clips)

    def __repr__(self) -> str:
        count = len(self._labels)
        noun = "sound" if count == 1 else "sounds"
        return f"<{count} {noun}: {', '.join(name or 'unnamed' for name in self._labels)}>"

    def _repr_html_(self) -> str:
        encoded = [base64.b64encode(file).decode() for file in self._files]
        return str(render("audio/players.html", clips=zip(self._labels, encoded, strict=True), note=self._note))
