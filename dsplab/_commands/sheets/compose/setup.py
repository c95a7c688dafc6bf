"""Joins several sheets' set-up cells. A name that means different things is set again where it is used."""

import ast
import re
from collections.abc import Sequence

from dsplab._commands.sheets.compose.plan import Placed
from dsplab._commands.sheets.compose.statements import Statement, joined, names_set, names_used, parsed, statements
from dsplab._commands.sheets.sources import Source
from dsplab.checking._problems.sections import read_sections

_IMPORT_SHEET = statements("from dsplab import Sheet")


def _setup_of(source: Source) -> list[Statement]:
    found = []
    for cell in read_sections(source.notebook)[0]:
        for statement in statements(cell):
            if not re.search(r"\bSheet\(", ast.unparse(statement.node)):
                found.append(statement)
            elif own_names := names_set(statement.node) - {"sheet"}:
                found += statements(f"{' = '.join(own_names)} = sheet")
    return found


def _code_cells(placed: Placed) -> list[str]:
    cells = [placed.source.notebook["cells"][place] for place in placed.problem.section.cells]
    return [cell["source"] for cell in cells if cell["cell_type"] == "code"]


class Setups:
    def __init__(self, problems: Sequence[Placed]) -> None:
        self._of = {source: _setup_of(source) for source in dict.fromkeys(placed.source for placed in problems)}
        meanings: dict[str, set[str]] = {}
        for statement in self._all():
            for name in names_set(statement.node):
                # `import scipy.signal` and `import scipy.fft` give `scipy` the same meaning.
                is_package = isinstance(statement.node, ast.Import) and not statement.node.names[0].asname
                meanings.setdefault(name, set()).add("import" if is_package else ast.dump(statement.node))
        self._contested = {name for name, each in meanings.items() if len(each) > 1 and len(self._of) > 1} - {"*"}
        for placed in problems:
            for cell in _code_cells(placed):
                self._contested |= self._overwritten(cell, meanings)
        # What is made from a contested name is set with it.
        while (
            more := {n for each in self._all() if self._is_local(each) for n in names_set(each.node)} - self._contested
        ):
            self._contested |= more

    @staticmethod
    def _overwritten(cell: str, meanings: dict[str, set[str]]) -> set[str]:
        changed = [each for each in statements(cell) if not each.is_import]
        changed += [each for each in statements(cell) if isinstance(each.node, ast.ImportFrom)]
        return {
            name
            for each in changed
            for name in names_set(each.node) & meanings.keys()
            if meanings[name] != {ast.dump(each.node)}
        }

    def _all(self) -> list[Statement]:
        return [statement for setup in self._of.values() for statement in setup]

    def _is_local(self, statement: Statement) -> bool:
        uses = set() if isinstance(statement.node, ast.FunctionDef) else names_used(statement.node)
        return bool((names_set(statement.node) | uses) & self._contested)

    def shared_cell(self, name: str) -> str:
        distinct = {ast.dump(each.node): each for each in self._all() if not self._is_local(each)}
        opening = statements(f'sheet = Sheet("{name}", student="")')
        return joined([*_IMPORT_SHEET, *opening, *distinct.values()])

    def before(self, placed: Placed, cell: str, earlier: Sequence[str], offered: str = "") -> str:
        """The set-up lines to put at the top of a cell. `earlier` are the problem's cells before it.

        `offered` is text that tells the student of names which the cell itself may not mention.
        """
        own = set().union(*(names_set(parsed(source)) for source in earlier))
        wanted = set(re.findall(r"\w+", f"{cell} {offered}")) - own
        needed: list[Statement] = []
        for statement in reversed(self._of[placed.source]):
            if self._is_local(statement) and statement.affects & wanted:
                needed.insert(0, statement)
                wanted |= names_used(statement.node) - own
        return joined(needed)
