"""What a graph does as a linear system: its roots, and the noise that its roundings send to the output."""

from typing import NamedTuple

import numpy as np
from scipy import linalg

from dsplab._core.types import Array
from dsplab.structures._graph import INPUT, OUTPUT, Graph
from dsplab.structures._kernel import Compiler, Rounding

_INFINITE = 1e12


class Noise(NamedTuple):
    """The mean and the variance of the output's error."""

    mean: float
    variance: float


def responses(graph: Graph, start: str, watched: list[str], x: Array) -> Array:
    """From rest and in floating point, with a row for each watched node."""
    rows, _ = Compiler(graph, start, watched).kernel()(x.tolist(), [0.0] * len(graph.registers))
    return np.reshape(rows, (len(x), len(watched))).T


def zpk(graph: Graph) -> tuple[Array, Array, float]:
    """From the state equations, since multiplying out a parallel or lattice form would lose its accuracy."""
    run, size = Compiler(graph, INPUT, [OUTPUT]).kernel(), len(graph.registers)
    ticks = [run([x], state) for *state, x in np.eye(size + 1).tolist()]
    system = np.array([[*state, y] for (y,), state in ticks]).T
    h = responses(graph, INPUT, [OUTPUT], np.eye(1, size + 1)[0])[0]
    delay = int(np.argmax(h != 0))
    alpha, beta = linalg.eigvals(system, np.diag([1.0] * size + [0.0]), homogeneous_eigvals=True)
    count = size - delay if h.any() else 0
    finite = np.argsort(np.arctan2(np.abs(alpha), np.abs(beta)))[:count]
    finite = finite[np.abs(alpha[finite]) < _INFINITE * np.abs(beta[finite])]
    if np.sign((alpha[finite] / beta[finite]).imag).sum():
        finite = finite[:-1]  # rounding has turned two zeros at infinity into a far pair, and only one was left out
    zeros, poles = alpha[finite] / beta[finite], np.linalg.eigvals(system[:-1, :-1]).astype(complex)
    # The gain is fitted where the response is large, as h[0] may be the difference of much larger numbers.
    points = np.exp(1j * np.append(np.angle(poles), np.linspace(0.1, 3, 8))) * (1 + np.pi * 1e-4)
    states = np.linalg.solve(points[:, None, None] * np.eye(size) - system[:-1, :-1], system[:-1, -1])
    values = states @ system[-1, :-1] + system[-1, -1]
    best = np.abs(values).argmax()
    return zeros, poles, float((values[best] * np.prod(points[best] - poles) / np.prod(points[best] - zeros)).real)


def _error(rounding: Rounding) -> Noise:
    """Of one rounding, if the dropped bits take all their patterns equally often."""
    step, rule, grain = rounding.format.step, rounding.format._rule, 2.0**-rounding.dropped
    if rule in ("toward-zero", "away"):
        raise ValueError(f"the error of rounding {rule} follows the signal's sign, so it cannot be treated as noise")
    means = {"floor": grain - 1, "ceil": 1 - grain, "half-up": grain, "half-down": -grain}
    return Noise(step / 2 * means.get(rule, 0), step**2 / 12 * (1 - grain**2 if rule in means else 1 + 2 * grain**2))


def noise(graph: Graph, roundings: list[Rounding], impulse: Array) -> Noise:
    errors = np.reshape([_error(rounding) for rounding in roundings], (-1, 2))
    paths = responses(graph.transposed(), OUTPUT, [rounding.node for rounding in roundings], impulse)
    return Noise(float(errors[:, 0] @ paths.sum(axis=1)), float(errors[:, 1] @ (paths**2).sum(axis=1)))
