"""Reads the reference notebook's LaTeX as a SymPy formula, and compares two formulas that may hold impulses."""

import pytest
import sympy as sp
from sympy.core.function import AppliedUndef

from dsplab.symbolic import convolve, delta, n, omega, rect, s, sinc, t, u, z
from tests.support.latex import _TOKEN, _Reader

_KNOWN = {
    **{f"\\{name}": getattr(sp, name) for name in ("cos", "sin", "sqrt", "pi")},
    **{"j": sp.I, "e": sp.E, r"\infty": sp.oo, "u": u, r"\delta": delta},
    **{r"\operatorname{sinc}": sinc, r"\operatorname{sgn}": sp.sign, r"\operatorname{rect}": rect},
    **{"t": t, r"\omega": omega, "s": s, "z": z, "n": n},
}
_LAMBDA = sp.Symbol("lambda", real=True)
_POINTS = {
    t: [-2.3, -0.41, 0.27, 0.83, 1.57, 3.4],
    omega: [-2.3, -0.41, 0.27, 0.93, 1.57, 3.1],
    s: [2.1 + 0.7j, 0.4 - 1.3j],
    z: [0.9 + 0.6j, -1.7 + 0.2j],
    n: range(-6, 9),
}


class _FormulaReader(_Reader):
    def power(self):
        value = self.atom()
        value = sp.factorial(value) if self.take("!") else value
        return value ** self.atom() if self.take("^") else value

    def term_in(self, name, symbol):
        reader = _FormulaReader(self.tokens, self.names | {name: symbol}, self.at)
        term, self.at = reader.product(), reader.at
        return term

    def integral(self):
        (_, low), (_, high) = (self.take("_"), self.atom()), (self.take("^"), self.atom())
        term = self.term_in(r"\lambda", _LAMBDA)
        assert self.take("d") and self.take(r"\lambda")
        return sp.Integral(term, (_LAMBDA, low, high))

    def call(self, name):
        function, is_conjugate, order = self.names[name], self.take("^") and self.take("*"), 0
        while self.take("'"):
            order += 1
        value = (
            function(self.atom())
            if not order
            else sp.Subs(function(_LAMBDA).diff(_LAMBDA, order), _LAMBDA, self.atom())
        )
        return sp.conjugate(value) if is_conjugate else value

    def atom(self):
        if self.take(r"\sum"):
            index = sp.Symbol(self.take("_") and self.take(), integer=True)
            return sp.Sum(self.term_in(index.name, index), (index, -sp.oo, sp.oo))
        return sp.Rational(self.take()) if self.tokens[self.at][0].isdigit() else super().atom()


def formula(cell, names):
    """The first formula in a table's cell. Sums and integrals are left as they are written."""
    latex = cell.split("$")[1].replace(r"\,", " ").replace("0^-", "0")
    reader = _FormulaReader([*_TOKEN.findall(latex), ""], _KNOWN | names | {f"\\{k}": v for k, v in names.items()})
    value = reader.total()
    assert reader.take() == "", f"{latex} was not read to its end"
    return sp.sympify(value)


def with_signals(cell, names, **signals):
    """A rule's formula, with each unknown signal replaced by an example, and its sums and integrals worked out."""
    rule = formula(cell, names | {name: sp.Function(name) for name in signals})

    def filled(part):
        return part.replace(lambda f: isinstance(f, AppliedUndef), lambda f: signals[f.name](*f.args))

    def worked_out(total):
        index, low, _ = total.limits[0]
        (variable,) = total.free_symbols
        if low == -sp.pi:  # over a whole period, every harmonic but the constant adds nothing
            return 2 * sp.pi * sp.expand(filled(total.function)).as_independent(index, as_Add=True)[0]
        time = n if variable == n else t
        fixed, sliding = total.function.as_independent(variable, as_Add=False)
        start = u(time) if low == 0 else 1
        second = u(time) if sliding == 1 else filled(sliding.subs(index, 0).subs(variable, time)) * start
        return convolve(filled(fixed.subs(index, time)) * start, second).subs(time, variable)

    return filled(rule.replace(lambda part: isinstance(part, sp.Sum | sp.Integral), worked_out)).doit()


def _fingerprint(value, variable):
    """The values at a few points, and what the impulses sift out of a probe."""
    value = value.replace(lambda part: isinstance(part, sp.Sum), _near_terms)
    impulses = {impulse: sp.Dummy() for impulse in value.atoms(sp.DiracDelta)}
    marked, sifted = value.xreplace(impulses), 0
    for impulse, mark in impulses.items():
        (argument,) = impulse.args
        slope = argument.diff(variable)
        weight = marked.diff(mark) * sp.exp(-((variable - sp.S.Half) ** 2) / 4) / abs(slope)
        sifted += weight.subs(variable, -argument.subs(variable, 0) / slope)
    regular = marked.xreplace(dict.fromkeys(impulses.values(), 0))
    return [complex(sifted), *(complex(sp.sympify(regular).subs(variable, point)) for point in _POINTS[variable])]


def _near_terms(train):
    return sp.Add(*(train.function.subs(train.variables[0], k) for k in range(-9, 10)))


def assert_same(found, stated, variable, numbers=()):
    """`numbers` are put in for the parameters only here, so the transforms have had to work with the symbols."""
    found, stated = (_fingerprint(sp.sympify(side).subs(numbers), variable) for side in (found, stated))
    assert any(stated) and found == pytest.approx(stated, rel=1e-9, abs=1e-9)
