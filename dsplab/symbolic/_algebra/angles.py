"""Pairs of poles whose angle is a parameter, as in z² - 2r cos(θ) z + r²."""

import sympy as sp

from dsplab.symbolic._algebra.coefficients import expanded, tidy


def polar(center: sp.Expr, product: sp.Expr) -> tuple[sp.Expr, sp.Expr] | None:
    """r and θ, if two roots have the mean r cos(θ) and the product r², and θ holds a parameter."""
    for cosine in sp.ordered(center.atoms(sp.cos)):
        radius = tidy(center / cosine)
        if cosine.free_symbols and not radius.has(cosine) and expanded(radius**2 - product) == 0:
            return radius, cosine.args[0]
    return None


def by_pythagoras(value: sp.Expr) -> sp.Expr:
    """The shortest form that cos² + sin² = 1 gives a coefficient, for the angles that hold a parameter."""
    angles = {wave.args[0] for wave in value.atoms(sp.cos, sp.sin) if wave.free_symbols}
    for angle in sp.ordered(angles):
        sides = sp.fraction(sp.together(value))
        forms = [value]
        for old, new in ((sp.cos(angle), sp.sin(angle)), (sp.sin(angle), sp.cos(angle))):
            top, bottom = (sp.Mul(*(_lowered(part, old, new) for part in sp.Mul.make_args(side))) for side in sides)
            forms.append(tidy(top / bottom))
        value = min(forms, key=sp.count_ops)
    return value


def _lowered(factor: sp.Expr, old: sp.Expr, new: sp.Expr) -> sp.Expr:
    """A sum, or a power of one, with 1 - new² for each old²."""
    base, power = factor.as_base_exp()
    if not base.is_Add:
        return factor
    base = expanded(base)
    powers = [part for part in base.atoms(sp.Pow) if part.base == old and part.exp.is_Integer and part.exp > 1]
    lower = {part: old ** (part.exp % 2) * (1 - new**2) ** (part.exp // 2) for part in powers}
    return expanded(base.xreplace(lower)) ** power
