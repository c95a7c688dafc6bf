"""Loading a user's recording, whatever its format."""

import os
from collections.abc import Callable
from pathlib import Path

import numpy as np

from dsplab._core.types import Reals
from dsplab._core.validate import positive
from dsplab.data import _arrays, _audio, _medical
from dsplab.data._common import MOST_BYTES, Channel, Signal
from dsplab.data._text import table

_SAME_RATE = 2e-3
_AUDIO_MARKS = (b"RIFF", b"RIFX", b"RF64", b"riff", b"fLaC", b"OggS", b"ID3", b"FORM", b".snd", b"caff")
_AUDIO_SUFFIXES = (".wav", ".flac", ".ogg", ".opus", ".mp3", ".aif", ".aiff")

Reader = Callable[[Path, Channel, float | None], Signal]


def _reader(path: Path) -> Reader:
    """By content, since names are often wrong."""
    with path.open("rb") as file:
        head = file.read(256)
    if head[4:8] == b"ftyp" or head.startswith((b"\x1aE\xdf\xa3", b"#!AMR", b"\xff\xf1", b"\xff\xf9")):
        raise ValueError(
            "M4A, AAC, MP4, WebM and AMR cannot be read; export it as WAV, FLAC or MP3, with Audacity for one"
        )
    if head.startswith(b"\xd0\xcf\x11\xe0") or path.suffix.lower() in (".xlsx", ".ods", ".numbers"):
        raise ValueError("a spreadsheet cannot be read; save the sheet as CSV")
    if head.startswith((b"\x93NUMPY", b"PK\3\4")):
        return _arrays.read_numpy
    if head.startswith(b"MATLAB") or path.suffix.lower() == ".mat":
        return _arrays.read_matlab
    if path.suffix.lower() == ".edf" or (head.startswith(b"0       ") and head[170:171] == head[178:179] == b"."):
        return _medical.read_edf
    is_mp3 = head[:1] == b"\xff" and head[1:2] >= b"\xe0" and head[1:2] != b"\xfe"  # FF FE opens UTF-16
    return (
        _audio.read if head.startswith(_AUDIO_MARKS) or is_mp3 or path.suffix.lower() in _AUDIO_SUFFIXES else table.read
    )


def _read(path: Path, channel: Channel, fs: float | None) -> Signal:
    if header := _medical.wfdb_header(path):
        return _medical.read_wfdb(header, channel)
    if not path.is_file():
        raise ValueError("that is a folder" if path.is_dir() else f"there is no such file in {path.resolve().parent}")
    if (size := path.stat().st_size) > MOST_BYTES:
        raise ValueError(f"it has {size:,} bytes, and the limit is {MOST_BYTES:,}; cut it into parts")
    if size == 0:
        raise ValueError("the file is empty")
    return _reader(path)(path, channel, fs)


def _checked(x: Reals, stated: float | None, fs: float | None) -> tuple[Reals, float]:
    if not len(x):
        raise ValueError("it holds no samples")
    if not np.isfinite(x).all():
        holes = np.flatnonzero(~np.isfinite(x))
        raise ValueError(
            f"{len(holes):,} samples are missing or infinite, from sample {holes[0]:,}; fill or cut them out"
        )
    if stated is not None and fs is not None and abs(fs / positive(stated, "its sample rate") - 1) > _SAME_RATE:
        raise ValueError(
            f"it was sampled at {stated:.10g} Hz, not {fs:g}. Leave fs out; lesson 19 shows how to resample"
        )
    if fs is None and stated is None:
        raise ValueError("it does not state its sample rate, or not plainly; give it as fs=, in Hz")
    rate = positive(fs or stated, "its sample rate")
    return x, int(rate) if rate.is_integer() else rate


def load(
    path: str | os.PathLike[str], fs: float | None = None, channel: int | str | None = None
) -> tuple[Reals, float]:
    """Read a recording of your own.

    It reads WAV, FLAC, OGG and MP3, which are scaled to ±1 and mixed to mono; CSV and text; NumPy and MATLAB files;
    and, with the extra `medical`, EDF and WFDB in physical units. Whatever is ambiguous raises `ValueError`, with the
    way out.

    Parameters
    ----------
    path : str or Path
        The file. The limits are 2 GB (500 MB of text) and 250 million samples.
    fs : float, optional
        The sample rate f_s in Hz, for a file that does not state it.
    channel : int or str, optional
        A number from 0, or whole words of a name. A column of times or of row numbers does not count. It warns
        if the number meant another signal in dsplab 0.1.0.

    Returns
    -------
    x : ndarray
        The samples x[n], as one-dimensional floats.
    fs : float
        The sample rate in Hz.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "scope.csv")
    ...     _ = path.write_text("Zeit (ms);U (V)\\n0;0,5\\n2;-1,25\\n4;0")
    ...     load(path)
    (array([ 0.5 , -1.25,  0.  ]), 500)
    """
    if not isinstance(path, str | os.PathLike):
        raise TypeError(f"path must be the name of a file, not {type(path).__name__}")
    fs, file = None if fs is None else positive(fs, "fs"), Path(path).expanduser()
    try:
        return _checked(*_read(file, channel, fs), fs)
    except (OSError, ValueError) as error:
        raise ValueError(f"cannot load {file.name}: {error}") from None
