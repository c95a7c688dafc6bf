"""Oscillations that a fixed-point structure keeps up with no input."""

from typing import Any, NamedTuple

import numpy as np

from dsplab._core.types import Reals
from dsplab._core.validate import positive
from dsplab.structures._graph import OUTPUT
from dsplab.structures._structure import Structure

_LONGEST_PERIOD = 2**17
_STARTS = 64


class LimitCycle(NamedTuple):
    """The output over one period, and the registers at its start."""

    output: Reals
    state: dict[str, float]


def _settle(run: Any, state: tuple[int, ...]) -> tuple[list[int], tuple[int, ...]]:
    """One period and its first state. Each try skips ahead and then waits for a return, both twice as long."""
    wait = 16
    while wait <= _LONGEST_PERIOD:
        start = state = run([0] * (4 * wait), state)[1]
        period = []
        for _ in range(wait):
            (y,), state = run([0], state)
            period.append(y)
            if state == start:
                return period, start
        wait *= 2
    raise ValueError(f"the registers did not repeat within the limit of {_LONGEST_PERIOD:,} samples; try fewer bits")


def limit_cycle(structure: Structure, reach: float | None = None) -> LimitCycle | None:
    """The cycle into which a bit-true structure falls with zero input.

    Parameters
    ----------
    structure : Structure
        As from `realize(...).fixed(format)`. The search starts from its present state, and leaves that as it is.
    reach : float, optional
        In the signal's unit. With it, 64 seeded states within ±`reach` are tried too, and the cycle with the highest
        peak is given. Finding none there is no proof that none exists.

    Returns
    -------
    LimitCycle or None
        The `output` y[n] over one period, and the `state` from which `run` repeats it. None if the output comes to rest
        at 0.

    Examples
    --------
    >>> from dsplab.fixed import Format
    >>> from dsplab.structures import realize
    >>> rounded = realize(([1], [1, 0.5]), "direct-1").fixed(Format(4, 3, rounding="half-away"))
    >>> abs(limit_cycle(rounded, reach=1).output)
    array([0.125, 0.125])
    """
    if not isinstance(structure, Structure) or structure._arithmetic is None:
        raise TypeError("limit cycles need a bit-true structure, as from realize(...).fixed(format)")
    data, twin = structure._arithmetic.data, Structure(structure._realization, structure._arithmetic)
    starts = [structure._state]
    if reach is not None:
        low, high = np.clip([-positive(reach, "reach"), reach], data.lowest, data.highest)
        drawn = np.random.default_rng(0).uniform(low, high, (_STARTS, len(structure._state)))
        starts += map(tuple, data.integers(drawn).tolist())
    run = twin._runner((OUTPUT,))
    period, twin._state = max((_settle(run, start) for start in starts), key=lambda found: max(map(abs, found[0])))
    return LimitCycle(np.array(period) * data.step, twin.state) if any(period) else None
