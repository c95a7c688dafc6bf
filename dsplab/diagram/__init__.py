"""Diagrams drawn by code. Each function draws on the `ax` it is given and returns it."""

from dsplab.diagram._chain import chain
from dsplab.diagram._schematic import schematic

__all__ = ["chain", "schematic"]
