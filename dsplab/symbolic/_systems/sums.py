"""A finite `Sum` term by term. SymPy's own `doit` looks for a closed form, and may take minutes."""

import sympy as sp

_MOST_TERMS = 2000


def written_out(total: sp.Sum) -> sp.Expr:
    if total.function == 0:  # a train of impulses
        return sp.S.Zero
    if not all((last - first).is_Integer and last - first < _MOST_TERMS for _, first, last in total.limits):
        raise ValueError(f"{total} must have fixed limits and {_MOST_TERMS:,} terms at most; sum those that matter")
    terms = [total.function]
    for index, first, last in total.limits:
        terms = [term.subs(index, first + k) for term in terms for k in range(last - first + 1)]
    return sp.Add(*terms)
