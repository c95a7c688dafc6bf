"""Plotting chores. Each function draws on the `ax` it is given, labels it, and returns it.

The house style is ordinary Matplotlib: `plt.style.use("dsplab.house")`.
"""

from dsplab.plot._bode import bode
from dsplab.plot._frequency import lines, spectrum
from dsplab.plot._marks import impulses, pi_ticks
from dsplab.plot._mask import mask
from dsplab.plot._page import legend, show
from dsplab.plot._pole_zero import pole_zero
from dsplab.plot._response import gain, group_delay, phase
from dsplab.plot._time import samples, waveform

__all__ = [
    "bode",
    "gain",
    "group_delay",
    "impulses",
    "legend",
    "lines",
    "mask",
    "phase",
    "pi_ticks",
    "pole_zero",
    "samples",
    "show",
    "spectrum",
    "waveform",
]
