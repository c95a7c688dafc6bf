"""The shortest FIR filter of a method that is measured to meet a specification."""

from __future__ import annotations

import math
import warnings
from collections.abc import Callable
from functools import cache
from typing import TYPE_CHECKING

import numpy as np
from scipy import optimize, signal

from dsplab._core.steps import wants_working
from dsplab._core.types import Array
from dsplab._core.validate import one_of
from dsplab.fir._remez import MOST_TAPS, unchecked_remez
from dsplab.fir._windows import WINDOWS, too_shallow
from dsplab.spec import Spec

if TYPE_CHECKING:
    from dsplab.symbolic import Working

_LIMITS = {"kaiser": 4001, "equiripple": MOST_TAPS, **dict.fromkeys(WINDOWS, 4001)}
_SMALLEST_DEVIATION = 1e-8
_BETA_RANGE = 1.5  # about the formula's value
_MUCH_LONGER = 1.2  # than the table's length
_OVERSHOOT = 1.12  # 1 dB, above which a bump between the bands is not accepted
# A window's ripple does not fall steadily with length, so this many more are tried below the first failure.
_LOOK_BACK = {"kaiser": 6, "equiripple": 1}
_FIXED_LOOK_BACK = 400  # a fixed window is cheap to try, and has no β to even out its ripple


class Target:
    """A specification with frequencies in cycles per sample, and deviations about a gain of 1."""

    def __init__(self, spec: Spec, fs: float) -> None:
        self.spec, bands = spec, sorted([(band, 1) for band in spec.passbands] + [(band, 0) for band in spec.stopbands])
        self.fs = fs
        self.edges, self.gains = np.array([band for band, _ in bands]) / fs, np.array([gain for _, gain in bands])
        in_passband = math.tanh(spec.ripple_db * math.log(10) / 40)
        self.deviations = np.where(self.gains, in_passband, 10 ** (-spec.attenuation_db / 20))
        self.gaps = self.edges.ravel()[1:-1].reshape(-1, 2)
        self.width = float(np.diff(self.gaps).min())
        self.attenuation = -20 * math.log10(max(self.deviations.min(), 1e-300))

    def estimate(self, method: str) -> float:
        if method in WINDOWS:
            return 1 + WINDOWS[method].transition / (2 * self.width)
        if method == "kaiser":
            return 1 + (self.attenuation - 8) / (2.285 * 2 * math.pi * self.width)
        return 1 + (-10 * math.log10(self.deviations[0] * self.deviations[1]) - 13) / (14.6 * self.width)

    def excess(self, taps: Array) -> float:
        """The worst deviation, as a multiple of what its band allows."""
        size = 2 ** math.ceil(math.log2(max(32 * len(taps), 1024)))
        f = np.append(np.fft.rfftfreq(size), self.edges)
        gain = np.abs(np.append(np.fft.rfft(taps, size), self._at_edges(taps)))
        return max(
            np.abs(gain[(low <= f) & (f <= high)] - wanted).max() / allowed
            for (low, high), wanted, allowed in zip(self.edges, self.gains, self.deviations, strict=True)
        )

    def is_beyond(self, method: str) -> str:
        """Why a fixed window does not suit, or ""."""
        return too_shallow(WINDOWS[method], self.attenuation) if method in WINDOWS else ""

    def misses_at_an_edge(self, taps: Array) -> bool:
        """A quick test that spares most lengths a full measurement. It errs only toward False."""
        levels = 20 * np.log10(np.maximum(np.abs(self._at_edges(taps)), 1e-20)).reshape(-1, 2)
        is_passing = self.gains == 1
        return bool(
            np.abs(levels[is_passing]).max() > self.spec.ripple_db + 0.01
            or levels[~is_passing].max() > 0.01 - self.spec.attenuation_db
        )

    def _at_edges(self, taps: Array) -> Array:
        return np.exp(-2j * np.pi * np.outer(self.edges, np.arange(len(taps)))) @ taps

    def taps(self, method: str, numtaps: int) -> Array:
        if method == "equiripple":
            return self.equiripple(numtaps)
        return self.ideal(numtaps) * self.window(method, numtaps)

    def ideal(self, numtaps: int) -> Array:
        return signal.firwin(
            numtaps, self.gaps.mean(axis=1), window="boxcar", pass_zero=bool(self.gains[0]), scale=False, fs=1
        )

    def window(self, method: str, numtaps: int) -> Array:
        shape = ("kaiser", self.beta(numtaps)) if method == "kaiser" else WINDOWS[method].scipy_name
        return signal.get_window(shape, numtaps, fftbins=False)

    def beta(self, numtaps: int) -> float:
        """Kaiser's formula, or where that misses, the best β near it."""
        ideal = self.ideal(numtaps)

        def taps(beta: float) -> Array:
            return ideal * signal.windows.kaiser(numtaps, beta)

        formula = signal.kaiser_beta(self.attenuation)
        if self.spec.measure(taps(formula)).meets:
            return formula
        bounds = max(0, formula - _BETA_RANGE), formula + _BETA_RANGE
        tuned = optimize.minimize_scalar(lambda beta: self.excess(taps(beta)), bounds=bounds, options={"xatol": 2e-3})
        return tuned.x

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


def _shortest(target: Target, method: str) -> Array | None:
    candidate = cache(lambda numtaps: target.taps(method, numtaps))

    @cache
    def meets(numtaps: int) -> bool:
        return not target.misses_at_an_edge(candidate(numtaps)) and target.spec.measure(candidate(numtaps)).meets

    look_back = _LOOK_BACK.get(method, 0)
    odd = _least(meets, range(3, _LIMITS[method] + 1, 2), target.estimate(method), look_back)
    if odd is None:
        return None
    passes_nyquist = target.gains[-1]  # where an even length has a zero
    if method in WINDOWS:
        lengths = range(max(2, odd - _FIXED_LOOK_BACK), odd + 1)
        return candidate(next(each for each in lengths if (each % 2 or not passes_nyquist) and meets(each)))
    even = None if passes_nyquist else _least(meets, range(2, odd, 2), odd - 1, look_back)
    return candidate(even or odd)


def design(spec: Spec, method: str = "equiripple", *, steps: bool = False) -> Array | Working:
    """The fewest linear-phase taps that meet `spec` with a passband that swings about 1.

    Length formulas give only the first guess: each candidate is measured. A window design has its cutoffs in
    mid-transition and is not rescaled, and Kaiser's has a tuned β where the formula's misses.
    `print(spec.measure(taps))` reports the margin in each band.

    A fixed window's first ripple has a fixed depth. Asked for more, the design can only grow until that ripple lies
    inside the transition band: a warning says so, or ValueError if the limit is not enough.

    Parameters
    ----------
    spec : Spec
        A digital specification, with its edges in Hz.
    method : str
        "equiripple", for up to 1,001 taps, or for up to 4,001 a window: "kaiser", "rectangular" (21 dB), "bartlett"
        (25 dB), "hann" (44 dB), "hamming" (53 dB) or "blackman" (74 dB).
    steps : bool
        Whether to return a `symbolic.Working`, which shows the design as it is done by hand and holds the result as
        `.answer`.

    Returns
    -------
    ndarray or Working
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
    limit, target = _LIMITS[one_of(method, _LIMITS, "method")], Target(spec, spec.fs)
    if target.deviations.min() < _SMALLEST_DEVIATION:
        raise ValueError("the limit is 160 dB of attenuation, and a ripple of 2e-7 dB")
    too_long = ValueError(
        f"this needs about {max(target.estimate(method), limit + 1):,.0f} taps, and the {method} limit is {limit:,}; "
        "widen the transition band, lower the sample rate, or use an IIR filter"
    )
    if target.estimate(method) > 1.1 * limit:
        raise too_long
    taps, shortfall = _shortest(target, method), target.is_beyond(method)
    if taps is None:
        raise ValueError(f"even {limit:,} taps miss: {shortfall}") if shortfall else too_long
    if shortfall and len(taps) > _MUCH_LONGER * target.estimate(method):
        warnings.warn(f"this takes {len(taps):,} taps, more than its transition band needs: {shortfall}", stacklevel=2)
    if not wants_working(steps):
        return taps
    from dsplab.fir._working import design_working

    return design_working(target, method, taps)
