"""How long a student waits for a check, for Another and for a solution.   python -m benchmarks.practice

The baseline is the same problem's statement and verdict by the only other route: running its whole solution notebook.
"""

import contextlib
import io
import os
import time
from collections.abc import Callable
from statistics import median

from dsplab import Practice
from dsplab._core.files import code_cells, read_notebook
from dsplab.checking._given import Given
from dsplab.checking._problems import bank

ROUNDS, SLOWEST = 3, 5


def milliseconds(action: Callable[..., object], *arguments: object) -> float:
    start = time.perf_counter()
    with contextlib.redirect_stdout(io.StringIO()):
        action(*arguments)
    return 1000 * (time.perf_counter() - start)


def another(drill: Practice) -> None:
    drill.next()._statement_panel()


def time_problem(name: str) -> dict[str, float]:
    drill, times = Practice(name, seed=0), {}
    exercise = drill._round.problem.exercise
    for _ in range(ROUNDS):
        times.setdefault("Another", []).append(milliseconds(another, drill))
        times.setdefault("Solution", []).append(milliseconds(drill.solution))
        times.setdefault("Right answer", []).append(milliseconds(drill.check, drill.answer))
        *_, (mistake, _) = exercise.answer._wrong_answers(Given(drill._round.numbers))
        times.setdefault("Last known mistake", []).append(milliseconds(drill.check, mistake))
    return {action: median(each) for action, each in times.items()}


def whole_sheet(lesson: str) -> None:
    names: dict[str, object] = {}
    with contextlib.chdir(bank.SOLUTIONS):
        for source in code_cells(read_notebook(bank.SOLUTIONS / f"{lesson}.ipynb")):
            exec(source, names)


def main() -> None:
    os.environ.update(DSPLAB_PROGRESS="off", MPLBACKEND="agg")
    times = {name: time_problem(name) for lesson in bank.sheet_names() for name in bank.problem_names(lesson)}
    baseline = median(milliseconds(whole_sheet, lesson) for lesson in bank.sheet_names())
    print(f"{len(times)} problems. The median sheet runs whole in {baseline:.0f} ms.")
    for action in next(iter(times.values())):
        ranked = sorted(((each[action], name) for name, each in times.items()), reverse=True)
        typical = median(time for time, _ in ranked)
        print(f"{action}: median {typical:.1f} ms, {baseline / typical:.0f} times as fast as the sheet. The slowest:")
        for slow, name in ranked[:SLOWEST]:
            print(f"  {slow:6.0f} ms  {name}")


if __name__ == "__main__":
    main()
