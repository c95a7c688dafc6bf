"""`explore`: makes an explorer, shows it, and frees the one that its cell made before."""

from collections.abc import Callable
from typing import overload

from IPython.core.getipython import get_ipython
from IPython.display import display

from dsplab.explorer._controls import ControlLike
from dsplab.explorer._explorer import Drawing, Explorer
from dsplab.explorer._figures import Panels, SubplotOptions

# The explorer that each notebook cell last made under each name, so that running it again frees the old one.
_by_cell: dict[tuple[str, str], Explorer] = {}


@overload
def explore(
    function: Drawing,
    /,
    *,
    panels: Panels = 1,
    figsize: tuple[float, float] | None = None,
    subplots: SubplotOptions | None = None,
    **controls: ControlLike,
) -> Explorer: ...


@overload
def explore(
    *,
    panels: Panels = 1,
    figsize: tuple[float, float] | None = None,
    subplots: SubplotOptions | None = None,
    **controls: ControlLike,
) -> Callable[[Drawing], Explorer]: ...


def explore(
    function: Drawing | None = None,
    /,
    *,
    panels: Panels = 1,
    figsize: tuple[float, float] | None = None,
    subplots: SubplotOptions | None = None,
    **controls: ControlLike,
) -> Explorer | Callable[[Drawing], Explorer]:
    """Turn a function that draws with Matplotlib into a live picture with controls, and show it.

    Parameters
    ----------
    function : callable
        Gets blank axes, then one argument for each control. A string that it returns is shown under the picture,
        its calls to `audio.play` become buttons, and its docstring is the alt text.
    panels : int, tuple or str
        A count of stacked panels, `(rows, columns)`, or a mosaic such as "AB;CC", which gives a dict of axes.
    figsize : tuple, optional
        Width and height, in inches. By default it is 8 wide, and grows with the rows.
    subplots : dict, optional
        Further arguments for `Figure.subplots`, such as `sharex`.
    **controls
        Each names a parameter of the function and describes its control: as for `ipywidgets.interact`, or with
        `slider`, `stepper`, `choice`, `switch` and `points` from `dsplab.explorer`.

    Returns
    -------
    Explorer
        The live picture. Without `function`, a decorator that makes one.

    Examples
    --------
    >>> @explore(f=(1, 20))
    ... def tone(ax, f=3):
    ...     t = np.linspace(0, 1, 500)
    ...     ax.plot(t, np.sin(2 * np.pi * f * t))
    ...     return f"The period is {1 / f:.2f} s."
    >>> tone.set(f=4)
    >>> tone.readout
    'The period is 0.25 s.'
    """

    def decorate(function: Drawing) -> Explorer:
        explorer = Explorer(function, controls, panels=panels, figsize=figsize, subplots=subplots)
        if (shell := get_ipython()) is not None:
            request = getattr(shell, "parent_header", None) or {}
            if cell := request.get("metadata", {}).get("cellId"):
                previous = _by_cell.get(key := (cell, explorer._name))
                if previous is not None and previous._run != shell.execution_count:
                    previous.close()
                _by_cell[key], explorer._run = explorer, shell.execution_count
            display(explorer)
        return explorer

    return decorate if function is None else decorate(function)
