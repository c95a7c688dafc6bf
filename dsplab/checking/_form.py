"""Checks the form of an answer, from the description in a sheet's public part. Knows no right answers."""

import re
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from dsplab import c25
from dsplab._core.filter_forms import Filter, parse_filter
from dsplab.checking._plain import Call, Formula, Unusable
from dsplab.checking._verdict import NOT_ATTEMPTED, TO_BE_MARKED, UNCHECKED, Status, Verdict, combine, malformed, quoted

Form = Mapping[str, Any]

ROMAN = ("I", "II", "III", "IV")
_YES_OR_NO = {"true": "yes", "y": "yes", "false": "no", "n": "no"}


class Malformed(Exception):
    """Carries the message for the student."""


def is_blank(answer: Any) -> bool:
    if isinstance(answer, dict | list | tuple) and answer:
        return all(map(is_blank, answer.values() if isinstance(answer, dict) else answer))
    return answer is None or (isinstance(answer, str) and not answer.strip())


def is_exact(form: Form) -> bool:
    return not (form["rtol"] or form["atol"])


def describe(answer: Any) -> str:
    """What a plain value is, in words that follow "is" or "returns"."""
    if isinstance(answer, str):
        return f"the text {quoted(answer, 40)}"
    if isinstance(answer, Formula):
        return f"an expression in {quoted(', '.join(answer.symbols))}"
    if isinstance(answer, np.ndarray):
        return f"an array of shape {answer.shape}"
    if isinstance(answer, list | tuple | dict):
        return f"a {type(answer).__name__} of length {len(answer)}"
    if isinstance(answer, bool) or answer is None:
        return quoted(answer)
    return "a function" if isinstance(answer, Call) else "a single number"


def as_numbers(answer: Any, wanted: str, subject: str = "Your answer") -> NDArray[Any]:
    """`answer` as a float or complex array of any shape."""
    if isinstance(answer, Unusable):
        raise Malformed(f"{subject} {answer.reason}.")
    try:
        array = np.asarray(answer)
    except ValueError:
        raise Malformed(f"{subject} has rows of different lengths, where {wanted} is needed.") from None
    if array.dtype.kind not in "iufc":
        odd = next(
            (item for item in np.asarray(answer, object).flat if type(item) not in (int, float, complex)),
            answer,
        )
        if odd is None and array.ndim:
            raise Malformed(f"{subject} has entries that are still blank.")
        advice = {str: " Leave out quotes and units.", Formula: " Put in a value for each symbol."}.get(type(odd), "")
        raise Malformed(
            f"{subject} {'holds' if array.ndim else 'is'} {describe(odd)}, where {wanted} is needed.{advice}"
        )
    return array.astype(complex if array.dtype.kind == "c" else float)


def truth_as_number(value: Any) -> Any:
    """A function may give True for 1, as `n >= 0` does."""
    if isinstance(value, list | tuple):
        return [truth_as_number(item) for item in value]
    is_logical = isinstance(value, bool) or (isinstance(value, np.ndarray) and value.dtype == bool)
    return value * 1.0 if is_logical else value


def _without_nan(array: NDArray[Any]) -> NDArray[Any]:
    if np.isnan(array).any():
        raise Malformed("Your answer holds NaN, “not a number”. Look for 0/0, an overflow, or the root of a negative.")
    return array


def _number(form: Form, answer: Any, given: Any) -> Any:
    if isinstance(answer, str) and is_exact(form) and answer.strip().upper() in ROMAN:
        answer = ROMAN.index(answer.strip().upper()) + 1  # the types of linear phase, and the direct forms
    array = as_numbers(answer, "one number")
    if array.size != 1:
        advice = " A decimal point is `.`, as a comma makes a tuple." if isinstance(answer, tuple) else ""
        raise Malformed(f"Your answer is {describe(answer)}, where one number is needed.{advice}")
    return _without_nan(array.reshape(()))


def _array(form: Form, answer: Any, given: Any) -> Any:
    array = as_numbers(answer, "a list or array of numbers")
    if form["ndim"] == 1 and array.size == max(array.shape, default=1):
        array = array.ravel()  # a column, a row, or the only entry on its own
    if array.ndim != form["ndim"]:
        raise Malformed(f"Your answer has shape {array.shape}, where a {form['ndim']}-dimensional array is needed.")
    return _without_nan(array)


def _expression(form: Form, answer: Any, given: Mapping[str, Any]) -> Any:
    variables = ", ".join(form["variables"])
    if isinstance(answer, Formula):
        known = {
            *form["variables"],
            *(name for name, value in given.items() if isinstance(value, int | float)),
        }
        if strangers := sorted(set(answer.symbols) - known):
            raise Malformed(f"Your expression holds {quoted(', '.join(strangers))}. Write it in `{variables}` alone.")
    elif not (isinstance(answer, Call) or (type(answer) in (int, float, complex) and answer == answer)):
        advice = " Leave out the quotes." if isinstance(answer, str) else ""
        raise Malformed(
            f"Your answer is {describe(answer)}, where a SymPy expression in `{variables}` is needed.{advice}"
        )
    return answer


def _function(form: Form, answer: Any, given: Any) -> Any:
    if not isinstance(answer, Call):
        raise Malformed(f"Your answer is {describe(answer)}. Hand in the function itself: its name, with no brackets.")
    return answer


def as_filter(answer: Any) -> Filter:
    """A plain answer as a filter. A formula stays in the student's process, which sends its coefficients."""
    if not isinstance(answer, Formula):
        return parse_filter(answer)
    found = answer.invoke({}, [], "", "", True)
    if not isinstance(found, tuple):
        raise ValueError(quoted(found.reason if isinstance(found, Unusable) else found, 400))
    parts, analog = found
    filter = parse_filter(parts)
    filter.analog = analog is True
    return filter


def _design(form: Form, answer: Any, given: Any) -> Any:
    try:
        return as_filter(answer)
    except (TypeError, ValueError) as error:
        raise Malformed(f"Your answer cannot be read as a filter: {error}.") from None


def _assembly(form: Form, answer: Any, given: Any) -> Any:
    if not isinstance(answer, str):
        raise Malformed(f"Your answer is {describe(answer)}, where a program's text is needed.")
    if re.search(r"^[ \t]*\.\.\.", answer, re.M):
        return Verdict(Status.NOT_ATTEMPTED, message="Put your instructions in the place of the line with `...`.")
    try:
        program = c25.assemble(answer)
    except ValueError as error:
        raise Malformed(f"Your program does not assemble. {quoted(error, 400)}") from None
    if not program.words:
        raise Malformed("Your program has no instructions.")
    return program


def _choice(form: Form, answer: Any, given: Any) -> Any:
    if isinstance(answer, str | int):
        if sorted(option.casefold() for option in form["options"]) == ["no", "yes"]:
            answer = _YES_OR_NO.get(str(answer).strip().casefold(), answer)
        # As loosely as still leaves one option: exactly, then without spaces, then without case or brackets.
        for tidy in (
            str,
            lambda text: "".join(text.split()),
            lambda text: "".join(text.split()).strip("().").casefold(),
        ):
            matches = [option for option in form["options"] if tidy(option) == tidy(str(answer))]
            if len(matches) == 1:
                return matches[0]
    options = ", ".join(f'`"{option}"`' for option in form["options"])
    raise Malformed(f"Your answer is {describe(answer)}. Give one of {options}.")


def _parts(form: Form, answer: Any, given: Any) -> dict[str, Any]:
    names = list(form["parts"])
    if isinstance(answer, list | tuple | np.ndarray) and len(answer) == len(names):
        return dict(zip(names, answer.tolist() if isinstance(answer, np.ndarray) else answer, strict=True))
    keys = ", ".join(f'`"{name}"`' for name in names)
    if not isinstance(answer, dict):
        raise Malformed(f"Your answer is {describe(answer)}, where a dict with the keys {keys} is needed.")
    if strangers := [key for key in answer if key not in names]:
        raise Malformed(f"Your answer has the key {quoted(strangers[0])}. The keys are {keys}.")
    return {name: answer.get(name) for name in names}


_READERS = {
    "number": _number,
    "array": _array,
    "expression": _expression,
    "function": _function,
    "design": _design,
    "assembly": _assembly,
    "choice": _choice,
    "parts": _parts,
}


def is_written(form: Form) -> bool:
    return form["kind"] == "written"


def is_known(form: Form) -> bool:
    return is_written(form) or (form["kind"] in _READERS and all(map(is_known, form.get("parts", {}).values())))


def read(form: Form, answer: Any, given: Mapping[str, Any]) -> Any:
    """The plain `answer` as its judge wants it, or a `Verdict` if it is blank or malformed."""
    if is_written(form):
        return TO_BE_MARKED  # it stands in the notebook's cells, and not in a value
    if is_blank(answer):
        return NOT_ATTEMPTED
    if isinstance(answer, Unusable):
        return malformed(f"Your answer {answer.reason}.")
    try:
        return _READERS[form["kind"]](form, answer, given)
    except Malformed as problem:
        return malformed(str(problem))


def check_form(form: Form, answer: Any, given: Mapping[str, Any]) -> Verdict:
    """All that can be said without the private part."""
    value = read(form, answer, given)
    if isinstance(value, Verdict):
        return value
    if form["kind"] == "parts":
        return combine({name: check_form(part, value[name], given) for name, part in form["parts"].items()})
    return UNCHECKED
