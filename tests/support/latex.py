"""Evaluates the reference notebook's LaTeX as it is printed, so that the tests hold what a student reads."""

import math
import re

import numpy as np

_TOKEN = re.compile(r"\\Delta\\omega|\\operatorname\{\w+\}|\\log_\{10\}|\\[a-zA-Z]+|\d+(?:\.\d+)?|[^\s]")
_ENDS = {"+", "-", ")", "]", "}", r"\rvert", "d", ""}
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(80)
_FAR = 7  # stands for infinity, where the tests' signals have died away
_WIDTH = 0.004  # of the Gaussian that stands for an impulse

KNOWN = {
    **{f"\\{name}": getattr(np, name) for name in ("cos", "sin", "tan", "sqrt", "pi")},
    **{"j": 1j, "e": np.e, r"\ln": np.log, r"\log_{10}": np.log10, r"\infty": _FAR},
    r"\operatorname{sinc}": np.sinc,
    r"\operatorname{sgn}": np.sign,
    r"\operatorname{acosh}": np.arccosh,
    r"\operatorname{rect}": lambda x: 1.0 * (abs(x) < 0.5),
    "u": lambda x: 1.0 * (x >= 0),
    r"\delta": lambda x: np.exp(-((x / _WIDTH) ** 2)) / (_WIDTH * np.sqrt(np.pi)),
    "indices": range(-30, 31),
}


def _derivative(function, step=1e-4):
    return lambda x: (function(x + step) - function(x - step)) / (2 * step)


class _Reader:
    """Reads and evaluates in one pass. A sum or an integral reads its body again for each value."""

    def __init__(self, tokens, names, at=0):
        self.tokens, self.names, self.at = tokens, names, at

    def take(self, *wanted):
        if wanted and self.tokens[self.at] not in wanted:
            return None
        self.at += 1
        return self.tokens[self.at - 1]

    def total(self):
        value = 0 if self.tokens[self.at] == "-" else self.product()
        while sign := self.take("+", "-"):
            value = value + (self.product() if sign == "+" else -self.product())
        return value

    def product(self):
        value = self.power()
        while self.tokens[self.at] not in _ENDS:
            value = value / self.power() if self.take("/") else value * self.power()
        return value

    def power(self):
        value = self.atom()
        value = math.factorial(value) if self.take("!") else value
        return (1.0 * value) ** self.atom() if self.take("^") else value

    def body(self, name, values):
        readers = [_Reader(self.tokens, self.names | {name: value}, self.at) for value in values]
        terms = [reader.product() for reader in readers]
        self.at = readers[0].at
        return terms

    def integral(self):
        (_, low), (_, high) = (self.take("_"), self.atom()), (self.take("^"), self.atom())
        terms = self.body(r"\lambda", [low + (high - low) * (node + 1) / 2 for node in _NODES])
        assert self.take("d") and self.take(r"\lambda")
        return (high - low) / 2 * sum(weight * term for weight, term in zip(_WEIGHTS, terms, strict=True))

    def call(self, name):
        function, finish = self.names[name], np.conj if self.take("^") and self.take("*") else np.positive
        while self.take("'"):
            function = _derivative(function)
        is_sample = name == r"\delta" and self.tokens[self.at] == "["
        return 1.0 * (self.atom() == 0) if is_sample else finish(function(self.atom()))

    def atom(self):
        token = self.take()
        if token in ("(", "[", "{", r"\lvert"):
            value = self.total()
            assert self.take(")", "]", "}", r"\rvert")
            return abs(value) if token == r"\lvert" else value
        if token in (r"\frac", r"\dfrac"):
            return self.atom() / self.atom()
        if token == r"\sum":
            return sum(self.body(self.take("_") and self.take(), self.names["indices"]))
        if token == r"\int":
            return self.integral()
        if token[0].isdigit():
            return float(token)
        name = token + (f"_{self.take()}" if self.take("_") else "")
        return self.call(name) if callable(self.names[name]) else self.names[name]


def evaluate(cell, names):
    """The value of the first formula in a table's cell. Greek names may leave out the backslash."""
    formula = cell.split("$")[1].replace(r"\,", " ").replace("0^-", "0")
    names = KNOWN | names | {f"\\{name}": value for name, value in names.items()}
    reader = _Reader([*_TOKEN.findall(formula), ""], names)
    value = reader.total()
    assert reader.take() == "", f"{formula} was not read to its end"
    return value
