"""Lists all that code or a command line can rely on.

A release adds its listing to tests/promises/released:   python tests/support/interface.py > interface-VERSION.json
"""

import ast
import inspect
import json
import re
import textwrap
import typing

import typer

import dsplab
from dsplab.cli import app

OPERATORS = {"__call__", "__contains__", "__getitem__", "__iter__", "__len__", "__setitem__"}


def public_objects():
    """Each name that a user imports, without the leading "dsplab."."""
    found = {name: getattr(dsplab, name) for name in dsplab.__all__}
    for module_name in sorted(dsplab._MODULES):
        module = getattr(dsplab, module_name)
        found |= {f"{module_name}.{name}": getattr(module, name) for name in module.__all__}
    return found


def own_classes(cls):
    return [base for base in cls.__mro__ if base.__module__.startswith("dsplab")]


def members(cls):
    """The public methods, properties and class attributes that dsplab gives a class."""
    names = {name for base in own_classes(cls) for name in vars(base)}
    return {name: getattr(cls, name) for name in sorted(names) if not name.startswith("_") or name in OPERATORS}


def instance_attributes(cls):
    names = set()
    for base in own_classes(cls):
        names |= set(inspect.get_annotations(base))
        for node in ast.walk(ast.parse(textwrap.dedent(inspect.getsource(base)))):
            if (
                isinstance(node, ast.Attribute)
                and isinstance(node.ctx, ast.Store)
                and ast.unparse(node.value) == "self"
            ):
                names.add(node.attr)
    return sorted(name for name in names if not name.startswith("_"))


def with_default(name, default):
    return f"{name}={re.sub(r' at 0x[0-9a-fA-F]+', '', repr(default))}"


def parameters(function):
    """The words of a signature, as Python writes them, without the types: ["x", "fs=1", "*", "ax=None"]."""
    words = []
    for parameter in inspect.signature(function).parameters.values():
        stars = {parameter.VAR_POSITIONAL: "*", parameter.VAR_KEYWORD: "**"}.get(parameter.kind, "")
        if parameter.kind is parameter.KEYWORD_ONLY and not any(word.startswith("*") for word in words):
            words.append("*")
        name = f"{parameter.name}/" if parameter.kind is parameter.POSITIONAL_ONLY else stars + parameter.name
        words.append(name if parameter.default is parameter.empty else with_default(name, parameter.default))
    return words


def command_parameters(command):
    """The same for a command: its arguments go by position, and its flags by name."""
    arguments, flags = [], []
    for parameter in command.params:
        if parameter.param_type_name == "argument":
            words, names = arguments, ["ARGUMENTS/" if parameter.nargs == -1 else "ARGUMENT/"]
        else:
            value = "" if parameter.is_flag else " VALUE"
            words, names = flags, [flag + value for flag in [*parameter.opts, *parameter.secondary_opts]]
        words += [name if parameter.required else with_default(name, str(parameter.default)) for name in names]
    return [*arguments, "*", *flags]


def result_class(function):
    """The class of dsplab's own that a function returns, if any. Users read its attributes without importing it."""
    result = inspect.signature(function).return_annotation
    result = function.__globals__.get(result) if isinstance(result, str) else result
    if dsplab.symbolic.Working in typing.get_args(result):  # what it returns without steps=True
        result = typing.get_args(result)[0]
    return result if inspect.isclass(result) and own_classes(result) else None


def class_listing(name, cls):
    found = {f"{name}.{attribute}": None for attribute in instance_attributes(cls)}
    for member_name, member in members(cls).items():
        is_method = inspect.isfunction(member) or inspect.ismethod(member)
        found[f"{name}.{member_name}"] = parameters(member) if is_method else None
    return found


def listing():
    """Each name with its parameters, or with None if it is not called. "f().x" is an attribute of f's result."""
    found, public, functions = {}, public_objects(), {}
    for name, value in public.items():
        found[name] = None
        if inspect.isfunction(value):
            found[name], functions[name] = parameters(value), value
        elif inspect.isclass(value):
            found[name] = parameters(value) if inspect.isfunction(value.__init__) else None
            found |= class_listing(name, value)
            functions |= {f"{name}.{key}": each for key, each in members(value).items() if inspect.isfunction(each)}
    for name, function in functions.items():
        if (result := result_class(function)) and not any(result is value for value in public.values()):
            found |= class_listing(f"{name}()", result)
    found |= class_listing("c25.Cpu.data", type(dsplab.c25.Cpu().data))
    program = typer.main.get_command(app)
    found["$ dsplab"] = command_parameters(program)
    return found | {f"$ dsplab {name}": command_parameters(command) for name, command in program.commands.items()}


if __name__ == "__main__":
    lines = [f" {json.dumps(name)}: {json.dumps(words)}" for name, words in listing().items()]
    print("{\n" + ",\n".join(lines) + "\n}")
