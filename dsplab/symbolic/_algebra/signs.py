"""The signs of parameters, and what to tell the user when their assumptions leave one open."""

import sympy as sp


class Undecided(ValueError):
    """The answer depends on something about the parameters that their assumptions leave open."""


def known_sign(value: sp.Expr) -> int | None:
    """1, 0 or -1, or None if the assumptions do not settle it."""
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


def sign_of(value: sp.Expr) -> int:
    """1, 0 or -1, or an error that says what to declare."""
    sign = known_sign(value)
    if sign is not None:
        return sign
    if names := unsigned(value):
        raise Undecided(
            f"the result depends on the sign of {' and '.join(names)}; "
            f'declare it positive, as in sp.Symbol("{names[0]}", positive=True), or give a number'
        )
    raise Undecided(
        f"the result depends on the sign of {value}; give numbers, "
        "or write the larger of two parameters as the smaller plus a new one that is declared positive"
    )
