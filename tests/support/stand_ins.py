"""An explorer with the controls, size, sounds and readout of each in the course, but a blank picture.

They are read from the cells, since running every lesson takes minutes. Only what a control needs is run.
"""

import ast
import builtins
import contextlib
import io
from itertools import product
from unittest import mock

import numpy as np
from matplotlib.figure import Figure

from dsplab import audio
from dsplab._core.files import code_cells, read_notebook
from dsplab.explorer import Explorer
from dsplab.explorer._controls import NO_DEFAULT
from dsplab.explorer._explorer import _figure_size
from tests.support.course import LESSONS

_A_NUMBER = "−123.45"


class _BlankStage:
    figure = Figure()
    ax = figure.subplots()

    def __init__(self, panels, figsize, dpi, options):
        self.dpi = dpi

    def panel(self, which):
        return self.ax

    def render(self, draw):
        return np.full((1, 1, 4), 200, np.uint8), draw(self.ax)


def _names(node, context):
    return {each.id for each in ast.walk(node) if isinstance(each, ast.Name) and isinstance(each.ctx, context)}


def _defines(statement):
    if isinstance(statement, ast.Import | ast.ImportFrom):
        return {(alias.asname or alias.name).partition(".")[0] for alias in statement.names}
    if isinstance(statement, ast.FunctionDef | ast.ClassDef):
        return {statement.name}
    changed = [
        each.value
        for each in ast.walk(statement)
        if isinstance(getattr(each, "ctx", None), ast.Store) and hasattr(each, "value")
    ]
    return _names(statement, ast.Store).union(*(_names(each, ast.Load) for each in changed))


def _needs(node):
    arguments = {each.arg for each in ast.walk(node) if isinstance(each, ast.arg)}
    loops = [each.target for each in ast.walk(node) if isinstance(each, ast.comprehension | ast.For)]
    own = _names(node, ast.Store) if isinstance(node, ast.FunctionDef) else set()
    return _names(node, ast.Load).difference(
        arguments, own, dir(builtins), *(_names(each, ast.Store) for each in loops)
    )


def _value(expression, statements):
    wanted, needed = _needs(expression), []
    for statement in reversed(statements):
        if defined := _defines(statement) & wanted:
            needed.insert(0, statement)
            wanted = (wanted - defined) | _needs(statement)
    names = {}
    with contextlib.redirect_stdout(io.StringIO()):
        exec(compile(ast.Module(needed, []), "<lesson>", "exec"), names)
    return eval(compile(ast.fix_missing_locations(ast.Expression(expression)), "<lesson>", "eval"), names)


def _texts(node):
    """What an expression may give as text, with a number for whatever is computed."""
    match node:
        case ast.Constant(value=str(text)):
            return [text]
        case ast.JoinedStr(values=parts):
            return ["".join(max(_texts(part), key=len) for part in parts)]
        case ast.BinOp(op=ast.Add()):
            return [left + right for left, right in product(_texts(node.left), _texts(node.right))]
        case ast.IfExp():
            return _texts(node.body) + _texts(node.orelse)
    return [_A_NUMBER]


def _calls(function, name):
    return [each for each in ast.walk(function) if isinstance(each, ast.Call) and ast.unparse(each.func) == name]


def _sound_labels(function):
    for call in _calls(function, "audio.play"):
        labels = [keyword.value for keyword in call.keywords if keyword.arg == "label"]
        for label in getattr(call.args[0], "keys", None) or labels or [None]:
            yield _texts(label)[0]


def _stand_in(function, statements):
    [decorator] = function.decorator_list
    parameters = [argument.arg for argument in function.args.args][-len(function.args.defaults) :]
    described = ast.Call(
        ast.Name("dict", ast.Load()), [], [each for each in decorator.keywords if each.arg != "subplots"]
    )
    started = ast.Dict([*map(ast.Constant, parameters)], function.args.defaults)
    controls, defaults = _value(ast.List([described, started], ast.Load()), statements)
    figsize = _figure_size(controls.pop("figsize", None), controls.pop("panels", 1))
    widgets = {}
    for name, control in controls.items():
        widgets[name] = control.build(defaults.get(name, NO_DEFAULT)) if hasattr(control, "build") else control
    returned = [text for each in ast.walk(function) if isinstance(each, ast.Return) for text in _texts(each.value)]

    def draw(ax, **_):
        for label in _sound_labels(function):
            audio.play([0.0], 8000, label=label)
        if _calls(function, "audio.live"):
            audio.live([1.0], 8000)
        return max(returned, key=len, default="")

    draw.__doc__ = function.name
    # The page needs only the picture's size, so no time goes on drawing it.
    with mock.patch("dsplab.explorer._explorer.Stage", _BlankStage):
        explorer = Explorer(draw, widgets, figsize=figsize)
    assert not explorer.error, explorer.error
    return explorer


def stand_ins():
    for path in LESSONS:
        statements = [each for source in code_cells(read_notebook(path)) for each in ast.parse(source).body]
        for index, statement in enumerate(statements):
            if any(ast.unparse(each).startswith("explore(") for each in getattr(statement, "decorator_list", ())):
                with contextlib.chdir(path.parent):
                    yield _stand_in(statement, statements[:index])
