"""Runs a problem's cells for any numbers, unseen, and apart from the student's own notebook."""

import ast
import io
import warnings
from collections.abc import Iterable, Iterator, Mapping
from contextlib import chdir, contextmanager, redirect_stdout
from functools import lru_cache
from pathlib import Path
from types import CodeType, SimpleNamespace
from typing import Any

import numpy as np
from IPython.core.getipython import get_ipython
from IPython.utils.capture import capture_output

from dsplab.checking._given import Given


class _Checked(BaseException):
    """Ends the answer cell at its check, since what follows only shows the answer off."""


class StandIn:
    """Takes the place of `sheet`: gives the chosen numbers, and keeps the answer."""

    def __init__(self, exercise: str = "", numbers: Mapping[str, Any] | None = None) -> None:
        self._exercise, self._numbers = exercise, numbers or {}
        self.answer: Any = None

    def given(self, exercise: str) -> Given:
        return Given(self._numbers)

    def check(self, exercise: str, answer: Any = None) -> None:
        if exercise == self._exercise:
            self.answer = answer
            raise _Checked

    def hint(self, exercise: str) -> None:
        """Nobody is asking."""


class _WithoutSheet(ast.NodeTransformer):
    def visit_Call(self, node: ast.Call) -> ast.AST:
        if ast.unparse(node.func).rpartition(".")[2] == "Sheet":
            return ast.copy_location(ast.Name("__sheet__", ast.Load()), node)
        return self.generic_visit(node)


def as_python(source: str) -> str:
    """A cell without IPython's magics, which set up a display that is not there."""
    return "\n".join("" if line.startswith(("%", "!")) else line for line in source.split("\n"))


@lru_cache(maxsize=256)
def _compiled(source: str) -> CodeType:
    return compile(_WithoutSheet().visit(ast.parse(as_python(source))), "<solution>", "exec")


@contextmanager
def _figures_set_aside() -> Iterator[list[Any]]:
    """Yields a list that gains the figures that `plot.show` is given. The user's own style stays as it is."""
    import matplotlib
    from matplotlib import pyplot

    from dsplab.plot._page import collecting_pictures

    # `rc_context` would also undo what the first figure of a notebook sets up, and later ones would not show.
    settings: Any = matplotlib.rcParams
    style = {key: value for key, value in dict.items(settings) if key not in ("backend", "interactive")}
    open_figures = set(pyplot.get_fignums())
    try:
        pyplot.style.use("dsplab.house")
        with collecting_pictures() as pictures:
            yield pictures
    finally:
        for number in set(pyplot.get_fignums()) - open_figures:
            pyplot.close(number)
        dict.update(settings, style)


@contextmanager
def _unseen(folder: Path) -> Iterator[list[Any]]:
    """Yields a list that gains the figures shown. Nothing reaches the page, and no setting stays changed."""
    with (
        chdir(folder),
        redirect_stdout(io.StringIO()),
        capture_output(stdout=False, stderr=False, display=get_ipython() is not None),
        warnings.catch_warnings(),
        np.printoptions(),
        _figures_set_aside() as pictures,
    ):
        yield pictures


def run(sources: Iterable[str], names: Mapping[str, Any], sheet: StandIn, folder: Path) -> SimpleNamespace:
    """The `names` that the cells leave, starting from a copy of the given ones, and the `pictures` that they show."""
    names = {name: sheet if isinstance(value, StandIn) else value for name, value in names.items()}
    names |= {"__name__": "__solution__", "__sheet__": sheet}
    with _unseen(folder) as pictures:
        try:
            for source in sources:
                exec(_compiled(source), names)
        except _Checked:
            pass
    return SimpleNamespace(names=names, pictures=pictures)
