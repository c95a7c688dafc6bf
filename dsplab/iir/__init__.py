"""IIR design: from a specification, from an analog filter, and from a digital low-pass.

Analog filters are in s, in any of SciPy's forms or as formulas. Frequencies given beside `fs` are in Hz. `output` is
"sos", "ba" or "zpk". A delay at the start is kept in all three, but SciPy's own `zpk2sos` and `zpk2tf` would drop it.
A "ba" that rounding would ruin, as it does a narrow filter of high order, is refused.
"""

from dsplab.iir._bands import transform_band
from dsplab.iir._design import design
from dsplab.iir._from_analog import bilinear, impulse_invariance, matched_z, step_invariance

__all__ = ["bilinear", "design", "impulse_invariance", "matched_z", "step_invariance", "transform_band"]
