"""A structure that runs, and keeps its state between calls."""

from collections import Counter
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from dsplab._core.filter_forms import parse_filter
from dsplab._core.types import Array, Ba, FilterLike, Reals, Sos, Zpk
from dsplab._core.validate import finite_array, one_of
from dsplab.fixed import Format
from dsplab.structures import _analysis
from dsplab.structures._forms import SECTIONS
from dsplab.structures._graph import INPUT, OUTPUT, is_named
from dsplab.structures._kernel import Arithmetic, Compiler
from dsplab.structures._loops import Kernel, over_an_array
from dsplab.structures._norms import NORMS, impulse, norm_of
from dsplab.structures._realization import FORMS, Realization, realization

_BLOCK = 8192  # samples at a time, so that the lists of Python numbers stay in the cache
_WORTH_A_BLOCK = 500  # samples, below which NumPy's overhead outweighs its speed
_MOST_BRANCHES_IN_BLOCKS = 600  # since each keeps an array of a block's length


class Cost(NamedTuple):
    """For each output sample. A gain of 0 or ±1 needs no multiplication."""

    multiplications: int
    additions: int
    delays: int


class Structure:
    """One way to compute a filter. `realize` makes it, and `fixed` makes its bit-true twin.

    It starts at rest and remembers its registers, so blocks may follow one another. Values are floats throughout, also
    in fixed point.

    Attributes
    ----------
    overflows : int
        How many results did not fit since the last `reset`.

    Examples
    --------
    >>> echo = realize(([1], [1, -0.5]), "direct-1")
    >>> echo.run([1, 0, 0]), echo.state, echo.step(0)
    (array([1.  , 0.5 , 0.25]), {'y[n-1]': 0.25}, 0.125)
    """

    def __init__(self, _realization: Realization, _arithmetic: Arithmetic | None = None) -> None:
        if not isinstance(_realization, Realization):
            raise TypeError('make a structure with realize, as in realize((b, a), "direct-2")')
        self._realization, self._arithmetic, self._graph = _realization, _arithmetic, _realization.graph()
        self._kernels: dict[tuple[tuple[str, ...], bool], Kernel] = {}
        self._step = _arithmetic.data.step if _arithmetic else 1.0
        self.reset()

    def __repr__(self) -> str:
        counts = ", ".join(f"{name}: {count}" for name, count in self.cost._asdict().items())
        kind = self._arithmetic.data if self._arithmetic else "floating point"
        return f"<{self._realization.form} in {kind}; {counts}>"

    def reset(self) -> None:
        """Clear the registers and the count of overflows.

        Examples
        --------
        >>> delay = realize([0, 1], "direct-1")
        >>> delay.run([5]), delay.reset(), delay.run([0])
        (array([0.]), None, array([0.]))
        """
        self._state: tuple[Any, ...] = (0,) * len(self._graph.registers)
        self.overflows = 0

    @property
    def state(self) -> dict[str, float]:
        """What each register holds for the next sample. Assign a dict to set some of them, or a list for all.

        The values are in the signal's units. A list for the transposed form is the `zi` of `signal.lfilter`.

        Examples
        --------
        >>> biquad = realize(([1, 2, 1], [1, -0.75, 0.125]), "transposed")
        >>> biquad.state = [1, 2]
        >>> biquad.state, biquad.run([0, 0])
        ({'s1': 1.0, 's2': 2.0}, array([1.  , 2.75]))
        """
        return {name: value * self._step for name, value in zip(self._graph.registers, self._state, strict=True)}

    @state.setter
    def state(self, values: Mapping[str, float] | ArrayLike) -> None:
        names = self._graph.registers
        if isinstance(values, Mapping):
            values = list((self.state | {one_of(key, names, "a register"): values[key] for key in values}).values())
        if (numbers := finite_array(values, "the state")).shape != (len(names),):
            raise ValueError(f"the state has {len(names)} values, for {', '.join(names)}")
        self._state = tuple(self._taken_in(numbers).tolist())

    def _taken_in(self, values: Reals) -> Array:
        if self._arithmetic is None:
            return values
        integers, overflows = self._arithmetic.data._integers_and_overflows(values)
        self.overflows += overflows
        return integers

    def _fitter(self, format: Format | None) -> Callable[[int], int] | None:
        if format is None:
            return None
        low, high = format._range

        def fit(integer: int) -> int:
            self.overflows += 1
            if format.overflow == "raise":
                raise ValueError(f"{integer * format.step:.6g} overflows {format}")
            if format.overflow == "saturate":
                return low if integer < low else high
            if format.code == "sign-magnitude":
                return -(-integer % (high + 1)) if integer < 0 else integer % (high + 1)
            return (integer - low) % (high - low + 1) + low

        return fit

    def _runner(self, watched: tuple[str, ...], *, by_blocks: bool = False) -> Callable[[Any, tuple[Any, ...]], Any]:
        if (watched, by_blocks) not in self._kernels:
            compiler = Compiler(self._graph, INPUT, list(watched), self._arithmetic)
            self._kernels[watched, by_blocks] = over_an_array(compiler.sample) if by_blocks else compiler.kernel()
        kernel, formats = self._kernels[watched, by_blocks], self._arithmetic or (None, None, None)
        fitters = self._fitter(formats[0]), self._fitter(formats[2])
        return lambda samples, state: kernel(samples, state, *fitters)

    def _advance(self, x: ArrayLike, watched: tuple[str, ...]) -> Reals:
        if (samples := finite_array(x, "x")).ndim != 1:
            raise ValueError(f"x must be a flat list of samples, not of shape {samples.shape}; `step` takes one sample")
        self._realization.check_not_silenced()
        branches = len(self._graph.branches)
        by_blocks = len(samples) >= _WORTH_A_BLOCK and branches <= _MOST_BRANCHES_IN_BLOCKS
        by_blocks = by_blocks and self._arithmetic is not None and self._arithmetic.fits_in_64_bits(branches)
        run, found = self._runner(watched, by_blocks=by_blocks), np.empty((len(samples), len(watched)))
        for start in range(0, len(samples), _BLOCK):
            block = self._taken_in(samples[start : start + _BLOCK])
            rows, self._state = run(block if by_blocks else block.tolist(), self._state)
            values = (
                np.fromiter(rows, np.int64, len(rows)) if by_blocks and len(watched) == 1 else np.array(rows, float)
            )
            found[start : start + _BLOCK] = values.reshape(-1, len(watched)) * self._step
        return found.T

    def run(self, x: ArrayLike) -> Reals:
        """Filter a block of samples.

        Parameters
        ----------
        x : array_like
            The input samples x[n]. In fixed point too they are values such as 0.5, not the stored integers.

        Returns
        -------
        ndarray
            The output y[n], in the unit of `x`.

        Examples
        --------
        >>> realize([1, 1], "direct-1").run([3, 4])
        array([3., 7.])
        """
        return self._advance(x, (OUTPUT,))[0]

    def step(self, x: float) -> float:
        """Filter one sample.

        Parameters
        ----------
        x : float
            The input x[n].

        Returns
        -------
        float
            The output y[n], in the unit of `x`.

        Examples
        --------
        >>> total = realize(([1], [1, -1]), "direct-1")
        >>> total.step(3), total.step(4)
        (3.0, 7.0)
        """
        if np.ndim(x):
            raise ValueError("`step` takes one sample; give a list of them to `run`")
        return float(self.run([x])[0])

    def _names(self) -> tuple[str, ...]:
        inner = [node for node in self._graph.order() if is_named(node) and node not in (INPUT, OUTPUT)]
        return (INPUT, *self._graph.registers, *inner, OUTPUT)

    def trace(self, x: ArrayLike) -> dict[str, Reals]:
        """As `run`, but giving every signal.

        Parameters
        ----------
        x : array_like
            The input samples x[n]. In fixed point too they are values such as 0.5, not the stored integers.

        Returns
        -------
        dict
            The samples, by name, of "x", each register as that sample found it, the inner nodes, and "y".

        Examples
        --------
        >>> realize([1, 1], "direct-1").trace([3, 4])
        {'x': array([3., 4.]), 'x[n-1]': array([0., 3.]), 'y': array([3., 7.])}
        """
        return dict(zip(self._names(), self._advance(x, self._names()), strict=True))

    @property
    def cost(self) -> Cost:
        """The `multiplications`, `additions` and `delays` for each sample. Gains of 0 and ±1 are free.

        Examples
        --------
        >>> realize(([1, 2, 1], [1, -0.75, 0.125]), "direct-2").cost
        Cost(multiplications=3, additions=4, delays=2)
        """
        branches = self._graph.branches
        additions = sum(count - 1 for count in Counter(branch.target for branch in branches).values())
        return Cost(sum(branch.multiplies for branch in branches), additions, len(self._graph.registers))

    @property
    def filter(self) -> Ba | Sos | Zpk:
        """The filter that the stored coefficients make: `(b, a)`, sections for a cascade, else `(z, p, k)`.

        Examples
        --------
        >>> realize(([1], [2, -1]), "direct-2").filter
        (array([0.5]), array([ 1. , -0.5]))
        """
        return self._realization.filter()

    def quantized(self, coefficients: Format | int) -> "Structure":
        """Round the coefficients, and still compute in floating point.

        What is rounded is what is stored, so a feedback gain is rounded as -a[k]. A gain of ±1 is a wire and stays
        exact. If a whole numerator rounds to 0, the poles of `filter` can be studied, but running it is refused.

        Parameters
        ----------
        coefficients : Format or int
            Their format, or a word length in bits, of which as many as needed go before the binary point.

        Returns
        -------
        Structure
            A new one, at rest.

        Examples
        --------
        >>> realize(([1], [1, -0.9]), "direct-2").quantized(4).filter[1]
        array([ 1.   , -0.875])
        """
        return Structure(self._realization.rounded(self._realization.format_for(coefficients)))

    def fixed(
        self, data: Format, coefficients: Format | int | None = None, accumulator: Format | None = None
    ) -> "Structure":
        """Round the coefficients and all of the arithmetic, bit for bit as a chip does.

        Parameters
        ----------
        data : Format
            The word that holds the input and every value that is delayed, multiplied or put out, each rounded and
            limited by its rules.
        coefficients : Format or int, optional
            As for `quantized`, and as long as `data` by default. If a whole numerator rounds to 0, they are refused.
        accumulator : Format, optional
            Each product is rounded to it, and each partial sum limited by it. So `accumulator=data` is a machine with
            no longer register. Without one, products are summed exactly and rounded once.

        Returns
        -------
        Structure
            A new, bit-true one, at rest.

        Examples
        --------
        >>> from dsplab.fixed import Format
        >>> realize(([1], [1, 0.5]), "direct-1").fixed(Format(4, 3, rounding="half-away")).run([0.875, 0, 0, 0, 0, 0])
        array([ 0.875, -0.5  ,  0.25 , -0.125,  0.125, -0.125])
        """
        for name, format in (("data", data), ("accumulator", data if accumulator is None else accumulator)):
            if not isinstance(format, Format):
                raise TypeError(f"{name} must be a dsplab.fixed.Format, such as Format(16, 15), not {format!r}")
        stored = self._realization.format_for(data.bits if coefficients is None else coefficients)
        rounded = self._realization.rounded(stored)
        rounded.check_not_silenced()
        return Structure(rounded, Arithmetic(data, stored, accumulator))

    def _impulse(self) -> Reals:
        return impulse(parse_filter(self.filter), len(self._graph.registers))

    def gains(self, norm: str = "peak") -> dict[str, float]:
        """The gain from the input to each signal. Where it is above 1, that signal may overflow.

        Parameters
        ----------
        norm : str
            "l1", "peak" or "l2", as in `scale_sections`.

        Returns
        -------
        dict
            A ratio for each name of `trace`.

        Examples
        --------
        >>> round(realize(([0.1], [1, -0.9]), "direct-2").gains("l1")["w"], 6)
        10.0
        """
        one_of(norm, NORMS, "norm")
        rows = _analysis.responses(self._graph, INPUT, list(self._names()), self._impulse())
        return {name: norm_of(row, norm) for name, row in zip(self._names(), rows, strict=True)}

    def noise(self) -> _analysis.Noise:
        """Predict the error that the arithmetic's roundings put in the output.

        The error is measured from the same coefficients and the same quantized input, in floating point. Each rounding
        is taken as white noise of its own, which holds for busy signals that are many steps high and never overflow.

        Returns
        -------
        Noise
            Its `mean`, in the signal's unit, and its `variance` σ², in that unit squared.

        Examples
        --------
        >>> from dsplab.fixed import Q15
        >>> round(realize(([1], [1, -0.9]), "direct-1").fixed(Q15).noise().variance / (Q15.step**2 / 12), 2)
        5.26
        """
        if self._arithmetic is None:
            raise ValueError("this structure computes in floating point; call .fixed(format) first")
        roundings = Compiler(self._graph, INPUT, [OUTPUT], self._arithmetic).roundings
        return _analysis.noise(self._graph, roundings, self._impulse())


def realize(filter: FilterLike, form: str, *, section: str = "direct-1") -> Structure:
    """A structure that computes a filter with up to 1,001 taps.

    Parameters
    ----------
    filter : filter
        FIR taps, `(b, a)`, `(z, p, k)`, second-order sections, a SymPy formula, or a SciPy system.
    form : str
        "direct-1", "direct-2", "transposed" (form II, transposed), "folded" (linear-phase FIR), "cascade", "parallel"
        or "lattice" (FIR lattice, all-pole lattice or lattice-ladder, as the filter needs). A cascade keeps the
        sections that it is given.
    section : str
        The form of each section of a cascade or parallel structure: one of the first three.

    Returns
    -------
    Structure
        At rest, and in floating point.

    Examples
    --------
    >>> realize([1, 2, 3, 2, 1], "folded").cost
    Cost(multiplications=2, additions=4, delays=4)
    """
    return Structure(
        realization(
            parse_filter(filter, analog=False), one_of(form, FORMS, "form"), one_of(section, SECTIONS, "section")
        )
    )
