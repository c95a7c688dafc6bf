"""Python's allocated memory as an explorer is moved, as a ratio to its level after the first 500 moves.

Run from the repository's root: python -m benchmarks.explorer_memory
"""

import gc
import tracemalloc

from benchmarks.scenes import FIGSIZE, annotated
from dsplab import explore

WARM_UP, MOVES = 500, 2000


def main() -> None:
    tracemalloc.start()
    explorer = explore(cutoff=(0.05, 0.9, 0.0001), panels=3, figsize=FIGSIZE)(annotated)
    baseline = 0
    for move in range(1, WARM_UP + MOVES + 1):
        explorer.set(cutoff=0.05 + 0.85 * (0.618034 * move % 1))  # never the same value twice
        if move % WARM_UP == 0:
            gc.collect()
            allocated = tracemalloc.get_traced_memory()[0]
            baseline = baseline or allocated
            print(f"{move:5} moves: {allocated / 1e6:6.2f} MB, {allocated / baseline:.3f}x", flush=True)


if __name__ == "__main__":
    main()
