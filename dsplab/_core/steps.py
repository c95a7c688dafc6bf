"""The argument `steps` of the numerical functions, which import SymPy only if it is set."""

import numpy as np


def wants_working(steps: object) -> bool:
    if steps is None or (isinstance(steps, int | np.bool_ | np.integer) and steps in (0, 1)):
        return bool(steps)
    raise TypeError(f"steps is True or False, not {steps!r}")
