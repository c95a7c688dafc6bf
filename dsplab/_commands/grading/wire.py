"""Plain data as lines of JSON, for the pipe between the marker and the student's process."""

import base64
import json
from collections.abc import Callable
from typing import Any

import numpy as np

from dsplab.checking._plain import Call, Formula, Unusable

LONGEST_LINE = 100_000_000
_LONGEST_FORMULA = 2000
_DTYPES = {np.dtype(code).name: np.dtype(code) for code in "?bhiqBHIQefdFD"}  # numbers only

Invoke = Callable[..., Any]


def to_line(message: dict[str, Any]) -> bytes:
    return json.dumps(message).encode() + b"\n"


def _text_of(formula: Formula) -> str:
    try:
        return str(formula.written)[:_LONGEST_FORMULA]
    except Exception:  # it is only for showing, and must cost no mark
        return "(see the code)"


def encode(value: Any, register: Callable[[Invoke], int] | None = None) -> Any:
    """A function stays where it is. `register` gives the number by which the other side can call it."""
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, complex):
        return {"complex": [value.real, value.imag]}
    if isinstance(value, np.ndarray):
        return {"array": [value.dtype.name, value.shape, base64.b64encode(value.tobytes()).decode()]}
    if isinstance(value, list | tuple):
        return {type(value).__name__: [encode(item, register) for item in value]}
    if isinstance(value, dict):
        return {"dict": {key: encode(item, register) for key, item in value.items()}}
    if isinstance(value, Unusable):
        return {"unusable": [value.reason, value.raised, value.interrupted]}
    if isinstance(value, Call) and register:
        return {"call": register(value.invoke)}
    if isinstance(value, Formula) and register:
        return {"formula": [value.symbols, register(value.invoke), _text_of(value)]}
    return value


def decode(data: Any, remote: Callable[[int], Invoke] | None = None) -> Any:
    """The reverse of `encode`. It builds plain data only, whatever the other side sends."""
    if not isinstance(data, dict | list):
        return data
    ((tag, content),) = dict(data).items()
    if tag == "complex":
        return complex(float(content[0]), float(content[1]))
    if tag == "array":
        kind, shape, text = content
        return np.frombuffer(base64.b64decode(text), _DTYPES[kind]).reshape(shape).copy()
    if tag in ("list", "tuple"):
        items = [decode(item, remote) for item in content]
        return items if tag == "list" else tuple(items)
    if tag == "dict":
        return {key: decode(item, remote) for key, item in content.items()}
    if tag == "unusable":
        return Unusable(str(content[0])[:1000], bool(content[1]), bool(content[2]))
    if tag == "call" and remote:
        return Call(remote(int(content)))
    if tag == "formula" and remote:
        return Formula(tuple(map(str, content[0])), remote(int(content[1])), str(content[2]))
    raise ValueError(f"unknown tag {tag!r}")
