"""The shortest FIR filter of a method that is measured to meet a specification."""

import math
from collections.abc import Callable
from functools import cache

import numpy as np
from scipy import optimize, signal

from dsplab._core.types import Array
from dsplab._core.validate import one_of
from dsplab.fir._remez import MOST_TAPS, unchecked_remez
from dsplab.spec import Spec

_LIMITS = {"kaiser": 4001, "equiripple": MOST_TAPS}
_SMALLEST_DEVIATION = 1e-8
_BETA_RANGE = 1.5  # about the formula's value
_OVERSHOOT = 1.12  # 1 dB, above which a bump between the bands is not accepted
# A window's ripple does not fall steadily with length, so this many more are tried below the first failure.
_LOOK_BACK = {"kaiser": 6, "equiripple": 1}


class _Target:
    """A specification with frequencies in cycles per sample, and deviations about a gain of 1."""

    def __init__(self, spec: Spec, fs: float) -> None:
        self.spec, bands = spec, sorted([(band, 1) for band in spec.passbands] + [(band, 0) for band in spec.stopbands])
        self.edges, self.gains = np.array([band for band, _ in bands]) / fs, np.array([gain for _, gain in bands])
        in_passband = math.tanh(spec.ripple_db * math.log(10) / 40)
        self.deviations = np.where(self.gains, in_passband, 10 ** (-spec.attenuation_db / 20))
        self.gaps = self.edges.ravel()[1:-1].reshape(-1, 2)
        self.width = float(np.diff(self.gaps).min())
        self.attenuation = -20 * math.log10(max(self.deviations.min(), 1e-300))

    def estimate(self, method: str) -> float:
        if method == "kaiser":
            return 1 + (self.attenuation - 8) / (2.285 * 2 * math.pi * self.width)
        return 1 + (-10 * math.log10(self.deviations[0] * self.deviations[1]) - 13) / (14.6 * self.width)

    def excess(self, taps: Array) -> float:
        """The worst deviation, as a multiple of what its band allows."""
        size = 2 ** math.ceil(math.log2(max(32 * len(taps), 1024)))
        f = np.append(np.fft.rfftfreq(size), self.edges)
        at_edges = np.exp(-2j * np.pi * np.outer(self.edges, np.arange(len(taps)))) @ taps
        gain = np.abs(np.append(np.fft.rfft(taps, size), at_edges))
        return max(
            np.abs(gain[(low <= f) & (f <= high)] - wanted).max() / allowed
            for (low, high), wanted, allowed in zip(self.edges, self.gains, self.deviations, strict=True)
        )

    def kaiser(self, numtaps: int) -> Array:
        ideal = signal.firwin(
            numtaps, self.gaps.mean(axis=1), window="boxcar", pass_zero=bool(self.gains[0]), scale=False, fs=1
        )

        def taps(beta: float) -> Array:
            return ideal * signal.windows.kaiser(numtaps, beta)

        formula = signal.kaiser_beta(self.attenuation)
        bounds = max(0, formula - _BETA_RANGE), formula + _BETA_RANGE
        tuned = optimize.minimize_scalar(lambda beta: self.excess(taps(beta)), bounds=bounds, options={"xatol": 2e-3})
        return taps(formula if self.spec.measure(taps(formula)).meets else tuned.x)

    def equiripple(self, numtaps: int) -> Array:
        """The optimum may soar in the wider of two transition bands. Then its stopband is widened."""
        for share in (0, 0.25, 0.5, 0.75, 1):
            edges = self.edges.copy()
            for k, (low, high) in enumerate(self.gaps):
                surplus = share * (high - low - self.width)
                edges[(k + 1, 0) if self.gains[k] else (k, 1)] += -surplus if self.gains[k] else surplus
            taps = unchecked_remez(numtaps, edges, self.gains, self.deviations.max() / self.deviations)
            peak = np.abs(np.fft.rfft(taps, 16 * numtaps)).max()
            if len(self.gaps) == 1 or peak <= _OVERSHOOT * (1 + self.deviations.max()):
                break
        return taps


def _least(meets: Callable[[int], bool], lengths: range, guess: float, look_back: int) -> int | None:
    """The first of the lengths that meets, by galloping from the guess and then bisecting."""
    index = int(np.clip(round((guess - lengths.start) / 2), 0, len(lengths) - 1))
    failing, passing, stride = -1, len(lengths), max(1, index // 32)
    while passing - failing > 1:
        if meets(lengths[index]):
            passing = index
        else:
            failing = index
        if failing >= 0 and passing < len(lengths):
            index = (failing + passing) // 2
        else:
            index, stride = (
                int(np.clip(index + (stride if index == failing else -stride), 0, len(lengths) - 1)),
                2 * stride,
            )
    if passing == len(lengths):
        return None
    while shorter := [k for k in range(max(0, passing - look_back), passing) if meets(lengths[k])]:
        passing = shorter[0]
    return lengths[passing]


def design(spec: Spec, method: str = "equiripple") -> Array:
    """The fewest linear-phase taps that meet `spec` with a passband that swings about 1.

    Length formulas give only the first guess: each candidate is measured. The Kaiser design has its cutoffs in
    mid-transition, and a tuned β where the formula's misses. `print(spec.measure(taps))` reports the margin in each
    band.

    Parameters
    ----------
    spec : Spec
        A digital specification, with its edges in Hz.
    method : str
        "equiripple", for up to 1,001 taps, or "kaiser", for up to 4,001.

    Returns
    -------
    ndarray
        The taps h[n].

    Examples
    --------
    >>> from dsplab.spec import Spec
    >>> spec = Spec(1000, 1500, ripple_db=1, attenuation_db=50, fs=8000)
    >>> len(design(spec, "kaiser")), len(design(spec, "equiripple"))
    (48, 29)
    """
    if not isinstance(spec, Spec) or spec.fs is None:
        raise TypeError("spec must be a digital dsplab.spec.Spec, one with fs")
    limit, target = _LIMITS[one_of(method, _LIMITS, "method")], _Target(spec, spec.fs)
    if target.deviations.min() < _SMALLEST_DEVIATION:
        raise ValueError("the limit is 160 dB of attenuation, and a ripple of 2e-7 dB")
    too_long = ValueError(
        f"this needs about {max(target.estimate(method), limit + 1):,.0f} taps, and the {method} limit is {limit:,}; "
        "widen the transition band, lower the sample rate, or use an IIR filter"
    )
    if target.estimate(method) > 1.1 * limit:
        raise too_long
    candidate = cache(getattr(target, method))
    meets = cache(lambda numtaps: spec.measure(candidate(numtaps)).meets)
    odd = _least(meets, range(3, limit + 1, 2), target.estimate(method), _LOOK_BACK[method])
    if odd is None:
        raise too_long
    passes_nyquist = target.gains[-1]  # where an even length has a zero
    even = None if passes_nyquist else _least(meets, range(2, odd, 2), odd - 1, _LOOK_BACK[method])
    return candidate(even or odd)
