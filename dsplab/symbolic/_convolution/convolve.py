"""The public function, which tells time from index and formulas from lists."""

from numbers import Integral
from typing import Any

import sympy as sp

from dsplab.symbolic._algebra.floats import DOUBLE_DIGITS, as_floats, without_floats
from dsplab.symbolic._algebra.symbols import ExprLike, NumbersLike, adopt, as_constants, as_expression, n, own_symbol, t
from dsplab.symbolic._convolution.lists import list_steps, products_of, summed
from dsplab.symbolic._convolution.signals import Convolution
from dsplab.symbolic._fourier.constants import refuse_one_sided
from dsplab.symbolic._signals.sequence_pieces import MAX_DELAY
from dsplab.symbolic._steps.working import Working, wants_steps
from dsplab.symbolic._z.sequence import as_sequence, is_list


def convolve(
    x: ExprLike | NumbersLike, h: ExprLike | NumbersLike, steps: bool = False, *, circular: int | None = None
) -> sp.Expr | list[sp.Expr] | Working:
    """x * h: the integral of x(τ) h(t - τ) over all τ, or the sum of x[k] h[n - k] over all k.

    A signal lasts for all time unless a step says otherwise: write `exp(-t) * u(t)`. Each is made of powers,
    exponentials and sinusoids between edges, and of impulses. Sincs and Gaussians go by way of their spectra. A
    convolution that diverges is an error.

    Parameters are taken to be real and to let the result converge, and rates that are written differently to differ.
    The working states those conditions. Floats give floats.

    Parameters
    ----------
    x, h : sympy.Expr, number or sequence
        Both in `t` (seconds), or both in `n` (samples). A list holds the samples from n = 0 on.
    steps : bool, optional
        Whether to return a `Working`, which shows how the result is found by hand and holds it as `.answer`.
    circular : int, optional
        The number of points N of a circular convolution of two lists.

    Returns
    -------
    sympy.Expr, list or Working
        y(t) or y[n], with steps that mark its intervals. Two lists give a list.

    Examples
    --------
    >>> import sympy as sp
    >>> from dsplab.symbolic import convolve, n, t, u
    >>> convolve(sp.exp(-t) * u(t), u(t))
    (1 - exp(-t))*Heaviside(t)
    >>> convolve(2**n * u(-n), u(n))
    2*2**n*Heaviside(-n, 1) + 2*Heaviside(n - 1, 1)
    >>> convolve([1, 2, 3], [1, 1]), convolve([1, 2, 3], [1, 1], circular=3)
    ([1, 3, 5, 3], [4, 3, 5])
    """
    if is_list(x) and is_list(h):
        return _of_lists(x, h, circular, wants_steps(steps, n))
    if circular is not None:
        raise ValueError("a circular convolution takes two lists of samples")
    variable = _variable_of(x, h)
    steps = wants_steps(steps, variable)
    if variable is t:
        for signal in (x, h):
            refuse_one_sided(own_symbol(signal, t))
        convolution = Convolution(adopt(x, "x", t), adopt(h, "h", t), t)
    else:
        convolution = Convolution(as_sequence(x), as_sequence(h), n)
    return Working(convolution.steps(), convolution.y) if steps else convolution.y


def _variable_of(x: Any, h: Any) -> sp.Symbol:
    names = set()
    for signal, name in ((x, "x"), (h, "h")):
        names |= {"n"} if is_list(signal) else {symbol.name for symbol in as_expression(signal, name).free_symbols}
    if len(names & {"t", "n"}) != 1 or names & {"s", "z", "omega"}:
        raise ValueError("x and h must both be signals in t, or both be sequences: formulas in n, or lists")
    return t if "t" in names else n


def _of_lists(x: Any, h: Any, circular: Any, steps: bool) -> list[sp.Expr] | Working:
    rows = sp.Tuple(*(sp.Tuple(*as_constants(row, name, MAX_DELAY, "ntsz")) for row, name in ((x, "x"), (h, "h"))))
    longest = max(map(len, rows))
    if not all(map(len, rows)):
        raise ValueError("x and h each need at least one sample")
    is_count = isinstance(circular, Integral) and not isinstance(circular, bool)
    if circular is not None and not (is_count and longest <= circular <= 2 * MAX_DELAY):
        raise ValueError(f"circular is the number of points, from {longest} to {2 * MAX_DELAY}, not {circular!r}")

    def shown(value: sp.Expr) -> sp.Expr:
        return as_floats(value, DOUBLE_DIGITS) if rows.has(sp.Float) else value

    first, second = ({sp.Integer(k): value for k, value in enumerate(row)} for row in without_floats(rows)[0])
    products = products_of(first, second, circular)
    y = [shown(summed(products.get(sp.Integer(k), []))) for k in range(circular or len(products))]
    return Working(list_steps(first, second, circular, shown), y) if steps else y
