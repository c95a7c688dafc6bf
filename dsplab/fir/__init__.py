"""Linear-phase FIR design, where SciPy has no function, misses its specification, or crashes."""

from dsplab.fir._design import design
from dsplab.fir._frequency_sampling import frequency_sampling, optimal_transition
from dsplab.fir._remez import remez, remez_steps

__all__ = ["design", "frequency_sampling", "optimal_transition", "remez", "remez_steps"]
