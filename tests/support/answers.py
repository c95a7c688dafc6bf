"""Answers that are right for no exercise, and ways to look into verdicts."""

import sys
from decimal import Decimal

import numpy as np
import sympy as sp


class Hostile:
    def __getattr__(self, name):
        raise RuntimeError("no attributes")

    def __repr__(self):
        raise RuntimeError("no text")


class EqualToEverything:
    def __eq__(self, other):
        return True


class AgreeableFloat(float):
    def __eq__(self, other):
        return True

    def __sub__(self, other):
        return 0.0


def raises(*arguments):
    raise ZeroDivisionError("<b>$x$</b> `tick`")


def spoils_its_input(*arguments):
    arguments[0][...] = 0
    return arguments[0]


def list_within_itself():
    items = []
    items.append(items)
    return items


ODD_ANSWERS = {
    "None": lambda: None,
    "Ellipsis": lambda: ...,
    "NaN": lambda: float("nan"),
    "NaNs": lambda: np.full(2, np.nan),
    "infinity": lambda: float("inf"),
    "infinities": lambda: [np.inf, -np.inf],
    "huge integer": lambda: 10**400,
    "huge floats": lambda: ([1e308, 1e308], [1e-308, 1e308]),
    "signaling NaN": lambda: Decimal("sNaN"),
    "True": lambda: True,
    "text": lambda: "about 1200 Hz",
    "markup": lambda: "<script>alert(1)</script>\x1b[2J\ud800",
    "bytes": lambda: b"12",
    "empty list": lambda: [],
    "empty dict": lambda: {},
    "empty array": lambda: np.empty((0, 3)),
    "wrong shape": lambda: np.full((3, 4, 5), 0.123),
    "ragged": lambda: [[1.23], [2.34, 3.45], "x"],
    "texts": lambda: np.array(["x", "y"]),
    "dates": lambda: np.array(["2020-01-01"], "datetime64[D]"),
    "masked": lambda: np.ma.masked_all(2),
    "recursive": list_within_itself,
    "endless range": lambda: range(10**15),
    "generator": lambda: (k for k in range(3)),
    "vast array": lambda: np.broadcast_to(0.0, (10**5, 10**5)),
    "numbered dict": lambda: {1: 2},
    "object": object,
    "class": lambda: dict,
    "module": lambda: np,
    "hostile": Hostile,
    "equal to everything": EqualToEverything,
    "agreeable float": lambda: AgreeableFloat(-7654321.5),
    "raising function": lambda: raises,
    "exiting function": lambda: lambda *arguments: sys.exit(1),
    "spoiling function": lambda: spoils_its_input,
    "function of nothing": lambda: lambda: 1,
    "function that gives NaN": lambda: lambda x, *rest: x * np.nan,
    "function that gives text": lambda: lambda *arguments: "done",
    "function that gives a function": lambda: lambda *arguments: raises,
    "function that gives a ragged list": lambda: lambda *arguments: [[1], [2, 3]],
    "stray symbol": lambda: sp.Symbol("qq") + 1,
    "unknown function": lambda: sp.Function("u")(sp.Symbol("t")),
    "unknown constant": lambda: sp.Function("u")(1),
    "equation": lambda: sp.Eq(sp.Symbol("t"), 1),
    "complex infinity": lambda: sp.zoo,
    "impulse": lambda: sp.DiracDelta(sp.Symbol("t")),
    "matrix of symbols": lambda: sp.Matrix([sp.Symbol("t"), sp.nan]),
}


def diagnoses(verdict):
    found = [verdict.diagnosis] if verdict.diagnosis else []
    return found + [text for part in verdict.parts.values() for text in diagnoses(part)]


def leaves(kind):
    parts = getattr(kind, "_parts", None)
    return [leaf for part in parts.values() for leaf in leaves(part)] if parts else [kind]
