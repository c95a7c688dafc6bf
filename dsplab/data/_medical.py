"""EDF and WFDB, through the libraries of the extra `medical`."""

import importlib
import os
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np

from dsplab._core.types import Integers
from dsplab.data._common import Channel, Signal, check_length, choose

_BEATS = list("NLRBAaJSVrFejnE/fQ?")


def _library(name: str) -> Any:
    try:
        return importlib.import_module(name)
    except ImportError:
        raise ValueError(
            f'this format needs dsplab\'s extra "medical". Run pip install ".[medical]" in dsplab\'s folder, '
            f"or %pip install {name} in a cell"
        ) from None


@contextmanager
def _reading(kind: str) -> Iterator[None]:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("error", UserWarning)  # edfio only warns of a cut-off file
            warnings.filterwarnings("ignore", r".*\s-1 data records")  # EDF's way to say "as many as there are"
            yield
    except FileNotFoundError as error:
        raise ValueError(
            f"the record's file {Path(str(error.filename)).name} is missing; keep its files together"
        ) from None
    except Exception as error:
        raise ValueError(f"it is cut off, damaged, or not {kind} ({str(error)[:200]})") from None


def read_edf(path: Path, channel: Channel, fs: float | None) -> Signal:
    edfio = _library("edfio")
    with _reading("EDF"):
        edf = edfio.read_edf(path, lazy_load_data=True, header_encoding="latin-1")
        is_continuous = edf.reserved != "EDF+D" or edf.is_continuous
    if not is_continuous:
        raise ValueError("the recording has gaps (EDF+D); export one unbroken stretch of it")
    signal = edf.signals[choose(edf.labels, channel)]
    check_length(signal.samples_per_data_record * edf.num_data_records)
    with _reading("EDF"):
        return np.array(signal.data, float), signal.sampling_frequency


def header_lines(header: Path) -> list[list[str]]:
    """The words of the record's line, and then of each signal's or segment's."""
    return [line.split() for line in header.read_text("latin-1").splitlines() if line.strip()[:1] not in ("", "#")]


def _is_named_by_header(path: Path) -> bool:
    header = path.with_suffix(".hea")
    return header.is_file() and any(words[0] == path.name for words in header_lines(header)[1:])


def wfdb_header(path: Path) -> Path | None:
    """A record is named by its header, by its signal file, or by their common stem."""
    if path.name and not path.exists():
        header: Path | None = path.with_name(f"{path.name}.hea")
    elif path.suffix == ".mat":  # PhysioNet's hold raw counts, and their header has the gain
        header = path.with_suffix(".hea") if _is_named_by_header(path) else None
    else:
        header = path.with_suffix(".hea") if path.suffix in (".hea", ".dat") else None
    return header.resolve() if header and header.is_file() else None


def read_wfdb(header: Path, channel: Channel) -> Signal:
    wfdb, record = _library("wfdb"), str(header.with_suffix(""))
    with _reading("a WFDB record"):
        head = wfdb.rdheader(record, rd_segments=True)
        names = [name or "" for name in head.sig_name]
    check_length(head.sig_len or 0)
    chosen = choose(names, channel)
    with _reading("a WFDB record"):
        found = wfdb.rdrecord(record, channels=[chosen], smooth_frames=False)
        return np.array(found.e_p_signal[0], float), found.fs * found.samps_per_frame[0]


def _signal_rate(header: Path, channel: Channel, labeled: int) -> float | None:
    """In Hz. A record counts in frames, and each of its signals may have several samples in a frame."""
    with _reading("a WFDB record"):
        head = _library("wfdb").rdheader(str(header.with_suffix("")))
        if hasattr(head, "seg_name"):  # the first segment lists all the signals
            first = next(name for name in head.seg_name if name != "~")
            head = _library("wfdb").rdheader(str(header.with_name(first)))
    rates = [head.fs * (count or 1) for count in head.samps_per_frame or []]
    if not rates:
        return None
    names = [name or "" for name in head.sig_name]
    if channel is None and (len(set(rates)) == 1 or rates[labeled : labeled + 1] == [max(rates)]):
        return max(rates)
    return rates[choose(names, channel, "channels at different rates")]


def beat_labels(path: str | os.PathLike[str], annotator: str = "atr", *, channel: Channel = None) -> Integers:
    """Where the labeled heartbeats of a WFDB record are. It needs the extra `medical`.

    Parameters
    ----------
    path : str or Path
        The record, as for `load`.
    annotator : str
        The suffix of the file of labels, which lies beside the record.
    channel : int or str, optional
        As for `load`, where the record's channels differ in rate. By default it is the one that the labels are
        attached to, if none is faster.

    Returns
    -------
    ndarray of int
        Sample indices n, into the signal that `load` gives. Labels of rhythm and noise are left out.

    Examples
    --------
    >>> import tempfile, wfdb
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     wfdb.wrann("100", "atr", np.array([18, 77, 370]), ["+", "N", "V"], write_dir=folder)
    ...     print(beat_labels(f"{folder}/100"))
    [ 77 370]
    """
    file = Path(path).expanduser().resolve()
    record = file.with_suffix("") if file.suffix in (".hea", ".dat", ".mat", f".{annotator}") else file
    header = record.with_name(f"{record.name}.hea")
    try:
        wfdb = _library("wfdb")
        with _reading("a WFDB annotation file"):
            labels = wfdb.rdann(str(record), annotator)
        is_beat = np.isin(labels.symbol, _BEATS)
        beats = np.asarray(labels.sample, np.int64)[is_beat]
        if not (len(beats) and labels.fs and header.is_file()):
            return beats
        rate = _signal_rate(header, channel, labeled=int(labels.chan[is_beat][0])) or labels.fs
    except ValueError as error:
        raise ValueError(f"cannot read the labels of {record.name}: {error}") from None
    return np.rint(beats * (rate / labels.fs)).astype(np.int64)
