"""NumPy and MATLAB files. Nothing is unpickled."""

import math
import zipfile
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import io

from dsplab.data._common import MOST_BYTES, Signal, check_length, choose
from dsplab.data._times import unitless_rate

_RATE_NAMES = {"fs", "sr", "rate", "srate", "samplerate", "sample_rate", "samplingrate", "sampling_rate", "sfreq"}
_TIME_NAMES = {"t", "time", "times"}
_MOST_COLUMNS = 1024


@contextmanager
def _reading(kind: str) -> Iterator[None]:
    try:
        yield
    except Exception as error:  # the libraries raise a dozen kinds for a damaged file
        raise ValueError(f"it is cut off, damaged, or not a {kind} file of plain numbers ({error})") from None


def _columns(name: str, array: NDArray[Any]) -> list[tuple[str, NDArray[Any]]]:
    """Time runs along the longer side."""
    array = np.atleast_1d(array.squeeze())
    if array.ndim == 1:
        return [(name, array)]
    if array.ndim > 2 or min(array.shape) > _MOST_COLUMNS:
        raise ValueError(f"{name or 'the array'} has shape {array.shape}, and a signal has one or a few columns")
    return [(name and f"{name}[{k}]", row) for k, row in enumerate(array if len(array) < len(array.T) else array.T)]


def _signal(variables: Mapping[str, Any], channel: Any, fs: float | None) -> Signal:
    arrays = {
        name: array
        for name, array in variables.items()
        if isinstance(array, np.ndarray) and array.dtype.kind in "biufc"
    }
    rates = {
        float(array.real.item()) for name, array in arrays.items() if name.lower() in _RATE_NAMES and array.size == 1
    }
    columns = [
        column for name, array in arrays.items() if array.size > 1 or not name for column in _columns(name, array)
    ]
    times = [column for name, column in columns if name.lower() in _TIME_NAMES]
    columns = [(name, column) for name, column in columns if name.lower() not in _TIME_NAMES]
    if not columns:
        raise ValueError("it holds no array of numbers; save the signal as a plain variable, not in a struct or a cell")
    x = columns[choose([name for name, _ in columns], channel)][1]
    check_length(len(x))
    if np.iscomplexobj(x):
        raise ValueError("the samples are complex; save the real part, or read the file with NumPy or SciPy")
    rate = rates.pop() if len(rates) == 1 else None
    if times and len(times[0]) == len(x):
        rate = unitless_rate(np.array(times[0].real, float), rate, fs, lambda row: f"sample {row}")
    return np.array(x, float), rate


def read_numpy(path: Path, channel: Any, fs: float | None) -> Signal:
    with _reading("NumPy"), path.open("rb") as file:
        is_archive = file.read(2) == b"PK"
        size = sum(member.file_size for member in zipfile.ZipFile(file).infolist()) if is_archive else 0
    if size > MOST_BYTES:
        raise ValueError(f"it unpacks to {size:,} bytes, and the limit is {MOST_BYTES:,}; cut it into parts")
    with _reading("NumPy"), path.open("rb") as file:
        variables = dict(np.load(file)) if is_archive else {"": np.load(path, mmap_mode="r")}
    return _signal(variables, channel, fs)


def read_matlab(path: Path, channel: Any, fs: float | None) -> Signal:
    with path.open("rb") as file:
        if file.read(10) == b"MATLAB 7.3":
            raise ValueError("version 7.3 files cannot be read; in MATLAB, save it again with the option '-v7'")
    with _reading("MATLAB"):
        sizes = [math.prod(shape) for _, shape, _ in io.whosmat(path)]
    check_length(sum(sizes))
    with _reading("MATLAB"):
        variables = {name: value for name, value in io.loadmat(path).items() if not name.startswith("__")}
    return _signal(variables, channel, fs)
