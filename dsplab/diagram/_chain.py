"""Block diagrams of stages in series."""

from collections.abc import Mapping, Sequence

import schemdraw
from matplotlib.axes import Axes
from schemdraw import dsp

from dsplab.plot._common import check_axes

_FONT_SIZE = 10
_ARROW, _BOX_HEIGHT, _FEED, _LETTER = 1.25, 1.25, 0.8, 0.2
_CIRCLES = {"×": dsp.Mixer, "+": lambda: dsp.Circle().label("+", loc="center", fontsize=15)}


def chain(
    ax: Axes, stages: Sequence[str], signals: Sequence[str] = (), *, feeds: Mapping[int, str] | None = None
) -> Axes:
    """Draw a block diagram of stages from left to right, joined by arrows.

    Parameters
    ----------
    ax : Axes
        The axes to draw on.
    stages : list of str
        The name of each. "×" is a multiplier and "+" an adder.
    signals : list of str
        The names of the arrows, from the input to the output, so one more than there are stages.
    feeds : dict, optional
        Maps the index of a stage to the name of a second input, which comes from below.

    Returns
    -------
    Axes
        `ax`.

    Examples
    --------
    >>> from matplotlib.figure import Figure
    >>> ax = Figure().subplots()
    >>> _ = chain(ax, ["×", "Low-pass"], ["$x(t)$", "", "$y(t)$"], feeds={0: "carrier"})
    """
    check_axes(ax)
    if isinstance(stages, str) or not stages:
        raise ValueError('stages is a list of names, such as ["Filter", "Sampler"]')
    names, feeds = list(signals) or [""] * (len(stages) + 1), feeds or {}
    if len(names) != len(stages) + 1:
        raise ValueError(f"{len(stages)} stages have {len(stages) + 1} arrows, but {len(names)} signals are named")
    if not set(feeds) <= set(range(len(stages))):
        raise ValueError(f"the keys of feeds are indices of stages, from 0 to {len(stages) - 1}")

    drawing = schemdraw.Drawing(canvas=ax, show=False, fontsize=_FONT_SIZE, lw=1.3)
    here = drawing.add(dsp.Arrow().right(_ARROW).label(names[0])).end
    for index, stage in enumerate(stages):
        if stage in _CIRCLES:
            element = _CIRCLES[stage]()
        else:
            width = _LETTER * (2 + max(8, *map(len, stage.split("\n"))))
            element = dsp.Box(w=width, h=_BOX_HEIGHT).label(stage).fill("#E3F1F9")
        block = drawing.add(element.right().at(here).anchor("W"))
        if index in feeds:
            start = block.S[0], block.S[1] - _FEED
            drawing.add(dsp.Arrow().at(start).to(block.S).label(feeds[index], loc="left"))
        here = drawing.add(dsp.Arrow().at(block.E).right(_ARROW).label(names[index + 1])).end
    drawing.draw(show=False)
    box = drawing.get_bbox()
    ax.set(xlim=(box.xmin - 0.1, box.xmax + 0.1), ylim=(box.ymin - 0.2, box.ymax + 0.1), aspect="equal")
    ax.set_axis_off()
    return ax
