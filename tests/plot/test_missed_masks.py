"""A miss must be seen, however narrow the mask or slight the miss."""

import numpy as np
import pytest
from matplotlib.figure import Figure
from scipy import signal

from dsplab import plot
from dsplab.plot._mask import enlarge_miss, missed_bands
from dsplab.spec import Spec

HUM = Spec((55, 65), (59.5, 60.5), 1, 30, fs=8000)
LOWPASS = Spec(1000, 1500, 1, 40, fs=8000)
RAISED = signal.ellip(6, 1.4, 60, 1000, fs=8000)


def share_missed(ax):
    f, marked = ax.lines[-1].get_data()
    low, high = ax.get_xlim()
    return np.isfinite(marked[(low <= f) & (f <= high)]).mean()


def test_a_narrow_mask_that_is_missed_fills_the_view_and_the_curve_still_spans_the_axis():
    ax = plot.mask(Figure().subplots(), HUM, signal.iirnotch(60, 8, 8000))
    assert ax.get_xlim() == (45, 75) and ax.lines[0].get_xdata()[[0, -1]].tolist() == [0, 4000]
    assert plot.mask(Figure().subplots(), LOWPASS, signal.butter(2, 1000, fs=8000)).get_xlim() == (0, 4000)


@pytest.mark.parametrize(
    ("spec", "design", "bands"),
    [
        (HUM, signal.iirnotch(60, 8, 8000), ["passband", "stopband"]),
        (LOWPASS, signal.ellip(4, 1, 39.8, 1000, fs=8000), ["stopband"]),
        (LOWPASS, (RAISED[0] * 10 ** (0.9 / 20), RAISED[1]), ["passband"]),  # its peak fits, and its troughs miss
        (Spec(1000, 1500, 1, 40, analog=True), signal.butter(4, 1000, analog=True), ["passband", "stopband"]),
    ],
)
def test_each_missed_band_is_enlarged_around_a_point_that_misses(spec, design, bands):
    assert missed_bands(spec, design) == bands
    for band in bands:
        ax = enlarge_miss(Figure().subplots(), spec, design, band)
        line = ax.lines[-1]
        assert share_missed(ax) > 0.03 and np.isfinite(line.get_ydata()[line.get_markevery()]).all()
