"""The signs of parameters, and what to tell the user when their assumptions leave one open."""

import sympy as sp


class Undecided(ValueError):
    """The answer depends on something about the parameters that their assumptions leave open."""


def known_sign(value: sp.Expr) -> int | None:
    """1, 0 or -1, or None if the assumptions do not settle it."""
    if value.is_Rational:
        return int(sp.sign(value))
    for rewrite in (sp.sympify, sp.expand, sp.together):
        form = rewrite(value)
        if form.is_zero:
            return 0
        if form.is_extended_positive or form.is_extended_negative:
            return 1 if form.is_extended_positive else -1
    return None


def unsigned(value: sp.Expr) -> list[str]:
    """The names of the parameters in `value` that could have either sign."""
    return sorted(symbol.name for symbol in value.free_symbols if not (symbol.is_positive or symbol.is_negative))


def declaring_would_settle(*values: sp.Expr) -> bool:
    """Whether every sign would be known if the parameters that have none were positive."""
    whole = sp.Tuple(*values)
    names = unsigned(whole)
    declared = {symbol: sp.Dummy(positive=True) for symbol in whole.free_symbols if symbol.name in names}
    return bool(names) and all(known_sign(value) is not None for value in whole.xreplace(declared))


def how_to_settle(value: sp.Expr) -> str:
    """Advice for a sign that is not known. It never asks for what has been declared already."""
    if names := unsigned(value):
        return f'declare {names[0]} positive, as in sp.Symbol("{names[0]}", positive=True), or put in numbers'
    return "put in numbers, or write the larger of two parameters as the smaller plus a new positive one"


def sign_of(value: sp.Expr) -> int:
    """1, 0 or -1, or an error that says what to declare."""
    sign = known_sign(value)
    if sign is None:
        open_question = " and ".join(unsigned(value)) or value
        raise Undecided(f"the result depends on the sign of {open_question}; {how_to_settle(value)}")
    return sign
