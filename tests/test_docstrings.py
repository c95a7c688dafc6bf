"""What `help()` shows for each public function, class and method."""

import ast
import enum
import inspect
import re
import textwrap
from typing import Any

import pytest

from tests.support.interface import members, public_objects

FIXTURES = re.compile(r"\b(tmp_path|tmpdir|monkeypatch|getfixture|capsys|pytest)\b")


def documented():
    found = {}
    for name, value in public_objects().items():
        if inspect.isfunction(value) or inspect.isclass(value):
            found[name] = value
        if inspect.isclass(value):
            for key, member in members(value).items():
                if (inspect.isfunction(member) or inspect.ismethod(member)) and not key.startswith("_"):
                    found[f"{name}.{key}"] = member
    return found


DOCUMENTED = documented()


def signature(value):
    """An enum or an exception has none of its own."""
    if inspect.isclass(value) and (issubclass(value, enum.Enum) or not inspect.isfunction(value.__init__)):
        return inspect.Signature()
    return inspect.signature(value)


def section(text, heading):
    found = re.search(rf"^{heading}\n-+\n(.*?)(?=^[A-Z][\w ]+\n-+$|\Z)", text, flags=re.M | re.S)
    return found[1] if found else ""


def described_parameters(text):
    """The names of the entries under Parameters that have a description below them."""
    entries = re.findall(r"^([\w*][\w*, ]*?)(?: :.*)?\n +\S", section(text, "Parameters"), flags=re.M)
    return {name.strip("* ") for entry in entries for name in entry.split(",")}


def faults(value):
    text, call = inspect.getdoc(value) or "", signature(value)
    names = {name for name in call.parameters if name != "self" and not name.startswith("_")}
    described = described_parameters(text)
    if not text:
        yield "it has no docstring"
    if names - described:
        yield f"Parameters lacks {sorted(names - described)}"
    if described - names and not any(each.kind is each.VAR_KEYWORD for each in call.parameters.values()):
        yield f"Parameters has {sorted(described - names)}, which it does not take"
    has_result = not inspect.isclass(value) and call.return_annotation not in (None, "None")
    if has_result and not (section(text, "Returns") or section(text, "Yields")).strip():
        yield "it has no Returns"
    annotations = [each.annotation for each in call.parameters.values()] + [call.return_annotation]
    if re.search(r"\bAny\b", " ".join(written_annotations(value))):
        yield "its signature has Any"
    elif any(annotation is Any for annotation in annotations):
        yield "help() shows an alias as Any; `from __future__ import annotations` keeps its name"
    if fixture := FIXTURES.search(text):
        yield f"its example needs {fixture[0]}"


def written_annotations(value):
    """The types of the parameters and the result, or of a record's fields, as the source spells them."""
    [definition] = ast.parse(textwrap.dedent(inspect.getsource(value))).body
    if isinstance(definition, ast.FunctionDef):
        nodes = [node.annotation for node in ast.walk(definition.args) if isinstance(node, ast.arg)]
        return [ast.unparse(node) for node in [*nodes, definition.returns] if node]
    if any(isinstance(node, ast.FunctionDef) and node.name == "__init__" for node in definition.body):
        return written_annotations(value.__init__)
    fields = [node for node in definition.body if isinstance(node, ast.AnnAssign)]
    return [ast.unparse(field.annotation) for field in fields if not field.target.id.startswith("_")]


@pytest.mark.parametrize("name", DOCUMENTED)
def test_help_is_complete(name):
    assert not (found := list(faults(DOCUMENTED[name]))), "; ".join(found)


def test_each_fault_is_found():
    def careless(x: dict[str, Any], fs: float) -> float:
        """Does something in tmp_path.

        Parameters
        ----------
        x : dict
            The samples.
        rate : float
            In Hz.
        """

    assert len(list(faults(careless))) == 5
