"""A problem's words without what concerns the keyboard, and whether that leaves a problem for paper."""

import re
from collections.abc import Mapping
from typing import Any

from dsplab.checking._notation import values
from dsplab.checking._notation.typeset import symbol
from dsplab.checking._problems.problem import IN_CODE, Problem

DRAWS = re.compile(r"show\(|\bplt\.")
_FENCED = re.compile(r"(?ms)^(```.*?^```)")
_SPAN = re.compile(r"`([^`\n]+)`")
_NAME = re.compile(r"[A-Za-z]\w*")
# Advice on how to type an answer: a clause, and then a whole sentence.
_TYPING_CLAUSE = re.compile(
    r",? (?:such as|written like|as in) `[^`]*[-+*/][^`]*`|(?<=\$) \(`\w+`\)|, where \w+ is written `0x\w+`"
)
_TYPING_OPENING = r"(?:For example, with|In|With) (?:SymPy|Python)\b|Give [^.`]*`0b`"
_TYPING_SENTENCE = re.compile(rf"(?m)(?:(?<=[.?] )|^)(?:{_TYPING_OPENING})(?:`[^`]*`|[^`\n])*?\.(?= |$)")
_LIBRARY = re.compile(r"\b(?:Python|SciPy|NumPy|SymPy|dsplab)\b|^```py", re.M)
_CALL = re.compile(r"[a-z_]\w*\(|\b[a-z]\w*\.[a-z]|\w=\w")
_LETTER_OR_GREEK = re.compile(r"[A-Za-z]\d?|[oO]mega\d?|sigma|mu|alpha|beta|tau|theta|phi|lambda")


def forms_of(problem: Problem) -> dict[str, Any]:
    """The form of each part by its name, or of the whole answer by ""."""
    return dict(problem.form.get("parts", {"": problem.form}))


def _without_typing(text: str) -> str:
    return _TYPING_SENTENCE.sub("", _TYPING_CLAUSE.sub("", text)).strip()


def needs_a_computer(problem: Problem) -> str:
    """Why, in words that follow "it", or "" if the problem suits paper."""
    kinds = [form["kind"] for form in forms_of(problem).values() if form["kind"] in IN_CODE]
    if kinds:
        return {"function": "asks for a function", "design": "asks for a design", "assembly": "asks for a program"}[
            kinds[0]
        ]
    numbers = problem.exercise.variants[0]
    statement = _without_typing(problem.statement(numbers))
    spans = [span for span in _SPAN.findall(_FENCED.sub("", statement)) if span.removeprefix("given.") not in numbers]
    if _LIBRARY.search(statement) or any(map(_CALL.search, spans)):
        return "has Python in its statement"
    if not all(map(DRAWS.search, problem.section.preparation)):
        return "works on what a code cell makes"
    return ""


def part_label(name: str) -> str:
    """The name of a part, as Markdown that does not look like a variable."""
    if _LETTER_OR_GREEK.fullmatch(name) and name not in ("l1", "l2", "s1"):
        return f"${symbol(name)}$"
    return f"*{name.replace('_', ' ')}*"


def for_paper(text: str, problem: Problem, numbers: Mapping[str, Any]) -> str:
    """Markdown with the answer's names as words or symbols. Other code, such as assembly, stays as it is."""
    forms = forms_of(problem)
    names = {
        *forms,
        problem.exercise.variable,
        *(name for form in forms.values() for name in form.get("variables", [])),
    }

    def plain(span: re.Match[str]) -> str:
        code = span[1]
        if code.startswith("given.") and code.removeprefix("given.") in numbers:
            value = numbers[code.removeprefix("given.")]
            return value if isinstance(value, str) else f"${values.latex(value)}$"
        if re.fullmatch(r'"[\w -]+"', code):
            return f"“{code[1:-1]}”"
        return part_label(code) if code in names and _NAME.fullmatch(code) else span[0]

    pieces = _FENCED.split(text)
    pieces[::2] = [_SPAN.sub(plain, piece) for piece in pieces[::2]]
    return "".join(pieces)


def statement(problem: Problem, numbers: Mapping[str, Any]) -> str:
    """With the numbers set in, and a list of those that its words do not show."""
    text = _without_typing(problem.statement(numbers))
    unstated = [name for name in problem.unstated if f"`given.{name}`" not in text]
    lines = [f"- {part_label(name)} = `given.{name}`: {problem.exercise.given[name]}" for name in unstated]
    return for_paper("\n\n".join(filter(None, [text, "\n".join(lines)])), problem, numbers)
