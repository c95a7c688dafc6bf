"""The inverse Laplace transform."""

from functools import partial

import sympy as sp

from dsplab.symbolic._algebra.forms import SystemLike, as_formula
from dsplab.symbolic._algebra.rational import check_is_in
from dsplab.symbolic._algebra.symbols import adopt, s
from dsplab.symbolic._laplace.inversion import Inversion
from dsplab.symbolic._laplace.irrational import split_irrational
from dsplab.symbolic._laplace.regions import StripLike, asked_strip
from dsplab.symbolic._steps.matrices import entry_by_entry
from dsplab.symbolic._steps.working import Working, step, wants_steps
from dsplab.symbolic._steps.writing import equation, written


def inverse_laplace(
    F: SystemLike | sp.Tuple | sp.MatrixBase, steps: bool = False, *, roc: StripLike | None = None
) -> sp.Expr | sp.Matrix | Working:
    """The signal f(t) whose Laplace transform is `F`: one-sided, from t = 0⁻ on, unless `roc` is given.

    `F` is made of ratios of polynomials in s, of order 20 at most, and up to 24 delays exp(-s*T). Terms such as
    (s + a)**-p with any positive p, atan(b/s) and log(1 + a/s) may be added, if the signal is right-sided.

    Floats give floats. Exact coefficients give exact terms for the factors of degree 1 and 2, and floats for the rest,
    or for all of them if the denominator holds a constant such as pi and the order is above 6 (3, with several
    constants). Poles that differ only by the rounding of the coefficients are one repeated pole. Poles that are merely
    close have large terms that nearly cancel: their floats get extra digits, which `subs` and `evalf` use but
    `lambdify` drops.

    Parameters may be in a denominator up to order 6, if each factor is linear or a quadratic whose kind of roots is
    known, as in s**2 + w**2 with a positive w. There may be 8 parameters, or 16 / order if a quadratic is one of
    several factors. Poles that are written differently are taken to differ.

    Parameters
    ----------
    F : sympy.Expr, number, filter or sympy.Matrix
        The transform F(s), in the symbol `s` (1/s). Or an analog `(b, a)`, zpk, sections or `lti`, or the pair that a
        two-sided `laplace_transform` returned. A `sympy.Matrix`, such as (sI - A)⁻¹, is inverted entry by entry.
    steps : bool, optional
        Whether to return a `Working`, which shows how the result is found by hand and holds it as `.answer`.
    roc : str, number, pair or inequality, optional
        The region of convergence of a two-sided transform, which may hold advances: "causal" is right of every pole,
        "anticausal" left of every pole, and "stable" the strip that holds the imaginary axis. A real part (1/s) picks
        the strip that holds it, and so does a pair `(left, right)`, `sp.re(s) < 1` or two inequalities joined by `&`.

    Returns
    -------
    sympy.Expr, sympy.Matrix or Working
        f(t), in the symbol `t` (seconds). It is in real form, with its steps (`Heaviside`) and impulses (`DiracDelta`).

    Examples
    --------
    >>> import sympy as sp
    >>> from dsplab.symbolic import inverse_laplace, s
    >>> inverse_laplace(10 / (s**2 + 2 * s + 5))
    5*exp(-t)*sin(2*t)*Heaviside(t)
    >>> inverse_laplace(s / (s + 1) + sp.exp(-2 * s) / s)
    DiracDelta(t) + Heaviside(t - 2) - exp(-t)*Heaviside(t)
    >>> inverse_laplace(1 / (s - 2), roc=sp.re(s) < 2)
    -exp(2*t)*Heaviside(-t)
    """
    if isinstance(F, sp.MatrixBase):
        return entry_by_entry(partial(inverse_laplace, roc=roc), F, wants_steps(steps, s))
    if isinstance(F, sp.Tuple) and len(F) == 2 and isinstance(F[1], sp.Tuple):
        F, roc = F[0], F[1] if roc is None else roc
    F, steps = adopt(as_formula(F, s), "F", s), wants_steps(steps, s)
    check_is_in(F, s, "F")
    strip = None if roc is None else asked_strip(roc)
    rational, other_signal, other_steps = split_irrational(F, strip)
    inversion = Inversion(rational, strip=strip)
    signal = inversion.signal + other_signal
    if not steps:
        return signal
    if not other_steps:
        return Working(inversion.steps("F"), signal)
    ratio_steps = inversion.steps("G") if rational != 0 else []
    return Working([*other_steps, *ratio_steps, step("In all:", equation("f(t)", written(signal)))], signal)
