"""What the IIR functions share: frequencies in Hz on the way in, and the form named by `output` on the way out."""

import numpy as np
from numpy.typing import ArrayLike

from dsplab._core.filter_forms import parse_filter
from dsplab._core.filters import Direct, Filter
from dsplab._core.types import Ba, Reals, Sos, Zpk
from dsplab._core.validate import finite_array, one_of, positive
from dsplab.response import frequency_response
from dsplab.structures import cascade_sections

_OF_THE_GAIN, _OF_THE_PEAK = 1e-2, 1e-3  # how far the response of a (b, a) may be from the design's
_ON_THE_CIRCLE, _BESIDE_IT = 1e-9, 1e-3  # of a pole; and in rad/sample, where the gain is then not compared


def radians(frequency: ArrayLike, fs: float, name: str, *, ends: bool = False) -> Reals:
    w = finite_array(frequency, name) / positive(fs, "fs") * 2 * np.pi
    if ((w < 0) | (w > np.pi) if ends else (w <= 0) | (w >= np.pi)).any():
        raise ValueError(f"{name} is in Hz, and must lie between 0 and fs/2 = {fs / 2:g}, not at {frequency!s}")
    return w


def _telling_frequencies(design: Filter) -> Reals:
    """An even grid, and points on each pole's peak, where rounding does the most harm."""
    poles = design.poles()
    angles, distances = np.abs(np.angle(poles)), np.abs(np.abs(poles) - 1)
    w = np.append(np.linspace(0, np.pi, 256), angles + np.outer([-1, 0, 1], distances))
    endless_peaks = angles[distances < _ON_THE_CIRCLE]
    return w[np.abs(w[:, None] - endless_peaks).min(axis=1, initial=np.inf) > _BESIDE_IT]


def _harm(design: Filter, direct: Filter) -> str:
    """What rounding the multiplied-out coefficients has done to the design, or "" if it is still that filter."""
    if design.is_stable() and not direct.is_stable():
        return "makes the filter unstable"
    w = _telling_frequencies(design)
    wanted, found = frequency_response(design, w), frequency_response(direct, w)
    allowed = _OF_THE_GAIN * np.abs(wanted) + _OF_THE_PEAK * np.abs(wanted).max()
    return "" if (np.abs(found - wanted) <= allowed).all() else "changes the response by more than 1%"


def in_form(zpk: Zpk, output: str) -> Sos | Ba | Zpk:
    if one_of(output, ("sos", "ba", "zpk"), "output") == "zpk":
        return zpk
    if output == "sos":
        return cascade_sections(zpk)
    design = parse_filter(zpk)
    b, a = design.ba()
    if harm := _harm(design, Direct(b, a)):
        raise ValueError(f'at order {design.order()}, rounding the coefficients of (b, a) {harm}; use output="sos"')
    return b, a
