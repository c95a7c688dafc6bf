"""Convolving two lists, along a line or around a circle."""

from collections.abc import Callable, Iterator

import sympy as sp

from dsplab.symbolic._steps.working import Step, step
from dsplab.symbolic._steps.writing import bracket, equation, total, written

Samples = dict[sp.Expr, sp.Expr]  # by index

_MOST_PRODUCTS = 40_000
_MOST_WRITTEN_OUT = 8  # products in one line


def products_of(x: Samples, h: Samples, period: int | None = None) -> dict[sp.Expr, list[tuple[sp.Expr, sp.Expr]]]:
    """The pairs of samples that meet at each index."""
    if len(x) * len(h) > _MOST_PRODUCTS:
        raise ValueError(f"an exact convolution may have {_MOST_PRODUCTS:,} products; use numpy.convolve")
    products: dict[sp.Expr, list[tuple[sp.Expr, sp.Expr]]] = {}
    for first, own in x.items():
        for second, other in h.items():
            index = first + second
            products.setdefault(index % period if period else index, []).append((own, other))
    return products


def summed(pairs: list[tuple[sp.Expr, sp.Expr]]) -> sp.Expr:
    return sp.expand_mul(sp.Add(*(own * other for own, other in pairs)))


def list_steps(x: Samples, h: Samples, period: int | None, shown: Callable[[sp.Expr], sp.Expr]) -> Iterator[Step]:
    def factor(value: sp.Expr) -> str:
        text = written(shown(value))
        return bracket(text) if value.is_Add or text.startswith("-") else text

    lines = []
    products = products_of(x, h, period)
    for index in sorted(products, key=lambda place: (0, place) if place.is_number else (1, 0)):
        pairs = products[index]
        terms = [total(rf"{factor(a)} \cdot {factor(b)}" for a, b in pairs)] if len(pairs) <= _MOST_WRITTEN_OUT else []
        lines.append(equation(f"y[{written(index)}]", *terms, written(shown(summed(pairs)))))
    if period:
        definition = rf"y[n] = \sum_{{k=0}}^{{{period - 1}}} x[k]\, h[(n - k) \bmod {period}]"
        yield step(f"Circular convolution takes the indices modulo {period}.", definition)
    else:
        yield step("Start from the definition.", r"y[n] = \sum_k x[k]\, h[n - k]")
    yield step("For each $n$, multiply the samples whose indices add up to it, and sum.", *lines)
