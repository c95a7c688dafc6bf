"""Numbers, lists and SymPy expressions, written as a textbook would."""

import math
import numbers
import re
import sys
from fractions import Fraction
from typing import Any

import numpy as np

DIGITS = 4  # of a result that is no short decimal
_SHORT_DIGITS = 8
_NOISE = 1e-13  # what rounding leaves of a zero
_LARGEST_DENOMINATOR = 10_000


def is_short(value: float) -> bool:
    """Whether a number is a short decimal, apart from rounding, and can be written in full."""
    return math.isclose(float(f"{value:.{_SHORT_DIGITS}g}"), value, rel_tol=1e-12) or abs(value) < _NOISE


def is_rounded(value: Any, style: str = "") -> bool:
    """Whether `latex` drops digits of a number, or of any in a list."""
    array = np.asarray(value)
    if array.dtype.kind not in "fc":
        return False
    parts = [float(part) for part in np.append(array.real, array.imag) if math.isfinite(part)]
    if style == "pi":
        return not all(_as_fraction(part / math.pi) is not None or is_short(part / math.pi) for part in parts)
    if style == "frac":
        return not all(_as_fraction(part) is not None or is_short(part) for part in parts)
    if style[-1:] in ("f", "g", "e"):
        return not all(math.isclose(float(format(part, style)), part, rel_tol=1e-12, abs_tol=_NOISE) for part in parts)
    return not all(map(is_short, parts))


def _as_fraction(value: float) -> Fraction | None:
    fraction = Fraction(value).limit_denominator(_LARGEST_DENOMINATOR)
    return fraction if math.isclose(fraction, value, rel_tol=1e-12, abs_tol=_NOISE) else None


def _decimal(value: float) -> str:
    if abs(value) < _NOISE:
        return "0"
    if 10 ** (DIGITS - 1) <= abs(value) < 1e12 and (
        not is_short(value) or math.isclose(value, round(value), rel_tol=1e-12)
    ):
        return str(round(value))
    return f"{value:.{_SHORT_DIGITS}g}" if is_short(value) else f"{value:#.{DIGITS}g}"


def _ratio(fraction: Fraction, factor: str = "") -> str:
    if fraction == 0:
        return "0"
    sign, size = ("-" if fraction < 0 else ""), abs(fraction.numerator)
    top = factor if factor and size == 1 else f"{size}{factor}"
    return sign + (top if fraction.denominator == 1 else rf"\frac{{{top}}}{{{fraction.denominator}}}")


def _real(value: Any, style: str) -> str:
    if not isinstance(value, numbers.Integral) and not math.isfinite(value):
        if math.isnan(value):
            raise ValueError("its value is NaN")
        return r"\infty" if value > 0 else r"-\infty"
    if style == "pi":
        fraction = _as_fraction(float(value) / math.pi)
        if fraction is not None and (fraction.denominator <= 12 or not is_short(float(fraction))):
            return _ratio(fraction, r"\pi")
        return _real(float(value) / math.pi, "") + r"\pi"
    if style == "frac" or (isinstance(value, Fraction) and not style):
        fraction = value if isinstance(value, Fraction) else _as_fraction(float(value))
        return _real(float(value), "") if fraction is None else _ratio(fraction)
    if style[-1:] in ("x", "X", "b"):
        return rf"\mathtt{{{format(int(value), style)}}}"
    if style:
        text = format(int(value) if style.endswith("d") else float(value), style)
    else:
        text = str(int(value)) if isinstance(value, numbers.Integral) else _decimal(float(value))
    text = re.sub(r"^-(0\.?0*)$", r"\1", text.removesuffix("."))
    if scientific := re.fullmatch(r"(-?)([\d.]+)e([-+]\d+)", text):
        sign, mantissa, exponent = scientific.groups()
        power = f"10^{{{int(exponent)}}}"
        return sign + (power if mantissa == "1" else rf"{mantissa} \times {power}")
    return text


def _complex(value: complex, style: str) -> str:
    real, imaginary = (0.0 if abs(part) < 1e-12 * abs(value) else part for part in (value.real, value.imag))
    if abs(imaginary) < _NOISE:
        return _real(real, style)
    size = _real(abs(imaginary), style)
    term = "j" if size == "1" else f"j{size}"
    if abs(real) < _NOISE:
        return term if imaginary > 0 else f"-{term}"
    return f"{_real(real, style)} {'+' if imaginary > 0 else '-'} {term}"


def _formula(expression: Any) -> str:
    import sympy
    from sympy.printing.latex import LatexPrinter

    class Printer(LatexPrinter):
        def _print_Float(self, number: Any) -> str:
            return _real(float(number), "")

        def _print_Heaviside(self, step: Any, exp: str | None = None) -> str:
            return self._signal("u", step.args[0])

        def _print_KroneckerDelta(self, sample: Any, exp: str | None = None) -> str:
            offset = sample.args[0] - sample.args[1]
            return self._signal(r"\delta", -offset if offset.coeff(min(offset.free_symbols, key=str)) < 0 else offset)

        def _signal(self, name: str, argument: Any) -> str:
            is_index = any(str(symbol) in ("n", "k", "m") for symbol in argument.free_symbols)
            return f"{name}[{self._print(argument)}]" if is_index else f"{name}({self._print(argument)})"

    whole = {number: sympy.Integer(int(number)) for number in expression.atoms(sympy.Float) if number % 1 == 0}
    settings = {"imaginary_unit": "j", "mul_symbol": r"\,"}
    text = Printer(settings).doprint(expression.xreplace(whole))
    return re.sub(r"(?<=[\d}])\s*\\,\s*(?=\{?\d|\\frac)", r" \\cdot ", text)


def is_sympy(value: Any) -> bool:
    sympy = sys.modules.get("sympy")
    return sympy is not None and isinstance(value, sympy.Basic)


def plain_number(value: Any) -> Any:
    """NumPy's scalars and SymPy's floats as Python's own. Anything else stays as it is."""
    if isinstance(value, np.generic) or (isinstance(value, np.ndarray) and value.ndim == 0):
        return value.item()
    if is_sympy(value) and value.is_number:
        if value.is_Rational:
            return int(value) if value.is_Integer else Fraction(value.p, value.q)
        if value.atoms(sys.modules["sympy"].Float):
            number = complex(value)
            return number if number.imag else number.real
    return value


def latex(value: Any, style: str = "") -> str:
    """`style` is "pi", "frac", or one of Python's formats such as ".2f". Text is taken to be LaTeX already."""
    value = plain_number(value)
    if isinstance(value, str):
        return value
    if isinstance(value, bool):
        return r"\text{yes}" if value else r"\text{no}"
    if isinstance(value, numbers.Real):
        return _real(value, style)
    if isinstance(value, complex):
        return _complex(value, style)
    if is_sympy(value):
        return _formula(value)
    if isinstance(value, list | tuple | range | np.ndarray):
        entries: list[Any] = list(value)
        if entries and all(isinstance(row, list | tuple | np.ndarray) for row in entries):
            rows = r" \\ ".join(" & ".join(latex(entry, style) for entry in row) for row in entries)
            return rf"\begin{{bmatrix}} {rows} \end{{bmatrix}}"
        return "[" + r",\;".join(latex(entry, style) for entry in entries) + "]"
    raise TypeError(f"its value is a {type(value).__name__}, where a number, a list or a formula is needed")
