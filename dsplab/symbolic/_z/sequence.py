"""A user's sequence, checked and as one expression in n."""

from typing import Any

import numpy as np
import sympy as sp

from dsplab.symbolic._algebra.rational import check_is_in
from dsplab.symbolic._algebra.symbols import adopt, as_expression, n, own_symbol
from dsplab.symbolic._signals.sequence_pieces import MAX_DELAY

_LARGEST_EXPONENT = 2 * MAX_DELAY


def is_list(x: Any) -> bool:
    return isinstance(x, list | tuple | range) or (isinstance(x, np.ndarray) and x.ndim > 0)


def as_sequence(x: Any) -> sp.Expr:
    """A user's formula or list of samples, as an expression in n."""
    if is_list(x):
        if len(x) > MAX_DELAY + 1:
            raise ValueError(f"x has {len(x)} samples, and the limit is {MAX_DELAY + 1}")
        samples = [adopt(sample, "each sample of x", n) for sample in x]
        if any(sample.has(n) for sample in samples):
            raise ValueError("a sample holds n; give either one formula in n or a list of numbers")
        return sp.Add(*(sample * sp.KroneckerDelta(n, k) for k, sample in enumerate(samples)))
    own = own_symbol(as_expression(x, "x"), n)
    if own.is_nonnegative or own.is_nonpositive:
        raise ValueError("your n has a fixed sign, so SymPy has dropped its steps; use Symbol('n', integer=True)")
    x = adopt(x, "x", n)
    check_is_in(x, n, "x")
    if x.has(sp.DiracDelta):
        raise ValueError("x holds DiracDelta, the continuous impulse; the unit sample is KroneckerDelta(n, 0)")
    if x.has(sp.Sum, sp.Product, sp.Integral, sp.Derivative):
        raise ValueError("x holds a sum, product, integral or derivative that is not worked out; try x.doit()")
    for power in x.atoms(sp.Pow, sp.exp):
        if power.has(n) and any(abs(number) > _LARGEST_EXPONENT for number in _coefficients(power.exp)):
            raise ValueError(f"x holds {power}; the numbers in an exponent must be within ±{_LARGEST_EXPONENT}")
    return x


def _coefficients(exponent: sp.Expr) -> list[sp.Expr]:
    return [term.as_coeff_Mul()[0] for term in sp.Add.make_args(exponent) if not term.has(sp.I)]
