"""A long run does part of its work in NumPy, and must give what short runs give."""

import itertools

import numpy as np
import pytest
from scipy import signal

from dsplab.fixed import Format
from dsplab.fixed._rules import ROUNDINGS
from dsplab.structures import realize

IIR, FIR = signal.cheby1(3, 1, 0.4), signal.firwin(7, 0.4)
CASES = [(IIR, form) for form in ("direct-1", "direct-2", "transposed", "cascade", "parallel", "lattice")]
CASES += [(FIR, "direct-1"), (FIR, "transposed"), (FIR, "folded"), ([0, 0, 1], "direct-1"), ([1], "direct-1")]


@pytest.mark.parametrize(("filter", "form"), CASES)
def test_one_long_run_equals_many_short_ones(filter, form):
    rng = np.random.default_rng(0)
    for rounding, bits in zip(ROUNDINGS, itertools.cycle([8, 16, 12, 32])):
        word = Format(bits, bits - 1, rounding=rounding, overflow=str(rng.choice(["wrap", "saturate"])))
        accumulator = Format(bits + 4, bits + 1, rounding=rounding) if rng.random() < 0.5 else None
        options = {"coefficients": Format(bits, bits - 3), "accumulator": accumulator}
        long, short = (realize(filter, form).fixed(word, **options) for _ in range(2))
        x = rng.uniform(-1.1, 1.1, 1200)
        whole = np.concatenate([long.run(x[:600]), long.run(x[600:])])
        np.testing.assert_array_equal(whole, np.concatenate([short.run(part) for part in np.split(x, 4)]))
        assert (long.state, long.overflows) == (short.state, short.overflows)
