"""Flow graphs of the radix-2 FFT."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.transforms import ScaledTranslation
from numpy.typing import ArrayLike

from dsplab._core import validate
from dsplab.plot._common import check_axes

__all__ = ["butterflies"]

_LARGEST = 32  # beyond this the labels run into one another on a page
_LAYOUTS = ("in-place", "natural-order", "constant-geometry")
_PLAIN, _LIT, _FAINT = "#333333", "#D55E00", "#A0A0A0"
_FONT_SIZE, _SMALL_FONT_SIZE = 10, 8.5
_LIFT_INCHES = 0.1  # from a wire to the baseline of its label


class _Butterfly(NamedTuple):
    """The rows that it reads and writes, upper first, and the power of W on its lower wire."""

    reads: tuple[int, int]
    writes: tuple[int, int]
    power: int


def _time_stage(size: int, span: int, layout: str) -> list[_Butterfly]:
    """The butterflies that join DFTs of `span` points in pairs."""
    pairs, found = size // (2 * span), []
    for pair in range(pairs):
        for k in range(span):
            row = k * pairs + pair
            if layout == "in-place":
                reads = writes = 2 * span * pair + k, 2 * span * pair + k + span
            elif layout == "natural-order":
                reads, writes = (row + k * pairs, row + (k + 1) * pairs), (row, row + size // 2)
            else:
                reads, writes = (2 * row, 2 * row + 1), (row, row + size // 2)
            found.append(_Butterfly(reads, writes, k * pairs))
    return sorted(found)


def _stages(size: int, in_time: bool, layout: str) -> list[list[_Butterfly]]:
    stages = [_time_stage(size, 2**stage, layout) for stage in range(size.bit_length() - 1)]
    if in_time:
        return stages
    # Decimation in frequency is the transpose: the same graph, walked backward.
    return [sorted(_Butterfly(b.writes, b.reads, b.power) for b in stage) for stage in reversed(stages)]


def _indices(size: int, bit_reversed: bool) -> list[int]:
    bits = size.bit_length() - 1
    return [int(f"{row:0{bits}b}"[::-1], 2) if bit_reversed else row for row in range(size)]


def _number(value: complex) -> str:
    """Short enough for a wire: whole numbers in full, others to two decimals."""
    real, imaginary = (round(part, 2) + 0.0 for part in (value.real, value.imag))
    with_j = f"{imaginary:+.10g}j" if abs(imaginary) != 1 else "+j" if imaginary > 0 else "-j"
    text = (f"{real:.10g}" if real or not imaginary else "") + (with_j if imaginary else "")
    return text.removeprefix("+").replace("-", "−")


def _one_for_each_row(items: Any, size: int, name: str) -> list[Any]:
    if isinstance(items, str) or not hasattr(items, "__len__"):
        raise TypeError(f"{name} must be a list with one entry for each of the {size} rows, not {type(items).__name__}")
    if len(items) != size:
        raise ValueError(f"{name} must have one entry for each of the {size} rows, not {len(items)}")
    return list(items)


def _columns(values: Any, size: int) -> list[list[str]]:
    most = size.bit_length()
    if isinstance(values, str) or not hasattr(values, "__len__"):
        raise TypeError(f"values must be a list of columns, such as [x], not {type(values).__name__}")
    if len(values) and not np.iterable(next(iter(values))):
        raise TypeError("values must be a list of columns; to show the input alone, put it in a list, as in [x]")
    if len(values) > most:
        raise ValueError(f"a graph of {size} points has {most} columns of values, not {len(values)}")

    def text(value: Any) -> str:
        if isinstance(value, str):
            return value
        number = validate.finite_array(value, "values", allow_complex=True)
        if number.ndim:
            raise TypeError("each entry of a column of values must be one number or a string")
        return _number(complex(number))

    return [[text(value) for value in _one_for_each_row(column, size, "a column of values")] for column in values]


class _Pen:
    """Gathers the strokes of one color, since a few long lines draw much faster than many short ones."""

    def __init__(self, ax: Axes, color: str) -> None:
        self._ax, self._color = ax, color
        self._above = ax.transData + ScaledTranslation(0, _LIFT_INCHES, ax.figure.dpi_scale_trans)
        self._strokes: dict[str, list[tuple[float, float]]] = {"solid": [], "dashed": [], "arrows": [], "sums": []}

    def _wire(self, start: tuple[float, float], end: tuple[float, float], kind: str = "solid") -> None:
        self._strokes[kind] += [start, end, (np.nan, np.nan)]

    def _gain(self, x: float, row: int, label: str) -> None:
        self._strokes["arrows"].append((x, row))
        self._ax.text(x, row, label, color=self._color, size=_FONT_SIZE, ha="center", transform=self._above)

    def butterfly(self, left: int, wings: _Butterfly, twiddle: str, *, in_time: bool, halved: bool, gap: float) -> None:
        """Draw one between the columns `left` and `left` + 1, keeping `gap` clear beside each for its values."""
        start = left + gap + (0.2 if in_time else 0)
        end = left + 1 - gap - (0 if in_time else 0.2) - (0.1 if halved else 0)
        for read, write in zip(wings.reads, wings.writes, strict=True):
            self._wire((left, read), (start, read))
            self._wire((end, write), (left + 1, write))
            self._strokes["sums"].append((end, write))
            if halved:
                self._gain(left + 0.96 - gap, write, "½")
            for target in wings.writes:
                subtracted = (read, target) == (wings.reads[1], wings.writes[1])
                self._wire((start, read), (end, target), "dashed" if subtracted else "solid")
        self._gain(*((start - 0.1, wings.reads[1]) if in_time else (end + 0.11, wings.writes[1])), twiddle)

    def finish(self) -> None:
        width, zorder = (2.0, 2.2) if self._color == _LIT else (1.1, 2.1)
        looks: dict[str, dict[str, Any]] = {
            "solid": {},
            "dashed": {"linestyle": (0, (2.5, 1.5))},
            "arrows": {"linestyle": "none", "marker": ">", "markersize": 4.5},
            "sums": {"linestyle": "none", "marker": "o", "markersize": 5},
        }
        for kind, points in self._strokes.items():
            if points:
                self._ax.plot(*np.transpose(points), color=self._color, linewidth=width, zorder=zorder, **looks[kind])


def butterflies(
    ax: Axes,
    size: int,
    *,
    decimation: str = "time",
    layout: str = "in-place",
    values: Sequence[ArrayLike] = (),
    stage: int | None = None,
    butterfly: int | None = None,
    halved: bool = False,
    inputs: Sequence[str] | None = None,
    outputs: Sequence[str] | None = None,
    twiddle: str | None = None,
) -> Axes:
    """Draw the flow graph of a radix-2 FFT.

    Numbers flow from left to right. An arrowhead multiplies by its label, a dot adds, and a dashed wire is subtracted.

    Parameters
    ----------
    ax : Axes
        The axes to draw on.
    size : int
        The number of points N, a power of two from 2 to 32.
    decimation : str
        "time" or "frequency".
    layout : str
        "in-place", "natural-order" or "constant-geometry".
    values : list of array_like
        Columns of numbers or strings to write on the wires, each from top to bottom. The first is the input in the
        order drawn, the next is the result of stage 1, and so on as far as you like. Numbers are rounded to two
        decimals, and complex ones need a figure 3 inches wide for each stage.
    stage : int, optional
        The stage to light, counted from 1. Those after it fade, and 0 fades all.
    butterfly : int, optional
        Narrows the light to one of that stage's, counted from 0 at the top.
    halved : bool
        Whether each stage halves its results, as fixed-point code does. The output is then X[k]/N.
    inputs : list of str, optional
        Names for the rows on the left, in place of x[n].
    outputs : list of str, optional
        Names for the rows on the right, in place of X[k].
    twiddle : str, optional
        The label of a lone butterfly's factor.

    Returns
    -------
    Axes
        `ax`.

    Examples
    --------
    >>> from matplotlib.figure import Figure
    >>> ax = Figure().subplots()
    >>> _ = butterflies(ax, 4, values=[[1, 0, 2, -1], [1, 1, 1, 3]], stage=1)
    >>> [text.get_text() for text in ax.texts if text.get_text().startswith("x")]
    ['x[0]', 'x[2]', 'x[1]', 'x[3]']
    """
    check_axes(ax)
    size = validate.whole_number(size, "size", 2, _LARGEST)
    if size & (size - 1):
        raise ValueError(f"size must be a power of two, such as {2 ** size.bit_length()}, not {size}")
    in_time = validate.one_of(decimation, ("time", "frequency"), "decimation") == "time"
    stages = _stages(size, in_time, validate.one_of(layout, _LAYOUTS, "layout"))
    if stage is not None:
        stage = validate.whole_number(stage, "stage", 0, len(stages))
    if butterfly is not None:
        if stage is None:
            raise ValueError("butterfly counts within a stage, so give stage too")
        butterfly = validate.whole_number(butterfly, "butterfly", 0, size // 2 - 1)
    if twiddle is not None and size != 2:
        raise ValueError("twiddle names the factor of a lone butterfly, so size must be 2")
    columns, shuffled = _columns(values, size), layout != "natural-order"
    if inputs is None:
        inputs = [f"x[{n}]" for n in _indices(size, shuffled and in_time)]
    if outputs is None:
        outputs = [f"X[{k}]" + (f"/{size}" if halved else "") for k in _indices(size, shuffled and not in_time)]
    names = list(
        zip(_one_for_each_row(inputs, size, "inputs"), _one_for_each_row(outputs, size, "outputs"), strict=True)
    )

    gap = 0.24 if columns else 0.06
    pens = {color: _Pen(ax, color) for color in (_FAINT, _PLAIN, _LIT)}
    for number, wings_of_stage in enumerate(stages, start=1):
        for index, wings in enumerate(wings_of_stage):
            lit = number == stage and butterfly in (None, index)
            pen = pens[_LIT if lit else _FAINT if stage is not None and number > stage else _PLAIN]
            label = twiddle or f"$W_{{{size}}}^{{{wings.power}}}$"
            pen.butterfly(number - 1, wings, label, in_time=in_time, halved=halved, gap=gap)
        if size > 2:
            ax.text(number - 0.5, -0.6, f"stage {number}", color="#555555", size=_SMALL_FONT_SIZE, ha="center")
        else:  # a lone butterfly doubles as the key to the dashed wire
            ax.text(0.6 if in_time else 0.4, 1.06, "−1", color=_PLAIN, size=_FONT_SIZE, ha="center", va="top")
    for pen in pens.values():
        pen.finish()

    for place, column in enumerate(columns):
        box = {"boxstyle": "square,pad=0.2", "facecolor": "#FDE9D9" if place == stage else "#E3F1F9", "linewidth": 0}
        for row, text in enumerate(column):
            ax.text(place, row, text, size=_SMALL_FONT_SIZE, ha="center", va="center", bbox=box)
    for row, (before, after) in enumerate(names):
        ax.text(-gap, row, before, size=_FONT_SIZE, ha="right", va="center")
        ax.text(len(stages) + gap, row, after, size=_FONT_SIZE, ha="left", va="center")

    # Explorers leave text out of the layout, so the limits themselves must make room for the names.
    room = 0.075 * (len(stages) + 1)
    ax.set_xlim(-gap - room, len(stages) + gap + room * (1.4 if halved else 1))
    ax.set_ylim(size - 0.6, -0.9 if size > 2 else -0.4)
    ax.set_axis_off()
    return ax
