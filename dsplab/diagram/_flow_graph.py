"""A filter structure's flow graph, drawn from the graph that it runs."""

from collections import Counter
from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from numpy.typing import NDArray

from dsplab._core.validate import number_array, one_of, whole_number
from dsplab.plot._common import check_axes
from dsplab.structures import Structure
from dsplab.structures._graph import INPUT, OUTPUT, Branch, Graph

__all__ = ["flow_graph"]

Point = NDArray[np.float64]

_WIDEST, _TALLEST = 24, 20  # in the graph's units, of which a delay is about one long
_INK, _FILL = "#222222", "#E3F1F9"
_NUMBER: dict[str, Any] = {"color": "#B34700", "fontweight": "bold"}
_ADDER, _BOX = 0.15, np.array([0.26, 0.19])
_TURN = np.linspace(0, 2 * np.pi, 25)[:-1]
_CIRCLE = np.column_stack([np.cos(_TURN), np.sin(_TURN)])
_SQUARE = np.array([[-1, -1], [1, -1], [1, 1], [-1, 1]])


def _triangle(tip: Point, way: Point, length: float, half_width: float) -> Point:
    across = np.array([-way[1], way[0]]) * half_width
    return np.array([tip, tip - length * way + across, tip - length * way - across])


class _Drawing:
    """Shapes are gathered into a few collections, which draw far faster than a patch for each."""

    def __init__(self, ax: Axes, graph: Graph, size: float, digits: int, values: Mapping[str, float]) -> None:
        self.ax, self.graph, self.size, self.digits, self.values = ax, graph, size, digits, values
        self.entering = Counter(branch.target for branch in graph.branches)
        self.wires: list[Point] = []
        self.strokes: list[Point] = []
        self.shapes: list[tuple[Point, str]] = []

    def number(self, value: float) -> str:
        text = f"{value + 0.0:.{self.digits}g}"
        return (f"{value:.0f}" if "e+" in text and abs(value) < 1e6 else text).replace("-", "−")

    def is_low(self, at: Point) -> bool:
        """On a lattice's lower rail, where the crossing branches take the room above."""
        return "g1" in self.graph.places and at[1] == self.graph.places["g1"][1]

    def write(self, at: Point, text: str, ha: str = "center", va: str = "center", **look: Any) -> None:
        self.ax.text(
            at[0], at[1], text, **{"ha": ha, "va": va, "fontsize": self.size, "color": _INK, "zorder": 4, **look}
        )

    def beside(self, at: Point, way: Point, gap: tuple[float, float], text: str, **look: Any) -> None:
        """Above a level branch, right of an upright one, and on the outer side of a slanting one."""
        if abs(way[1]) < 0.3:
            self.write(at + [0, gap[1]], text, va="bottom", **look)
        else:
            side = -1 if way[0] > 0.3 else 1
            self.write(at + [side * gap[0], 0], text, ha="left" if side > 0 else "right", **look)

    def branch(self, branch: Branch) -> None:
        start, end = (np.array(self.graph.places[node], float) for node in branch[:2])
        way = (end - start) / np.linalg.norm(end - start)
        middle, is_adder = start + branch.mark * (end - start), self.entering[branch.target] > 1
        self.wires.append(np.array([start, end]))
        if is_adder or branch.target == OUTPUT:
            tip = end - _ADDER * way if is_adder else end
            self.shapes.append((_triangle(tip, way, 0.13, 0.05), _INK))
        if branch.register:
            self.shapes.append((middle + _SQUARE * _BOX, _FILL))
            self.shapes.append((_triangle(middle - way / np.abs(way / _BOX).max(), way, 0.11, 0.045), _INK))
            self.write(middle, "$z^{-1}$")
            if branch.register in self.values:
                text = self.number(self.values[branch.register])
                if self.is_low(middle) and not way[1]:
                    self.write(middle - [0, 0.27], text, va="top", **_NUMBER)
                else:
                    self.beside(middle, way, (0.32, 0.23), text, **_NUMBER)
        elif branch.gain != 1:
            self.shapes.append((_triangle(middle + 0.13 * way, way, 0.24, 0.12), "white"))
            self.beside(middle, way, (0.2, 0.15), self.number(branch.gain))

    def nodes(self) -> None:
        leaving = Counter(branch.source for branch in self.graph.branches)
        for node, place in self.graph.places.items():
            at = np.array(place)
            if self.entering[node] > 1:
                self.shapes.append((at + _ADDER * _CIRCLE, "white"))
                self.strokes += [at + 0.09 * np.array([-axis, axis]) for axis in np.eye(2)]
            elif leaving[node] > 1:
                self.shapes.append((at + 0.035 * _CIRCLE, _INK))
            if node in (INPUT, OUTPUT):
                side, align = (-1, "right") if node == INPUT else (1, "left")
                self.write(at + [0.08 * side, 0], f"${node}[n]$", ha=align, fontsize=self.size + 1)
                at = at + [0.38 * side, 0]
            if node in self.values and self.is_low(at):
                self.write(at + [-0.06, -0.2], self.number(self.values[node]), ha="right", va="top", **_NUMBER)
            elif node in self.values:
                above = at + [0, 0.22 if node in (INPUT, OUTPUT) or self.entering[node] > 1 else 0.1]
                self.write(above, self.number(self.values[node]), va="bottom", **_NUMBER)

    def finish(self) -> None:
        outlines, fills = [shape for shape, _ in self.shapes], [fill for _, fill in self.shapes]
        for collection in (
            LineCollection(self.wires, colors=_INK, linewidths=1.1, zorder=1, capstyle="projecting"),
            PolyCollection(outlines, facecolors=fills, edgecolors=_INK, linewidths=1.0, zorder=2),
            LineCollection(self.strokes, colors=_INK, linewidths=1.0, zorder=3),
        ):
            self.ax.add_collection(collection, autolim=False)


def flow_graph(ax: Axes, structure: Structure, values: Mapping[str, float] | None = None, *, digits: int = 3) -> Axes:
    """Draw a structure with its coefficients: boxes are delays, triangles gains, and circles adders.

    Graphs too large to read, from about 18 taps or a lattice of order 8, are refused.

    Parameters
    ----------
    ax : Axes
        The axes to draw on.
    structure : Structure
        As from `structures.realize`.
    values : dict, optional
        Numbers to write beside the registers and nodes that it names: `structure.state`, or one sample of
        `structure.trace`.
    digits : int
        The significant digits of each number.

    Returns
    -------
    Axes
        `ax`.

    Examples
    --------
    >>> from matplotlib.figure import Figure
    >>> from dsplab.structures import realize
    >>> ax = Figure().subplots()
    >>> [text.get_text() for text in flow_graph(ax, realize(([1], [1, -0.5]), "direct-1"), {"y[n-1]": 2}).texts][:3]
    ['$z^{-1}$', '2', '0.5']
    """
    check_axes(ax)
    if not isinstance(structure, Structure):
        raise TypeError('flow_graph draws a structure, as from structures.realize((b, a), "direct-2")')
    graph, values = structure._graph, {} if values is None else values
    if not isinstance(values, Mapping):
        raise TypeError(f"values must be a dict from names to numbers, as `state` is, not {type(values).__name__}")
    for name, value in values.items():
        one_of(name, structure._names(), "each key of values")
        if number_array(value, f"values[{name!r}]").ndim:
            raise ValueError(f"values[{name!r}] must be one number; from a trace, take one sample of each signal")
    places = np.array(list(graph.places.values()))
    low, high = places.min(axis=0) - [0.85, 0.5], places.max(axis=0) + [0.85, 0.6]
    if high[0] - low[0] > _WIDEST + 1.7 or high[1] - low[1] > _TALLEST:
        raise ValueError(f"a structure with {len(graph.registers)} delays is too large to draw so that it can be read")
    # The layout is not settled yet, so the panel's share of the figure stands in for its size.
    slot = ax.get_subplotspec()
    grid = slot.get_gridspec() if slot else None
    share = np.array(ax.get_position().size)
    if slot and grid:
        ratios = (np.array(grid.get_width_ratios()), slot.colspan), (np.array(grid.get_height_ratios()), slot.rowspan)
        share = np.array([sizes[list(span)].sum() / sizes.sum() for sizes, span in ratios])
    inches_per_unit = (share * ax.figure.bbox.size / ax.figure.dpi / (high - low)).min()
    size = float(np.clip(round(15.5 * inches_per_unit, 1), 5, 11))
    drawing = _Drawing(ax, graph, size, whole_number(digits, "digits", 1, 17), values)
    for branch in graph.branches:
        drawing.branch(branch)
    drawing.nodes()
    drawing.finish()
    ax.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]), aspect="equal")
    ax.set_axis_off()
    return ax
