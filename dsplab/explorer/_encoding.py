"""The two forms in which a frame travels to the browser."""

import struct
import zlib
from typing import Any

import numpy as np
from numpy.typing import NDArray

_MOST_RUNS = 100_000

_deflate: Any
try:
    from isal import isal_zlib as _deflate
except ImportError:
    _deflate = zlib


def _chunk(kind: bytes, data: bytes) -> bytes:
    return struct.pack(">I", len(data)) + kind + data + struct.pack(">I", _deflate.crc32(kind + data))


def encode_png(rgba: NDArray[np.uint8]) -> bytes:
    """Pillow spends several times as long choosing filters and compressing."""
    height, width, _ = rgba.shape
    rows = np.empty((height, 1 + 4 * width), np.uint8)
    rows[:, 0] = 0  # each row starts with its filter: none
    rows[:, 1:] = rgba.reshape(height, -1)
    header = struct.pack(">IIBBBBB", width, height, 8, 6, 0, 0, 0)
    chunks = _chunk(b"IHDR", header), _chunk(b"IDAT", _deflate.compress(rows, 1)), _chunk(b"IEND", b"")
    return b"\x89PNG\r\n\x1a\n" + b"".join(chunks)


def encode_runs(rgba: NDArray[np.uint8]) -> bytes | None:
    """The picture as runs of one color, or None if that would be large or the picture is not opaque.

    A browser decodes a PNG on another thread and shows it a frame or so later, whereas it can paint these
    at once. After "RUNS", the width and the height, each run is red, green, blue and its length less 1.
    """
    height, width, _ = rgba.shape
    pixels = rgba.reshape(-1).view("<u4")
    starts_a_run = np.empty(len(pixels), bool)
    np.not_equal(pixels[1:], pixels[:-1], out=starts_a_run[1:])
    starts_a_run[::256] = True
    starts = np.flatnonzero(starts_a_run)
    if len(starts) > _MOST_RUNS:
        return None
    runs = pixels[starts].view(np.uint8).reshape(-1, 4)
    if runs[:, 3].min() < 255:
        return None
    runs[:, 3] = np.diff(starts, append=len(pixels)) - 1
    return b"RUNS" + struct.pack("<II", width, height) + runs.tobytes()
