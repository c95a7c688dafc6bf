"""The plots of a long recording, beside plain Matplotlib and one FFT.   python -m benchmarks.long_plots"""

import io
import time
import tracemalloc
from collections.abc import Callable

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from scipy import fft

from dsplab import plot

FS, MINUTES = 44100, 30


def cost(draw: Callable[[Axes], object]) -> tuple[float, float]:
    """Seconds, and megabytes above the input, to draw and save."""
    tracemalloc.start()
    start, figure = time.perf_counter(), Figure()
    draw(figure.subplots())
    figure.savefig(io.BytesIO())
    seconds, peak = time.perf_counter() - start, tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return seconds, peak / 1e6


if __name__ == "__main__":
    x = np.random.default_rng(0).normal(0, 0.1, FS * 60 * MINUTES)
    t = np.arange(len(x)) / FS
    cost(lambda ax: ax.plot([0, 1]))
    pairs = {
        "waveform": (lambda ax: plot.waveform(ax, t, x), lambda ax: ax.plot(t, x)),
        "spectrum": (lambda ax: plot.spectrum(ax, x, FS), lambda ax: ax.semilogy(np.abs(fft.rfft(x)))),
    }
    for name, (ours, plain) in pairs.items():
        (seconds, megabytes), (baseline, its_megabytes) = cost(ours), cost(plain)
        print(
            f"{name}: {seconds:.1f} s, {baseline / seconds:.1f} times as fast as the plain way; "
            f"{megabytes:.0f} MB against {its_megabytes:.0f}"
        )
