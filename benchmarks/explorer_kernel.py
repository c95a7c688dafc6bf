"""Time in the kernel from a slider's new value to the finished picture: `explore` beside `interact`.

Run from the repository's root: python -m benchmarks.explorer_kernel
"""

import json
import statistics
import time
from typing import Any

import nbformat
from nbclient import NotebookClient

MOVES = 40
MARK = "RESULT "


def measure() -> None:
    """Runs inside a real kernel, so that `interact` draws through the inline backend as it does for users."""
    import matplotlib.pyplot as plt
    from ipywidgets import interactive

    from benchmarks.scenes import CUTOFF, SCENES, rebuilt, shape
    from dsplab import explore

    plt.style.use("dsplab.house")
    result = {}
    for name, scene in SCENES.items():
        sliders: dict[str, Any] = {
            "explore": explore(cutoff=CUTOFF, **shape(scene))(scene).controls["cutoff"],
            "interact": interactive(rebuilt(scene), cutoff=CUTOFF).children[0],
            "interact, no layout": interactive(rebuilt(scene, "none"), cutoff=CUTOFF).children[0],
        }
        times: dict[str, list[float]] = {tool: [] for tool in sliders}
        for move in range(MOVES):
            for tool, slider in sliders.items():  # in turn, so that a busy moment slows all alike
                start = time.perf_counter()
                slider.value = 0.21 + 0.01 * move
                times[tool].append(1000 * (time.perf_counter() - start))
        result[name] = {tool: statistics.median(values[2:]) for tool, values in times.items()}
    print(MARK + json.dumps(result))


def report(result: dict[str, dict[str, float]]) -> None:
    for name, times in result.items():
        ours = times["explore"]
        others = [f"{tool} {ms:.0f} ms ({ms / ours:.1f}x)" for tool, ms in times.items() if tool != "explore"]
        print(f"{name:14} explore {ours:.1f} ms; {'; '.join(others)}")


def main() -> None:
    cell = nbformat.v4.new_code_cell("from benchmarks.explorer_kernel import measure; measure()")
    NotebookClient(nbformat.v4.new_notebook(cells=[cell]), timeout=900).execute()
    printed = "".join(output.get("text", "") for output in cell.outputs)
    report(json.loads(printed.partition(MARK)[2]))


if __name__ == "__main__":
    main()
