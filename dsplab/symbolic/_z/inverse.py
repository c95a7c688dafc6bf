"""The inverse z-transform."""

from functools import partial

import sympy as sp

from dsplab.symbolic._algebra.forms import SystemLike, as_formula
from dsplab.symbolic._algebra.rational import check_is_in
from dsplab.symbolic._algebra.symbols import adopt, z
from dsplab.symbolic._steps.float_powers import restore_the_dot
from dsplab.symbolic._steps.matrices import entry_by_entry
from dsplab.symbolic._steps.working import Working, wants_steps
from dsplab.symbolic._z.combination import inverted
from dsplab.symbolic._z.regions import RegionLike
from dsplab.symbolic._z.transform import ZTransform

restore_the_dot()


def inverse_z(
    X: SystemLike | ZTransform | sp.MatrixBase, roc: RegionLike = "causal", steps: bool = False
) -> sp.Expr | sp.Matrix | Working:
    """The sequence x[n] whose two-sided z-transform is `X`.

    There may be 20 poles away from the origin, and delays up to 1000. With such poles, the numerator may have 40 terms.
    What is exact, and the limits on parameters, are as for `inverse_laplace`. Parameters are taken to be real in a
    complex pair, and never to put a pole at the origin. A pair's angle may be a parameter, as in
    z**2 - 2*r*cos(w)*z + r**2, where sin(w) is taken not to be zero. So may a delay, as in z**-m with an integer m.

    Parameters
    ----------
    X : sympy.Expr, number, filter or sympy.Matrix
        The transform X(z): a ratio of polynomials in `z` or in 1/z, to which exp(a/z) and logarithms such as
        log(1 + a/z) may be added. Or `(b, a)`, zpk, sections, a `dlti`, or what `z_transform` returned.
        A `sympy.Matrix`, such as z (zI - A)⁻¹, is inverted entry by entry.
    roc : str, number, pair or inequality, optional
        The region of convergence: "causal" is outside every pole, "anticausal" inside every pole but those at the
        origin, and "stable" the ring that holds the unit circle. A radius picks the ring that holds it, and so does a
        pair `(inner, outer)`, `abs(z) > 1` or `(abs(z) > 1) & (abs(z) < 2)`. What `z_transform` returned always keeps
        its own region. If X grows with z, even the "causal" inverse starts before n = 0.
    steps : bool, optional
        Whether to return a `Working`, which shows how the result is found by hand and holds it as `.answer`.

    Returns
    -------
    sympy.Expr, sympy.Matrix or Working
        x[n], in the symbol `n` (samples) and in real form. Its steps are `Heaviside(n, 1)`, which is 1 at n = 0, and
        its unit samples are `KroneckerDelta`. `samples` gives its values.

    Examples
    --------
    >>> from dsplab.symbolic import inverse_z, z
    >>> inverse_z(z / (z - 2))
    2**n*Heaviside(n, 1)
    >>> inverse_z(1 / (1 - 2 / z), roc=abs(z) < 2)
    -2**n*Heaviside(-n - 1, 1)
    >>> inverse_z(z**2 / (z**2 + 1) + 3 / z)
    cos(pi*n/2)*Heaviside(n, 1) + 3*KroneckerDelta(1, n)
    """
    if isinstance(X, sp.MatrixBase):
        return entry_by_entry(partial(inverse_z, roc=roc), X, wants_steps(steps, z))
    if isinstance(X, ZTransform):
        if not (isinstance(roc, str) and roc == "causal"):
            raise ValueError("what z_transform returned has its own region; for another, give its .X")
        X, roc = X.X, "causal" if X.roc[1] is sp.oo else X.roc
    X, steps = adopt(as_formula(X, z), "X", z), wants_steps(steps, z)
    check_is_in(X, z, "X")
    inversion = inverted(X, roc)
    return Working(inversion.steps("X"), inversion.signal) if steps else inversion.signal
