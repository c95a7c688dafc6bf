"""Diagrams drawn by code. Each function draws on the `ax` it is given and returns it."""

from dsplab.diagram._butterflies import butterflies
from dsplab.diagram._chain import chain
from dsplab.diagram._flow_graph import flow_graph
from dsplab.diagram._schematic import schematic

__all__ = ["butterflies", "chain", "flow_graph", "schematic"]
