"""Tells a forgotten comma from a comment, which in TI's style needs no semicolon.

Prose is a comment. So is a lone name that is set well apart, unless it is just the operand that could come next.
"""

import re
from typing import NamedTuple

from dsplab.c25._errors import Problem
from dsplab.c25._expressions import NAME, number
from dsplab.c25._program import find_symbol
from dsplab.c25._source import CONSTANTS, WORDS, Statement
from dsplab.c25._table import INSTRUCTIONS, MEMORY, MODES

_CLOSE = (" ", "  ")  # any wider, and the text stands in a column of its own
_REGISTER = r"(?i)(AR|PA)\d\d?"


class _Names(NamedTuple):
    every: set[str]
    numbers: set[str]  # constants that no instruction uses as an address
    of_code: set[str]


def _names(lines: list[Statement]) -> _Names:
    instructions = [line for line in lines if line.operation in INSTRUCTIONS]
    addresses = {
        text
        for line in instructions
        for field, text in zip(INSTRUCTIONS[line.operation].fields, line.operands, strict=False)
        if field is MEMORY
    }
    return _Names(
        every={line.name for line in lines} - {""},
        numbers={line.name for line in lines if line.operation in CONSTANTS} - addresses,
        of_code={line.label for line in lines if line.operation in INSTRUCTIONS or not line.operation},
    )


def _is_number(text: str) -> bool:
    return number(text.lstrip("+-")) is not None


def _is_fraction(text: str) -> bool:
    return bool(re.fullmatch(r"[-+]?(\d*\.\d+(e-\d+)?|0)|-1", text, re.I))


def _is_expression(text: str, names: set[str]) -> bool:
    terms = re.findall(r"[^-+*/()]+", text)
    return bool(terms) and all(_is_number(term) or find_symbol(term, names) for term in terms)


def _takes_a_number_next(line: Statement) -> bool:
    if line.operation in INSTRUCTIONS:
        return any(field.name != "m" for field in INSTRUCTIONS[line.operation].fields[len(line.operands) :])
    return line.operation in (".BSS", ".USECT") and len(line.operands) == 1


def _continues_a_table(line: Statement, text: str, is_close: bool, names: _Names) -> bool:
    if line.operation == ".Q15":
        return _is_fraction(text)
    if _is_number(text):
        is_spelled_anew = text != line.operands[-1] and number(text) == number(line.operands[-1]) is not None
        return is_close or not is_spelled_anew
    has_name = bool(re.search(NAME, text))  # 1/4 only explains the word
    return is_close and has_name and _is_expression(text, names.every - {line.label})


def _is_operand(line: Statement, text: str, is_close: bool, names: _Names) -> bool:
    if line.operation in WORDS:
        return _continues_a_table(line, text, is_close, names)
    if line.operation in INSTRUCTIONS and (re.fullmatch(_REGISTER, text) or text.upper() in MODES.values()):
        return text != "*"  # which also opens a comment
    if _takes_a_number_next(line):
        if is_close and _is_expression(text, names.numbers):
            return True
        is_count = line.operation not in INSTRUCTIONS and _is_number(text)
        if is_count or text in names.numbers:
            return True
    # A second variable, as other processors would take it.
    name = find_symbol(text, names.every - names.of_code)
    is_another = name is not None and not find_symbol(name, re.findall(NAME, " ".join(line.operands)))
    return is_close and is_another and (line.operation in INSTRUCTIONS or line.operation == ".BSS")


def _stray_operands(line: Statement, names: _Names) -> str:
    """The start of the comment, if it reads as more operands."""
    text = line.comment.strip()
    is_close = line.comment[: line.comment.index(text)] in _CLOSE
    if line.operation == ".BSS" and is_close and _takes_a_number_next(line) and _is_number(text.split()[0]):
        return text.split()[0]
    # Operands may have a true comment after them: past a wider gap, or after another language's mark.
    candidates = [text, re.split(r"\s(?:#|//|\* )", text)[0]]
    if is_close:
        candidates.append(re.split(r"\s\s|\t", text)[0])
    for candidate in candidates:
        first, *others = re.findall(r"[^\s,]+", candidate) or [""]
        are_all_operands = all(_is_number(each) or _is_operand(line, each, is_close, names) for each in others)
        if first and _is_operand(line, first, is_close, names) and are_all_operands:
            return candidate.strip()
    return ""


def check_commas(lines: list[Statement]) -> None:
    names = _names(lines)
    for line in lines:
        if not (line.operands and line.comment.strip() and (stray := _stray_operands(line, names))):
            continue
        advice = f"{stray[:40]} would be taken as a comment. Put a comma before it, or a semicolon."
        is_variable = find_symbol(stray, names.every - names.numbers) is not None
        if line.operation in INSTRUCTIONS and is_variable and len(line.operands) == 1:
            advice += " An instruction takes only one variable, so two variables need two instructions."
        raise line.error(Problem(advice))
