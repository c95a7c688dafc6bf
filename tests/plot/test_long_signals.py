"""Signals with more samples than pixels."""

import tracemalloc

import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

from dsplab import plot

FS = 44100


def pixels(draw):
    canvas = FigureCanvasAgg(figure := Figure(figsize=(6, 2), dpi=100, layout="none"))
    draw(ax := figure.add_axes((0, 0, 1, 1)))
    ax.set(xlim=(0, 14), ylim=(-2, 2))
    ax.set_axis_off()
    canvas.draw()
    return np.asarray(canvas.buffer_rgba())[..., 0] < 128


def test_a_long_waveform_looks_as_all_its_samples_do():
    t = np.arange(600_000) / FS
    x = np.sin(2000 * t) * np.sin(t)
    x[123_457], x[400_000:450_000] = 1.9, np.nan
    ours, plain = pixels(lambda ax: plot.waveform(ax, t, x, color="k")), pixels(lambda ax: ax.plot(t, x, "k"))
    assert (ours != plain).mean() < 0.003 and ours[:10].any() and not ours[:, 395:430].any()


def test_a_curve_that_turns_back_keeps_every_point(ax):
    angle = np.linspace(0, 100, 600_000)
    assert len(plot.waveform(ax, np.cos(angle), np.sin(angle)).lines[0].get_xdata()) == len(angle)


def test_a_long_spectrum_is_a_mean_and_says_so(ax):
    t = np.arange(1_000_000) / FS
    x = 0.1 * np.cos(2 * np.pi * 1000.3 * t) + 0.1 * np.cos(2 * np.pi * 5000 * t) * (t < t[-1] / 2)
    f, level = plot.spectrum(ax, x, FS).lines[0].get_data()
    assert level[f < 3000].max() == pytest.approx(-20, abs=0.1)
    assert level[f > 3000].max() == pytest.approx(-23, abs=0.3)  # half the time, so half the power
    assert ax.texts[0].get_text() == "Mean of 15 segments of 2.97 s"


def test_neither_copies_the_signal(ax):
    x = np.random.default_rng(0).integers(-9, 9, 5_000_000, np.int16)
    t = np.arange(len(x), dtype=np.float32)
    tracemalloc.start()
    plot.spectrum(plot.waveform(ax, t, x), x, FS)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 6 * len(x)  # a copy in floats would take 8 bytes a sample
