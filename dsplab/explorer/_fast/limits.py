"""When new limits can keep an old layout: if the axis that moved sticks out of its panel just as far as it did."""

from collections.abc import Hashable
from typing import Any

from matplotlib.figure import Figure
from matplotlib.transforms import Bbox

from dsplab.explorer._fast.renderer import RecordingRenderer
from dsplab.explorer._figures import every_axes

Limits = tuple[tuple[float, float], ...]  # of each x axis and y axis in turn
Reach = tuple[float, float, float, float]  # in pixels beyond the panel: left, below, right, above


def every_axis(figure: Figure) -> list[Any]:
    return [axis for axes in every_axes(figure) for axis in (axes.xaxis, axes.yaxis)]


def limits_of(figure: Figure) -> Limits:
    return tuple(tuple(axis.get_view_interval().tolist()) for axis in every_axis(figure))


def _moves_only_its_ticks(axes: Any) -> bool:
    """Whether a change of one axis's limits leaves the panel, its frame and the other axis as they are."""
    is_framed = all(spine._position in (None, ("outward", 0.0)) and not spine._bounds for spine in axes.spines.values())
    is_aligned = any(axes in group for group in axes.figure._align_label_groups.values())
    is_plain = axes.name == "rectilinear" and axes.get_aspect() == "auto" and axes._axes_locator is None
    return is_plain and is_framed and not (is_aligned or axes.child_axes)


def binding_limits(figure: Figure) -> Hashable:
    """The limits on which more depends than an axis's own ticks."""
    return tuple(
        None if _moves_only_its_ticks(axes) else axes.viewLim.get_points().tobytes() for axes in every_axes(figure)
    )


def reach(axis: Any, renderer: RecordingRenderer) -> Reach:
    panel = axis.axes.bbox
    box = axis.get_tightbbox(renderer, for_layout_only=True) if axis.axes.axison else None
    box = Bbox.union([panel, box]) if box else panel
    return panel.x0 - box.x0, panel.y0 - box.y0, box.x1 - panel.x1, box.y1 - panel.y1


def margins(*reaches: Reach) -> tuple[float, ...]:
    """The room that a panel needs for all of these."""
    return tuple(round(max(side), 4) for side in zip(*reaches, strict=True))
