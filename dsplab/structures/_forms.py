"""The graph of each form, laid out as textbooks draw it.

A stage is the pair of arrays that a processor stores: the forward gains, and the feedback gains -a[1:].
A lattice is one stage of its gain or ladder weights, and its reflection coefficients.
"""

from collections.abc import Callable

import numpy as np

from dsplab._core.types import Array
from dsplab.structures._graph import INPUT, OUTPUT, Graph

Stage = tuple[Array, Array]
Ends = tuple[str, str]

_ROW, _ARM, _LEAD = 1.1, 1.35, 0.7
_SECTIONS_IN_A_ROW = 3
_PAST_THE_DELAYS = 0.6  # how far along a rung its gain goes, so that a long label clears the delay's box


def _column(graph: Graph, x: float, y: float, count: int, top: str = "") -> list[str]:
    return [graph.node(x, y - _ROW * k, top if k == 0 else "") for k in range(count)]


def _row(graph: Graph, x: float, y: float, count: int, step: float = _ARM) -> list[str]:
    return [graph.node(x + step * k, y) for k in range(count)]


def _past(name: str, count: int) -> list[str]:
    return [f"{name}[n-{k}]" for k in range(1, count)]


def _rungs(graph: Graph, sources: list[str], targets: list[str], gains: Array, mark: float = 0.5) -> None:
    for source, target, gain in zip(sources, targets, gains, strict=False):
        graph.join(source, target, gain, mark=mark)


def _direct_1(graph: Graph, stage: Stage, x: float, y: float, tag: str) -> Ends:
    forward, feedback = stage
    inputs, left = (_column(graph, x + offset, y, len(forward)) for offset in (0, _ARM))
    right, outputs = (_column(graph, x + _LEAD + offset, y, len(feedback) + 1) for offset in (_ARM, 2 * _ARM))
    graph.chain(inputs, _past(f"x{tag}", len(inputs)))
    graph.chain(outputs, _past(f"y{tag}", len(outputs)))
    _rungs(graph, inputs, left, forward, _PAST_THE_DELAYS)
    _rungs(graph, outputs[1:], right[1:], feedback, _PAST_THE_DELAYS)
    graph.chain([*left[::-1], right[0], outputs[0]])
    graph.chain(right[::-1])
    return inputs[0], outputs[0]


def _direct_2(graph: Graph, stage: Stage, x: float, y: float, tag: str) -> Ends:
    forward, feedback = stage
    left, right = _column(graph, x, y, len(feedback) + 1), _column(graph, x + 2 * _ARM, y, len(forward))
    line = _column(graph, x + _ARM, y, max(len(left), len(right)), f"w{tag}")
    graph.chain(line, _past(f"w{tag}", len(line)))
    _rungs(graph, line[1:], left[1:], feedback, _PAST_THE_DELAYS)
    _rungs(graph, line, right, forward, _PAST_THE_DELAYS)
    graph.chain([*left[::-1], line[0]])
    graph.chain(right[::-1])
    return left[0], right[0]


def _partial_sums(graph: Graph, sums: list[str], tag: str) -> None:
    """Delays that lead to `sums[0]`. They are listed from s1 on, which is the order of `lfilter`'s `zi`."""
    for k in range(1, len(sums)):
        graph.join(sums[k], sums[k - 1], register=f"s{tag}.{k}" if tag else f"s{k}")


def _transposed(graph: Graph, stage: Stage, x: float, y: float, tag: str) -> Ends:
    forward, feedback = stage
    inputs, outputs = _column(graph, x, y, len(forward)), _column(graph, x + 2 * _ARM, y, len(feedback) + 1)
    sums = _column(graph, x + _ARM, y, max(len(inputs), len(outputs)))
    graph.chain(inputs)
    graph.chain([sums[0], *outputs])
    _rungs(graph, inputs, sums, forward)
    _rungs(graph, outputs[1:], sums[1:], feedback)
    _partial_sums(graph, sums, tag)
    return inputs[0], outputs[0]


SECTIONS: dict[str, Callable[[Graph, Stage, float, float, str], Ends]] = {
    "direct-1": _direct_1,
    "direct-2": _direct_2,
    "transposed": _transposed,
}


def _finish(graph: Graph, ends: Ends) -> Graph:
    (left, top), (right, level) = (graph.places[end] for end in ends)
    graph.join(graph.node(left - _LEAD, top, INPUT), ends[0])
    graph.join(ends[1], graph.node(right + _LEAD, level, OUTPUT))
    return graph.pruned()


def direct(stage: Stage, form: str) -> Graph:
    """Without feedback it lies on its side, as a tapped line."""
    graph, (taps, feedback) = Graph(), stage
    if len(feedback):
        return _finish(graph, SECTIONS[form](graph, stage, 0, 0, ""))
    line, sums = _row(graph, 0, 0, len(taps)), _row(graph, 0, -_ARM, len(taps))
    is_transposed = form == "transposed"
    graph.chain(line, [] if is_transposed else _past("x", len(taps)))
    _rungs(graph, line, sums, taps[::-1] if is_transposed else taps)
    if is_transposed:
        _partial_sums(graph, sums[::-1], "")
    else:
        graph.chain(sums)
    return _finish(graph, (line[0], sums[-1]))


def folded(half: Array, length: int, sign: int) -> Graph:
    graph, step, pairs = Graph(), 1.8, length // 2
    going, coming = _row(graph, 0, 0, pairs, step), _row(graph, 0, -1.6, pairs, step)
    turn = [graph.node(step * pairs, y) for y in (0, -1.6)]
    names = _past("x", length)
    bend = [""] if length % 2 else ["", names[pairs - 1], ""]
    graph.chain([*going, *turn, *coming[::-1]], [*names[: (length - 1) // 2], *bend, *names[pairs:]])
    sums = []
    for k, gain in enumerate(half):
        if k < pairs:
            source = graph.join(going[k], graph.node(step * k + 0.42, -0.8))
            graph.wide.add(graph.join(coming[k], source, sign))
        else:
            source = turn[1]
        sums.append(graph.join(source, graph.node(graph.places[source][0], -3), gain, mark=0.68 if k < pairs else 0.5))
    graph.chain(sums)
    return _finish(graph, ((going or turn)[0], sums[-1]))


def _depth(stage: Stage) -> float:
    return _ROW * max(len(stage[0]) - 1, len(stage[1]))


def cascade(stages: list[Stage], section: str) -> Graph:
    graph, x, y = Graph(), 0.0, 0.0
    first = last = ""
    for number, stage in enumerate(stages, 1):
        start, end = SECTIONS[section](graph, stage, x, y, str(number))
        if last:
            graph.join(last, start)
        first, last, x = first or start, end, graph.places[end][0]
        if number < len(stages):
            last, x = graph.join(last, graph.node(x + _ARM, y, f"y{number}")), x + _ARM + _LEAD
            if number % _SECTIONS_IN_A_ROW == 0:
                gap = y - max(map(_depth, stages)) - 0.6
                corners = [(x - _LEAD, gap), (-_LEAD, gap), (-_LEAD, gap - 0.8)]
                graph.chain(nodes := [last, *(graph.node(*corner) for corner in corners)])
                last, x, y = nodes[-1], 0.0, gap - 0.8
    return _finish(graph, (first, last))


def parallel(stages: list[Stage], section: str) -> Graph:
    """The first stage is the polynomial part."""
    graph, y = Graph(), 0.0
    feeds: list[str] = []
    sums = []
    for number, stage in enumerate(stages):
        if stage[0].any() or (number == len(stages) - 1 and not feeds):
            start, end = SECTIONS[section](graph, stage, 0, y, str(number))
            feeds.append(graph.node(-_LEAD, y))
            graph.join(feeds[-1], start)
            sums.append(graph.join(end, graph.node(graph.places[end][0] + 1.2 * _LEAD, y)))
            y -= _depth(stage) + _ROW
    graph.chain(feeds)
    graph.chain(sums[::-1])
    return _finish(graph, (feeds[0], sums[0]))


_CROSS, _DELAY, _RAIL = 1.4, 1.9, -1.7


def fir_lattice(stage: Stage) -> Graph:
    graph, ((gain,), reflections) = Graph(), stage
    start = graph.node(-1.0 if gain != 1 else 0.0, 0)
    f = graph.join(start, graph.node(0, 0, "f0"), gain) if gain != 1 else start
    g = graph.join(f, graph.node(0, _RAIL))
    for i, reflection in enumerate(reflections, 1):
        x = i * (_CROSS + _DELAY)
        tap = graph.join(f, graph.node(x - _CROSS, 0))
        delayed = graph.join(g, graph.node(x - _CROSS, _RAIL), register=f"g{i - 1}[n-1]")
        f, g = graph.join(tap, graph.node(x, 0, f"f{i}")), graph.join(delayed, graph.node(x, _RAIL, f"g{i}"))
        graph.join(delayed, f, reflection, mark=0.27)
        graph.join(tap, g, reflection, mark=0.27)
    return _finish(graph, (start, f))


def iir_lattice(stage: Stage) -> Graph:
    """With one weight it is the all-pole lattice; with more, the lattice-ladder."""
    graph, (weights, reflections) = Graph(), stage
    order, width = len(reflections), _CROSS + _DELAY
    adders = [graph.node(width * (order - 1 - i), 0) for i in range(order)]
    f = [graph.node(width * (order - 1 - i) + _CROSS, 0, f"f{i}") for i in range(order)]
    g = [graph.node(width * (order - i), _RAIL, f"g{i}") for i in range(order + 1)]
    for i, reflection in enumerate(reflections):
        delayed = graph.join(g[i], graph.node(graph.places[f[i]][0], _RAIL), register=f"g{i}[n-1]", mark=0.68)
        graph.chain([*f[i + 1 : i + 2], adders[i], f[i]])
        graph.join(delayed, adders[i], -reflection, mark=0.27)
        graph.join(f[i], graph.join(delayed, g[i + 1]), reflection, mark=0.27)
    corner = graph.node(width * order, 0)
    graph.chain([f[0], corner, g[0]])
    if len(weights) == 1:
        return _finish(graph, (adders[-1], graph.join(corner, graph.node(width * order + 1, 0), weights[0])))
    sums = [graph.node(graph.places[node][0], _RAIL - 1.3) for node in g]
    _rungs(graph, g, sums, np.asarray(weights))
    graph.chain(sums[::-1])
    return _finish(graph, (adders[-1], sums[0]))
