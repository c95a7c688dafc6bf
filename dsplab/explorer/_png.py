"""A PNG writer for speed: Pillow spends several times as long choosing filters and compressing."""

import struct
import zlib
from typing import Any

import numpy as np
from numpy.typing import NDArray

_deflate: Any
try:
    from isal import isal_zlib as _deflate
except ImportError:
    _deflate = zlib


def _chunk(kind: bytes, data: bytes) -> bytes:
    return struct.pack(">I", len(data)) + kind + data + struct.pack(">I", _deflate.crc32(kind + data))


def encode_png(rgba: NDArray[np.uint8]) -> bytes:
    height, width, _ = rgba.shape
    rows = np.empty((height, 1 + 4 * width), np.uint8)
    rows[:, 0] = 0  # each row starts with its filter: none
    rows[:, 1:] = rgba.reshape(height, -1)
    header = struct.pack(">IIBBBBB", width, height, 8, 6, 0, 0, 0)
    chunks = _chunk(b"IHDR", header), _chunk(b"IDAT", _deflate.compress(rows, 1)), _chunk(b"IEND", b"")
    return b"\x89PNG\r\n\x1a\n" + b"".join(chunks)
