"""How a figure is to be shown on a dark page. The rules that act on it are in `templates/plot/dark.css`."""

from typing import Literal, TypeAlias, get_args

from matplotlib.colors import to_rgba
from matplotlib.figure import Figure

# "lines": light and dark change places, and hues stay. "black": the same, with a note that black has become white.
# "shades": only dimmed, since lightness is the data of a photograph or a color map.
Ink: TypeAlias = Literal["lines", "black", "shades"]
INKS = get_args(Ink)

_BLACK = (0, 0, 0)


def ink_of(figure: Figure) -> Ink:
    all_axes = [each for ax in figure.axes for each in (ax, *ax.child_axes)]
    is_mapped = any(each.get_array() is not None for ax in all_axes for each in ax.collections)
    is_dark_already = sum(figure.get_facecolor()[:3]) < 1.5  # type: ignore[arg-type]
    if is_mapped or is_dark_already or figure.images or any(ax.images for ax in all_axes):
        return "shades"
    # A diagram has no axis, and its black is only the pen that it is drawn with.
    lines = (line for ax in all_axes if ax.axison for line in ax.lines)
    return "black" if any(to_rgba(line.get_color())[:3] == _BLACK for line in lines) else "lines"
