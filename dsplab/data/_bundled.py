"""Access to the files in `recordings/`."""

from pathlib import Path

import numpy as np
import soundfile
from numpy.typing import NDArray

_FOLDER = Path(__file__).parent / "recordings"
_ECG_STEPS_PER_MV = 200


def recording(name: str) -> tuple[NDArray[np.float64], int]:
    """A bundled recording as `(x, fs)`: mono samples within ±1, and the sample rate in Hz.

    The names are "bell", "guitar" and "speech", and "ecg", which is in mV instead, in steps of 0.005 mV.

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
    """Who made each bundled recording, and under what license, as Markdown.

    >>> "Carnegie Mellon" in credits()
    True
    """
    return (_FOLDER / "CREDITS.md").read_text(encoding="utf-8")
