"""The impulses in an expression, and how two sets of them differ."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from dsplab.checking.kinds._slips import first_match, value_slips

_SAME_PLACE = 1e-9
_CANCELLED = 1e-12


class Impulses:
    """Made from rows of place, order of the derivative, and weight. Those that coincide are added up."""

    def __init__(self, rows: NDArray[Any]) -> None:
        merged: list[list[Any]] = []
        for place, order, weight in sorted(rows.tolist(), key=lambda row: (row[1].real, row[0].real)):
            if merged and merged[-1][1] == order and abs(merged[-1][0] - place) <= _SAME_PLACE * abs(place):
                merged[-1][2] += weight
            else:
                merged.append([place, order, weight])
        table = np.array(merged, complex).reshape(-1, 3)
        table = table[np.abs(table[:, 2]) > _CANCELLED * np.abs(rows[:, 2]).max(initial=0)]
        self._places, self._orders, self._weights = table.T

    def __len__(self) -> int:
        return len(self._places)

    def fault(self, right: "Impulses", rtol: float) -> str:
        """A sentence on what is wrong with these, or "". It does not say where the right ones are."""

        def near(ours: NDArray[Any], theirs: NDArray[Any]) -> bool:
            return bool(np.allclose(ours, theirs, rtol=rtol, atol=0))

        if len(self) < len(right):
            return "An impulse is missing. Write it with `DiracDelta`."
        if len(self) > len(right):
            return "It has an impulse that does not belong."
        if (self._orders != right._orders).any():
            return "An impulse stands where its derivative should, or the other way round."
        if not near(self._places, right._places):
            return "An impulse is in the wrong place."
        if near(self._weights, right._weights):
            return ""
        slip = first_match(value_slips(right._weights), lambda weights: near(self._weights, weights))
        return f"The impulses are in the right places, but a weight is wrong. {slip}".strip()
