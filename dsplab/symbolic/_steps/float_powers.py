"""Puts back the dot that SymPy 1.14 leaves out of 4*0.8**n, which it typesets so that it reads 40.8^n.

The inverse transforms return plain SymPy expressions, which a notebook shows with SymPy's own printer. So this is
mended in that printer, for the whole process. No value changes, and no other typesetting.
"""

import importlib
import re

import sympy as sp


def restore_the_dot() -> None:
    """Does nothing if SymPy has been mended, or has moved the patterns by which it finds two numbers side by side."""
    printing = vars(importlib.import_module("sympy.printing.latex"))
    patterns = printing.get("_between_two_numbers_p")
    if patterns and r"\cdot" not in sp.latex(4 * 0.8 ** sp.Symbol("n")):
        ends_in_number, starts_with_number = patterns
        # A float base is put in braces, which hide its first digit.
        printing["_between_two_numbers_p"] = ends_in_number, re.compile(rf"\{{\d|{starts_with_number.pattern}")
