"""The two shapes that Fourier analysis turns into each other."""

import sympy as sp

from dsplab.symbolic._algebra.symbols import ExprLike, as_expression, n, omega, t
from dsplab.symbolic._signals.half_band import keep_half_band_sincs

keep_half_band_sincs()


def rect(x: ExprLike) -> sp.Expr:
    """The rectangle of width 1: it is 1 for |x| < 1/2, 0 outside, and 1/2 on its edges.

    A pulse that lasts `tau` seconds and is centered on `t0` is `rect((t - t0) / tau)`. In a sequence too the edges are
    1/2, so `rect(n / 4)` is 1/2, 1, 1, 1, 1/2, and `rect(n / 5)` is five ones.

    Parameters
    ----------
    x : sympy.Expr or number
        The place, in widths from the center.

    Returns
    -------
    sympy.Expr
        The height there.

    Examples
    --------
    >>> import sympy as sp
    >>> from dsplab.symbolic import rect
    >>> rect(0), rect(sp.Rational(1, 2)), rect(2)
    (1, 1/2, 0)
    """
    x = as_expression(x, "x")
    names = {symbol.name for symbol in x.free_symbols}
    if n.name in names and not names & {t.name, omega.name}:  # a plain step in n would be read as 1 on its edge
        half = sp.S.Half
        return sp.Piecewise((1, (x > -half) & (x < half)), (half, (x >= -half) & (x <= half)), (0, True))
    return sp.Heaviside(x + sp.S.Half) - sp.Heaviside(x - sp.S.Half)


def sinc(x: ExprLike) -> sp.Expr:
    """The course's sinc, sin(πx)/(πx), which is also NumPy's.

    SymPy's own `sinc` is sin(x)/x. The result is written with it, and so prints with the π inside.

    Parameters
    ----------
    x : sympy.Expr or number
        The place, in zero crossings from the center.

    Returns
    -------
    sympy.Expr
        The height there.

    Examples
    --------
    >>> import sympy as sp
    >>> from dsplab.symbolic import sinc
    >>> sinc(0), sinc(sp.Rational(1, 2)), sinc(3)
    (1, 2/pi, 0)
    """
    return sp.sinc(sp.pi * as_expression(x, "x"))


def with_even_edges(x: sp.Expr) -> sp.Expr:
    """Keeps 1/2 on both edges of a `rect` in t that was sampled, as by `subs(t, n / 4)`.

    Its two steps are 1 apart and rise by a fraction for each n, which no steps written for a sequence do. One that
    starts at n = 0 cannot be told from a difference of plain steps, and is read as that.
    """
    steps = [step for step in x.atoms(sp.Heaviside) if step.args[1] == sp.S.Half and step.has(n)]
    lines = {sp.expand(step.args[0]): step for step in steps if step.args[0].diff(n).is_integer is False}
    edges = [(step, lines[line - 1]) for line, step in lines.items() if line - 1 in lines and line.subs(n, 0) != 0]
    halved = {
        step: (sp.Heaviside(step.args[0], 0) + sp.Heaviside(step.args[0], 1)) / 2 for pair in edges for step in pair
    }
    return x.xreplace(halved)
