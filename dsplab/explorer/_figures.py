"""What every frame has in common, however it is drawn: its panels, and the rule for their layout."""

from collections.abc import Iterator, Mapping
from itertools import chain
from typing import Any, NamedTuple, TypeAlias

from matplotlib.figure import Figure

Panels: TypeAlias = int | tuple[int, int] | str | list[list[str]]
SubplotOptions: TypeAlias = Mapping[str, Any]  # keywords of Figure.subplots

_MOST_PANELS = 36


def grid_shape(panels: Panels) -> tuple[int, int]:
    """The rows and columns that `panels` asks for."""
    shape: Any = panels
    if isinstance(panels, int):
        shape = panels, 1
    elif isinstance(panels, str):
        rows = panels.replace(";", "\n").split()
        shape = len(rows), max(map(len, rows), default=0)
    elif isinstance(panels, list) and panels and all(isinstance(row, list) for row in panels):
        shape = len(panels), len(panels[0])
    if not (isinstance(shape, tuple) and len(shape) == 2 and all(isinstance(n, int) for n in shape)):
        raise TypeError(f'panels must be a count, (rows, columns) or a mosaic such as "AB;CC", not {panels!r}')
    if min(shape) < 1 or shape[0] * shape[1] > _MOST_PANELS:
        raise ValueError(f"panels must give between 1 and {_MOST_PANELS} panels, not {panels!r}")
    return shape


def add_panels(figure: Figure, panels: Panels, options: SubplotOptions) -> Any:
    if isinstance(panels, str | list):
        return figure.subplot_mosaic(panels, **options)  # type: ignore[arg-type]
    return figure.subplots(*grid_shape(panels), **options)


class Blank(NamedTuple):
    """A figure with nothing drawn in it yet. `axes` is what a drawing function gets, and `panels` lists the same."""

    figure: Figure
    axes: Any
    panels: list[Any]


class Plan(NamedTuple):
    """All that is needed to make a blank figure."""

    panels: Panels
    figsize: tuple[float, float]
    dpi: float
    options: SubplotOptions

    def build(self) -> Blank:
        figure = Figure(figsize=self.figsize, dpi=self.dpi, layout="constrained")
        axes = add_panels(figure, self.panels, self.options)
        return Blank(figure, axes, list(figure.axes))


def _with_insets(all_axes: list[Any]) -> Iterator[Any]:
    for axes in all_axes:
        yield axes
        yield from _with_insets(axes.child_axes)


def every_axes(figure: Figure) -> list[Any]:
    """A figure's axes, with their insets and secondary axes."""
    return list(_with_insets(figure.axes))


def keep_data_out_of_layout(figure: Figure) -> None:
    """Stop a label that moves with a control from pushing the panels about."""
    for ax in every_axes(figure):
        for artist in chain(ax.lines, ax.collections, ax.patches, ax.texts, ax.images, ax.tables, ax.artists):
            artist.set_in_layout(False)
        legend = ax.get_legend()
        if legend is not None and legend.get_bbox_to_anchor() is ax.bbox:  # it was given no anchor of its own
            legend.set_in_layout(False)
