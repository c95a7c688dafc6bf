"""EDF and WFDB, through the libraries of the extra `medical`."""

import importlib
import os
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from dsplab.data._common import Signal, check_length, choose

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
            yield
    except FileNotFoundError as error:
        raise ValueError(
            f"the record's file {Path(str(error.filename)).name} is missing; keep its files together"
        ) from None
    except Exception as error:
        raise ValueError(f"it is cut off, damaged, or not {kind} ({str(error)[:200]})") from None


def read_edf(path: Path, channel: Any, fs: float | None) -> Signal:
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


def wfdb_header(path: Path) -> Path | None:
    """A record is named by its header, by its signal file, or by their common stem."""
    if path.name and not path.exists():
        header: Path | None = path.with_name(f"{path.name}.hea")
    else:
        header = path.with_suffix(".hea") if path.suffix in (".hea", ".dat") else None
    return header.resolve() if header and header.is_file() else None


def read_wfdb(header: Path, channel: Any) -> Signal:
    wfdb, record = _library("wfdb"), str(header.with_suffix(""))
    with _reading("a WFDB record"):
        head = wfdb.rdheader(record, rd_segments=True)
        names = [name or "" for name in head.sig_name]
    check_length(head.sig_len or 0)
    chosen = choose(names, channel)
    with _reading("a WFDB record"):
        found = wfdb.rdrecord(record, channels=[chosen], smooth_frames=False)
        return np.array(found.e_p_signal[0], float), found.fs * found.samps_per_frame[0]


def beat_labels(path: str | os.PathLike[str], annotator: str = "atr") -> NDArray[np.int64]:
    """The sample indices of the labeled heartbeats of a WFDB record, from the file with that suffix beside it.

    It needs the extra `medical`. Labels of rhythm and noise are left out.

    >>> import pytest
    >>> wfdb, folder = pytest.importorskip("wfdb"), getfixture("tmp_path")
    >>> wfdb.wrann("100", "atr", np.array([18, 77, 370]), ["+", "N", "V"], write_dir=str(folder))
    >>> beat_labels(folder / "100").tolist()
    [77, 370]
    """
    file = Path(path).expanduser().resolve()
    record = file.with_suffix("") if file.suffix in (".hea", ".dat", f".{annotator}") else file
    try:
        wfdb = _library("wfdb")
        with _reading("a WFDB annotation file"):
            labels = wfdb.rdann(str(record), annotator)
    except ValueError as error:
        raise ValueError(f"cannot read the labels of {record.name}: {error}") from None
    return np.asarray(labels.sample, np.int64)[np.isin(labels.symbol, _BEATS)]
