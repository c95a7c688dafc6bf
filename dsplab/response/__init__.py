"""Frequency responses and roots of filters in any of SciPy's forms."""

from dsplab.response._response import (
    frequency_response,
    group_delay,
    minimum_phase_and_allpass,
    phase,
    phase_delay,
    to_zpk,
)

__all__ = ["frequency_response", "group_delay", "minimum_phase_and_allpass", "phase", "phase_delay", "to_zpk"]
