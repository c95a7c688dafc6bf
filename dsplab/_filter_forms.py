"""Checks files that were copied from release 0.1.0 import `parse_filter` from here."""

from dsplab._core.filter_forms import parse_filter

__all__ = ["parse_filter"]
