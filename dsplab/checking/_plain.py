"""Reduces whatever a student hands in to plain data. This runs in the student's process.

Plain data is None, bool, int, float, complex, str, numeric arrays, and lists, tuples and dicts of those,
or one of the three classes below. A judge sees nothing else, so it can run in another process.
"""

import copy
import dis
import math
import numbers
import sys
import types
import warnings
from collections.abc import Callable, Mapping, Sequence, Set, ValuesView
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import numpy as np

from dsplab.checking._bans import watching_for
from dsplab.checking._verdict import quoted

MOST_VALUES = 2_000_000
_DEEPEST = 8
_LONGEST_TEXT = 100_000
_WITHOUT = "without these"  # the key that marks a call's bans, which must cross a pipe as plain data
_BANNED = ", which this exercise asks you to do without"


@dataclass(frozen=True)
class Unusable:
    """Stands for a value that could not be had. `reason` completes "Your answer …" or "Your function …"."""

    reason: str
    raised: bool = False
    interrupted: bool = False

    @property
    def broke_a_ban(self) -> bool:
        return self.reason.endswith(_BANNED)


@dataclass(frozen=True)
class Call:
    """A student's function. `invoke(*arguments)` takes and returns plain data, and never raises."""

    invoke: Callable[..., Any]

    def invoke_without(self, bans: Sequence[str], arguments: tuple[Any, ...]) -> Any:
        """As `invoke`, but the result is `Unusable` if the function calls any of the banned ones."""
        return self.invoke(*arguments, {_WITHOUT: list(bans)}) if bans else self.invoke(*arguments)


@dataclass(frozen=True)
class Formula:
    """A SymPy or typed expression. `invoke` takes the other arguments of `_formula.evaluate`, and never raises."""

    symbols: tuple[str, ...]
    invoke: Callable[..., Any]
    written: object = field(default="", compare=False)  # its `str` is how it reads, and is made only when asked for


class _Refused(Exception):
    """Carries the reason out of a nested answer."""


@dataclass
class _Rules:
    is_authors: bool
    values_left: int = MOST_VALUES


def authors_plain(reference: Any) -> Any:
    """As `to_plain`, for a checks file's own answers. Only these may leave a sum or an integral unevaluated."""
    return to_plain(reference, is_authors=True)


def to_plain(answer: Any, *, is_authors: bool = False) -> Any:
    """A copy of `answer` as plain data. `...` and a function with an empty body become None."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            return _convert(answer, 0, _Rules(is_authors))
    except _Refused as refusal:
        return Unusable(str(refusal))
    except Exception as error:
        return Unusable(f"could not be read: {_describe(error)}")


def _convert(value: Any, depth: int, rules: _Rules) -> Any:
    def spend(count: int) -> None:
        rules.values_left -= count
        if rules.values_left < 0:
            raise _Refused(f"holds more than {MOST_VALUES:,} values")

    if depth > _DEEPEST:
        raise _Refused("is nested too deeply")
    if value is None or value is Ellipsis:
        return None
    if isinstance(value, Formula):  # read from typed text
        return value
    if isinstance(value, bool | np.bool_):
        return bool(value)
    if (c25 := sys.modules.get("dsplab.c25")) and isinstance(value, c25.Program):
        value = value.source
    if isinstance(value, str):
        if len(value) > _LONGEST_TEXT:
            raise _Refused(f"is text of more than {_LONGEST_TEXT:,} characters")
        return str.__str__(value)[:]
    if (sympy := sys.modules.get("sympy")) and isinstance(value, sympy.Basic | sympy.MatrixBase):
        value = _from_sympy(value, rules)
        if isinstance(value, Formula):
            return value
    if isinstance(value, numbers.Number):
        return _number(value)
    if isinstance(value, Mapping):
        spend(len(value))
        if value and all(_is_root(key) and isinstance(times, numbers.Integral) for key, times in value.items()):
            spend(sum(abs(int(times)) for times in value.values()))  # {root: multiplicity}, from sympy.roots
            return [_convert(root, depth + 1, rules) for root, times in value.items() for _ in range(times)]
        if not all(isinstance(key, str) for key in value):
            raise _Refused("is a dict whose keys are not names; for several values use a list")
        return {str(key): _convert(item, depth + 1, rules) for key, item in value.items()}
    if isinstance(value, list | tuple | range | Set | ValuesView):
        spend(len(value))
        items = [_convert(item, depth + 1, rules) for item in value]
        return tuple(items) if isinstance(value, tuple) else items
    if (signal := sys.modules.get("scipy.signal")) and isinstance(value, signal.lti | signal.dlti):
        system = value.to_zpk()
        return _convert((system.zeros, system.poles, system.gain), depth + 1, rules)
    if callable(value):
        return None if _has_empty_body(value) else Call(partial(_call, value, rules.is_authors))
    if hasattr(value, "__array__"):
        array = np.asarray(value)
        spend(array.size)
        if np.ma.is_masked(value):
            raise _Refused("has masked entries")
        if array.ndim == 0 or array.dtype.kind not in "biufc":
            return _convert(array.tolist(), depth + 1, rules)
        return np.array(array, dtype={"b": bool, "c": complex}.get(array.dtype.kind, float))
    raise _Refused(f"is of type {quoted(type(value).__name__)}, which cannot be judged")


def _is_root(key: Any) -> bool:
    return getattr(key, "is_number", False) is True


def _number(value: Any) -> int | float | complex:
    if isinstance(value, numbers.Integral) and abs(int(value)) < 2**63:
        return int(value)
    try:
        number = complex(value)
    except OverflowError:
        return math.nan
    return number if number.imag else number.real


def _from_sympy(value: Any, rules: _Rules) -> Any:
    import sympy
    from sympy.integrals.transforms import IntegralTransform

    from dsplab.checking._formula import evaluate

    if isinstance(value, sympy.MatrixBase | sympy.NDimArray):
        return value.tolist()
    if isinstance(value, sympy.FiniteSet | sympy.Tuple) or value is sympy.EmptySet:
        return list(value)
    if isinstance(value, sympy.Lambda):
        value = value.expr
    if isinstance(value, sympy.Poly):
        value = value.as_expr()
    if not isinstance(value, sympy.Expr):
        raise _Refused(
            "holds an equation or a condition. Give the expression alone; SymPy's transforms do with `noconds=True`"
        )
    if unknown := value.atoms(sympy.core.function.AppliedUndef):
        raise _Refused(f"holds {quoted(unknown.pop())}, which SymPy does not know. The unit step is `Heaviside`")
    unfinished = value.atoms(sympy.Sum, sympy.Product, sympy.Integral, sympy.Limit, IntegralTransform)
    if unfinished and not rules.is_authors:
        name = min(type(each).__name__ for each in unfinished)
        raise _Refused(f"holds an unevaluated `{name}`. That restates the question: work it out to a closed form")
    if value.free_symbols:
        symbols = tuple(sorted({str(symbol) for symbol in value.free_symbols}))
        return Formula(symbols, partial(_call, partial(evaluate, value), rules.is_authors), value)
    return int(value) if value.is_Integer else complex(value.evalf())


def _has_empty_body(function: Any) -> bool:
    if not isinstance(function, types.FunctionType):
        return False
    return all(
        step.opname in ("RESUME", "NOP", "RETURN_VALUE")
        or (step.opname in ("LOAD_CONST", "RETURN_CONST") and step.argval in (None, Ellipsis))
        for step in dis.get_instructions(function)
    )


def _describe(error: BaseException) -> str:
    try:
        return quoted(f"{type(error).__name__}: {error}".removesuffix(": "))
    except Exception:
        return quoted(type(error).__name__)


def _unchanged(now: Any, before: Any) -> bool:
    if isinstance(before, np.ndarray):
        return now.shape == before.shape and now.tobytes() == before.tobytes()
    if type(now) is not type(before):
        return False
    if isinstance(before, dict):
        return now.keys() == before.keys() and all(_unchanged(now[key], before[key]) for key in before)
    if isinstance(before, list | tuple):
        return len(now) == len(before) and all(map(_unchanged, now, before))
    return now is before or now == before


def _call(function: Callable[..., Any], is_authors: bool, *arguments: Any) -> Any:
    bans = []
    if arguments and isinstance(arguments[-1], dict) and _WITHOUT in arguments[-1]:
        arguments, bans = arguments[:-1], arguments[-1][_WITHOUT]
    copies = copy.deepcopy(arguments)
    try:
        with warnings.catch_warnings(), np.errstate(all="ignore"):
            warnings.simplefilter("ignore")
            with watching_for([] if is_authors else bans) as used:
                result = function(*copies)
        if used:
            return Unusable(f"calls {quoted(used[0])}{_BANNED}")
        if not _unchanged(copies, arguments):
            return Unusable("changes its input; work on a copy, so that the caller's array stays as it was")
    except NotImplementedError:
        return None
    except KeyboardInterrupt:
        return Unusable("was interrupted before it returned; look for a loop that never ends", interrupted=True)
    except BaseException as error:
        return Unusable(f"raised {_describe(error)}", raised=True)
    return to_plain(result, is_authors=is_authors)
