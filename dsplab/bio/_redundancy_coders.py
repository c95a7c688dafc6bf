"""Coders that use what is predictable: common values, the last samples, or the other beats. All take integers."""

from operator import mul
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from dsplab._core.validate import finite_array, samples, whole_number
from dsplab.bio._coded import Coded, Integers, integer_samples

_PREDICTOR_BITS, _LONGEST_PREDICTOR = 12, 16
_BASIS_SCALE = 1024
_LONGEST_ROW = 2000


def huffman(x: ArrayLike) -> Coded:
    """Each sample by a Huffman code of its own value, with the table. Nothing is lost.

    >>> huffman([7, 7, 7, -2, 7]).decode()
    array([ 7.,  7.,  7., -2.,  7.])
    """
    x = integer_samples(x)
    return Coded(len(x), lambda symbols: symbols, {"symbols": x}, "symbols")


def _predict(past: list[int], predictor: list[int]) -> int:
    return sum(map(mul, predictor, past[: -len(predictor) - 1 : -1])) + (1 << _PREDICTOR_BITS - 1) >> _PREDICTOR_BITS


def _from_residuals(first_and_step: Integers, predictor: Integers, residuals: Integers) -> Any:
    (first, step), gains, past = first_and_step.tolist(), predictor.tolist(), [0]
    for residual in residuals.tolist():
        past.append(_predict(past, gains) + residual * step)
    return first + np.array(past[1:])


def dpcm(x: ArrayLike, step: int = 1, *, predictor: ArrayLike = (1,), bits: int | None = None) -> Coded:
    """Store each sample's difference from a prediction, in multiples of `step`. The error is within `step`/2.

    The prediction is Σ predictor[k]·x̂[n-1-k], from rebuilt samples, less the first. The `residuals` are Huffman coded,
    or with `bits` held in words of that length, which a steep slope can overload. With a step of 1 nothing is lost.

    >>> dpcm([100, 104, 109, 109], step=4).parts["residuals"]
    array([0, 1, 1, 0])
    """
    x, step, gains = integer_samples(x), whole_number(step, "step", 1, 2**20), samples(predictor, "predictor")
    if len(gains) > _LONGEST_PREDICTOR or np.abs(gains).max() > 8:
        raise ValueError(f"the predictor may have {_LONGEST_PREDICTOR} coefficients, each within ±8")
    stored, past, residuals = np.round(gains * 2**_PREDICTOR_BITS).astype(int).tolist(), [0], []
    reach = 2**29 if bits is None else 2 ** (whole_number(bits, "bits", 1, 24) - 1)
    for sample in (x - x[0]).tolist():
        prediction = _predict(past, stored)
        residuals.append(max(-reach, min(reach - 1, (2 * (sample - prediction) + step) // (2 * step))))
        past.append(prediction + residuals[-1] * step)
        if abs(past[-1]) > 2**40:
            raise ValueError("overload has made this predictor run away; use more bits, a larger step, or (1,)")
    parts = {"first_and_step": [x[0], step], "predictor": stored, "residuals": residuals}
    return Coded(len(x), _from_residuals, parts, "residuals" * (bits is None))


def _from_weights(
    step: Integers, lengths: Integers, offsets: Integers, mean: Integers, basis: Integers, weights: Integers
) -> Any:
    vectors = basis.reshape(-1, len(mean)) / _BASIS_SCALE
    rows = offsets[:, None] + mean + step[0] * weights.reshape(len(lengths), len(vectors)) @ vectors
    return rows[np.arange(len(mean)) < lengths[:, None]]


def klt(x: ArrayLike, starts: ArrayLike, components: int, *, step: int = 8) -> Coded:
    """Cut `x` into beats at `starts`, and store each as weights on the strongest eigenvectors of their covariance.

    Give `starts` as sample indices, a little before each QRS, so that the beats line up. Short beats are padded to one
    length, and the longest are split. Stored are their `lengths` and `offsets`, the `mean` beat, the `basis` in
    1024ths, and the `weights` in multiples of `step`.

    >>> x = np.outer([1, 3, 2, 5], [0, 40, -40, 0]).ravel()
    >>> float(abs(klt(x, [0, 4, 8, 12], 1, step=1).decode() - x).max()) < 1
    True
    """
    x, step, cuts = integer_samples(x), whole_number(step, "step", 1, 2**20), finite_array(starts, "starts")
    if (cuts % 1).any():
        raise ValueError("starts must be whole sample indices; multiply seconds by fs, and round")
    cuts = np.union1d(np.clip(cuts, 0, len(x)).astype(int), [0, len(x)])
    width = int(min(np.quantile(np.diff(cuts), 0.95, method="higher"), _LONGEST_ROW))
    beats = [
        x[at : min(at + width, end)]
        for start, end in zip(cuts, cuts[1:], strict=False)
        for at in range(start, end, width)
    ]
    components = whole_number(components, "components", 0, min(width, len(beats)))
    offsets = np.round([np.median(beat) for beat in beats])
    rows = np.array([np.pad(beat, (0, width - len(beat)), mode="edge") for beat in beats]) - offsets[:, None]
    mean = np.round(rows.mean(axis=0))
    basis = np.round(np.linalg.svd(rows - mean, full_matrices=False)[2][:components] * _BASIS_SCALE)
    weights = np.round(np.linalg.lstsq(basis.T / _BASIS_SCALE, (rows - mean).T)[0].T / step)
    parts = {
        "step": step,
        "lengths": list(map(len, beats)),
        "offsets": offsets,
        "mean": mean,
        "basis": basis,
        "weights": weights,
    }
    return Coded(len(x), _from_weights, parts, "weights" * bool(components))
