"""A signal-flow graph. One description is run, counted, analyzed and drawn, so the four cannot disagree."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from graphlib import TopologicalSorter
from typing import NamedTuple

INPUT, OUTPUT = "x", "y"


class Branch(NamedTuple):
    """A gain, or with `register` a delay of one sample. `mark` is how far along it the label goes."""

    source: str
    target: str
    gain: float = 1.0
    register: str = ""
    mark: float = 0.5

    @property
    def multiplies(self) -> bool:
        return abs(self.gain) != 1


def is_named(node: str) -> bool:
    """Nodes that only join wires have a leading underscore, and users never see them."""
    return not node.startswith("_")


@dataclass
class Graph:
    """Each node is the sum of its incoming branches. `wide` nodes are pre-adders, which get an extra bit."""

    places: dict[str, tuple[float, float]] = field(default_factory=dict)
    branches: list[Branch] = field(default_factory=list)
    wide: set[str] = field(default_factory=set)

    def node(self, x: float, y: float, name: str = "") -> str:
        name = name or f"_{len(self.places)}"
        self.places[name] = (x, y)
        return name

    def join(self, source: str, target: str, gain: float = 1.0, *, register: str = "", mark: float = 0.5) -> str:
        if gain:
            self.branches.append(Branch(source, target, float(gain), register, mark))
        return target

    def chain(self, nodes: Iterable[str], registers: Iterable[str] = ()) -> None:
        nodes, registers = list(nodes), iter(registers)
        for source, target in zip(nodes, nodes[1:], strict=False):
            self.join(source, target, register=next(registers, ""))

    def incoming(self) -> dict[str, list[Branch]]:
        found = defaultdict(list)
        for branch in self.branches:
            found[branch.target].append(branch)
        return found

    def transposed(self) -> "Graph":
        """Every branch reversed. The response from the output to a node is then the one from that node to it."""
        return Graph(self.places, [b._replace(source=b.target, target=b.source) for b in self.branches])

    def _feeding(self, end: str) -> set[str]:
        incoming, found, waiting = self.incoming(), {end}, [end]
        while waiting:
            sources = {branch.source for branch in incoming[waiting.pop()]} - found
            found |= sources
            waiting += sources
        return found

    def pruned(self) -> "Graph":
        """Without the parts that zero coefficients have cut off from the input or the output."""
        alive = self._feeding(OUTPUT) & self.transposed()._feeding(INPUT)
        return Graph(self.places, [b for b in self.branches if {b.source, b.target} <= alive], self.wide)

    @property
    def registers(self) -> list[str]:
        return [branch.register for branch in self.branches if branch.register]

    def order(self) -> list[str]:
        """The nodes, each after those that it needs within one sample."""
        sorter: TopologicalSorter[str] = TopologicalSorter({INPUT: (), OUTPUT: ()})
        for branch in self.branches:
            sorter.add(branch.source)
            sorter.add(branch.target, *([] if branch.register else [branch.source]))
        return list(sorter.static_order())

    def words(self) -> set[str]:
        """The nodes whose value must leave the accumulator: to be delayed, multiplied, or used twice."""
        leaving = self.transposed().incoming()
        return {
            node
            for node in self.order()
            if is_named(node) or len(leaving[node]) > 1 or any(b.register or b.multiplies for b in leaving[node])
        } - self.wide
