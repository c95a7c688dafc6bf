"""Exact transforms, where SymPy's own are wrong or stall. Input that a function does not know raises an error."""

from dsplab.symbolic._symbols import n, omega, s, t, z
from dsplab.symbolic._working import Working

__all__ = ["Working", "n", "omega", "s", "t", "z"]
