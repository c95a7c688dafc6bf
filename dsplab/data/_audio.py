"""Sound files. libsndfile reads what is left of a cut-off file without a word, so that is checked here."""

import re
import struct
import warnings
from pathlib import Path
from typing import BinaryIO

import numpy as np
import soundfile
from scipy.io import wavfile

from dsplab.data._common import Channel, Signal, check_length, choose

_BLOCK = 1 << 20
_UNKNOWN_SIZE = 0x7FFF0000  # and above: what programs that write to a pipe put in the header
_LONGEST_OGG_PAGE = 65_307
_CUT_OFF = "the file is cut off; copy or download it again"


def _check_what_follows(rest: bytes) -> None:
    """After the samples come tags or padding, unless the recorder stopped before it could note their true length."""
    if len(rest.strip(b"\0")) > 16 and not re.match(rb"(?s).?\0*(ID3|TAG|APETAG|[\w ]{4})", rest):
        raise ValueError(
            "it holds more sound than its header says, as when a recorder fails; import it into Audacity as raw data"
        )


def _lacks_data(file: BinaryIO, size: int, order: str, mark: bytes) -> bool:
    file.seek(12)
    while len(header := file.read(8)) == 8:
        name, length = struct.unpack(f"{order}4sI", header)
        if name == mark:
            if size - file.tell() < length:
                return length < _UNKNOWN_SIZE
            file.seek(length, 1)
            _check_what_follows(file.read(_BLOCK))
            return False
        file.seek(length + length % 2, 1)
    return True


def _lacks_last_page(file: BinaryIO, size: int) -> bool:
    file.seek(max(0, size - _LONGEST_OGG_PAGE))
    page = b"OggS\0" + file.read().rpartition(b"OggS\0")[2]
    return len(page) < 27 or not page[5] & 4 or len(page) < 27 + page[26] + sum(page[27 : 27 + page[26]])


def _mp3_length(file: BinaryIO) -> int | None:
    """The bytes that an MP3's first frame promises, if it promises any."""
    head, start = file.read(10), 0
    if head.startswith(b"ID3"):
        start = 10 + sum(byte << 7 * k for k, byte in enumerate(head[:5:-1]))
    file.seek(start)
    frame = file.read(64)
    at = max(frame.find(b"Xing"), frame.find(b"Info"))
    return start + int.from_bytes(frame[at + 12 : at + 16], "big") if 0 <= at <= 48 and frame[at + 7] & 3 == 3 else None


def _is_cut_off(path: Path) -> bool:
    size = path.stat().st_size
    with path.open("rb") as file:
        mark = file.read(4)
        if mark in (b"RIFF", b"RIFX", b"FORM"):
            return _lacks_data(file, size, "<" if mark == b"RIFF" else ">", b"SSND" if mark == b"FORM" else b"data")
        if mark == b"RF64":
            return size < 8 + int.from_bytes(file.read(24)[16:], "little")
        file.seek(0)
        return _lacks_last_page(file, size) if mark == b"OggS" else size < (_mp3_length(file) or 0)


def _picked(count: int, channel: Channel) -> slice | list[int]:
    names = ["left", "right"] if count == 2 else [""] * count
    return slice(None) if channel is None else [choose(names, channel)]


def _read_64_bit_integers(path: Path, channel: Channel) -> Signal | None:
    """SciPy writes such a WAV from NumPy's default integers, and libsndfile cannot read it. None for any other file."""
    try:
        with warnings.catch_warnings(action="ignore", category=wavfile.WavFileWarning):
            rate, words = wavfile.read(path, mmap=True)
    except Exception:  # SciPy raises many kinds for a damaged file
        return None
    if words.dtype.kind != "i" or words.dtype.itemsize != 8 or not words.size:
        return None
    check_length(len(words))
    words = words.reshape(len(words), -1)
    if 0 < (peak := max(int(words.max()), -int(words.min()))) <= 2**32:
        kind = "int16" if peak <= 2**15 else "int32"
        raise ValueError(
            f"its samples are 64-bit integers that reach only {peak:,}, so it would be silent at its own full scale. "
            f"Save it again from x.astype(np.{kind}), or from floats within ±1"
        )
    return np.asarray(words[:, _picked(words.shape[1], channel)].mean(axis=1)) / 2.0**63, rate


def read(path: Path, channel: Channel, fs: float | None) -> Signal:
    if _is_cut_off(path):
        raise ValueError(_CUT_OFF)
    try:
        with soundfile.SoundFile(path) as sound:
            check_length(sound.frames)
            chosen = _picked(sound.channels, channel)
            x, filled = np.empty(sound.frames), 0
            while len(block := sound.read(min(_BLOCK, len(x) - filled), always_2d=True)):
                x[filled : filled + len(block)] = block[:, chosen].mean(axis=1)
                filled += len(block)
            if filled < len(x) and sound.format != "MP3":  # whose length may be only an estimate
                raise ValueError(_CUT_OFF)
            return x[:filled], sound.samplerate
    except soundfile.LibsndfileError as error:
        if found := _read_64_bit_integers(path, channel):
            return found
        raise ValueError(
            f"it is damaged, cut off, or not a sound file that can be read ({error.error_string})"
        ) from None
