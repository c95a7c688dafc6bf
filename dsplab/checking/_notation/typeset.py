"""A tree as LaTeX, in the order and grouping in which it was written."""

import ast
import re
from collections.abc import Mapping

from dsplab.checking._notation import values

GREEK = frozenset(
    [
        "alpha",
        "beta",
        "gamma",
        "delta",
        "epsilon",
        "zeta",
        "eta",
        "theta",
        "kappa",
        "lambda",
        "mu",
        "nu",
        "xi",
        "pi",
        "rho",
        "sigma",
        "tau",
        "phi",
        "chi",
        "psi",
        "omega",
        "Gamma",
        "Delta",
        "Theta",
        "Lambda",
        "Xi",
        "Sigma",
        "Phi",
        "Psi",
        "Omega",
    ]
)
# How tightly a piece holds together. It needs brackets wherever something tighter is expected.
_RELATION, _SUM, _SIGNED, _PRODUCT, _POWER, _ATOM = range(6)
_FENCES = {
    "sqrt": (r"\sqrt{", "}"),
    "abs": (r"\left\lvert ", r"\right\rvert"),
    "floor": (r"\left\lfloor ", r"\right\rfloor"),
    "ceil": (r"\left\lceil ", r"\right\rceil"),
    "conj": (r"\overline{", "}"),
}
_OPERATORS = {
    **{
        name: "\\" + name
        for name in [
            "sin",
            "cos",
            "tan",
            "sinh",
            "cosh",
            "tanh",
            "arcsin",
            "arccos",
            "arctan",
            "min",
            "max",
            "gcd",
            "ln",
        ]
    },
    "log": r"\ln",
    "log10": r"\log_{10}",
    "log2": r"\log_2",
    "angle": r"\angle",
    "real": r"\operatorname{Re}",
    "imag": r"\operatorname{Im}",
}
_UNSEEN = {"int", "float", "array", "asarray", "list"}  # they change the type, and not the value
_RELATIONS = {ast.Eq: "=", ast.NotEq: r"\ne", ast.Lt: "<", ast.LtE: r"\le", ast.Gt: ">", ast.GtE: r"\ge"}
_WORDS = {ast.Mod: r"\bmod", ast.RShift: r"\gg", ast.LShift: r"\ll", ast.BitAnd: r"\mathbin{\&}"}

Piece = tuple[str, int]


def symbol(name: str) -> str:
    """`fs` is f_s, `omega0` is ω₀, `f_stop` has a word below, and `phase` is a word."""
    head, _, index = name.strip("_").partition("_")
    if not index and head not in GREEK and (split := re.fullmatch(r"([A-Za-z]+?)(\d+)|([A-Za-z])([a-z])", head)):
        head, index = (part for part in split.groups() if part)
    if head == "inf":
        return r"\infty"
    if head not in GREEK and len(head) > 1:
        return r"\text{" + name.strip("_").replace("_", " ") + "}"
    head = "\\" + head if head in GREEK else head
    if index in GREEK:
        index = "\\" + index
    elif len(index) > 1 and not index.isdigit():
        index = r"\text{" + index.replace("_", " ") + "}"
    return f"{head}_{{{index}}}" if index else head


def _bracketed(piece: Piece, needed: int) -> str:
    text, strength = piece
    if strength >= needed:
        return text
    return rf"\left({text}\right)" if r"\frac" in text else f"({text})"


def _value(text: str) -> Piece:
    if text.startswith(("[", r"\begin")):
        return text, _ATOM
    if re.search(r" [-+] ", text):
        return text, _SUM
    if text.startswith("-"):
        return text, _SIGNED
    return text, _ATOM if re.fullmatch(r"[\d.]+|j|\\pi|\\infty|\\mathtt\{\w+\}", text) else _PRODUCT


def _product(left: str, right: str) -> str:
    """A dot goes wherever two factors would otherwise run together."""
    if left == "j" and right[0].isdigit():
        return left + right
    starts_badly = right[0].isdigit() or right.startswith((r"\text", "[", r"\mathtt"))
    two_numbers = left[-1] in "0123456789}" and right.startswith(r"\frac")
    if starts_badly or two_numbers or re.search(r"\\text\{[^{}]*\}$", left):
        return rf"{left} \cdot {right}"
    return left + right if left[-1].isdigit() and re.fullmatch(r"[a-z]|\\[a-z]+", right) else rf"{left}\,{right}"


class _Writer:
    def __init__(self, symbols: Mapping[str, str], style: str) -> None:
        self._symbols, self._style = symbols, style
        self._in_exponent = False

    def write(self, node: ast.expr) -> Piece:
        match node:
            case ast.Constant(value):
                return _value(values.latex(value, self._style))
            case ast.Name(name) | ast.Attribute(ast.Name("given" | "np" | "sp" | "math"), name):
                return self._name(name)
            case ast.Subscript(_, ast.Constant(str(name))):  # a part of the answer
                return self._name(name)
            case ast.Attribute(owner, "real" | "imag" as name):
                return self._call(name, [owner])
            case ast.Attribute(_, name):
                return self._name(name)
            case ast.Subscript(owner, index):
                return f"{self._within(owner, _ATOM)}[{self._within(index, _RELATION)}]", _ATOM
            case ast.Slice(lower, upper):
                return ":".join(self.write(end)[0] if end else "" for end in (lower, upper)), _ATOM
            case ast.List(items):
                return "[" + r",\;".join(self.write(item)[0] for item in items) + "]", _ATOM
            case ast.Tuple(items):
                return r",\;".join(self.write(item)[0] for item in items), _RELATION
            case ast.UnaryOp(ast.USub(), ast.BinOp(_, ast.Div()) as ratio) if self._in_exponent:
                return "-" + _bracketed(self.write(ratio), _ATOM if self.write(ratio)[0][0] == "-" else _SUM), _SUM
            case ast.UnaryOp(ast.USub(), operand):
                return "-" + self._within(operand, _PRODUCT), _SIGNED
            case ast.UnaryOp(ast.UAdd(), operand):
                return self.write(operand)
            case ast.UnaryOp(ast.Not(), operand):
                return r"\text{not } " + self._within(operand, _SUM), _RELATION
            case ast.BinOp():
                return self._operation(node)
            case ast.Call(ast.Name(name) | ast.Attribute(ast.Name("np" | "sp" | "math"), name), arguments):
                return self._call(name, arguments)
            case ast.Call(ast.Attribute(owner, name), arguments):
                return self._call(name, [owner, *arguments])
            case ast.Compare(left, relations, others) if all(type(each) in _RELATIONS for each in relations):
                steps = (f"{_RELATIONS[type(r)]} {self.write(o)[0]}" for r, o in zip(relations, others, strict=True))
                return " ".join([self.write(left)[0], *steps]), _RELATION
            case ast.BoolOp(operator, items):
                word = r"\text{ and }" if isinstance(operator, ast.And) else r"\text{ or }"
                return word.join(self.write(item)[0] for item in items), _RELATION
        raise ValueError(f"{ast.unparse(node)} cannot be typeset; give it a name in the answer cell")

    def _within(self, node: ast.expr, needed: int) -> str:
        return _bracketed(self.write(node), needed)

    def _name(self, name: str) -> Piece:
        if name not in self._symbols:
            return symbol(name), _ATOM
        text = self._symbols[name]
        return text, _SUM if re.search(r" [-+] ", re.sub(r"\[.*?\]|\(.*?\)|\{.*?\}", "", text)) else _ATOM

    def _exponent(self, node: ast.expr) -> str:
        before, self._in_exponent = self._in_exponent, True
        text = self.write(node)[0]
        self._in_exponent = before
        return text

    def _operation(self, node: ast.BinOp) -> Piece:
        left, right = node.left, node.right
        match node.op:
            case ast.Add():
                after = self.write(right)
                return f"{self._within(left, _SUM)} + {_bracketed(after, _SUM if after[0][0] != '-' else _ATOM)}", _SUM
            case ast.Sub():
                return f"{self._within(left, _SUM)} - {self._within(right, _PRODUCT)}", _SUM
            case ast.Mult() | ast.MatMult():
                first = self._within(left, _PRODUCT if isinstance(left, ast.Constant) else _SIGNED)
                return _product(first, self._within(right, _PRODUCT)), _SIGNED if first[0] == "-" else _PRODUCT
            case ast.Div() if self._in_exponent:
                return f"{self._within(left, _SIGNED)}/{self._within(right, _POWER)}", _SUM
            case ast.Div():
                return rf"\frac{{{self.write(left)[0]}}}{{{self.write(right)[0]}}}", _PRODUCT
            case ast.FloorDiv():
                return self._call("floor", [ast.BinOp(left, ast.Div(), right)])
            case ast.Pow():
                base = self._within(left, _ATOM)
                if re.search(r"\^[^()]*$", base):
                    base = f"({base})"
                return f"{base}^{{{self._exponent(right)}}}", _POWER
            case operator if type(operator) in _WORDS:
                return f"{self._within(left, _PRODUCT)} {_WORDS[type(operator)]} {self._within(right, _POWER)}", _SUM
        raise ValueError(f"{ast.unparse(node)} cannot be typeset; give it a name in the answer cell")

    def _call(self, name: str, arguments: list[ast.expr]) -> Piece:
        if len(arguments) == 1:
            if name in _UNSEEN:
                return self.write(arguments[0])
            if name == "exp":
                return f"e^{{{self._exponent(arguments[0])}}}", _POWER
            if name == "radians":
                return self._within(arguments[0], _ATOM) + r"^\circ", _POWER
            if name in _FENCES:
                return self.write(arguments[0])[0].join(_FENCES[name]), _ATOM
        bare = name.rstrip("'")
        if name in _OPERATORS:
            head = _OPERATORS[name]
        elif len(bare) == 1 or bare in GREEK or name in self._symbols:
            head = self._name(bare)[0] + name.removeprefix(bare)
        else:
            head = r"\operatorname{" + name.replace("_", r"\_") + "}"
        inside = r",\;".join(self.write(argument)[0] for argument in arguments)
        return head + _bracketed((inside, _RELATION), _ATOM), _ATOM


def typeset(tree: ast.expr, symbols: Mapping[str, str] | None = None, style: str = "") -> str:
    """`symbols` has the LaTeX of names that `symbol` would not get right. `style` is that of `values.latex`."""
    return _Writer(symbols or {}, style).write(tree)[0]
