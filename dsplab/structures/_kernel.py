"""Turns a graph into Python statements for one sample, on floats or on integers. Only numbers enter their source."""

from typing import NamedTuple

from dsplab.fixed import Format
from dsplab.fixed._rules import shifted_source
from dsplab.structures._graph import Branch, Graph
from dsplab.structures._loops import Kernel, Sample, Statement, over_a_list


class Arithmetic(NamedTuple):
    """No accumulator means one so long that it neither rounds nor overflows."""

    data: Format
    coefficients: Format
    accumulator: Format | None

    def fits_in_64_bits(self, terms: int) -> bool:
        """Whether any sum of so many products does, however its terms are shifted."""
        widening = abs(self.accumulator.fraction_bits - self.data.fraction_bits) if self.accumulator else 0
        product = self.data.bits + self.coefficients.bits + abs(self.coefficients.fraction_bits)
        return product + widening + terms.bit_length() < 63


class Rounding(NamedTuple):
    """A place where bits are lost: `dropped` of them, in making a value of `format` at `node`."""

    node: str
    format: Format
    dropped: int


class _Value(NamedTuple):
    """A variable in units of 2**-scale, whose bits past the fraction bit `finest` are always zero."""

    text: str
    scale: int = 0
    finest: int = 0
    is_word: bool = True


class Compiler:
    """`sample` has a statement for each sum and each rounding, and `roundings` says where bits are lost."""

    def __init__(self, graph: Graph, start: str, watched: list[str], arithmetic: Arithmetic | None = None) -> None:
        self._arithmetic, self._wide = arithmetic, graph.wide
        self._statements: list[Statement] = []
        self.roundings: list[Rounding] = []
        point = arithmetic.data.fraction_bits if arithmetic else 0
        self._values = {name: _Value(f"r{k}", point, point) for k, name in enumerate(graph.registers)}
        self._values[start] = _Value("x", point, point)
        incoming, words = graph.incoming(), graph.words()
        for node in graph.order():
            if node != start:
                value = self._sum(node, incoming[node]) if incoming[node] else _Value("0", point, point)
                self._values[node] = self._stored(node, value) if node in words else value
        shown = ", ".join(self._values[name].text for name in watched)
        following = {self._values[b.register].text: self._values[b.source].text for b in graph.branches if b.register}
        self.sample = Sample(self._statements, following, shown)

    def kernel(self) -> Kernel:
        return over_a_list(self.sample)

    def _assign(self, expression: str) -> str:
        name = f"v{len(self._statements)}"
        self._statements.append(Statement(name, expression))
        return name

    def _fit_latest(self, format: Format, handler: str) -> None:
        (name, expression, _), (low, high) = self._statements.pop(), format._range
        self._statements.append(
            Statement(name, expression, f"if not {low} <= {name} <= {high}: {name} = {handler}({name})")
        )

    def _term(self, branch: Branch) -> _Value:
        value = self._values[branch.register or branch.source]
        if not branch.multiplies:
            return value if branch.gain == 1 else value._replace(text=f"-{value.text}", is_word=False)
        if self._arithmetic is None:
            return _Value(f"{branch.gain!r} * {value.text}", is_word=False)
        point = self._arithmetic.coefficients.fraction_bits
        integer = round(branch.gain * 2.0**point)
        trailing_zeros = (integer & -integer).bit_length() - 1
        return _Value(f"{integer} * {value.text}", value.scale + point, value.finest + point - trailing_zeros, False)

    def _rescaled(self, node: str, value: _Value, format: Format) -> _Value:
        point = format.fraction_bits
        if value.finest > point:
            self.roundings.append(Rounding(node, format, value.finest - point))
        name = value.text if value.text.isidentifier() else self._assign(value.text)
        name = self._assign(shifted_source(name, value.scale - point, format._rule))
        return _Value(name, point, min(value.finest, point), False)

    def _sum(self, node: str, branches: list[Branch]) -> _Value:
        terms = [self._term(branch) for branch in branches]
        if len(terms) == 1 and terms[0].text.isidentifier():
            return terms[0]
        accumulator = self._arithmetic.accumulator if self._arithmetic and node not in self._wide else None
        if accumulator:
            point = accumulator.fraction_bits
            terms = [term if term.scale == point else self._rescaled(node, term, accumulator) for term in terms]
        scale = max(term.scale for term in terms)
        texts = [term.text if term.scale == scale else f"({term.text} << {scale - term.scale})" for term in terms]
        name = self._assign(" + ".join(texts))
        if accumulator:
            self._fit_latest(accumulator, "fit_accumulator")
        return _Value(name, scale, max(term.finest for term in terms), False)

    def _stored(self, node: str, value: _Value) -> _Value:
        if self._arithmetic is None or value.is_word:
            return value
        value = self._rescaled(node, value, self._arithmetic.data)
        self._fit_latest(self._arithmetic.data, "fit_data")
        return value._replace(finest=value.scale, is_word=True)
