"""Fixed-point numbers. Word length, rounding and overflow are always spelled out, and overflows are counted."""

from dsplab.fixed._format import Q15, Q31, Format

__all__ = ["Q15", "Q31", "Format"]
