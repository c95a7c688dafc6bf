"""The cheapest IIR filter of a family that meets a specification."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

import numpy as np
from scipy import signal

from dsplab._core.steps import wants_working
from dsplab._core.types import Ba, Sos, Zpk
from dsplab.analog._design import plan_up_to
from dsplab.iir._arguments import in_form
from dsplab.spec import Spec

if TYPE_CHECKING:
    from dsplab.symbolic import Working

_HIGHEST_ORDER = 100


def design(spec: Spec, family: str = "ellip", *, output: str = "sos", steps: bool = False) -> Sos | Ba | Zpk | Working:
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
    steps : bool
        Whether to return a `symbolic.Working`, which shows the design as it is done by hand and holds the result as
        `.answer`.

    Returns
    -------
    ndarray, tuple or Working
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
    plan = plan_up_to(prewarped, family, _HIGHEST_ORDER)
    zeros, poles, gain = signal.bilinear_zpk(*plan.filter, fs=0.5 / unit)
    digital = zeros, poles, float(gain)
    found = in_form(digital, output)
    if not spec.measure(found).meets:
        advice = 'use output="sos"' if output == "ba" else "lower the sample rate, or widen the bands"
        raise ValueError(f"at order {len(poles)}, rounding the coefficients makes the filter miss; {advice}")
    if not wants_working(steps):
        return found
    from dsplab.iir._working import design_working

    return design_working(spec, spec.fs, plan, unit, digital, found)
