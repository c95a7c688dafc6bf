"""From tokens to a tree, by the rules of handwriting. What can be read in two ways is asked about."""

import ast
import math
from collections.abc import Collection

from dsplab.checking._form import Malformed
from dsplab.checking._notation.tokens import SIGNALS, Token, tokens
from dsplab.checking._verdict import quoted

_DEEPEST = 30
_UNCLEAR_EXPONENT = "It is unclear how much is in the exponent. Use brackets, as in `0.5^(n-1)` or `e^(-2t)`."
_CLOSING = {"(": ")", "[": "]", "{": "}"}


def _times(left: ast.expr, right: ast.expr) -> ast.expr:
    return ast.BinOp(left, ast.Mult(), right)


def _call(name: str, argument: ast.expr) -> ast.expr:
    return ast.Call(ast.Name(name), [argument], [])


def holds(tree: ast.expr, names: Collection[str]) -> bool:
    return any(isinstance(node, ast.Name) and node.id in names for node in ast.walk(tree))


class _Parser:
    def __init__(self, found: list[Token], variables: Collection[str]) -> None:
        self._tokens, self._position, self._variables = found, 0, variables
        self._depth, self._in_bars = 0, False

    @property
    def _next(self) -> Token:
        return self._tokens[self._position]

    def _take(self) -> Token:
        self._position += 1
        return self._tokens[self._position - 1]

    def _took(self, *signs: str) -> str:
        return self._take().text if self._next.kind == "sign" and self._next.text in signs else ""

    def whole(self) -> ast.expr:
        tree = self._sum()
        if self._next.text in _CLOSING.values():
            raise Malformed(f"There is a `{self._next.text}` that closes no bracket.")
        if self._next.kind != "end":
            raise Malformed(f"{quoted(self._next.text)} cannot be read there.")
        return tree

    def _sum(self) -> ast.expr:
        tree = self._signed_product()
        while sign := self._took("+", "-"):
            tree = ast.BinOp(tree, ast.Add() if sign == "+" else ast.Sub(), self._signed_product())
        return tree

    def _signed_product(self) -> ast.expr:
        sign = self._took("+", "-")
        tree = self._product()
        if self._took("∠"):
            tree = _times(tree, _call("exp", _times(ast.Name("j"), self._angle())))
        return ast.UnaryOp(ast.USub(), tree) if sign == "-" else tree

    def _angle(self) -> ast.expr:
        sign = self._took("+", "-")
        angle = self._product()
        if not holds(angle, ["radians", "pi"]):
            raise Malformed("After `∠`, write `°` for degrees, or the angle as a multiple of π.")
        return ast.UnaryOp(ast.USub(), angle) if sign == "-" else angle

    def _starts_a_factor(self) -> bool:
        if self._next.kind == "sign":
            return self._next.text in _CLOSING or (self._next.text == "|" and not self._in_bars)
        return self._next.kind != "end"

    def _product(self) -> ast.expr:
        tree = self._power()
        while True:
            if self._took("*"):
                tree = _times(tree, self._signed_power())
            elif self._took("/"):
                tree = self._quotient(tree)
            elif self._starts_a_factor():
                tree = _times(tree, self._implied_factor())
            else:
                return tree

    def _implied_factor(self) -> ast.expr:
        before = self._tokens[self._position - 1]
        if self._next.kind == "number" and before.kind == "number" and not self._follows_a_power():
            raise Malformed(f"A sign is missing between {quoted(before.text)} and {quoted(self._next.text)}.")
        if self._next.kind == "number" and not self._next.is_spaced and before.text in self._variables:
            letter, digits = before.text, self._next.text
            raise Malformed(f"{quoted(letter + digits)} is unclear. Write {quoted(f'{letter}^{digits}')} for a power.")
        return self._power()

    def _follows_a_power(self) -> bool:
        return self._position >= 2 and self._tokens[self._position - 2].text == "^"

    def _quotient(self, numerator: ast.expr) -> ast.expr:
        """In z/(z-1)(z-2) and 1/s(s+1), what touches the denominator is part of it. In 1/2u[n] it is not."""
        denominator = self._signed_power()
        while self._starts_a_factor():
            start, is_spaced = self._position, self._next.is_spaced
            factor = self._implied_factor()
            varies = holds(denominator, self._variables)
            is_plain = not any(isinstance(node, ast.Call | ast.Subscript) for node in ast.walk(factor)) and not (
                isinstance(factor, ast.BinOp)
                and isinstance(factor.op, ast.Pow)
                and holds(factor.right, self._variables)
            )
            if not is_plain and not varies and not is_spaced and not holds(factor, self._variables):
                is_plain = True  # 1/2√3 is as unclear as 1/2π
            is_bracketed = self._tokens[start].text in _CLOSING
            if not is_plain or (is_spaced and not (is_bracketed and varies and holds(factor, self._variables))):
                return _times(ast.BinOp(numerator, ast.Div(), denominator), factor)
            if is_spaced or not (varies or holds(numerator, self._variables)):
                raise Malformed(
                    "It is unclear how much stands under the `/`. Use brackets, as in `1/(2π)` or `(1/2)π`."
                )
            denominator = _times(denominator, factor)
        return ast.BinOp(numerator, ast.Div(), denominator)

    def _signed_power(self) -> ast.expr:
        return ast.UnaryOp(ast.USub(), self._power()) if self._took("+", "-") == "-" else self._power()

    def _power(self) -> ast.expr:
        self._depth += 1
        if self._depth > _DEEPEST:
            raise Malformed("That is nested too deeply.")
        tree = self._atom()
        if self._took("^"):
            if isinstance(tree, ast.Name) and tree.id == "e":
                sign = self._took("+", "-")
                exponent = self._power() if self._next.text in _CLOSING else self._touching_factors()
                is_followed = self._next.text in self._variables or (
                    self._next.text == "(" and not self._next.is_spaced
                )
                if (
                    is_followed
                    and isinstance(exponent, ast.Constant)
                    and self._tokens[self._position - 1].kind == "number"
                ):
                    raise Malformed(_UNCLEAR_EXPONENT)
                tree = _call("exp", ast.UnaryOp(ast.USub(), exponent) if sign == "-" else exponent)
            else:
                tree = ast.BinOp(tree, ast.Pow(), self._exponent(tree))
        elif self._is_bare_e(tree):
            raise Malformed("That `e` is unclear. Write `e^(-2t)` for an exponential, and `3e-2` for 0.03.")
        if self._took("°"):
            tree = _call("radians", tree)
        self._depth -= 1
        return tree

    def _exponent(self, base: ast.expr) -> ast.expr:
        exponent = self._signed_power()
        after_number = self._tokens[self._position - 1].kind == "number"
        if after_number and not self._next.is_spaced and self._next.text in ("n", "k") and self._next.kind == "name":
            raise Malformed(_UNCLEAR_EXPONENT)
        sign, number, after = [*self._tokens[self._position : self._position + 3], self._next, self._next][:3]
        if not sign.is_spaced and number.kind == "number" and not number.is_spaced:
            is_root = sign.text == "/" and after_number and isinstance(base, ast.Constant)  # 2^1/2, unlike t^2/2
            is_delay = sign.text in "+-" and self._tokens[self._position - 1].kind == "name" and after.text in SIGNALS
            if is_root or is_delay:
                raise Malformed(_UNCLEAR_EXPONENT)
        return exponent

    def _is_bare_e(self, tree: ast.expr) -> bool:
        """As in 3e-2t, which has lost its ^."""
        is_e = isinstance(tree, ast.Name) and tree.id == "e" and self._tokens[self._position - 1].text == "e"
        is_multiplied = self._position > 1 and self._tokens[self._position - 2].kind == "number"
        return is_e and is_multiplied and self._next.text in ("+", "-") and not self._next.is_spaced

    def _touching_factors(self) -> ast.expr:
        """The 2t of e^-2t and of sin 2t: numbers and names with no space between them."""
        tree = self._power()
        while not self._next.is_spaced and self._next.kind in ("number", "name") and self._next.text != "e":
            tree = _times(tree, self._implied_factor())
        if self._next.text == "/" and not self._next.is_spaced:
            divisor = self._tokens[self._position + 1]
            if not divisor.is_spaced and divisor.text not in _CLOSING:
                raise Malformed("It is unclear what the `/` divides. Use brackets, as in `e^(-t/2)` or `e^(-t)/2`.")
        return tree

    def _atom(self) -> ast.expr:
        if self._next.kind == "end":
            raise Malformed("Something is missing at the end.")
        token = self._take()
        if token.kind == "number":
            if not math.isfinite(number := float(token.text)):
                raise Malformed(f"{quoted(token.text, 30)} is too large.")
            return ast.Constant(number)
        if token.kind == "name":
            return ast.Name(token.text)
        if token.kind == "function":
            return self._function(token.text)
        if token.text in _CLOSING:
            return self._enclosed(token.text, _CLOSING[token.text])
        if token.text == "|":
            return _call("abs", self._enclosed("|", "|"))
        raise Malformed(f"Something is missing before {quoted(token.text)}.")

    def _enclosed(self, opening: str, closing: str) -> ast.expr:
        before, self._in_bars = self._in_bars, opening == "|"
        tree = self._sum()
        self._in_bars = before
        if not self._took(closing):
            raise Malformed(f"There is a `{opening}` that no `{closing}` closes.")
        return tree

    def _function(self, name: str) -> ast.expr:
        if name == "log":
            raise Malformed("`log` can mean two things. Write `log10` or `ln`.")
        if name == "frac":
            return ast.BinOp(self._argument(name), ast.Div(), self._argument(name))
        while name.startswith("delta") and len(name) < len("delta''") and self._took("'"):
            name += "'"
        power = self._signed_power_alone() if self._took("^") else None
        is_indexed = name in SIGNALS and self._next.text == "["
        argument = self._argument(name)
        tree = ast.Subscript(ast.Name(name), argument) if is_indexed else _call(name, argument)
        return tree if power is None else ast.BinOp(tree, ast.Pow(), power)

    def _signed_power_alone(self) -> ast.expr:
        """The 2 of sin²(t)."""
        power = self._argument("^") if self._next.text in _CLOSING or self._next.kind == "number" else None
        if not isinstance(power, ast.Constant):
            raise Malformed("Write the power after the bracket, as in `sin(t)^2`. The inverse of `tan` is `arctan`.")
        return power

    def _argument(self, name: str) -> ast.expr:
        if opening := self._took(*_CLOSING):
            return self._enclosed(opening, _CLOSING[opening])
        if name.rstrip("'") in SIGNALS or self._next.kind not in ("number", "name"):
            raise Malformed(f"`{name}` needs brackets after it, as in `u[n - 1]`, `δ(t)` or `cos(2t)`.")
        return self._atom() if name in ("sqrt", "^", "frac") else self._touching_factors()


def parse(text: str, variables: Collection[str], constants: Collection[str] = (), advice: str = "") -> ast.expr:
    """The tree of one normalized formula. Anything that cannot be read raises `Malformed`, with the reason."""
    return _Parser(tokens(text, {*variables, *constants}, advice), variables).whole()
