"""`live`, and the collecting of its calls inside an explorer."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any, NamedTuple

from numpy.typing import ArrayLike

from dsplab._core import validate
from dsplab._core.filter_forms import parse_filter, sample_rate
from dsplab._core.types import FilterLike
from dsplab.audio._live.stages import stages_of

RATES = (1000, 96_000)
_USUAL_RATE = 48_000


class Request(NamedTuple):
    """If there is a `refusal`, there are no stages, and nothing comes out."""

    stages: list[dict[str, Any]]
    fs: float
    up_to: float
    recording: tuple[Any, float] | None
    refusal: str = ""


_collected: ContextVar[list[Request] | None] = ContextVar("collected_live", default=None)


@contextmanager
def collecting() -> Iterator[list[Request]]:
    """Gather what `live` is given instead of showing it."""
    requests: list[Request] = []
    token = _collected.set(requests)
    try:
        yield requests
    finally:
        _collected.reset(token)


def _recording(recording: Any, fs: float) -> tuple[Any, float] | None:
    if recording is None:
        return None
    has_rate = isinstance(recording, tuple) and len(recording) == 2 and hasattr(recording[0], "__len__")
    x, rate = recording if has_rate else (recording, fs)
    return validate.long_samples(x, "recording"), validate.positive(rate, "the recording's rate")


def live(
    filter: FilterLike,
    fs: float | None = None,
    *,
    recording: ArrayLike | tuple[ArrayLike, float] | None = None,
    up_to: float | None = None,
) -> None:
    """Run the microphone, or a looped recording, through a filter, with a spectrogram of before and after.

    Inside an explorer, each move fades to the new filter. The speaker is off until it is asked for, and its level is
    limited. The sound stays in the browser. An unstable filter is refused.

    Parameters
    ----------
    filter : filter
        A digital filter, in any form.
    fs : float, optional
        The sample rate that it was designed for, from 1,000 to 96,000 Hz. The sound is converted to it. By default it
        is that of a `dlti`, or else 48,000 Hz, and the panel says so.
    recording : array_like or (array_like, float), optional
        The samples to loop, at the rate `fs`, or `(x, rate)`. Its first minute is used. By default it is speech.
    up_to : float, optional
        The highest frequency of the spectrogram, in Hz. By default it is fs/2.

    Examples
    --------
    >>> from scipy import signal
    >>> live(signal.iirnotch(1500, 4, fs=16000), 16000)
    <Live sound at 16000 Hz>
    """
    parsed = parse_filter(filter, analog=False)
    fs = sample_rate(parsed, fs) or _USUAL_RATE
    if not RATES[0] <= fs <= RATES[1]:
        raise ValueError(f"fs must be from {RATES[0]:,} to {RATES[1]:,} Hz for live sound, not {fs:g}")
    top = fs / 2 if up_to is None else min(fs / 2, validate.positive(up_to, "up_to"))
    refusal = "" if parsed.is_stable() else f"the filter is not run, since it is unstable: {parsed.instability()}"
    request = Request([] if refusal else stages_of(parsed, fs), fs, top, _recording(recording, fs), refusal)
    if (collected := _collected.get()) is not None:
        if collected:
            raise ValueError("an explorer has one live sound; call audio.live once")
        collected.append(request)
    elif refusal:
        raise ValueError(refusal)
    else:
        from dsplab.audio._live.panel import show

        show(request)
