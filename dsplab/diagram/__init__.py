"""Diagrams drawn by code. Each function draws on the `ax` it is given and returns it."""

from dsplab.diagram._chain import chain

__all__ = ["chain"]
