"""Reads an FFT flow graph back from the axes that it was drawn on."""

import re
from functools import cache

import numpy as np


def wires(ax, color=None):
    """Each straight stroke as (start, end, sign)."""
    for line in ax.lines:
        if line.get_linestyle() != "None" and color in (None, line.get_color()):
            for start, end, _ in line.get_xydata().round(9).reshape(-1, 3, 2):
                yield tuple(start), tuple(end), -1 if line.is_dashed() else 1


def labels(ax, pattern):
    return [(text.get_position(), match) for text in ax.texts if (match := re.fullmatch(pattern, text.get_text()))]


def row_names(ax, letter):
    found = sorted((y, int(match[1])) for (_, y), match in labels(ax, letter + r"\[(\d+)\](/\d+)?"))
    return [index for _, index in found]


def weights_as_drawn(ax):
    """A function that gives each input's weight in the number at a point, using only what is on the page."""
    gains = [(at, np.exp(-2j * np.pi * int(m[2]) / int(m[1]))) for at, m in labels(ax, r"\$W_\{(\d+)\}\^\{(\d+)\}\$")]
    gains += [(at, 0.5) for at, _ in labels(ax, "½")]
    inputs, arriving = row_names(ax, "x"), {}
    for start, end, sign in wires(ax):
        on_it = [gain for (x, y), gain in gains if start[1] == y == end[1] and start[0] < x < end[0]]
        arriving.setdefault(end, []).append((start, sign * np.prod(on_it)))

    @cache
    def weights(point):
        if point[0] == 0:
            return np.eye(len(inputs))[inputs[int(point[1])]]
        return sum(gain * weights(start) for start, gain in arriving[point])

    return weights
