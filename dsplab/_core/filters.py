"""A parsed filter. It stays in the form it came in, since converting loses accuracy, and answers for itself."""

from abc import ABC, abstractmethod
from typing import ClassVar

import numpy as np

from dsplab._core import stability
from dsplab._core.precise import real_product
from dsplab._core.roots import LONGEST_ROOTED, roots, without_negligible_ends
from dsplab._core.types import Array, Ba, Sos, Zpk


class Filter(ABC):
    """What every form can say. Coefficients do not show whether they are in s or in 1/z, so `analog` tells.

    Checks files copied from release 0.1.0 read `form`, which is "ba", "zpk" or "sos", and `parts`.
    """

    form: ClassVar[str]
    parts: tuple
    ratios: list[Ba]  # the `(b, a)` pairs whose product was given; there are none if roots were
    direct: Ba | None = None  # the one `(b, a)`, if that was given
    sections: Sos | None = None  # the sections, if those were given
    analog: bool | None = None  # known only if the form says so: a formula, an `lti` or a `dlti`
    fs: float | None = None  # in Hz, of a `dlti` whose `dt` is a number
    delay: float = 0.0  # in seconds: the T of a factor exp(-sT), which no root or coefficient shows

    def __repr__(self) -> str:
        return f"{type(self).__name__}{self.parts}"

    @abstractmethod
    def zpk(self, *, analog: bool = False, join_repeated: bool = True) -> Zpk:
        """H = k Π(x - zeros) / Π(x - poles), in s or in z.

        Rounding splits a repeated root into a ring. Joined, the roots read better; apart, their product is truer.
        """

    @abstractmethod
    def is_stable(self, *, analog: bool = False) -> bool:
        """Whether the poles are stable, by the policy of `stability`."""

    @abstractmethod
    def poles(self) -> Array:
        """The roots of the denominator as it is written, whether or not zeros cancel them."""

    @abstractmethod
    def _factors(self) -> tuple[list[Array], list[Array]]:
        """Polynomials in 1/z whose products are the numerator and the denominator."""

    @abstractmethod
    def _degrees(self, analog: bool) -> tuple[int, int]:
        """Of the numerator and the denominator, in s or in 1/z."""

    @property
    @abstractmethod
    def is_zero(self) -> bool:
        """Whether the gain is zero at every frequency."""

    @property
    @abstractmethod
    def is_real(self) -> bool:
        """Whether a real input gives a real output."""

    @property
    def is_fir(self) -> bool:
        return not self.poles().any()

    @property
    def longest_polynomial(self) -> int:
        """In coefficients. Finding the roots takes a time that grows with its cube."""
        return max((len(side) for ratio in self.ratios for side in ratio), default=0)

    def order(self, *, analog: bool = False) -> int:
        return max(self._degrees(analog))

    def precise_ba(self) -> Ba:
        """As `ba`, in mpmath numbers."""
        b, a = map(real_product, self._factors())
        if a[0] == 0:
            raise ValueError("the filter is not causal: a[0] is zero")
        return b / a[0], a / a[0]

    def ba(self) -> Ba:
        """A digital filter's real `(b, a)` in powers of 1/z, with a[0] = 1 and no trailing zeros."""
        b, a = self.precise_ba()
        return b.astype(float), a.astype(float)

    def instability(self, *, analog: bool = False) -> str:
        """Why the filter is not causal and stable, or "" if it is."""
        if not analog and not all(a[0] for _, a in self.ratios):
            return "not causal: a[0] is zero"
        if not self.is_stable(analog=analog):
            return f"unstable: a pole {self._worst_pole(analog)}"
        top, bottom = self._degrees(analog)
        if analog and top > bottom:
            return "unstable: with more zeros than poles its gain grows without limit"
        return ""

    def _worst_pole(self, analog: bool) -> str:
        """Where an unstable pole is. A figure is given only if the computed roots bear the verdict out."""
        if analog:
            real = self.poles().real.max()
            return f"has real part {real + 0.0:+.4g}" if real >= 0 else "lies on or right of the imaginary axis"
        radius = np.abs(self.poles()).max()
        return f"lies at radius {radius:.4g}" if radius > 1 - 1e-9 else "lies on or outside the unit circle"


class Roots(Filter):
    """`(z, p, k)`."""

    form = "zpk"

    def __init__(self, zeros: Array, poles: Array, gain: float) -> None:
        self.parts, self.ratios = (zeros, poles, gain), []
        self._zeros, self._poles, self._gain = zeros, poles, gain

    def zpk(self, *, analog: bool = False, join_repeated: bool = True) -> Zpk:
        return self._zeros.astype(complex), self._poles.astype(complex), self._gain

    def is_stable(self, *, analog: bool = False) -> bool:
        return stability.are_stable(self._poles, analog=analog)

    def poles(self) -> Array:
        return self._poles

    def _factors(self) -> tuple[list[Array], list[Array]]:
        delay = len(self._poles) - len(self._zeros)
        if delay < 0:
            raise ValueError("the filter is not causal: it has more zeros than poles")
        tops, bottoms = ([np.array([1, -root]) for root in side] for side in (self._zeros, self._poles))
        return [np.append(np.zeros(delay), self._gain), *tops], bottoms

    def _degrees(self, analog: bool) -> tuple[int, int]:
        if analog:
            return len(self._zeros), len(self._poles)
        return int(np.count_nonzero(self._zeros)), int(np.count_nonzero(self._poles))

    @property
    def is_zero(self) -> bool:
        return self._gain == 0

    @property
    def is_real(self) -> bool:
        """A real filter has conjugate values at conjugate points."""
        probe = 1.3 * np.exp(0.7j)
        above, below = (
            np.log(point - self._zeros).sum() - np.log(point - self._poles).sum()
            for point in (probe, probe.conjugate())
        )
        return bool(np.isclose(np.exp(above - np.conj(below)), 1, atol=1e-6))


class _Polynomials(Filter):
    """A product of ratios of polynomials."""

    def zpk(self, *, analog: bool = False, join_repeated: bool = True) -> Zpk:
        """In z, roots at the origin that cancel are left out."""
        find = roots if join_repeated else np.roots
        zeros, poles, gain, delay = [], [], 1.0, 0
        for b, a in self.ratios:
            if len(b) > LONGEST_ROOTED:
                raise ValueError(f"zeros are found for at most {LONGEST_ROOTED} taps, and there are {len(b):,}")
            if not analog:
                b, a = np.trim_zeros(without_negligible_ends(b), "b"), np.trim_zeros(a, "b")
                delay += max(len(b), 1) - len(a)
            zeros.append(find(b))
            poles.append(find(a))
            gain = gain * (np.trim_zeros(b, "f")[0] if b.any() else 0) / np.trim_zeros(a, "f")[0]
        zeros.append(np.zeros(max(0, -delay)))
        poles.append(np.zeros(max(0, delay)))
        return np.concatenate(zeros, dtype=complex), np.concatenate(poles, dtype=complex), np.asarray(gain).item()

    def is_stable(self, *, analog: bool = False) -> bool:
        return all(stability.is_stable(a, analog=analog) for _, a in self.ratios)

    def poles(self) -> Array:
        return np.concatenate([np.roots(a) for _, a in self.ratios])

    def _factors(self) -> tuple[list[Array], list[Array]]:
        return [b for b, _ in self.ratios], [a for _, a in self.ratios]

    def _degrees(self, analog: bool) -> tuple[int, int]:
        def degree(polynomial: Array) -> int:
            return max(0, len(np.trim_zeros(polynomial, "f" if analog else "b")) - 1)

        return sum(degree(b) for b, _ in self.ratios), sum(degree(a) for _, a in self.ratios)

    @property
    def is_zero(self) -> bool:
        return not all(b.any() for b, _ in self.ratios)

    @property
    def is_real(self) -> bool:
        return all(np.abs(np.imag(part)).max() <= 1e-9 * np.abs(part).max() for part in self.parts)


class Direct(_Polynomials):
    """`(b, a)`. FIR taps are `(b, [1])`."""

    form = "ba"

    def __init__(self, b: Array, a: Array) -> None:
        self.parts = self.direct = (b, a)
        self.ratios = [(b, a)]

    def ba(self) -> Ba:
        if self.parts[1][0] == 0 or any(map(np.iscomplexobj, self.parts)):
            return super().ba()
        b, a = (part[: np.flatnonzero(part).max(initial=0) + 1] for part in self.parts)
        return b / a[0], a / a[0]


class Sections(_Polynomials):
    """A row `[b0, b1, b2, a0, a1, a2]` for each second-order section."""

    form = "sos"

    def __init__(self, sos: Sos) -> None:
        self.parts, self.sections = (sos,), sos
        self.ratios = [(row[:3], row[3:]) for row in sos]
