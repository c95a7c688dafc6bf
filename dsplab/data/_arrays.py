"""NumPy and MATLAB files. Nothing is unpickled."""

import math
import zipfile
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from scipy import io

from dsplab._core.types import Array, Reals
from dsplab.data._common import MOST_BYTES, Channel, Signal, check_length
from dsplab.data._numbering import Entry, choose_signal
from dsplab.data._times import check_count, counts_rows, is_ordered, rises_evenly, unitless_rate

_RATE_NAMES = {"fs", "sr", "rate", "srate", "samplerate", "sample_rate", "samplingrate", "sampling_rate", "sfreq"}
_PLAIN_TIME_NAMES = {"t", "time", "times"}
_TIME_NAMES = {*_PLAIN_TIME_NAMES, "tt", "tm", "time_s", "timestamps", "seconds"}
_COUNTER_NAMES = {"n", "k", "index", "counter"}
_EARLY = 100_000  # samples, by which a column is known
_MOST_COLUMNS = 1024


@contextmanager
def _reading(kind: str) -> Iterator[None]:
    try:
        yield
    except Exception as error:  # the libraries raise a dozen kinds for a damaged file
        raise ValueError(f"it is cut off, damaged, or not a {kind} file of plain numbers ({error})") from None


class _Column(NamedTuple):
    name: str
    values: Array
    leads_a_matrix: bool


def _columns(name: str, array: Array) -> list[_Column]:
    """Time runs along the longer side."""
    array = np.atleast_1d(array.squeeze())
    if array.ndim == 1:
        return [_Column(name, array, False)]
    if array.ndim > 2 or min(array.shape) > _MOST_COLUMNS:
        raise ValueError(f"{name or 'the array'} has shape {array.shape}, and a signal has one or a few columns")
    rows = array if len(array) < len(array.T) else array.T
    return [_Column(f"{name}[{k}]", row, k == 0) for k, row in enumerate(rows)]


def _early(column: _Column) -> Reals:
    return np.array(column.values[:_EARLY].real, float)


def _is_counter(column: _Column) -> bool:
    return (column.leads_a_matrix or column.name.lower() in _COUNTER_NAMES) and counts_rows(_early(column))


def _is_time(column: _Column, known_rate: float | None) -> bool:
    values = _early(column)
    if column.name == "T":  # as often a temperature
        starts_at_zero = rises_evenly(values) and values[0] <= 1.5 * (values[1] - values[0])
        fits_the_rate = rises_evenly(values) and known_rate and abs(np.diff(values).mean() * known_rate - 1) < 0.01
        return bool(starts_at_zero or fits_the_rate)
    if column.name.lower() in _TIME_NAMES:
        return is_ordered(values)
    return column.leads_a_matrix and rises_evenly(values)


def _signal(variables: Mapping[str, Any], channel: Channel, fs: float | None) -> Signal:
    arrays = {
        name: array
        for name, array in variables.items()
        if isinstance(array, np.ndarray) and array.dtype.kind in "biufc"
    }
    rates = {
        float(array.real.item()) for name, array in arrays.items() if name.lower() in _RATE_NAMES and array.size == 1
    }
    rate = rates.pop() if len(rates) == 1 else None
    columns = [
        column for name, array in arrays.items() if array.size > 1 or not name for column in _columns(name, array)
    ]
    times, counters, entries = [], [], []
    for column in columns:
        is_signal = False
        if len(columns) > 1 and _is_counter(column):
            counters.append(column)
        elif _is_time(column, rate or fs):
            times.append(column)
        else:
            is_signal = True
        entries.append(Entry(column.name, is_signal, had_number=column.name.lower() not in _PLAIN_TIME_NAMES))
    if not any(entry.is_signal for entry in entries):
        raise ValueError("it holds no array of numbers; save the signal as a plain variable, not in a struct or a cell")

    has_rate = bool(rate or fs) or not all(entry.had_number for entry in entries)
    x = columns[choose_signal(entries, channel, "channels", has_rate)].values
    check_length(len(x))
    if np.iscomplexobj(x):
        raise ValueError("the samples are complex; save the real part, or read the file with NumPy or SciPy")

    def beside_x(group: list[_Column]) -> Reals | None:
        return next((np.array(column.values.real, float) for column in group if len(column.values) == len(x)), None)

    if (seconds := beside_x(times)) is not None:
        rate = unitless_rate(seconds, rate, fs, "sample {}".format, "Save the rate beside them as a variable fs")
    elif (counts := beside_x(counters)) is not None:
        check_count(counts, "sample {}".format)
    return np.array(x, float), rate


def read_numpy(path: Path, channel: Channel, fs: float | None) -> Signal:
    with _reading("NumPy"), path.open("rb") as file:
        is_archive = file.read(2) == b"PK"
        size = sum(member.file_size for member in zipfile.ZipFile(file).infolist()) if is_archive else 0
    if size > MOST_BYTES:
        raise ValueError(f"it unpacks to {size:,} bytes, and the limit is {MOST_BYTES:,}; cut it into parts")
    with _reading("NumPy"), path.open("rb") as file:
        variables = dict(np.load(file)) if is_archive else {"": np.load(path, mmap_mode="r")}
    return _signal(variables, channel, fs)


def read_matlab(path: Path, channel: Channel, fs: float | None) -> Signal:
    with path.open("rb") as file:
        if file.read(10) == b"MATLAB 7.3":
            raise ValueError("version 7.3 files cannot be read; in MATLAB, save it again with the option '-v7'")
    with _reading("MATLAB"):
        sizes = [math.prod(shape) for _, shape, _ in io.whosmat(path)]
    check_length(sum(sizes))
    with _reading("MATLAB"):
        variables = {name: value for name, value in io.loadmat(path).items() if not name.startswith("__")}
    return _signal(variables, channel, fs)
