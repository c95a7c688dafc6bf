"""Symbols, numbers, polynomials, poles and partial fractions, in any variable."""
