"""A unit after a typed number: turned into the one that the question asks for, or asked about."""

import math
import re
from collections.abc import Collection

from dsplab.checking._form import Malformed
from dsplab.checking._notation.tokens import normalized

_PREFIXES = {"G": 1e9, "M": 1e6, "k": 1e3, "m": 1e-3, "μ": 1e-6, "u": 1e-6, "n": 1e-9, "p": 1e-12}
_SPELLINGS = {
    "Hz": ("Hz", "hz", "hertz", "samples/s"),
    "s": ("s", "sec", "second", "seconds"),
    "V": ("V", "volt", "volts"),
    "A": ("A",),
    "W": ("W", "watt", "watts"),
    "Ω": ("Ω", "ohm", "ohms", "Ohm", "Ohms"),
    "H": ("H",),
    "F": ("F",),
    "rad/s": ("rad/s", "rad/sec"),
    "rad/sample": ("rad/sample",),
    "rad": ("rad", "radians"),
    "degrees": ("°", "deg", "degree", "degrees"),
    "dB": ("dB", "db", "DB"),
    "dBm": ("dBm",),
    "%": ("%", "percent"),
    "samples": ("sample", "samples"),
    "bits": ("bit", "bits"),
    "bytes": ("byte", "bytes", "B"),
    "taps": ("tap", "taps"),
    "cycles": ("cycle", "cycles"),
    "steps": ("step", "steps"),
    "bpm": ("bpm",),
}
_TAKE_PREFIXES = ("Hz", "s", "V", "A", "W", "Ω", "H", "F", "rad/s")
# Each way of writing a unit, with its base unit and its size in that.
_UNITS = {spelling: (base, 1.0) for base, spellings in _SPELLINGS.items() for spelling in spellings}
_UNITS |= {
    prefix + spelling: (base, size)
    for base in _TAKE_PREFIXES
    for spelling in _SPELLINGS[base]
    for prefix, size in _PREFIXES.items()
}
_UNITS |= {"KHz": ("Hz", 1e3), "khz": ("Hz", 1e3), "kB": ("bytes", 1e3), "MB": ("bytes", 1e6)}
del _UNITS["mhz"]  # milli or mega
_LAST_WORD = re.compile(r"(?<=[\d.)\]}πj ])(rad/\w+|samples/s|[kM]rad/s|[^\W\dπj]+|[°%])$")


def base_unit(text: str) -> str:
    """Hz for a text that ends in kHz; "" for one that ends in no unit, or in a percent sign."""
    word = _LAST_WORD.search(text)
    return _UNITS[word[0]][0] if word and word[0] in _UNITS and word[0] != "%" else ""


def split_unit(text: str, wanted: str, names: Collection[str], *, is_list: bool = False) -> tuple[str, float, str]:
    """The text without its unit, the factor that brings it to the `wanted` one, and the unit as it was typed."""
    for spelling in (normalized(wanted), re.sub(r"[()]", "", normalized(wanted))):  # V²/Hz, or V^2/Hz
        if not wanted.isalpha() and len(spelling) > 1 and text.endswith(spelling) and text != spelling:
            number = text.removesuffix(spelling)
            if not number[-1].isalpha():
                return number.strip(), 1.0, wanted
    word = _LAST_WORD.search(text)
    number = text[: word.start()].strip() if word else ""
    if not word or not number or number[-1] in "+-*/^,;∠":
        return text, 1.0, ""
    typed, wanted = word[0], wanted.replace("µ", "μ")
    if wanted == "degrees" and typed == "°" and not re.search(r"[A-Za-z]{3}|e\^|∠", text):
        return text.replace("°", ""), 1.0, typed
    if typed == wanted:
        return number, 1.0, typed
    wanted_base, wanted_size = _UNITS.get(wanted, (wanted, 1.0))
    base, size = _UNITS.get(typed, (None, 1.0))
    if base is not None and (base == wanted_base or (base, wanted_base) == ("rad", "rad/sample")):
        if size != wanted_size and re.search(r"[^(,;\s^eE*/]\s*[-+]", number) and not is_list:
            raise Malformed(f"It is unclear how much of that is in {typed}. Give every term in {wanted}.")
        return number, size / wanted_size, typed
    if base is None or typed in names or (typed == "°" and not re.fullmatch(r"[-+]?[\d.]+", number)):
        return text, 1.0, ""
    if (base, wanted_base) == ("degrees", "rad"):
        return number, math.pi / 180, typed
    if wanted:
        raise Malformed(f"The question asks for {wanted}, and your answer is in {typed}.")
    if base == "%":
        return number, 0.01, typed
    if size != 1:
        raise Malformed(f"Leave out `{typed}`, and give the number in the unit that the question names.")
    return number, 1.0, typed
