"""The inverse transform of a matrix, such as (sI - A)⁻¹, one entry at a time."""

from collections.abc import Callable
from itertools import product
from typing import Any

import sympy as sp

from dsplab.symbolic._steps.working import Working, step
from dsplab.symbolic._steps.writing import written

_MOST_ENTRIES = 36


def entry_by_entry(invert: Callable[..., Any], matrix: sp.MatrixBase, steps: bool) -> sp.Matrix | Working:
    """`invert` takes one entry and `steps`."""
    if len(matrix) > _MOST_ENTRIES:
        raise ValueError(f"a matrix may have {_MOST_ENTRIES} entries at most, not {len(matrix)}")
    if not steps:
        return sp.Matrix(*matrix.shape, [invert(entry, steps=False) for entry in matrix])
    working, signals = [], []
    for row, column in product(range(matrix.rows), range(matrix.cols)):
        entry = matrix[row, column]
        worked = invert(entry, steps=True)
        working += [step(f"**Row {row + 1}, column {column + 1}.**", written(entry)), *worked._steps]
        signals.append(worked.answer)
    answer = sp.Matrix(*matrix.shape, signals)
    rows = r" \\ ".join(" & ".join(map(written, row)) for row in answer.tolist())
    return Working(
        [*working, step("Put each entry in its place.", rf"\begin{{bmatrix}} {rows} \end{{bmatrix}}")], answer
    )
