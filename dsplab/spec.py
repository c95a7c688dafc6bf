"""Filter specifications, and the measurement of a design against one."""

import math
from dataclasses import KW_ONLY, dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import signal

from dsplab._core.filter_forms import Filter, parse_filter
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
    """How a filter fares against a `Spec`.

    `ripple_db` is the height of the smallest window that holds the whole passband and 0 dB, and
    `peak_db` that window's top. `attenuation_db` is the least loss in the stopband. Each `*_at` is the
    frequency of the worst point, in the specification's unit. A negative margin is a miss. `unstable`
    is the reason, or "" for a stable filter. `band_margins_db` maps each band `(low, high)` to its own
    margin, in order of frequency. Printed, a measurement is a short report.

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
        return self.passband_margin_db >= -_SLACK_DB

    @property
    def meets_stopband(self) -> bool:
        return self.stopband_margin_db >= -_SLACK_DB

    @property
    def meets(self) -> bool:
        return self.meets_passband and self.meets_stopband and not self.unstable


def _edges(value: Any, name: str) -> Edges:
    edges = [positive(edge, name) for edge in np.ravel(finite_array(value, name))]
    if len(edges) not in (1, 2):
        raise ValueError(f"{name} is one edge, or two for a band-pass or band-stop filter, not {len(edges)}")
    return edges[0] if len(edges) == 1 else (edges[0], edges[1])


@dataclass(frozen=True)
class Spec:
    """What a filter must do. The first four arguments are those of `scipy.signal.iirdesign`.

    With `fs` the filter is digital and the edges are in Hz. With `analog=True` the
    edges are in rad/s, or in Hz with `unit="Hz"`; its coefficients are in s either way.

    The passband gain must stay in a window `ripple_db` high that includes 0 dB. So one specification
    serves IIR designs, which hang below 0 dB, and FIR designs, which swing about it. The stopband gain
    must stay `attenuation_db` below 0 dB.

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
        if self.analog == (self.fs is not None):
            raise ValueError("give fs for a digital filter (fs=2 for SciPy's default scale) or analog=True, not both")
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

    def gain_db(self, filter: Any, frequencies: Any) -> NDArray[np.float64]:
        """The filter's gain at frequencies in this specification's unit, held within ±400 dB."""
        w = finite_array(frequencies, "frequencies") * self._radians_per_unit
        gain = np.nan_to_num(np.abs(frequency_response(filter, w, analog=self.analog)), nan=np.inf)
        return 20 * np.log10(np.clip(gain, 1e-20, 1e20))

    def _sweep(self, filter: Filter, bands: list[Band]) -> list[tuple[NDArray[np.float64], NDArray[np.float64]]]:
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

    def measure(self, filter: Any) -> Measurement:
        """Measure FIR taps, `(b, a)`, `(z, p, k)` or second-order sections against this specification."""
        filter = parse_filter(filter)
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
