"""Partial fractions in s or in z."""

import sympy as sp

from dsplab.symbolic._algebra.coefficients import Polynomial, written_out
from dsplab.symbolic._algebra.domain import in_s_or_z
from dsplab.symbolic._algebra.expansion import Expansion, expand
from dsplab.symbolic._algebra.forms import SystemLike
from dsplab.symbolic._algebra.rational import as_ratio
from dsplab.symbolic._algebra.real_form import fractions_of
from dsplab.symbolic._algebra.symbols import adopt, own_symbol, s
from dsplab.symbolic._laplace.delays import Parts, split_delays
from dsplab.symbolic._steps.expansion import expansion_steps
from dsplab.symbolic._steps.working import Step, Working, step, wants_steps
from dsplab.symbolic._steps.writing import equation, total, written


def partial_fractions(F: SystemLike, steps: bool = False, *, analog: bool | None = None) -> sp.Expr | Working:
    """`F` as a polynomial plus partial fractions.

    A complex pair of poles stays together as a real quadratic. What is exact, and the limits on order and parameters,
    are as for `inverse_laplace`.

    Parameters
    ----------
    F : sympy.Expr, number or filter
        A ratio of polynomials in `s` or in `z`. In s, delays exp(-s*T) are kept as factors. Or `(b, a)`, zpk,
        sections, `lti` or `dlti`.
    steps : bool, optional
        Whether to return a `Working`, which shows how the result is found by hand and holds it as `.answer`.
    analog : bool, optional
        Whether coefficients are in s. If not, they are in powers of 1/z, and the fractions are in z.

    Returns
    -------
    sympy.Expr or Working
        The sum, in the symbol that `F` came in.

    Examples
    --------
    >>> from dsplab.symbolic import partial_fractions, s, z
    >>> partial_fractions((s + 3) / (s * (s + 1) ** 2))
    -3/(s + 1) - 2/(s + 1)**2 + 3/s
    >>> partial_fractions(z**2 / (z**2 - 0.25))
    1.0 - 0.25/(z + 0.5) + 0.25/(z - 0.5)
    """
    typed, x = in_s_or_z(F, analog)
    names = {symbol.name for symbol in typed.free_symbols}
    if names and not names & {"s", "z"} and analog is None:
        raise ValueError(f"F must be a function of s or of z, but it holds only {', '.join(sorted(names))}")
    F, steps = adopt(typed, "F", x), wants_steps(steps, x)
    parts = (split_delays(F) if x is s else None) or {sp.S.Zero: F}
    expansions = {delay: expand(as_ratio(part, x)) for delay, part in parts.items()}
    answer = sp.Add(*(_sum_of_fractions(expansion) * sp.exp(-delay * x) for delay, expansion in expansions.items()))
    answer = answer.xreplace({x: own_symbol(typed, x)})
    if not steps:
        return answer
    if list(parts) == [0]:
        return Working(expansion_steps(expansions[0], parts[0]), answer)
    working = [delays_step(parts, "F")]
    for i, (delay, part) in enumerate(parts.items(), 1):
        working += expansion_steps(expansions[delay], part, f"F_{{{i}}}")
    return Working(working, answer)


def delays_step(parts: Parts, name: str, digits: int = 8) -> Step:
    """Sets the delays aside, and calls what each multiplies by a number: F_1, F_2 and so on."""
    names = [f"{numbered(name, i)}(s)" for i in range(1, len(parts) + 1)]
    terms = [
        own if delay.is_zero else f"{own} {written(sp.exp(-delay * s), digits)}"
        for own, delay in zip(names, parts, strict=True)
    ]
    return step(
        "Set the delays aside: each multiplies a ratio of polynomials, which is worked on alone.",
        *(equation(own, written(part, digits)) for own, part in zip(names, parts.values(), strict=True)),
        equation(f"{name}(s)", total(terms)),
    )


def numbered(name: str, number: int) -> str:
    return f"{name[:-1]},{number}}}" if "_" in name else f"{name}_{{{number}}}"


def _sum_of_fractions(expansion: Expansion) -> sp.Expr:
    x = expansion.ratio.variable

    def shown(polynomial: Polynomial) -> sp.Expr:
        return written_out(tuple(map(expansion.shown, polynomial)), x)

    fractions = [fraction for group in expansion.groups for fraction in fractions_of(expansion, group)]
    terms = [shown(top) / (x ** (len(base) - 1) + shown(base[1:])) ** power for top, base, power in fractions]
    return sp.Add(shown(expansion.quotient), *terms)
