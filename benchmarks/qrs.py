"""`bio.detect_qrs` beside sleepecg (pip install sleepecg).   python -m benchmarks.qrs FOLDER_OF_MIT_BIH_RECORDS"""

import sys
import timeit
import tracemalloc
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import sleepecg

from dsplab import bio, data

DETECTORS: dict[str, Callable[..., Any]] = {
    "sleepecg": sleepecg.detect_heartbeats,
    "detect_qrs": bio.detect_qrs,
    "pan_tompkins": lambda x, fs: bio.pan_tompkins(x, fs).beats,
}


def seconds(detector: Callable[..., Any], x: Any, fs: float) -> float:
    return min(timeit.repeat(lambda: detector(x, fs), number=1, repeat=3))


def peak_bytes(detector: Callable[..., Any], x: Any, fs: float) -> int:
    tracemalloc.start()
    detector(x, fs)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


if __name__ == "__main__":
    headers = sorted(Path(sys.argv[1]).glob("*.hea"))
    for channel in (0, 1):
        records = [(*data.load(header, channel=channel), data.beat_labels(header)) for header in headers]
        # In turn on each record, so that a busy moment slows all alike.
        times = [{name: seconds(each, x, fs) for name, each in DETECTORS.items()} for x, fs, _ in records]
        for name, detector in DETECTORS.items():
            found, missed, false = np.sum(
                [bio.score_beats(detector(x, fs), beats, fs)[:3] for x, fs, beats in records], axis=0
            )
            time = sum(each[name] for each in times) / sum(each["sleepecg"] for each in times)
            print(
                f"channel {channel}, {name}: {missed + false} errors, sensitivity {found / (found + missed):.2%}, "
                f"positive predictivity {found / (found + false):.2%}, {time:.2f} times sleepecg's time"
            )
    x, fs, _ = records[0]
    for name in ("detect_qrs", "pan_tompkins"):
        time, memory = (
            cost(DETECTORS[name], np.tile(x, 10), fs) / cost(DETECTORS[name], x, fs) for cost in (seconds, peak_bytes)
        )
        print(f"{name}, ten times the length: {time:.1f} times the time, {memory:.1f} times the memory")
    day = np.tile(x, 48)
    print(f"detect_qrs, 24 hours: {peak_bytes(bio.detect_qrs, day, fs) / 1e6:.0f} MB above the input")
