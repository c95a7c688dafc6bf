"""Coders that use what is predictable: common values, the last samples, or the other beats. All take integers."""

from operator import mul

import numpy as np
from numpy.typing import ArrayLike

from dsplab._core.types import Array, Integers
from dsplab._core.validate import finite_array, samples, whole_number
from dsplab.bio._coded import Coded, integer_samples

_PREDICTOR_BITS, _LONGEST_PREDICTOR = 12, 16
_BASIS_SCALE = 1024
_LONGEST_ROW = 2000


def huffman(x: ArrayLike) -> Coded:
    """Each sample by a Huffman code of its own value, with the table. Nothing is lost.

    Parameters
    ----------
    x : array_like
        The samples x[n], in a converter's whole counts, of up to 24 bits.

    Returns
    -------
    Coded
        Its one part is the `symbols`.

    Examples
    --------
    >>> huffman([7, 7, 7, -2, 7]).decode()
    array([ 7.,  7.,  7., -2.,  7.])
    """
    x = integer_samples(x)
    return Coded(len(x), lambda symbols: symbols, {"symbols": x}, "symbols")


def _predict(past: list[int], predictor: list[int]) -> int:
    return sum(map(mul, predictor, past[: -len(predictor) - 1 : -1])) + (1 << _PREDICTOR_BITS - 1) >> _PREDICTOR_BITS


def _from_residuals(first_and_step: Integers, predictor: Integers, residuals: Integers) -> Array:
    (first, step), gains, past = first_and_step.tolist(), predictor.tolist(), [0]
    for residual in residuals.tolist():
        past.append(_predict(past, gains) + residual * step)
    return first + np.array(past[1:])


def dpcm(x: ArrayLike, step: int = 1, *, predictor: ArrayLike = (1,), bits: int | None = None) -> Coded:
    """Store each sample's difference from a prediction.

    Parameters
    ----------
    x : array_like
        The samples x[n], in a converter's whole counts, of up to 24 bits.
    step : int
        The differences are rounded to multiples of this Δ, in counts. The error is within Δ/2, and with 1 nothing is
        lost.
    predictor : array_like
        Up to 16 gains. The prediction is Σ predictor[k]·x̂[n-1-k], from rebuilt samples, less the first.
    bits : int, optional
        The length of a word for each difference, which a steep slope can overload. Without it they are Huffman coded.

    Returns
    -------
    Coded
        Its parts are `first_and_step`, the `predictor`, and the `residuals` in steps.

    Examples
    --------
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
    parts: dict[str, ArrayLike] = {"first_and_step": [x[0], step], "predictor": stored, "residuals": residuals}
    return Coded(len(x), _from_residuals, parts, "residuals" if bits is None else "")


def _from_weights(
    step: Integers, lengths: Integers, offsets: Integers, mean: Integers, basis: Integers, weights: Integers
) -> Array:
    vectors = basis.reshape(-1, len(mean)) / _BASIS_SCALE
    rows = offsets[:, None] + mean + step[0] * weights.reshape(len(lengths), len(vectors)) @ vectors
    return rows[np.arange(len(mean)) < lengths[:, None]]


def klt(x: ArrayLike, starts: ArrayLike, components: int, *, step: int = 8) -> Coded:
    """Cut a signal into beats, and store each as weights on the strongest eigenvectors of their covariance.

    Short beats are padded to one length, and the longest are split.

    Parameters
    ----------
    x : array_like
        The samples x[n], in a converter's whole counts, of up to 24 bits.
    starts : array_like
        The sample indices at which to cut: a little before each QRS, so that the beats line up.
    components : int
        How many eigenvectors to keep.
    step : int
        The weights are rounded to multiples of this, in counts.

    Returns
    -------
    Coded
        Its parts are the `step`, the beats' `lengths` and `offsets`, the `mean` beat, the `basis` in 1024ths, and the
        `weights` in steps.

    Examples
    --------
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
    parts: dict[str, ArrayLike] = {
        "step": step,
        "lengths": list(map(len, beats)),
        "offsets": offsets,
        "mean": mean,
        "basis": basis,
        "weights": weights,
    }
    return Coded(len(x), _from_weights, parts, "weights" if components else "")
