"""Access to the files in `recordings/`."""

from pathlib import Path

import soundfile

from dsplab._core.types import Reals

_FOLDER = Path(__file__).parent / "recordings"
_ECG_STEPS_PER_MV = 200


def recording(name: str) -> tuple[Reals, int]:
    """A recording that comes with the course.

    Parameters
    ----------
    name : str
        "bell", "guitar", "speech" or "ecg".

    Returns
    -------
    x : ndarray
        The samples x[n], in mono and within ±1. The ECG is in mV instead, in steps of 0.005 mV.
    fs : int
        The sample rate f_s in Hz.

    Examples
    --------
    >>> x, fs = recording("guitar")
    >>> fs, len(x) / fs
    (44100, 5.0)
    """
    names = sorted(path.stem for path in _FOLDER.glob("*.flac"))
    if name not in names:
        raise ValueError(f"there is no recording called {name!r}; choose one of {', '.join(names)}")
    x, fs = soundfile.read(_FOLDER / f"{name}.flac", dtype="float64")
    return x * 32768 / _ECG_STEPS_PER_MV if name == "ecg" else x, int(fs)


def credits() -> str:
    """Who made each bundled recording, and under what license.

    Returns
    -------
    str
        The credits, as Markdown.

    Examples
    --------
    >>> "Carnegie Mellon" in credits()
    True
    """
    return (_FOLDER / "CREDITS.md").read_text(encoding="utf-8")
