"""Text with `{{placeholders}}`, written out in symbols or with one student's numbers.

docs/writing-sheets.md has the rules for authors.
"""

import ast
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from dsplab._core.errors import InputError
from dsplab.checking._notation import values
from dsplab.checking._notation.typeset import typeset
from dsplab.checking._problems.substitution import Numbers, names_in

_BRACES = re.compile(r"\{\{(?!\{)((?:[^{}]|\{[^{}]*\})+?)\}\}")
_CONTENT = re.compile(r"\s*(?:(if|elif)\s)?(.*?)\s*(=)?\s*(?::(pi|frac|\d*(?:\.\d+)?[dfgexXb]))?\s*", re.S)
_OPENS_OR_CLOSES = re.compile(r"\\.|\$\$?|`+", re.S)
_ENDS_IN_A_NUMBER = re.compile(r"(?<![_^\w])[\d.]+(?:\s|\\[,;! ])*$")
_ENDS_IN_A_FACTOR = re.compile(r"(?:[-/\d]|\\cdot|\\times|\\pm|[\w)}]\\,) *\Z")
_ENDS_IN_AN_OPERATOR = re.compile(r"(?:[-+/]|\\cdot|\\times|\\pm|\\,)\s*$")


@dataclass(frozen=True)
class _Placeholder:
    source: str
    keyword: str  # "if", "elif", "else", "end", or "" for a formula
    tree: ast.expr
    shows_working: bool
    style: str
    within: str  # "$" or "$$" in mathematics, backticks in code, or "" in prose


def _parse(source: str, within: str) -> _Placeholder | None:
    """None for double braces that are only LaTeX."""
    if source.strip() in ("else", "end"):
        return _Placeholder(source, source.strip(), ast.Constant(True), False, "", within)
    parts = _CONTENT.fullmatch(source)
    assert parts is not None
    keyword, code, equals, style = parts.groups(default="")
    try:
        tree = ast.parse("(" + re.sub(r"\^\{([^{}]*)\}", r"^(\1)", code).replace("^", "**") + ")", mode="eval").body
    except (SyntaxError, ValueError):
        return None
    return _Placeholder(source, keyword, tree, bool(equals), style, within)


def _context_after(text: str, within: str) -> str:
    for mark in _OPENS_OR_CLOSES.findall(text):
        if not mark.startswith("\\") and within in ("", mark):
            within = "" if within else mark
    return within


def _split(text: str) -> Iterator[str | _Placeholder]:
    position, within = 0, ""
    for braces in _BRACES.finditer(text):
        context = _context_after(text[position : braces.start()], within)
        if placeholder := _parse(braces[1], context):
            yield text[position : braces.start()]
            yield placeholder
            position, within = braces.end(), context
        elif not context:
            raise InputError(f"the placeholder {braces[0]} is not a Python expression")
    yield text[position:]


def _is_a_sum(latex: str) -> bool:
    outside = re.sub(r"\\left\\l\w+ .*?\\right\\r\w+", "", latex)
    while (bare := re.sub(r"\([^()]*\)|\{[^{}]*\}|\[[^\[\]]*\]", "", outside)) != outside:
        outside = bare
    return bool(re.search(r" [-+] ", outside)) and not re.search(r"[=<>&]|\\approx", outside)


def _fitted(latex: str, before: str, after: str) -> str:
    """A value in mathematics, guarded against running into its neighbors."""
    if re.search(r"(?:[_^}]|\\[a-zA-Z]+)\Z", before) and not _ENDS_IN_AN_OPERATOR.search(before):
        return f"{{{latex}}}"
    if re.search(r"\\[a-zA-Z]+\Z", before) and latex[:1].isalpha():
        return f"{{{latex}}}"  # or L after \pm would make \pmL
    is_multiplied = _ENDS_IN_A_FACTOR.search(before) or re.match(r"\s*(?:\\cdot\b|\\times|/|\\,[^\\]|[A-Za-z(])", after)
    if is_multiplied and _is_a_sum(latex):
        return rf"\left({latex}\right)"
    is_raised = after.startswith("^") and not after.startswith((r"^\circ", r"^{\circ"))
    follows_factor = _ENDS_IN_A_NUMBER.search(before)
    if is_raised and not re.fullmatch(r"[\d.]+|\\?[A-Za-z]+(_\{.*\})?|\\text\{.*\}", latex):
        return rf"\left({latex}\right)"
    if re.fullmatch(r"-[\w.]+", latex) and (follows_factor or _ENDS_IN_AN_OPERATOR.search(before)):
        return f"({latex})"
    if latex[:1].isdigit() and follows_factor:
        return rf"\cdot {latex}"
    return f"{latex} " if latex[-1:].isalpha() and after[:1].isalpha() else latex


class Template:
    """Markdown with placeholders. `symbols` has the LaTeX of names that need their own."""

    def __init__(self, text: str, symbols: Mapping[str, str] | None = None, *, literal: bool = False) -> None:
        self._pieces = [text] if literal else list(_split(text))
        self._placeholders = [piece for piece in self._pieces if isinstance(piece, _Placeholder)]
        self._symbols = symbols or {}
        keywords = "".join(f"{placeholder.keyword} " for placeholder in self._placeholders if placeholder.keyword)
        if not re.fullmatch(r"(if (elif )*(else )?end )*", keywords):
            raise InputError("each {{if ...}} needs its {{end}}, and cannot stand inside another")

    def names(self) -> set[str]:
        """Every name in a placeholder, with `given.x` as x."""
        trees = [placeholder.tree for placeholder in self._placeholders]
        dotted = {node.attr for tree in trees for node in ast.walk(tree) if isinstance(node, ast.Attribute)}
        return dotted.union(*map(names_in, trees))

    def has_placeholders_in_prose(self) -> bool:
        return any(not (placeholder.within or placeholder.keyword) for placeholder in self._placeholders)

    def in_symbols(self) -> str:
        """The text for a page that has no numbers."""
        return "".join(self._render(None))

    def filled(self, names: Mapping[str, Any]) -> str:
        return "".join(self.filled_pieces(names))

    def filled_pieces(self, names: Mapping[str, Any]) -> list[str]:
        """The filled text in pieces, as many for one student's numbers as for another's."""
        return self._render(Numbers(names))

    def _render(self, numbers: Numbers | None) -> list[str]:
        written: list[str] = []
        is_shown, branch_taken = True, False
        for index, piece in enumerate(self._pieces):
            if isinstance(piece, str):
                written.append(piece if is_shown else "")
                continue
            try:
                if piece.keyword and numbers:
                    branch_taken = branch_taken and piece.keyword != "if"
                    is_shown = piece.keyword == "end" or (not branch_taken and bool(numbers.value(piece.tree)))
                    branch_taken = branch_taken or is_shown
                    written.append("")
                elif piece.keyword:
                    written.append(self._condition(piece))
                elif not is_shown:
                    written.append("")
                else:
                    written.append(self._formula(piece, numbers, written, str(self._pieces[index + 1])))
            except Exception as error:
                raise InputError("the placeholder {{" + piece.source + "}} fails: " + str(error)) from error
        return written

    def _condition(self, placeholder: _Placeholder) -> str:
        if placeholder.keyword in ("if", "elif"):
            word = "If" if placeholder.keyword == "if" else "Or, if"
            return f" *{word}* ${typeset(placeholder.tree, self._symbols)}$: "
        return " *Otherwise:* " if placeholder.keyword == "else" else ""

    def _formula(self, placeholder: _Placeholder, numbers: Numbers | None, written: list[str], after: str) -> str:
        if placeholder.within.startswith("`"):
            return placeholder.source.strip() if numbers is None else self._as_code(placeholder, numbers)
        latex = (
            typeset(placeholder.tree, self._symbols) if numbers is None else self._with_numbers(placeholder, numbers)
        )
        if not placeholder.within:
            if numbers and re.fullmatch(r"-?[\d.]+", latex):
                return latex.replace("-", "−")
            is_text = numbers and isinstance(getattr(numbers.worked_out(placeholder.tree), "value", None), str)
            return latex if is_text else f"${latex}$"
        if numbers is None and _only_repeats(latex, "".join(written)):
            written[-1] = re.sub(r"\s*(?:=|\\approx)\s*\Z", "", written[-1])
            return ""
        return _fitted(latex, "".join(written[-3:]), after)

    def _as_code(self, placeholder: _Placeholder, numbers: Numbers) -> str:
        value = numbers.value(placeholder.tree)
        return format(value.tolist() if hasattr(value, "tolist") else value, placeholder.style)

    def _with_numbers(self, placeholder: _Placeholder, numbers: Numbers) -> str:
        result = numbers.worked_out(placeholder.tree)
        last = typeset(result, self._symbols, placeholder.style)
        if not placeholder.shows_working:
            return last
        steps = [typeset(placeholder.tree, self._symbols)]
        if not isinstance(placeholder.tree, ast.Name | ast.Attribute | ast.Subscript):
            steps.append(typeset(numbers.put_in(placeholder.tree), self._symbols))
        is_rounded = isinstance(result, ast.Constant) and values.is_rounded(result.value, placeholder.style)
        earlier = " = ".join(step for step in dict.fromkeys(steps) if step != last)
        return (r" \approx " if is_rounded else " = ").join(filter(None, [earlier, last]))


def _only_repeats(latex: str, before: str) -> bool:
    """In symbols, "f = {{f}}" would read "f = f", and "f = a + b = {{f}}" would end as it began."""
    chain = _braceless(re.split(r"\$|\\\\|\\q?quad|\\begin\{\w+\}", before)[-1]).replace(r"\approx", "=")
    return (
        chain.endswith("=") and not chain.endswith("&=") and chain.replace("&", "").startswith(f"{_braceless(latex)}=")
    )


def _braceless(latex: str) -> str:
    return re.sub(r"[{}\s]", "", latex)


def mentioned_in(text: str) -> tuple[set[str], bool]:
    """The words between double braces, and whether such braces stand in prose, where they cannot be LaTeX."""
    words, in_prose = set(), False
    for braces in _BRACES.finditer(text):
        if "\\" not in braces[1]:
            words.update(re.findall(r"[^\W\d]\w*", braces[1]))
            in_prose = in_prose or (braces[1].strip().isidentifier() and not _context_after(text[: braces.start()], ""))
    return words, in_prose
