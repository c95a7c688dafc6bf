"""Plotting chores. Each function draws on the `ax` it is given, labels it, and returns it.

The house style is ordinary Matplotlib: `plt.style.use("dsplab.house")`.
"""

from dsplab.plot._frequency import lines, spectrum
from dsplab.plot._mask import mask
from dsplab.plot._page import legend, show
from dsplab.plot._time import samples, waveform

__all__ = ["legend", "lines", "mask", "samples", "show", "spectrum", "waveform"]
