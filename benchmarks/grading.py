"""`dsplab grade`, beside nbclient on a fresh kernel for each notebook.   python -m benchmarks.grading"""

import csv
import re
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import nbformat
import psutil
from nbclient import NotebookClient

from dsplab._commands.grading import sandbox
from dsplab._core.course import COURSE

SHEET = "07_sampling"
CLASS = 40


def hand_in(folder: Path, count: int) -> Path:
    """The solution under a different id each time, so that no result can be reused."""
    folder.mkdir()
    text = (COURSE / "solutions" / f"{SHEET}.ipynb").read_text(encoding="utf-8")
    blank = r"student=\"\""
    assert blank in text
    for k in range(count):
        (folder / f"s{k}.ipynb").write_text(text.replace(blank, rf"student=\"s{k}\""), encoding="utf-8")
    return folder


def memory(process: psutil.Process) -> int:
    """Of the whole tree, with shared pages counted once."""
    total = 0
    try:
        for member in [process, *process.children(recursive=True)]:
            total += member.memory_full_info().pss
    except psutil.Error:  # one ended meanwhile
        pass
    return total


def grade(folder: Path, out: Path, *options: str) -> tuple[float, float]:
    """Seconds, and peak megabytes."""
    command = [sys.executable, "-m", "dsplab", "grade", folder, "--sheet", SHEET, "--out", out, *options]
    start, peak = time.perf_counter(), 0
    process = psutil.Popen(command, stdout=subprocess.DEVNULL)
    while True:
        try:
            process.wait(timeout=1)
            break
        except psutil.TimeoutExpired:
            peak = max(peak, memory(process))
    seconds = time.perf_counter() - start
    with (out / "gradebook.csv").open(encoding="utf-8-sig") as file:
        if any(row["total"] != row["max"] for row in csv.DictReader(file)):
            raise SystemExit("a solution did not get full marks")
    return seconds, peak / 1e6


def after_a_hand_mark(out: Path) -> float:
    path = out / "gradebook.csv"
    path.write_text(re.sub(r"(?m)^s0,graded,[\d.]+", "s0,graded,0.5", path.read_text(encoding="utf-8-sig")))
    start = time.perf_counter()
    done = subprocess.run([sys.executable, "-m", "dsplab", "grade", "--out", out], capture_output=True, text=True)
    if "Hand mark: s0" not in done.stdout or "Graded" in done.stdout:
        raise SystemExit("the hand mark was not taken, or notebooks ran again")
    return time.perf_counter() - start


def one_by_one(folder: Path) -> float:
    start = time.perf_counter()
    for path in folder.glob("*.ipynb"):
        NotebookClient(nbformat.read(path, 4), resources={"metadata": {"path": folder}}).execute()
    return time.perf_counter() - start


if __name__ == "__main__":
    if not sandbox.version():
        raise SystemExit("this measures grading in the sandbox, and this machine has none")
    with tempfile.TemporaryDirectory() as scratch:
        small = hand_in(Path(scratch, "small"), CLASS)
        seconds, peak = grade(small, Path(scratch, "graded"))
        baseline = one_by_one(small)
        alone, _ = grade(small, Path(scratch, "graded alone"), "--jobs", "1")
        print(f"{CLASS} notebooks: {seconds:.1f} s and {peak:.0f} MB; nbclient {baseline:.1f} s")
        print(f"{baseline / seconds:.1f} times as fast, and {baseline / alone:.1f} with --jobs 1")
        longer, larger = grade(hand_in(Path(scratch, "large"), 10 * CLASS), Path(scratch, "graded large"))
        print(f"10 times the notebooks: {longer / seconds:.1f} times the time, {larger / peak:.2f} times the memory")
        again = after_a_hand_mark(Path(scratch, "graded large"))
        print(f"Taking in a hand mark there: {again:.1f} s, {again / longer:.2f} times the first run")
