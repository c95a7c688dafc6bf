"""A typed answer, read as the form that its exercise asks for: a number with a unit, a list, a formula, or parts."""

import ast
import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from dsplab.checking._form import ROMAN, Form, Malformed, is_exact
from dsplab.checking._notation import arithmetic, values
from dsplab.checking._notation.parser import parse
from dsplab.checking._notation.tokens import normalized
from dsplab.checking._notation.typeset import typeset
from dsplab.checking._notation.units import split_unit
from dsplab.checking._verdict import quoted

TYPED_KINDS = ("number", "array", "expression", "choice")
_MOST_ENTRIES = 200
_LABEL = re.compile(r"[^\W\d]\w*(?:\s*[\[(][^=]{0,20}[\])])?\s*[=≈]\s*|[=≈]\s*")
_HEX_OR_BINARY = re.compile(r"(?<![\w.])0(?:[xX][0-9a-fA-F]{1,16}|[bB][01](?:_?[01]){0,63})\b")
_ASSEMBLERS_HEX = re.compile(r"(?<![\w.])([0-9A-F][0-9A-Fa-f]{0,15})[hH]\b")
_RANGE = re.compile(r"(?:<=?|≤)\s*\|?[^\W\d]\w*\|?\s*(?:<=?|≤)| to ")  # the two ends of 1 < K < 5
_OPENING, _CLOSING = "([{", ")]}"


@dataclass(frozen=True)
class Reading:
    """`value` goes to the judge. `latex` shows the student how their text was understood."""

    value: Any
    latex: str


def constants_of(given: Mapping[str, Any]) -> dict[str, float]:
    return {name: value for name, value in given.items() if isinstance(value, int | float)}


def with_decimal_points(text: str) -> str:
    """In one number or formula, a comma between digits is a decimal point, or groups thousands."""

    def mended(number: re.Match[str]) -> str:
        digits = number[0]
        if re.fullmatch(r"[1-9]\d{0,2}(,\d{3})+\.\d*|[1-9]\d{0,2}(,\d{3}){2,}", digits):
            return digits.replace(",", "")
        if re.fullmatch(r"[1-9]\d{0,2},\d{3}", digits):
            ways = f"`{digits.replace(',', '')}` or `{digits.replace(',', '.')}`"
            raise Malformed(f"`{digits}` can be read in two ways. Write {ways}.")
        if not re.fullmatch(r"\d+,\d+", digits):
            raise Malformed(f"{quoted(digits, 30)} is not one number.")
        return digits.replace(",", ".")

    text = re.sub(r"(?<![\d.,^])[1-9]\d{0,2}(?: \d{3})+(?![\d^])", lambda groups: groups[0].replace(" ", ""), text)
    return re.sub(r"\d[\d.]*(?:,\d[\d.]*)+", mended, text)


def _without_label(text: str) -> str:
    label = _LABEL.match(text)
    return text[label.end() :] if label else text


def _split(text: str, separator: str) -> list[str]:
    """At each match that stands outside all brackets."""
    depths = np.cumsum([(character in _OPENING) - (character in _CLOSING) for character in text])
    pieces, start = [], 0
    for match in re.finditer(separator, text):
        if depths[match.start()] == 0:
            pieces.append(text[start : match.start()])
            start = match.end()
    return [piece.strip() for piece in [*pieces, text[start:]]]


def _without_brackets(text: str) -> str:
    text = re.sub(r"^array(?=\()", "", text)
    while text[:1] and text[0] in _OPENING and text[-1] in _CLOSING and len(_split(text + "\0", r"[)\]}]")) == 2:
        text = text[1:-1].strip()
    return text


def _number(text: str, form: Form, constants: Mapping[str, float], unit_of_all: float | None = None) -> Reading:
    text, scale, unit = split_unit(with_decimal_points(text), form["unit"], constants)
    tree = parse(text, (), constants, "Type a number, or the calculation for it.")
    arithmetic.refuse_huge_powers(tree, (), constants)
    if form["unit"] == "degrees" and any(getattr(node, "id", "") == "radians" for node in ast.walk(tree)):
        raise Malformed("The answer is in degrees already. Put `°` at the end only, or leave it out.")
    value = arithmetic.number(tree, constants) * (scale if unit or unit_of_all is None else unit_of_all)
    written, result = typeset(tree), values.latex(value)
    if unit:
        written = f"({written})" if isinstance(getattr(tree, "op", None), ast.Add | ast.Sub) else written
        written += r"{}^\circ" if unit == "°" else rf"\ \text{{{unit}}}".replace("%", r"\%")
    is_bare = isinstance(tree.operand if isinstance(tree, ast.UnaryOp) else tree, ast.Constant)
    if (is_bare and value == arithmetic.number(tree, constants)) or written == result:
        return Reading(value, written)
    equals = r"\approx" if values.is_rounded(value) else "="
    return Reading(value, rf"{written} {equals} {result}")


def _entries(text: str) -> list[str]:
    if len(pieces := _split(text, ";")) > 1:
        return pieces
    if re.search(r"\d,\d", text) and len(_split(text, r",\s")) > 1:
        raise Malformed("The commas can be read in two ways. Use decimal points, or put `;` between the values.")
    if re.fullmatch(r"[-+]?\d+(,\d+)?(\s+[-+]?\d+(,\d+)?)+", text):
        return text.split()
    pieces = _split(text, ",")
    if len(pieces) > 1:
        return pieces
    pieces = _split(text, r"(?<=[^-+*/^,±∠\s])\s+(?=[-+±]?[\w.(√])")
    if len(pieces) > 1 and not all(re.fullmatch(r"[-+±]?[\d.][-+\d./eEj]*", piece) for piece in pieces):
        raise Malformed("A space there can mean two things. Put commas between the values, and `*` in a product.")
    return pieces


def _array(text: str, form: Form, constants: Mapping[str, float]) -> Reading:
    if form["ndim"] != 1:
        inner = _without_brackets(text)
        rows = _split(inner, r"[;,]|\s+(?=\[)" if inner.startswith("[") else ";")
        read = [_array(row, {**form, "ndim": form["ndim"] - 1}, constants) for row in rows if row]
        return Reading([row.value for row in read], "[" + r",\;".join(row.latex for row in read) + "]")
    text, scale, _ = split_unit(text, form["unit"], constants, is_list=True)  # one unit at the end serves all
    entries = _entries(_without_brackets(text).replace("+-", "±").replace("+/-", "±").replace(" and ", ", "))
    entries = [
        each
        for entry in entries[: len(entries) - (entries[-1] == "")]
        for each in ([entry.replace("±", sign) for sign in "+-"] if "±" in entry else [entry])
    ]
    if not form["any_order"] and any(map(_LABEL.match, entries)):
        raise Malformed("Leave out the names, and give the values in the order that the question asks for.")
    if len(entries) > _MOST_ENTRIES:
        raise Malformed(f"That has more than {_MOST_ENTRIES} values.")
    numbers = [_number(_without_label(entry), form, constants, scale).value for entry in entries]
    return Reading(numbers, values.latex(numbers, ".6g"))


def _expression(text: str, form: Form, constants: Mapping[str, float]) -> Reading:
    variables = form["variables"]
    tree = parse(with_decimal_points(text), variables, constants, f"Write your answer in `{', '.join(variables)}`.")
    arithmetic.refuse_huge_powers(tree, variables, constants)
    return Reading(arithmetic.as_formula(tree, variables, constants), typeset(tree))


def read_typed(text: str, form: Form, given: Mapping[str, Any]) -> Reading:
    """One line of text as an answer of one of `TYPED_KINDS`. Raises `Malformed` with what could not be read."""
    if form["kind"] == "choice":
        return Reading(text.strip().strip("\"'"), "")
    if form["kind"] == "number" and is_exact(form) and text.strip().upper() in ROMAN:
        return Reading(number := ROMAN.index(text.strip().upper()) + 1, str(number))
    text = _without_label(normalized(text)).removeprefix("~")
    if form["kind"] != "expression":
        text = re.sub(_HEX_OR_BINARY, lambda word: str(int(word[0], 0)), text)
    if form["kind"] != "expression" and is_exact(form) and "h" not in given:
        text = re.sub(_ASSEMBLERS_HEX, lambda word: str(int(word[1], 16)), text)
    if form["kind"] == "number":
        text = re.sub(r"(?<=\d) ?: ?1$", "", text)  # a ratio such as 5.8:1
        text = re.sub(r"beats( a | per |/)min(ute)?$", "bpm", text)
    if form["kind"] == "array":
        text = re.sub(_RANGE, ";", text, count=1)
    readers = {"number": _number, "array": _array, "expression": _expression}
    try:
        return readers[form["kind"]](text, form, constants_of(given))
    except RecursionError:
        raise Malformed("That is nested too deeply.") from None
