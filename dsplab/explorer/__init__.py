"""Live figures: `explore`, and the controls that it takes beyond those of `ipywidgets.interact`."""

from dsplab.explorer._controls import choice, points, slider, stepper, switch
from dsplab.explorer._decorator import explore
from dsplab.explorer._explorer import Explorer

__all__ = ["Explorer", "choice", "explore", "points", "slider", "stepper", "switch"]
