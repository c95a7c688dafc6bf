"""Writes the checks file. It holds a copy of each judge's code, so that it stands alone and never changes."""

import ast
import re
import tokenize
from collections.abc import Sequence

from dsplab._commands.sheets.compose.plan import Placed
from dsplab._commands.sheets.compose.statements import (
    Statement,
    indented,
    joined,
    names_set,
    names_used,
    needed_for,
    statements,
)
from dsplab._core.errors import InputError
from dsplab.checking._problems.bank import lesson_of

_OPENING = '''\
"""The private part of the sheet {name}: its numbers, right answers, known mistakes and hints.

Do not give it to students. Each function holds one problem's code, copied from its sheet.
EXERCISES, at the end, sets the ids and the points.
"""

from dataclasses import replace
{stars}

def on_fresh_numbers(exercise, **changes):
    """The exercise with its practice numbers, which are many, and are not on the sheet that it came from."""
    return replace(exercise, variants=exercise.practice or exercise.variants, practice=[], **changes)
'''


def _is_exercise(node: ast.AST, id: str) -> bool:
    if not isinstance(node, ast.Call) or ast.unparse(node.func).rpartition(".")[2] != "Exercise":
        return False
    first = [*node.args[:1], *(keyword.value for keyword in node.keywords if keyword.arg == "id")]
    return any(isinstance(each, ast.Constant) and each.value == id for each in first)


def _code_of(id: str, source: str) -> tuple[list[Statement], str]:
    """The statements that an exercise needs, and the expression that then gives it."""
    module = statements(source)
    whole = [each for each in module if "EXERCISES" in each.affects]
    rest = [each for each in module if each not in whole]
    listed = whole[0].node if len(whole) == 1 else None
    if isinstance(listed, ast.Assign) and isinstance(listed.value, ast.List | ast.Tuple):
        by_name = {name: each.node for each in rest for name in names_set(each.node)}
        for item in listed.value.elts:
            definition = getattr(by_name.get(ast.unparse(item)), "value", item)
            if _is_exercise(definition, id):
                return needed_for(names_used(item), rest), ast.get_source_segment(source, item) or ast.unparse(item)
    return needed_for(["EXERCISES"], module), f'next(each for each in EXERCISES if each.id == "{id}")'


def _function(placed: Placed) -> tuple[str, list[str]]:
    """Its text, and the imports that Python allows only outside a function."""
    with tokenize.open(placed.source.checks) as file:
        source = file.read()
    parts, exercise = _code_of(placed.problem.exercise.id, source)
    outside = [part for part in parts if part.is_import and re.search(r"\*|__future__", part.text)]
    body = joined((part for part in parts if part not in outside), gap=1) + f"\n\nreturn {exercise}"
    if found := re.search(r"(?m)\b__file__\b|^\s*global \w", body):
        word = found[0].split()[0]
        raise InputError(f"{placed.source.checks} uses `{word}`, so {placed.problem.name} cannot be copied out of it")
    text = f'def problem_{placed.number}():\n    """From {placed.problem.name}."""\n{indented(body.lstrip())}\n'
    return text, [part.text for part in outside if "*" in part.text]


def _entry(placed: Placed) -> str:
    fields = [f"problem_{placed.number}()", f'id="{placed.id}"', f'variable="{placed.variable}"']
    if lesson := lesson_of(placed.source.name, placed.problem.exercise):
        fields.append(f'lesson="{lesson}"')
    if not placed.problem.is_written:  # whose rubric sets its points
        fields.append(f"points={placed.problem.exercise.points:g}")
    return f"    on_fresh_numbers({', '.join(fields)}),\n"


def checks_file(name: str, problems: Sequence[Placed]) -> str:
    functions = [_function(placed) for placed in problems]
    stars = "".join(dict.fromkeys(f"{line}\n" for _, lines in functions for line in lines))
    ending = "EXERCISES = [\n" + "".join(map(_entry, problems)) + "]\n"
    return "\n\n".join([_OPENING.format(name=name, stars=stars), *(text for text, _ in functions), ending])
