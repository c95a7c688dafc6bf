"""The two shapes that Fourier analysis turns into each other."""

from typing import Any

import sympy as sp

from dsplab.symbolic._algebra.symbols import as_expression


def rect(x: Any) -> sp.Expr:
    """The rectangle of width 1: it is 1 for |x| < 1/2, 0 outside, and 1/2 on its edges.

    A pulse that lasts `tau` seconds and is centered on `t0` is `rect((t - t0) / tau)`.

    >>> rect(0), rect(sp.Rational(1, 2)), rect(2)
    (1, 1/2, 0)
    """
    x = as_expression(x, "x")
    return sp.Heaviside(x + sp.S.Half) - sp.Heaviside(x - sp.S.Half)


def sinc(x: Any) -> sp.Expr:
    """The course's sinc, sin(πx)/(πx), which is also NumPy's.

    SymPy's own `sinc` is sin(x)/x. The result is written with it, and so prints with the π inside.

    >>> sinc(0), sinc(sp.Rational(1, 2)), sinc(3)
    (1, 2/pi, 0)
    """
    return sp.sinc(sp.pi * as_expression(x, "x"))
