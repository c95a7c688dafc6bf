"""Filter specifications, and the measurement of a design against one."""

import math
from dataclasses import KW_ONLY, dataclass, field

import numpy as np
from numpy.typing import ArrayLike
from scipy import signal

from dsplab._core.filter_forms import parse_filter, sample_rate
from dsplab._core.filters import Filter
from dsplab._core.types import FilterLike, Reals
from dsplab._core.validate import finite_array, positive
from dsplab.response import frequency_response

__all__ = ["Measurement", "Spec"]

Edges = float | tuple[float, float]
Band = tuple[float, float]

_SLACK_DB = 1e-3  # a design made to touch the mask does so only to within rounding
_LONG_FIR = 64  # taps, from which a chirp-z transform is faster than evaluating the polynomial
_ANALOG_DECADES = 4  # how far beyond its outermost edges an analog filter is measured


@dataclass(frozen=True)
class Measurement:
    """How a filter fares against a `Spec`, as `Spec.measure` finds it. Printed, it is a short report.

    Parameters
    ----------
    ripple_db : float
        The height of the smallest window that holds the whole passband and 0 dB.
    peak_db : float
        That window's top.
    ripple_at : float
        The frequency of the passband's worst point, in the specification's unit.
    attenuation_db : float
        The least loss in the stopband.
    attenuation_at : float
        The frequency of that loss, in the specification's unit.
    passband_margin_db : float
        The ripple allowed, less that found. A negative margin is a miss.
    stopband_margin_db : float
        The attenuation found, less that needed.
    order : int
        The filter's order N.
    unstable : str
        Why the filter is not causal and stable, or "" if it is.
    band_margins_db : dict
        The margin of each band `(low, high)`, in order of frequency.

    Examples
    --------
    >>> from dsplab.spec import Spec
    >>> found = Spec(1000, 3000, ripple_db=1, attenuation_db=20, fs=8000).measure([0.5, 0.5])
    >>> found.meets_passband, found.meets_stopband, round(found.attenuation_db, 1)
    (True, False, 8.3)
    """

    ripple_db: float
    peak_db: float
    ripple_at: float
    attenuation_db: float
    attenuation_at: float
    passband_margin_db: float
    stopband_margin_db: float
    order: int
    unstable: str
    band_margins_db: dict[Band, float] = field(default_factory=dict, hash=False)

    def __str__(self) -> str:
        verdict = self.unstable or ("meets the specification" if self.meets else "misses the specification")
        margins = [
            f"  from {low:g} to {high:g}: margin {round(margin, 3) + 0.0:+.3f} dB"
            for (low, high), margin in self.band_margins_db.items()
        ]
        head = (
            f"order {self.order}, ripple {self.ripple_db:.3f} dB, attenuation {self.attenuation_db:.2f} dB: {verdict}"
        )
        return "\n".join([head, *margins])

    @property
    def meets_passband(self) -> bool:
        """Whether the ripple is within its limit, give or take 0.001 dB."""
        return self.passband_margin_db >= -_SLACK_DB

    @property
    def meets_stopband(self) -> bool:
        """Whether the attenuation is enough, give or take 0.001 dB."""
        return self.stopband_margin_db >= -_SLACK_DB

    @property
    def meets(self) -> bool:
        """Whether the filter is stable and meets both bands."""
        return self.meets_passband and self.meets_stopband and not self.unstable


def _edges(value: ArrayLike, name: str) -> Edges:
    edges = [positive(edge, name) for edge in np.ravel(finite_array(value, name))]
    if len(edges) not in (1, 2):
        raise ValueError(f"{name} is one edge, or two for a band-pass or band-stop filter, not {len(edges)}")
    return edges[0] if len(edges) == 1 else (edges[0], edges[1])


@dataclass(frozen=True)
class Spec:
    """What a filter must do. The first four arguments are those of `scipy.signal.iirdesign`.

    The passband gain must stay in a window `ripple_db` high that includes 0 dB. So one specification serves IIR
    designs, which hang below 0 dB, and FIR designs, which swing about it.

    Parameters
    ----------
    passband : float or (float, float)
        The passband's edge, or its two edges for a band-pass or band-stop filter, in `unit`.
    stopband : float or (float, float)
        The stopband's edge or edges, in `unit`.
    ripple_db : float
        The height of the passband's window, in dB.
    attenuation_db : float
        How far below 0 dB the stopband's gain must stay, in dB.
    fs : float, optional
        The sample rate, in Hz, which makes the filter digital. Give this or `analog=True`.
    analog : bool
        Whether the filter is analog. Its coefficients are then in s, in rad/s, whatever `unit` is.
    unit : str
        Of the edges: "Hz" for a digital filter, and "rad/s" (the default) or "Hz" for an analog one.

    Examples
    --------
    >>> from scipy import signal
    >>> spec = Spec(1000, 1500, ripple_db=1, attenuation_db=40, fs=8000)
    >>> spec.kind, spec.measure(signal.ellip(4, 1, 40, 1000, fs=8000, output="sos")).meets
    ('lowpass', True)
    """

    passband: Edges
    stopband: Edges
    ripple_db: float
    attenuation_db: float
    fs: float | None = None
    _: KW_ONLY
    analog: bool = False
    unit: str = ""

    def __post_init__(self) -> None:
        if self.analog and self.fs is not None:
            raise ValueError("give fs for a digital filter or analog=True for an analog one, not both")
        if not self.analog and self.fs is None:
            raise ValueError(
                "say what the edges mean: give fs for a digital filter (the sample rate for edges in Hz, "
                "fs=2*np.pi for rad/sample, fs=2 for SciPy's default scale), or analog=True for an analog one"
            )
        for name in ("passband", "stopband"):
            object.__setattr__(self, name, _edges(getattr(self, name), name))
        if positive(self.ripple_db, "ripple_db") >= positive(self.attenuation_db, "attenuation_db"):
            raise ValueError("attenuation_db must be larger than ripple_db; are the two swapped?")
        units = ("rad/s", "Hz") if self.fs is None else ("Hz",)
        object.__setattr__(self, "unit", self.unit or units[0])
        if self.unit not in units:
            raise ValueError(f"unit must be {' or '.join(map(repr, units))} here, not {self.unit!r}")
        if np.size(self.passband) != np.size(self.stopband):
            raise ValueError("passband and stopband must have one edge each, or two each")
        edges = self._edges_in_order()
        if not all(np.diff(edges) > 0):
            raise ValueError(
                f"passband {self.passband} and stopband {self.stopband} leave no transition band; "
                "edges must differ, each pair must rise, and one pair must lie inside the other"
            )
        if self.fs is not None and edges[-1] >= positive(self.fs, "fs") / 2:
            raise ValueError(f"the edge at {edges[-1]:g} Hz must lie below fs/2 = {self.fs / 2:g} Hz")

    @property
    def kind(self) -> str:
        """SciPy's `btype`: "lowpass", "highpass", "bandpass" or "bandstop"."""
        passes_dc = np.min(self.passband) < np.min(self.stopband)
        if isinstance(self.passband, tuple):
            return "bandstop" if passes_dc else "bandpass"
        return "lowpass" if passes_dc else "highpass"

    def _edges_in_order(self) -> list[float]:
        passing, stopping = np.ravel(self.passband).tolist(), np.ravel(self.stopband).tolist()
        outer, inner = (passing, stopping) if self.kind in ("lowpass", "bandstop") else (stopping, passing)
        return [outer[0], *inner, *outer[1:]]

    def _bands(self, with_dc: bool) -> list[Band]:
        edges = [0.0, *self._edges_in_order(), math.inf if self.fs is None else self.fs / 2]
        return list(zip(edges[::2], edges[1::2], strict=True))[0 if with_dc else 1 :: 2]

    @property
    def passbands(self) -> list[Band]:
        """Each passband as `(low, high)`."""
        return self._bands(self.kind in ("lowpass", "bandstop"))

    @property
    def stopbands(self) -> list[Band]:
        """Each stopband as `(low, high)`."""
        return self._bands(self.kind in ("highpass", "bandpass"))

    @property
    def _radians_per_unit(self) -> float:
        return 1.0 if self.unit == "rad/s" else 2 * math.pi / (self.fs or 1)

    def _parsed(self, filter: FilterLike) -> Filter:
        parsed = parse_filter(filter, analog=self.analog, delay=True)
        sample_rate(parsed, self.fs)  # refuses a dlti that runs at another rate
        return parsed

    def gain_db(self, filter: FilterLike, frequencies: ArrayLike) -> Reals:
        """A filter's gain at frequencies in this specification's unit.

        Parameters
        ----------
        filter : filter
            FIR taps, `(b, a)`, `(z, p, k)`, second-order sections, a SymPy formula, or a SciPy system.
        frequencies : array_like
            In `unit`: Hz or rad/s.

        Returns
        -------
        ndarray
            20·log10|H|, in dB, held within ±400.

        Examples
        --------
        >>> Spec(1000, 3000, 1, 20, fs=8000).gain_db([0.5, 0.5], [2000]).round(2)
        array([-3.01])
        """
        w = finite_array(frequencies, "frequencies") * self._radians_per_unit
        gain = np.nan_to_num(np.abs(frequency_response(self._parsed(filter), w, analog=self.analog)), nan=np.inf)
        return 20 * np.log10(np.clip(gain, 1e-20, 1e20))

    def _sweep(self, filter: Filter, bands: list[Band]) -> list[tuple[Reals, Reals]]:
        """The frequencies and the gains in dB across each band."""
        count = min(max(4096, 64 * filter.order(analog=self.analog)), 2**17)
        roots = filter.poles()
        # A sharp resonance could fall between the points of any even grid.
        resonances = np.abs(roots.imag if self.analog else np.angle(roots)) / self._radians_per_unit
        b, a = filter.direct or ((), ())
        is_long_fir = not self.analog and len(a) == 1 and len(b) > _LONG_FIR
        sweeps = []
        for low, high in bands:
            if math.isinf(high):
                f = np.geomspace(low, low * 10**_ANALOG_DECADES, 4 * count)
            else:
                f = np.linspace(low, high, count)
            if is_long_fir:
                gain = signal.zoom_fft(np.divide(b, a), [low, high], count, fs=self.fs, endpoint=True)
                sweeps.append((f, 20 * np.log10(np.clip(np.abs(gain), 1e-20, 1e20))))
            else:
                f = np.append(f, resonances[(low <= resonances) & (resonances <= high)])
                sweeps.append((f, self.gain_db(filter, f)))
        return sweeps

    def measure(self, filter: FilterLike) -> Measurement:
        """Measure a filter against this specification.

        Parameters
        ----------
        filter : filter
            FIR taps, `(b, a)`, `(z, p, k)`, second-order sections, a SymPy formula, or a SciPy system.

        Returns
        -------
        Measurement
            The ripple, the attenuation and the margins, in dB, with the order and the stability.

        Examples
        --------
        >>> Spec(1000, 3000, 1, 8, fs=8000).measure([0.5, 0.5]).meets
        True
        """
        filter = self._parsed(filter)
        passes, stops = self._sweep(filter, self.passbands), self._sweep(filter, self.stopbands)
        (passing, passed), (stopping, stopped) = np.hstack(passes), np.hstack(stops)
        used = [max(gain.max(), 0) - min(gain.min(), 0) - self.ripple_db for _, gain in passes]
        used += [gain.max() + self.attenuation_db for _, gain in stops]
        peak = max(float(passed.max()), 0.0)
        ripple, attenuation = peak - min(float(passed.min()), 0.0), -float(stopped.max())
        return Measurement(
            ripple_db=ripple,
            peak_db=peak,
            ripple_at=float(passing[np.abs(passed).argmax()]),
            attenuation_db=attenuation,
            attenuation_at=float(stopping[stopped.argmax()]),
            passband_margin_db=self.ripple_db - ripple,
            stopband_margin_db=attenuation - self.attenuation_db,
            order=filter.order(analog=self.analog),
            unstable=filter.instability(analog=self.analog),
            band_margins_db={
                band: -float(db) for band, db in sorted(zip(self.passbands + self.stopbands, used, strict=True))
            },
        )
