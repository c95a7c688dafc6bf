"""Analog filters: the cheapest of a family that meets a specification, and responses in time."""

from dsplab.analog._design import design
from dsplab.analog._time import impulse_response, step_response

__all__ = ["design", "impulse_response", "step_response"]
