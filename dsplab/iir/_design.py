"""The cheapest IIR filter of a family that meets a specification."""

import math

import numpy as np
from scipy import signal

from dsplab._core.types import Ba, Sos, Zpk
from dsplab.analog._design import design_up_to
from dsplab.iir._arguments import in_form
from dsplab.spec import Spec

_HIGHEST_ORDER = 100


def design(spec: Spec, family: str = "ellip", *, output: str = "sos") -> Sos | Ba | Zpk:
    """The lowest-order IIR filter of a family, up to order 100, that meets `spec`.

    The edges are prewarped, and the result is measured. `print(spec.measure(sos))` reports the margin in each band.

    Parameters
    ----------
    spec : Spec
        A digital specification, with its edges in Hz.
    family : str
        "butter", "cheby1", "cheby2", "ellip" or "bessel", as in `analog.design`.
    output : str
        The form of the result: "sos", "ba" or "zpk". A "ba" that rounding would ruin is refused.

    Returns
    -------
    ndarray or tuple
        The digital filter H(z), in the form named by `output`.

    Examples
    --------
    >>> from dsplab.spec import Spec
    >>> spec = Spec(1000, 1500, ripple_db=1, attenuation_db=50, fs=8000)
    >>> [spec.measure(design(spec, family)).order for family in ("butter", "cheby1", "ellip")]
    [14, 7, 5]
    """
    if not isinstance(spec, Spec) or spec.fs is None:
        raise TypeError("spec must be a digital dsplab.spec.Spec, one with fs; analog.design takes the others")
    passband, stopband = (np.tan(np.pi * np.array(edges) / spec.fs) for edges in (spec.passband, spec.stopband))
    unit = math.sqrt(np.min(passband) * np.max(passband))  # keeps the analog gain within a float's range
    prewarped = Spec(passband / unit, stopband / unit, spec.ripple_db, spec.attenuation_db, analog=True)
    zeros, poles, gain = signal.bilinear_zpk(*design_up_to(prewarped, family, _HIGHEST_ORDER), fs=0.5 / unit)
    found = in_form((zeros, poles, float(gain)), output)
    if not spec.measure(found).meets:
        advice = 'use output="sos"' if output == "ba" else "lower the sample rate, or widen the bands"
        raise ValueError(f"at order {len(poles)}, rounding the coefficients makes the filter miss; {advice}")
    return found
