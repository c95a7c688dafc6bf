"""An endless train of impulses, whose transform is another such train."""

from collections.abc import Callable

import sympy as sp

from dsplab.symbolic._algebra.signs import sign_of
from dsplab.symbolic._steps.working import Step, step
from dsplab.symbolic._steps.writing import PAIR, written

_PAIR = rf"\sum_m \delta(t - mT){PAIR}\frac{{2\pi}}{{T}} \sum_k \delta(\omega - 2\pi k/T)"


def split_trains(
    x: sp.Expr, source: sp.Symbol, target: sp.Symbol, transform: Callable[[sp.Expr], sp.Expr]
) -> tuple[sp.Expr, dict[sp.Expr, sp.Expr]]:
    """What is left of `x` without its trains, and the transform of each train. `transform` takes one impulse."""
    rest, trains = [], {}
    for term in sp.Add.make_args(sp.expand_mul(x) if x.has(sp.Sum) else x):
        weight, total = term.as_independent(source, as_Add=False)
        period = _period(total, source)
        if period is None:
            rest.append(term)
            continue
        k = sp.Symbol("k", integer=True)
        if any(own.name == "k" for own in term.free_symbols):
            raise ValueError("k counts the impulses of the result; give the parameter another name")
        spacing, first = 2 * sp.pi / period, transform(weight * total.function.subs(total.variables[0], 0))
        line = spacing * first.subs(target, k * spacing) * sp.DiracDelta(target - k * spacing)
        trains[term] = sp.Sum(line, (k, -sp.oo, sp.oo))
    return sp.Add(*rest) if trains else x, trains


def _period(total: sp.Expr, variable: sp.Symbol) -> sp.Expr | None:
    """Of a sum of equal, evenly spaced impulses over all whole numbers. None for anything else."""
    if not isinstance(total, sp.Sum) or [tuple(limit[1:]) for limit in total.limits] != [(-sp.oo, sp.oo)]:
        return None
    index = total.variables[0]
    impulse = total.function.as_independent(index, variable, as_Add=False)[1]
    if not isinstance(impulse, sp.DiracDelta) or len(impulse.args) > 1:
        return None
    slope, shift = impulse.args[0].diff(variable), impulse.args[0].diff(index)
    if slope == 0 or shift == 0 or sp.Tuple(slope, shift).has(index, variable):
        return None
    return sign_of(shift / slope) * shift / slope


def train_steps(trains: dict[sp.Expr, sp.Expr]) -> list[Step]:
    text = (
        "A train of impulses with the period $T$ has a line at each multiple of $2\\pi/T$. "
        "Each line's area is $2\\pi/T$ times the transform of one impulse there."
    )
    return [step(text, _PAIR, *(f"{written(train)}{PAIR}{written(lines)}" for train, lines in trains.items()))]
