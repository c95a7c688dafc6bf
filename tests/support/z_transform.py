"""What the z-transform tests measure against: the defining sum, long division, and a reader for a working's LaTeX."""

import re

import mpmath
import numpy as np
import sympy as sp

from dsplab.symbolic import n, z
from tests.support.laplace import Reader, displayed_lines, value_of


def samples(x, indices):
    """With every digit of its floats, and with a plain step read as u[n]."""
    x = sp.sympify(x).replace(sp.Heaviside, lambda line, at=1: sp.Heaviside(line, 1 if at == sp.S.Half else at))
    function = sp.lambdify(n, x, "mpmath", docstring_limit=0)
    with mpmath.workdps(40):
        return np.array([complex(function(mpmath.mpf(int(k)))) for k in indices])


def series(x, at, reach=130):
    indices = np.arange(-reach, reach + 1)
    return np.sum(samples(x, indices) * complex(at) ** -indices.astype(float))


def point_in(inner, outer):
    """Off the axes, and far enough from both edges for the sum to settle."""
    inner, outer = float(inner), float(outer)
    radius = max(2 * inner, 1) if outer == np.inf else np.sqrt(inner * outer) if inner else outer / 2
    return radius * np.exp(0.7j)


def long_division(b, a, count):
    """The first coefficients of b over a, in rising powers and exactly."""
    rest, quotient = [*map(sp.Rational, b), *[0] * (count + len(a))], []
    for k in range(count):
        quotient.append(rest[k] / sp.Rational(a[0]))
        for i, coefficient in enumerate(a):
            rest[k + i] -= quotient[k] * sp.Rational(coefficient)
    return quotient


def in_delays(coefficients):
    return sum(sp.sympify(c) * z**-k for k, c in enumerate(coefficients))


class SequenceReader(Reader):
    """Square brackets have become round ones. Lower-case names are sequences, and capitals transforms."""

    def __init__(self, text, known):
        text = text.replace("[", "(").replace("]", ")").replace(r"\operatorname{acos}", r"\acos ")
        super().__init__(text.replace(r"\operatorname{atan}", r"\atan "), known)

    def atom(self):
        if self.take("n"):
            return n
        if self.take("λ"):
            return z
        if self.take("u"):
            return sp.Heaviside(self.atom(), 1)
        if self.take(r"\delta"):
            return sp.KroneckerDelta(self.atom(), 0)
        if self.take(r"\binom"):
            return sp.expand_func(sp.binomial(self.atom(), self.atom()))
        for function in (sp.acos, sp.atan):
            if self.take(f"\\{function.__name__}"):
                return function(self.atom())
        return super().atom()

    def named(self, name):
        value = sp.sympify(self.known.get(name, sp.Symbol(name)))
        is_function = name[0] in "xygXYG" or (name[0] in "ABCDF" and self.tokens[0] == "(")
        return (
            value.xreplace({n if name[0].islower() else z: self.atom()})
            if is_function and name in self.known
            else value
        )


def own_lines(working):
    """The displayed lines, less those of a partial-fraction expansion, which its own tests read."""
    lines, is_expanding = [], False
    for line in displayed_lines(working):
        is_expanding &= not re.match(r"[XYG](_\{\\mathrm\{z.\}\})?\(z\) =", line)
        lines += [line] if not is_expanding or line.startswith("F(z)") else []
        is_expanding |= line.startswith("F(z)")
    return lines


def assert_lines_hold(lines, known, *, at, rtol):
    """Each line defines a name, or states an equality or a pair. A pair is summed in its own region, or at `at`."""
    known = dict(known)
    for line in lines:
        statement, _, region = line.partition(r", \qquad ")
        texts = re.split(r" = |\\longleftrightarrow", statement)
        head = re.fullmatch(r"([A-Zxyg])(_\{[\\\w{}]+\})?(\([zλ]\)|\[n\])?", texts[0].strip())
        name = head and " = " in statement and Reader(head[2] or "", {}).name(head[1])
        is_new = bool(name) and (name not in known or bool(re.match(r"F\(z\) = \\frac\{[XYG]", line)))
        sides = [SequenceReader(text, known).whole() for text in texts[is_new:]]
        if is_new:
            known[name] = sides[-1]
        point = at
        if "longleftrightarrow" in line and region:
            edge = SequenceReader(region[5:], known).whole()
            point = point_in(edge, np.inf) if ">" in region else point_in(0, edge)
        if "longleftrightarrow" in line:
            is_first = bool(re.search(r"u\[|\\delta|y\[", texts[0]))
            values = [series(sides[not is_first], point), value_of(sides[is_first], point)]
        elif any(side.has(n) for side in sides):
            values = [samples(side, range(-8, 14)) * abs(at) ** -np.arange(-8.0, 14) for side in sides]
        else:
            values = [value_of(side, point) for side in sides]
        assert all(np.abs(value - values[0]).max() <= rtol * np.abs(values[0]).max() for value in values), (
            line,
            values,
        )
    return known
