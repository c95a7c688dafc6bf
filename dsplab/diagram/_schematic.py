"""Circuit schematics: schemdraw, on an axes and in the course's sizes."""

from collections.abc import Iterator
from contextlib import contextmanager

import schemdraw
from matplotlib.axes import Axes

from dsplab.plot._common import check_axes

__all__ = ["schematic"]

_FONT_SIZE = 10


@contextmanager
def schematic(ax: Axes, *, margin: float = 0.3) -> Iterator[schemdraw.Drawing]:
    """A schemdraw drawing that is put on `ax`, to scale and without a frame, when the block ends.

    Parameters
    ----------
    ax : Axes
        The axes to draw on.
    margin : float
        The room around the circuit, in schemdraw's units, in which a resistor with its leads is 3 long.

    Returns
    -------
    context manager
        It gives the `schemdraw.Drawing` to which the elements are added.

    Examples
    --------
    >>> from matplotlib.figure import Figure
    >>> from schemdraw import elements
    >>> ax = Figure().subplots()
    >>> with schematic(ax) as circuit:
    ...     circuit += elements.Resistor().label("$R$")
    ...     circuit += elements.Capacitor().down().label("$C$")
    >>> ax.axison
    False
    """
    check_axes(ax)
    drawing = schemdraw.Drawing(canvas=ax, show=False, fontsize=_FONT_SIZE, lw=1.3)
    yield drawing
    if not drawing.elements:
        raise ValueError("the schematic is empty; add each element to it, as in circuit += elements.Resistor()")
    drawing.draw(show=False)
    box = drawing.get_bbox()
    ax.set(xlim=(box.xmin - margin, box.xmax + margin), ylim=(box.ymin - margin, box.ymax + margin), aspect="equal")
    ax.set_axis_off()
