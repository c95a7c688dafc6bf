"""Names for what goes into and comes out of the public functions."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, TypeAlias, Union

import numpy as np
from numpy.typing import ArrayLike, NDArray

if TYPE_CHECKING:
    from scipy.signal import dlti, lti
    from sympy import Expr

    from dsplab._core.filters import Filter

Array: TypeAlias = NDArray[Any]  # real or complex, as the input was
Reals: TypeAlias = NDArray[np.float64]
Complexes: TypeAlias = NDArray[np.complex128]
Integers: TypeAlias = NDArray[np.int64]

Ba: TypeAlias = tuple[Array, Array]
Zpk: TypeAlias = tuple[Array, Array, float]
Sos: TypeAlias = Reals  # a row [b0, b1, b2, a0, a1, a2] for each section
# FIR taps, (b, a), (z, p, k) or second-order sections; a SymPy H(z) or H(s); SciPy's lti or dlti; and inside the
# package, one that is already parsed.
FilterLike: TypeAlias = Union[ArrayLike, Sequence[ArrayLike], "Expr", "lti", "dlti", "Filter"]
SignalLike: TypeAlias = Union[ArrayLike, "Expr"]  # values, or a SymPy formula that gives them
