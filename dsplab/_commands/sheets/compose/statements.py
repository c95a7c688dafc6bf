"""A module's top-level statements as text, with the names that each sets and uses."""

import ast
import io
import tokenize
from collections.abc import Iterable
from dataclasses import dataclass

from dsplab.checking._problems.running import as_python

_DEFINITIONS = (ast.FunctionDef, ast.AsyncFunctionDef, ast.ClassDef)
_OWN_SCOPE = (*_DEFINITIONS, ast.Lambda, ast.ListComp, ast.SetComp, ast.DictComp, ast.GeneratorExp)


def names_set(node: ast.AST) -> set[str]:
    """The names that running it binds, outside any function."""
    if isinstance(node, _OWN_SCOPE):
        return {node.name} if isinstance(node, _DEFINITIONS) else set()
    if isinstance(node, ast.alias):
        return {node.asname or node.name.partition(".")[0]}
    if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store):
        return {node.id}
    return set().union(*map(names_set, ast.iter_child_nodes(node)))


def names_used(node: ast.AST) -> set[str]:
    return {each.id for each in ast.walk(node) if isinstance(each, ast.Name) and isinstance(each.ctx, ast.Load)}


def parsed(source: str) -> ast.Module:
    return ast.parse(as_python(source))


@dataclass(frozen=True, eq=False)
class Statement:
    """`text` includes the comments just above it."""

    node: ast.stmt
    text: str

    @property
    def is_import(self) -> bool:
        return isinstance(self.node, ast.Import | ast.ImportFrom)

    @property
    def affects(self) -> set[str]:
        """What it sets, and what it may change in place, as `table.update(...)` or a loop does."""
        node = self.node
        only_binds = isinstance(node, (*_DEFINITIONS, ast.Import, ast.ImportFrom)) or (
            isinstance(node, ast.Assign) and not any(map(names_used, node.targets))
        )
        return names_set(node) if only_binds else names_set(node) | names_used(node)


def statements(source: str) -> list[Statement]:
    """An import of several names becomes one statement for each."""
    lines, found = source.split("\n"), []
    previous_end = 0
    for node in parsed(source).body:
        start = min([node.lineno, *(each.lineno for each in getattr(node, "decorator_list", []))]) - 1
        if isinstance(node, ast.Import | ast.ImportFrom):
            for alias in node.names:
                single = (
                    ast.Import([alias]) if isinstance(node, ast.Import) else ast.ImportFrom(node.module, [alias], 0)
                )
                found.append(Statement(single, ast.unparse(single)))
        elif start < previous_end or node.col_offset:  # it follows a semicolon, and came with its line
            pass
        else:
            while start > previous_end and lines[start - 1].startswith("#"):
                start -= 1
            found.append(Statement(node, "\n".join(lines[start : node.end_lineno])))
        previous_end = node.end_lineno or node.lineno
    return found


def needed_for(names: Iterable[str], among: list[Statement]) -> list[Statement]:
    """The statements on which some names depend, in their order."""
    wanted, kept = set(names), set[Statement]()
    while more := [each for each in among if each not in kept and each.affects & (wanted | {"*"})]:
        kept.update(more)
        wanted.update(*(names_used(each.node) for each in more))
    return [each for each in among if each in kept]


def joined(parts: Iterable[Statement], gap: int = 2) -> str:
    """As a person would lay them out: imports first and merged, and `gap` blank lines around a long statement."""
    plain: list[str] = []
    taken: dict[str, list[str]] = {}
    text = ""
    was_long = False
    for part in parts:
        if isinstance(part.node, ast.ImportFrom) and "*" not in part.text:
            module, _, name = part.text.partition(" import ")
            taken.setdefault(module, []).append(name)
        elif part.is_import:
            plain.append(part.text)
        else:
            is_long = "\n" in part.text
            text += "\n" * (1 + gap if is_long or was_long else 1 if text else 2) + part.text
            was_long = is_long
    merged = [f"{module} import {', '.join(sorted(set(names)))}" for module, names in sorted(taken.items())]
    ours = [line for line in merged if line.startswith("from dsplab")]
    others = [*sorted(set(plain)), *(line for line in merged if line not in ours)]
    return ("\n\n".join("\n".join(group) for group in (others, ours) if group) + text).strip("\n")


def indented(source: str) -> str:
    """By four spaces, but for lines inside a string, which must keep their text."""
    inside: set[int] = set()
    for token in tokenize.generate_tokens(io.StringIO(source).readline):
        inside.update(range(token.start[0] + 1, token.end[0] + 1))
    lines = enumerate(source.split("\n"), start=1)
    return "\n".join(line if number in inside or not line else f"    {line}" for number, line in lines)
