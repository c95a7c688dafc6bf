"""Time in JupyterLab from a key press on a slider to the new picture: `explore` beside `interact`.

Run from the repository's root: python -m benchmarks.explorer_browser [SCENE...]
"""

import statistics
import sys
import tempfile
from pathlib import Path
from typing import Any

from playwright.sync_api import expect

from benchmarks.explorer_kernel import report
from benchmarks.scenes import SCENES
from tests.support.lab import Notebook, chromium, plain_lab, write_notebook

ROUNDS, PRESSES = 10, 4
SET_UP = f"""import sys; sys.path.insert(0, {str(Path(__file__).parents[1])!r})
from benchmarks.scenes import *; from dsplab import explore; from ipywidgets import interact
plt.style.use("dsplab.house")"""
TOOLS = {
    "explore": "explore(cutoff=CUTOFF, **shape({0}))({0});",
    "interact": "interact(rebuilt({}), cutoff=CUTOFF);",
    "interact, no layout": "interact(rebuilt({}, 'none'), cutoff=CUTOFF);",
}

# The clock stops at the first animation frame after the new picture is decoded and in the page.
STOPWATCH = """cell => {
    const picture = () => cell.querySelector("canvas[data-frames]") ?? cell.querySelector("img");
    const identity = () => picture()?.dataset.frames ?? picture()?.src;
    const before = identity();
    window.elapsed = new Promise(resolve => {
        let start;
        addEventListener("keydown", event => (start = event.timeStamp), { capture: true, once: true });
        const observer = new MutationObserver(async () => {
            if (!identity() || identity() === before) return;
            observer.disconnect();
            await picture().decode?.();
            requestAnimationFrame(() => resolve(performance.now() - start));
        });
        observer.observe(cell, { subtree: true, childList: true, attributes: true });
    });
}"""


def time_presses(notebook: Notebook, source: str, count: int) -> list[float]:
    cell = notebook.cell(source)
    expect(cell.locator("canvas[data-frames], img").first).to_be_visible()
    cell.locator(".noUi-handle").focus()
    times = []
    for _ in range(count):
        notebook.page.wait_for_timeout(250)
        cell.evaluate(STOPWATCH)
        notebook.page.keyboard.press("ArrowRight")
        times.append(notebook.page.evaluate("window.elapsed"))
    return times


def measure(browser: Any, server: Any, root: Path, scene: str) -> dict[str, float]:
    sources = {tool: template.format(scene) for tool, template in TOOLS.items()}
    write_notebook(root / f"{scene}.ipynb", SET_UP, *sources.values())
    notebook = Notebook(browser, server, f"{scene}.ipynb")
    notebook.run_all()
    times: dict[str, list[float]] = {tool: [] for tool in TOOLS}
    for _ in range(ROUNDS):  # in turn, so that a busy moment slows all alike
        for tool, source in sources.items():
            times[tool].extend(time_presses(notebook, source, PRESSES + 1)[1:])
    notebook.close()
    return {tool: statistics.median(values) for tool, values in times.items()}


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        root = Path(scratch) / "notebooks"
        root.mkdir()
        with plain_lab(scratch, root) as server, chromium() as browser:
            report({scene: measure(browser, server, root, scene) for scene in sys.argv[1:] or SCENES})


if __name__ == "__main__":
    main()
