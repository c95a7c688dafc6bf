"""Numbers and expressions in operands, in both of TI's spellings."""

import operator
import re
from collections.abc import Callable

from dsplab.c25._errors import Problem

NAME = r"[A-Za-z_][\w$]*"
_TOKEN = re.compile(rf"'[^']{{1,2}}'|<<|>>|>[0-9A-Fa-f]+|\?[01]+|\d[\w.]*|{NAME}|\S", re.ASCII)
_NUMBERS = [
    (r">([0-9A-F]+)", 16),
    (r"0X([0-9A-F]+)", 16),
    (r"(\d[0-9A-F]*)H", 16),
    (r"\?([01]+)", 2),
    (r"([01]+)B", 2),
]
_LARGEST, _LONGEST = 2**40, 200


def _divide(top: int, bottom: int) -> int:
    if bottom == 0:
        raise Problem("The expression divides by zero.")
    return abs(top) // abs(bottom) * (1 if (top < 0) == (bottom < 0) else -1)


def _shift_count(count: int) -> int:
    if not 0 <= count <= 32:
        raise Problem(f"An expression can shift by 0 to 32 bits, not {count}.")
    return count


_BINARY: dict[str, tuple[int, Callable[[int, int], int]]] = {
    "|": (1, operator.or_),
    "&": (2, operator.and_),
    "<<": (3, lambda value, count: value << _shift_count(count)),
    ">>": (3, lambda value, count: value >> _shift_count(count)),
    "+": (4, operator.add),
    "-": (4, operator.sub),
    "*": (5, operator.mul),
    "/": (5, _divide),
}
_UNARY: dict[str, Callable[[int], int]] = {"-": operator.neg, "+": operator.pos, "~": operator.invert}


def number(token: str) -> int | None:
    if len(token) > _LONGEST:
        return None
    if token.isascii() and token.isdigit():
        return int(token)
    if len(token) > 2 and token[0] == token[-1] == "'":
        return int.from_bytes(token[1:-1].encode("latin-1", "replace"), "big")
    for pattern, base in _NUMBERS:
        if found := re.fullmatch(pattern, token.upper(), re.ASCII):
            return int(found[1], base)
    return None


class _Parser:
    def __init__(self, text: str, value_of: Callable[[str], int], left_to_right: bool) -> None:
        self.text, self.value_of, self.left_to_right = text, value_of, left_to_right
        self.tokens = ["", *_TOKEN.findall(text)[::-1]]

    def term(self) -> int:
        token = self.tokens.pop()
        if token in _UNARY:
            return _UNARY[token](self.term())
        if token == "(":
            value = self.expression(0)
            if self.tokens.pop() != ")":
                raise Problem(f"A bracket in {self.text} is not closed.")
            return value
        if (found := number(token)) is not None:
            return found
        if token == "$" or re.fullmatch(NAME, token):
            return self.value_of(token)
        if token == "#":
            raise Problem("This chip has no # operands. Use an instruction for constants, such as LACK, ADDK or LALK.")
        if re.fullmatch(r"\d*\.\d*", token):
            raise Problem(f"Operands are whole numbers. For the fraction {self.text}, multiply by 32768 or use .q15.")
        if token == "/" and "//" in self.text:
            raise Problem("// neither divides nor starts a comment here. Use / to divide, and ; for a comment.")
        if token[:1].isdigit():
            raise Problem(f"{token} is not a number. Hexadecimal is written 0FFh, >FF or 0xFF.")
        raise Problem(f"A number or a symbol is missing in {self.text}." if self.text else "An operand is empty.")

    def expression(self, above: int) -> int:
        value = self.term()
        while self.tokens[-1] in _BINARY:
            rank, function = _BINARY[self.tokens[-1]]
            if (rank := 1 if self.left_to_right else rank) <= above:
                break
            self.tokens.pop()
            value = function(value, self.expression(rank))
            if abs(value) > _LARGEST:
                raise Problem(f"The value of {self.text} is far too large for a word.")
        return value

    def whole(self) -> int:
        value = self.expression(0)
        if self.tokens[-1] == "#":
            raise Problem("# does not start a comment here. Use ; instead.")
        if self.tokens[-1]:
            raise Problem(f"{self.text} cannot be read from {self.tokens[-1]} on. Is a comma missing?")
        return value


def names_in(text: str) -> list[str]:
    return [token for token in _TOKEN.findall(text) if re.fullmatch(NAME, token)]


def evaluate(text: str, value_of: Callable[[str], int], *, is_old_style: bool) -> int:
    if len(text) > _LONGEST:
        raise Problem(f"An operand may have at most {_LONGEST} characters.")
    value = _Parser(text, value_of, left_to_right=False).whole()
    if is_old_style and _Parser(text, value_of, left_to_right=True).whole() != value:
        raise Problem(f"TI's old assembler read {text} from left to right, and the new one does not. Add brackets.")
    return value
