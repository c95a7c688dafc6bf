"""What the Laplace tests measure against: the defining integral, and a reader for the LaTeX of a working."""

import re

import mpmath
import numpy as np
import sympy as sp

from dsplab.symbolic import s, t, z

NODES, WEIGHTS = np.polynomial.legendre.leggauss(24)


def integral(f, at, decay=1.0, corners=()):
    """The Laplace integral of `f` at s = `at`, where the integrand dies at least as fast as exp(-decay t)."""
    value, marker = 0, sp.Dummy()
    for impulse in f.atoms(sp.DiracDelta):
        order = impulse.args[1] if len(impulse.args) > 1 else 0
        value += complex(
            f.xreplace({impulse: marker}).diff(marker) * at**order * sp.exp(at * impulse.args[0].subs(t, 0))
        )
    f = f.xreplace(dict.fromkeys(f.atoms(sp.DiracDelta), sp.S.Zero))
    corners = [*corners, *(-float(u.args[0].subs(t, 0) / u.args[0].diff(t)) for u in f.atoms(sp.Heaviside))]
    edges = np.union1d(np.linspace(0, 70 / decay, 141), [corner for corner in corners if corner > 0])
    half = np.diff(edges)[:, None] / 2
    times = edges[:-1, None] + half * (1 + NODES)
    return value + np.sum(half * WEIGHTS * sp.lambdify(t, f, docstring_limit=0)(times) * np.exp(-at * times))


def precisely(f, time):
    """f(time) with every digit of its floats."""
    with mpmath.workdps(80):
        return complex(sp.lambdify(t, f, "mpmath", docstring_limit=0)(mpmath.mpf(time)))


def value_of(F, at):
    exact = F.xreplace({number: sp.Rational(number) for number in F.atoms(sp.Float)})
    return complex(exact.evalf(30, subs={s: at, z: at}))


_TOKEN = re.compile(r"\\[a-zA-Z]+|\d+\.?\d*|\S")
_ENDS = {"", "+", "-", "}", ")", "|"}


class Reader:
    """Turns displayed LaTeX into SymPy. `known` holds what earlier lines have defined, by name."""

    def __init__(self, text, known):
        text = re.sub(r"\\left\.", r"\\at ", text)
        text = re.sub(r"\\left|\\right|\\[,;]|\\cdot|\\mathrm", " ", text)
        self.tokens, self.known = [*_TOKEN.findall(text), ""], known

    def whole(self):
        value = self.sum()
        assert self.tokens == [""], self.tokens
        return value

    def take(self, *expected):
        if self.tokens[: len(expected)] != list(expected):
            return False
        del self.tokens[: len(expected)]
        return True

    def sum(self):
        value = -self.product() if self.take("-") else self.product()
        while self.tokens[0] in ("+", "-"):
            value += self.product() if self.tokens.pop(0) == "+" else -self.product()
        return value

    def product(self):
        value = self.power()
        while self.tokens[0] not in _ENDS:
            value *= self.power()
        return value

    def power(self):
        value = self.atom()
        if self.take("!"):
            return sp.factorial(value)
        return value ** self.atom() if self.take("^") else value

    def atom(self):
        token = self.tokens.pop(0)
        if token in "({":
            value = self.sum()
            assert self.take(")" if token == "(" else "}")
            return value
        if token[0].isdigit():
            return sp.Rational(token)
        if token == r"\frac":
            return self.atom() / self.atom()
        if token == r"\at":
            value = self.sum()
            assert self.take("|", "_", "{", "s", "=") or self.take("|", "_", "{", "z", "=")
            self.tokens.insert(0, "{")
            return value.xreplace(dict.fromkeys([s, z], self.atom()))
        functions = {r"\sqrt": sp.sqrt, r"\cos": sp.cos, r"\sin": sp.sin, "u": sp.Heaviside}
        if token in functions:
            return functions[token](self.atom())
        constants = {"s": s, "z": z, "t": t, "e": sp.E, "j": sp.I, r"\pi": sp.pi}
        return constants[token] if token in constants else self.named(self.name(token))

    def name(self, token):
        if self.take("_", "{"):
            depth = 1
            while depth:
                depth += {"{": 1, "}": -1}.get(self.tokens[0], 0)
                token += self.tokens.pop(0).strip("{}")
        return token

    def named(self, name):
        if not re.match(r"\\Phi|\\delta|[FfXxYy]", name):
            return self.known.get(name, sp.Symbol(name))
        order = 0
        while self.take("'"):
            order += 1
        if self.take("^"):
            order = self.atom()
        argument = self.atom()
        if name == r"\delta":
            return sp.DiracDelta(argument, order) if order else sp.DiracDelta(argument)
        variable = t if name[0] in "fxy" else z if self.known[name].has(z) else s
        return self.known[name].diff(variable, order).xreplace({variable: argument})


def displayed_lines(working):
    return re.findall(r"^\$\$(.*)\$\$$", working._repr_markdown_(), flags=re.M)


def assert_lines_are_true(lines, known, *, at, decay=1.0, rtol):
    """Reads the lines in order. Each defines a name, or states an equality or a transform pair that must hold."""
    known, waiting = dict(known), []

    def number(side):
        return integral(side, at, decay) if side.has(t) else value_of(side, at)

    def agree(sides, line):
        values = [number(side) for side in sides]
        # A sum that should be zero can only be as small as the rounding of its terms.
        floor = rtol * max(largest, 1e-300) if 0 in sides else 0
        assert all(abs(value - values[0]) <= rtol * abs(values[0]) + floor for value in values), (line, values)

    largest = 0
    for line in lines:
        texts = re.split(r" = |\\longleftrightarrow", line)
        head = re.fullmatch(r"(\\Phi|[A-Zfy])(_\{[\\\w{},]+\})?(\([stz]\))?", texts[0].strip())
        name = head and Reader(head[2] or "", {}).name(head[1])
        is_new = head and (name not in known or head[1] == r"\Phi")
        sides = [Reader(text, known).whole() for text in texts[bool(is_new) :]]
        if any(side.free_symbols - {s, t, z} for side in sides):
            waiting.append((line, sides))
            continue
        largest = max(largest, *(abs(number(side)) for side in sides))
        agree(sides, line)
        if is_new:
            known[name] = sides[-1]
        if head and head[1] in "fy":
            agree([known[name[0].upper() + name[1:]], sides[-1]], line)
        if head and head[1] in "FY" and not is_new and waiting:
            values = {sp.Symbol(name): value for name, value in known.items()}
            if not any(side.xreplace(values).free_symbols - {s, z} for _, sides in waiting for side in sides):
                for text, sides in waiting:
                    agree([side.xreplace(values) for side in sides], text)
                used = {symbol.name for _, sides in waiting for side in sides for symbol in side.free_symbols}
                known, waiting = {name: value for name, value in known.items() if name not in used}, []
    assert not waiting, "unknowns were never found"
    return known
