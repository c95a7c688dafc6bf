"""The initial- and final-value theorems of a causal sequence."""

import sympy as sp

from dsplab.symbolic._algebra.coefficients import tidy
from dsplab.symbolic._algebra.floats import DOUBLE_DIGITS, as_floats, without_floats
from dsplab.symbolic._algebra.symbols import n, z
from dsplab.symbolic._signals.sequence_pieces import pieces_of
from dsplab.symbolic._steps.working import Step, step
from dsplab.symbolic._steps.writing import bracket, equation, written
from dsplab.symbolic._z.combination import by_delay, inverted
from dsplab.symbolic._z.delays import leading_term
from dsplab.symbolic._z.modes import modes_in
from dsplab.symbolic._z.regions import order_of_radii
from dsplab.symbolic._z.table import Mode


def initial_sample(X: sp.Expr) -> tuple[sp.Expr, list[Step]]:
    """x[0], and the working."""
    exact = without_floats(X)[0]
    if exact.is_rational_function(z) and not any(power.exp.free_symbols for power in exact.atoms(sp.Pow)):
        weight, power = leading_term(exact, "X")
        start, value = -power, weight if power == 0 else sp.S.Zero
    else:
        signal = inverted(exact).signal
        start = next((piece.start for piece in pieces_of(signal)), sp.S.Zero)
        value = tidy(signal.subs(n, 0))
    if not sp.sympify(start).is_nonnegative:
        raise ValueError(
            "the initial-value theorem does not apply: X(z) grows with z, so its sequence starts before n = 0; "
            "use inverse_z"
        )
    value = as_floats(value, DOUBLE_DIGITS) if X.has(sp.Float) else value
    text = r"For a causal sequence $X(z) = x[0] + x[1] z^{-1} + \dots$, and only the first term is left as $z$ grows."
    return value, [step(text, equation("x[0]", rf"\lim_{{z \to \infty}} {bracket(written(X))}", written(value)))]


def final_sample(X: sp.Expr) -> tuple[sp.Expr, list[Step]]:
    """The limit of x[n], and the working."""
    rounded = without_floats(X)[1]
    tolerance = 1e-9 if rounded else 1e-40
    if not all(part.is_rational_function(z) for part in by_delay(X).values()):
        raise ValueError("the final value is found only for a ratio of polynomials in z; look at inverse_z(X)")
    lasting, fading = sp.S.Zero, set()
    for delay, sequence in inverted(X).sequences:
        for tail in sequence.tails:
            for mode in tail.modes:
                if order_of_radii(abs(mode.base), sp.S.One, tolerance) == -1:
                    fading.add(written(sequence.shown(abs(mode.base))))
                else:
                    lasting += mode.at(n - tail.shift - delay, lambda number: number)
    value = sp.S.Zero
    for mode in modes_in(lasting, rounded or lasting.has(sp.Float)) if lasting != 0 else ():
        is_at_one = mode.base.is_positive and order_of_radii(mode.base, sp.S.One, tolerance) == 0
        if mode.power or mode.wave or not is_at_one:
            raise ValueError(_objection(mode, tolerance))
        value += tidy(mode.weight)
    value = as_floats(value, DOUBLE_DIGITS) if X.has(sp.Float) or value.has(sp.Float) else value
    radii = ", ".join(f"${radius}$" for radius in sorted(fading))
    found = f"They lie at radius {radii}, so it holds." if fading else "There are none, so it holds."
    limit = rf"\lim_{{z \to 1}} (z - 1) {bracket(written(X))}"
    return value, [
        step(f"The theorem needs every pole of $(z - 1) X(z)$ to be inside the unit circle, the origin aside. {found}"),
        step("Take the limit.", equation(r"\lim_{n \to \infty} x[n]", limit, written(value))),
    ]


def _objection(mode: Mode, tolerance: float) -> str:
    pole = mode.base * sp.exp(sp.I * mode.frequency)
    side = order_of_radii(abs(mode.base), sp.S.One, tolerance)
    if side is None:
        return f"whether x[n] settles depends on the pole at z = {pole}; put in numbers for the parameters"
    place = str(pole).replace("I", "j")
    if pole.is_number:
        number = complex(pole)
        place = f"{number:.4g}" if abs(number.imag) > 1e-12 * abs(number) else f"{number.real:.4g}"
    if side > 0:
        reason = "outside the unit circle, so x[n] grows without limit"
    else:
        reason = "on the unit circle, so x[n] " + ("grows without limit" if mode.power else "oscillates forever")
    return f"the final-value theorem does not apply: (z - 1) X(z) has a pole at z = {place}, {reason}"
