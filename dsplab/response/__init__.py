"""Frequency responses and roots of filters in any of SciPy's forms, or written as formulas."""

from dsplab.response._factors import minimum_phase_and_allpass, to_zpk
from dsplab.response._frequency import frequency_response, group_delay, phase, phase_delay

__all__ = ["frequency_response", "group_delay", "minimum_phase_and_allpass", "phase", "phase_delay", "to_zpk"]
