"""Each explorer of the course, beside rebuilding its figure.   python -m benchmarks.every_explorer [LESSON...]"""

import io
import multiprocessing
import sys
import time
from collections.abc import Iterator
from pathlib import Path
from statistics import median
from typing import Any

import ipywidgets as widgets
import numpy as np
from matplotlib.figure import Figure

from dsplab._commands.demo.lesson import Lesson
from dsplab._core.course import lessons
from dsplab.audio import _player
from dsplab.explorer import Explorer
from dsplab.explorer._figures import add_panels
from dsplab.explorer._points import Points
from tests.support.driving import positions

MOVES, REBUILDS, SLOWEST = 12, 3, 10


def drag(control: Any) -> Iterator[Any]:
    """Values that lead away from the present one, a thirtieth of the range at a time, and turn back at the ends."""
    if isinstance(control, Points):
        (x, y), *others = control.value
        step = (np.mean(control.ranges[0]) - x) / (2 * MOVES) or np.ptp(control.ranges[0]) / (4 * MOVES)
        yield from (((x + k * step, y), *others) for k in range(1, MOVES + 1))
        return
    values = positions(control)
    is_slider = hasattr(control, "min") and not hasattr(control, "options")
    at = int(np.argmin(abs(np.array(values) - control.value))) if is_slider else 0
    at = values.index(control.value) if not is_slider and control.value in values else at
    stride = max(1, len(values) // 30)
    while True:
        stride = stride if 0 <= at + stride < len(values) else -stride
        yield values[at := at + stride]


def rebuild(explorer: Explorer) -> float:
    start = time.perf_counter()
    figure = Figure(explorer._figsize, dpi=100, layout="constrained")
    with _player.collecting():
        explorer._function(add_panels(figure, explorer._panels, explorer._subplots), **explorer._arguments())
    figure.savefig(io.BytesIO(), format="png")
    return time.perf_counter() - start


def measure(explorer: Explorer) -> tuple[float, float]:
    """Median seconds for a move, and for a rebuild. The controls take turns, each starting from the first picture."""
    controls = {name: each for name, each in explorer.controls.items() if isinstance(each, widgets.DOMWidget)}
    moves, rebuilds = [], []
    for name, control in controls.items():
        for _, value in zip(range(-(-MOVES // len(controls))), drag(control), strict=False):
            start = time.perf_counter()
            explorer.set(**{name: value})
            moves.append(time.perf_counter() - start)
            if len(moves) % (MOVES // REBUILDS) == 0:
                rebuilds.append(rebuild(explorer))
        explorer.reset()
    return median(moves), median(rebuilds)


def measure_lesson(path: Path) -> list[tuple[float, float, str]]:
    lesson = Lesson(path)
    return [(*measure(lesson.explorer(k)), f"{path.stem}: {slide.title}") for k, slide in enumerate(lesson.slides)]


def line(seconds: float, baseline: float, name: str) -> str:
    return f"{1000 * seconds:5.0f} ms {baseline / seconds:5.1f} times as fast   {name}"


if __name__ == "__main__":
    paths = [path for name, path in lessons().items() if name.startswith(tuple(sys.argv[1:]) or "")]
    rows = []
    with multiprocessing.get_context("spawn").Pool(1, maxtasksperchild=1) as pool:  # a fresh process for each lesson
        for found in pool.imap(measure_lesson, paths):
            rows += found
            print(*(line(*row) for row in found), sep="\n", flush=True)
    print("\nThe slowest:", *(line(*row) for row in sorted(rows, reverse=True)[:SLOWEST]), sep="\n")
    seconds, gain = median(row[0] for row in rows), median(row[1] / row[0] for row in rows)
    print(f"\nOf {len(rows)} explorers, the median takes {1000 * seconds:.0f} ms, and is {gain:.1f} times as fast")
