"""The Laplace transform, one- or two-sided."""

import warnings

import sympy as sp

from dsplab.symbolic._algebra.rational import check_is_in
from dsplab.symbolic._algebra.symbols import ExprLike, adopt, as_expression, own_symbol, s, t
from dsplab.symbolic._laplace.transformation import Transformation, is_cut_off
from dsplab.symbolic._steps.working import Working, step, wants_steps
from dsplab.symbolic._steps.writing import equation, written


def laplace_transform(
    f: ExprLike, period: ExprLike | None = None, *, two_sided: bool = False, steps: bool = False
) -> sp.Expr | sp.Tuple | Working:
    """F(s), the integral of f(t) exp(-st) from t = 0⁻ on, or over all t.

    `f` is made of sums and products of powers of t (below 20), exponentials, sines and cosines, of steps (`Heaviside`),
    `rect`, `Piecewise`, `Abs`, `sign`, `Min` and `Max`, and of impulses (`DiracDelta`) and their derivatives. From
    the time at which it starts, a term may have any power t**a with a > -1, or be divided by t, as in sin(t)/t.

    An impulse at t = 0 counts in full. The one-sided transform ignores whatever happens before then: exp(-t) is read as
    exp(-t) u(t). It warns if `f` plainly describes earlier times, as exp(-abs(t)), u(t + 1) and u(-t) do.

    What switches forever, as floor(t), Mod(t, 1), Abs(sin(t)) and sign(sin(t)) do, needs a gate that ends it or a
    `period`, with at most 64 edges in that time.

    Parameters
    ----------
    f : sympy.Expr or number
        The signal f(t), in the symbol `t` (seconds).
    period : sympy.Expr or number, optional
        The period T, in seconds. With it, the signal is the part of `f` in 0 ≤ t < T, repeated forever.
    two_sided : bool, optional
        Whether to integrate over all t. A signal whose integral converges nowhere, such as a constant, is an error.
    steps : bool, optional
        Whether to return a `Working`, which shows how the result is found by hand and holds it as `.answer`.

    Returns
    -------
    sympy.Expr, sympy.Tuple or Working
        F(s), in the symbol `s` (1/s). Two-sided, it unpacks to `F, roc`, which are also its attributes. `roc`
        is the pair `(left, right)` between which the real part of s must lie, as `inverse_laplace` takes it.

    Examples
    --------
    >>> import sympy as sp
    >>> from dsplab.symbolic import laplace_transform, t
    >>> laplace_transform(t * sp.exp(-3 * t) + sp.DiracDelta(t))
    1 + (s + 3)**(-2)
    >>> laplace_transform(sp.Heaviside(1 - t), period=4)
    (1/s - exp(-s)/s)/(1 - exp(-4*s))
    >>> laplace_transform(sp.exp(-2 * abs(t)), two_sided=True)
    (1/(s + 2) - 1/(s - 2), (-2, 2))
    """
    if two_sided and ((own := own_symbol(f, t)).is_nonnegative or own.is_nonpositive):
        raise ValueError("your t has a fixed sign, so SymPy has dropped its steps; use Symbol('t', real=True)")
    f, steps = adopt(f, "f", t), wants_steps(steps, t)
    check_is_in(f, t, "f")
    if period is None:
        found = Transformation(f, two_sided=two_sided)
        if not two_sided and is_cut_off(f):
            warnings.warn(
                "f is not zero before t = 0, and the one-sided transform leaves that part out; "
                "add two_sided=True to keep it, or multiply f by u(t) to drop it",
                stacklevel=2,
            )
        answer = found.F
        if two_sided:
            answer = sp.Tuple(found.F, found.strip)
            answer.F, answer.roc = answer
        return Working(found.steps("F"), answer) if steps else answer
    if two_sided:
        raise ValueError("a signal that repeats for all t has no two-sided transform; use fourier_series")
    T = as_expression(period, "period")
    if not T.is_positive or any(symbol.name in ("t", "s") for symbol in T.free_symbols):
        raise ValueError(
            f"period must be a positive number or a positive symbol other than t and s, not {T}; "
            "leave it out if f does not repeat"
        )
    first = Transformation(f, until=T)
    F = first.F / (1 - sp.exp(-T * s))
    if not steps:
        return F
    repeating = step(
        f"That is the first period. Its copies, one every $T = {written(T)}$, add up to a geometric series.",
        equation("F(s)", r"\frac{F_1(s)}{1 - e^{-sT}}", written(F)),
    )
    return Working([*first.steps("F_1"), repeating], F)
