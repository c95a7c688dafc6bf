"""The Schur–Cohn test: whether the poles are inside the unit circle, without finding them."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

import sympy as sp

from dsplab.symbolic._algebra.forms import SystemLike
from dsplab.symbolic._algebra.symbols import PolynomialLike, z
from dsplab.symbolic._stability.bilinear_hurwitz import mapped_test
from dsplab.symbolic._stability.boundary import within_rounding
from dsplab.symbolic._stability.continued_fraction import from_coefficients, leading_sign
from dsplab.symbolic._stability.denominator import Denominator, Stability, read_denominator
from dsplab.symbolic._stability.words import factored, plain
from dsplab.symbolic._steps.working import Step, Working, step, wants_steps
from dsplab.symbolic._steps.writing import bracket, equation, over


@dataclass(frozen=True, repr=False)
class SchurCohnResult(Stability):
    """What `schur_cohn` found. Its docstring describes the fields."""

    K: dict[int, sp.Expr]

    def __repr__(self) -> str:
        values = ", ".join(f"K{order} = {plain(value)}" for order, value in self.K.items())
        return f"{self.verdict}: {self.reason}\n{values}".strip()


class _Descent(NamedTuple):
    """The coefficients of A_P, A_(P-1) and so on, as far as the test went, and how the last |K| compares with 1."""

    rows: list[list[Any]]
    excess: int

    @property
    def is_mirrored(self) -> bool:
        """Whether the last row, which has K = ±1, is its own reverse times K."""
        if self.excess:
            return False
        row = self.rows[-1]
        return not any(a - row[-1] * b for a, b in zip(row, reversed(row), strict=True))


def schur_cohn(denominator: PolynomialLike | SystemLike, steps: bool = False) -> SchurCohnResult | Working:
    """Test where the poles of a causal discrete system lie, by stepping its denominator down one order at a time.

    The arithmetic is exact. A float is read as the decimal that was typed, to 12 digits, and `1 / 3` as a third. If any
    is longer, as in a SciPy design, all are taken bit for bit, and a pole within 1e-12 of the circle is on it. `Spec`
    decides in the same way. The result has

    - `verdict`: "stable" if every pole is inside the unit circle, "marginal" if some are on it instead and those are
      simple, and otherwise "unstable". Only the first is BIBO stable. The numerator is not looked at;
    - `reason`: why, in a sentence;
    - `K`: a dict from the order i to the reflection coefficient K_i, from the highest down to the first with |K| >= 1.

    The coefficients may hold one real symbol, a gain. Then `stable_for` and `marginal_for` are sets of its values, and
    the verdict is "conditional" unless it is the same for all. A gain that makes a[0] zero counts as unstable.

    Parameters
    ----------
    denominator : sympy.Expr, sequence or filter
        The list `a` of `lfilter`, or a real polynomial in `z` or in 1/z. The degree may be up to 40, or 8 with a gain,
        radicals or π. Or the whole system: H(z) as one fraction, `(b, a)`, `(z, p, k)`, sections or a `dlti`. A flat
        list or a polynomial is always a denominator, and never an FIR filter. Or a characteristic equation, such as
        `sp.Eq(1 + K * G, 0)`.
    steps : bool, optional
        Whether to return a `Working`, which shows how the result is found by hand and holds it as `.answer`.

    Returns
    -------
    SchurCohnResult or Working
        The verdict, with the fields above.

    Examples
    --------
    >>> import sympy as sp
    >>> from dsplab.symbolic import schur_cohn
    >>> schur_cohn([1, -1.75, -0.5])
    unstable: |K1| > 1, so a pole lies outside the unit circle
    K2 = -1/2, K1 = -7/2
    >>> schur_cohn([1, sp.Symbol("g"), 0.5]).stable_for
    Interval.open(-3/2, 3/2)
    """
    steps = wants_steps(steps, z)
    found = read_denominator(denominator)
    field = found.polynomial.domain
    descent = _descend(found.polynomial.rep.to_list(), field, compare=found.gain is None)
    values = {len(row) - 1: field.to_sympy(row[-1]) for row in descent.rows}
    K = {order: factored(value) if value.free_symbols else sp.expand(value) for order, value in values.items()}
    slope = None
    if found.gain is not None:
        ranges = mapped_test(found)[0]
        result = SchurCohnResult(ranges.verdict, ranges.reason, ranges.stable_for, ranges.marginal_for, K)
    else:
        if descent.is_mirrored:
            slope = _descend(from_coefficients(descent.rows[-1], z, field).diff().rep.to_list(), field, compare=True)
        verdict, reason = _verdict(descent, slope)
        if found.is_computed:
            verdict, reason = within_rounding(found.polynomial, verdict, reason, analog=False)
        result = SchurCohnResult(verdict, reason, None, None, K)
    return Working(_steps(found, descent, slope, result), result) if steps else result


def _descend(coefficients: list[Any], field: Any, compare: bool) -> _Descent:
    """With a gain there is nothing to `compare` with 1, and only a K that is always ±1 ends it early."""
    row, rows = [coefficient / coefficients[0] for coefficient in coefficients], []
    while len(row) > 1:
        rows.append(row)
        K = row[-1]
        room = field.one - K * K
        if not room:
            return _Descent(rows, 0)
        if compare and leading_sign(from_coefficients([room], z, field)) < 0:
            return _Descent(rows, 1)
        row = [(a - K * b) / room for a, b in zip(row[:-1], reversed(row), strict=False)]
    return _Descent(rows, -1)


def _verdict(descent: _Descent, slope: _Descent | None) -> tuple[str, str]:
    """A step with |K| < 1 keeps the roots on the circle, and the number outside it. So the last row decides.

    The sizes of its roots multiply to |K|. At |K| = 1, either one is outside or all are on the circle, which makes the
    row its own reverse. Such a row has only simple roots on the circle exactly when its derivative is stable (Cohn).
    """
    if not descent.rows:
        return "stable", "a constant has no poles"
    if descent.excess < 0:
        return "stable", "every |K| < 1, so every pole lies inside the unit circle"
    order = len(descent.rows[-1]) - 1
    if descent.excess > 0:
        return "unstable", f"|K{order}| > 1, so a pole lies outside the unit circle"
    if slope is None:
        return "unstable", f"|K{order}| = 1 but A{order} is not ± its own reverse, so a pole lies outside the circle"
    if slope.excess < 0:
        poles = "one simple pole lies" if order == 1 else f"{order} simple poles lie"
        return "marginal", f"|K{order}| = 1, so it is not BIBO stable; {poles} on the unit circle, and none outside"
    return "unstable", f"|K{order}| = 1, and a pole lies outside the unit circle or is repeated on it"


def _steps(found: Denominator, descent: _Descent, slope: _Descent | None, result: SchurCohnResult) -> Iterator[Step]:
    if descent.rows:
        scaling = "" if found.polynomial.LC() == 1 else f", and divide by ${found.number(found.polynomial.LC())}$"
        yield from _stages(found, descent, "A", f"Write the denominator in powers of $z^{{-1}}${scaling}.")
    if slope is not None and slope.rows:
        order = len(descent.rows[-1]) - 1
        opening = (
            f"The system is not BIBO stable. $A_{{{order}}}$ is ± its own reverse, so its roots may all be on the "
            f"circle. They are, and are simple, exactly when the derivative of $z^{{{order}}} A_{{{order}}}(z)$ "
            "passes the test. Write that in powers of $z^{-1}$, starting with 1, and call it $C$."
        )
        yield from _stages(found, slope, "C", opening)
    words = result.reason.replace("*", "·")
    if found.gain is None:
        yield step(f"**{result.verdict.capitalize()}:** {words}.")
    else:
        yield step(rf"Stability needs every $\lvert K_i\rvert < 1$ at once. Test each edge on its own. It is {words}.")


def _stages(found: Denominator, descent: _Descent, name: str, opening: str) -> Iterator[Step]:
    rows = [[found.polynomial.domain.to_sympy(value) for value in row] for row in descent.rows]
    # A K near ±1 must not be shown as ±1, and dividing by 1 - K² magnifies the rounding of what is shown.
    rooms = [abs((1 - row[-1] ** 2).evalf(maxn=10_000)) for row in rows if row[-1].is_number and abs(row[-1]) != 1]
    found = found._replace(digits=found.digits + int(-sp.log(min([1, *rooms]), 10)))
    reverse, reflection = ("B", "K") if name == "A" else ("D", "L")
    yield step(opening, f"{name}_{{{len(rows[0]) - 1}}}(z) = {found.latex(rows[0])}")
    for row, lower in zip(rows, [*rows[1:], None], strict=True):
        i, K = len(row) - 1, found.number(row[-1])
        read = f"{reflection}_{{{i}}} = {K}"
        if lower is None:
            size = {-1: "below 1, and no order is left", 0: "exactly 1, so stop", 1: "above 1, so stop"}[descent.excess]
            is_open = found.gain is not None and descent.excess < 0
            yield step("Read off the last coefficient." + ("" if is_open else f" Its size is {size}."), read)
            continue
        named = f"{reflection}_{{{i}}}" if row[-1].free_symbols else bracket(K)
        formula = over(rf"{name}_{{{i}}}(z) - {named} \, {reverse}_{{{i}}}(z)", f"1 - {named}^{{2}}")
        yield step(
            "Read off the last coefficient. "
            + ("Reverse" if found.gain is not None else "Its size is below 1, so reverse")
            + " the coefficients, and step down.",
            read,
            f"{reverse}_{{{i}}}(z) = {found.latex(row[::-1])}",
            equation(f"{name}_{{{i - 1}}}(z)", formula, found.latex(lower)),
        )
