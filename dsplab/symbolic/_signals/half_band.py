"""Keeps SymPy 1.14 from turning sinc(pi*n/2) into a formula that is wrong at every even n.

SymPy takes n/2 to be an odd half whenever it cannot show it to be whole. That happens as the expression is built, and
again on `subs`, so it is mended in SymPy's own `sinc`, for the whole process. Nothing else about it changes.
"""

import sympy as sp


def keep_half_band_sincs() -> None:
    """Does nothing if SymPy has been mended."""
    if isinstance(sp.sinc(sp.pi * sp.Dummy(integer=True) / 2), sp.sinc):
        return
    original = sp.sinc.eval

    def evaluated(cls: type, argument: sp.Expr) -> sp.Expr | None:
        turns = sp.expand_mul(argument / sp.pi)
        if turns.is_integer is None and (2 * turns).is_integer:
            return cls(-argument) if argument.could_extract_minus_sign() else None
        return original(argument)

    sp.sinc.eval = classmethod(evaluated)
    sp.core.cache.clear_cache()
