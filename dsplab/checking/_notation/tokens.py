"""From typed text to tokens: the many ways of writing one thing become one."""

import re
import unicodedata
from collections.abc import Collection
from typing import Literal, NamedTuple

from dsplab.checking._form import Malformed
from dsplab.checking._verdict import quoted

LONGEST_TEXT = 2000
MOST_TOKENS = 300

FUNCTIONS = (
    *("sin", "cos", "tan", "sinh", "cosh", "tanh", "arcsin", "arccos", "arctan"),
    *("exp", "ln", "log", "log10", "log2", "sqrt", "abs", "floor", "ceil", "sign", "conj", "real", "imag"),
    *("sinc", "rect", "frac"),
)
SIGNALS = ("u", "delta")
CONSTANTS = ("pi", "e", "j", "inf")
_OTHER_NAMES = {
    **{"asin": "arcsin", "acos": "arccos", "atan": "arctan", "sgn": "sign", "Re": "real", "Im": "imag"},
    **{"dfrac": "frac", "tfrac": "frac", "log_10": "log10", "log_2": "log2"},
    **{"Heaviside": "u", "step": "u", "U": "u", "DiracDelta": "delta", "KroneckerDelta": "delta", "dirac": "delta"},
    **{"i": "j", "I": "j", "oo": "inf", "infinity": "inf", "infty": "inf", "w": "omega", "Omega": "omega"},
}
_SUPERSCRIPTS = dict(zip("⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁽⁾ⁿᵏᵗʲ", "0123456789+-()nktj", strict=True))
_SAME_SIGN = {
    **dict.fromkeys("−–—‐‑", "-"),
    **dict.fromkeys("×·⋅∙•∗", "*"),
    **dict.fromkeys("÷⁄∕", "/"),
    **dict.fromkeys("’′", "'"),
}
_LETTERS = {"π": "pi", "ω": "omega", "Ω": "omega", "δ": "delta", "∞": "inf", "√": "sqrt"}
_LETTERS |= {"α": "alpha", "β": "beta", "σ": "sigma", "μ": "mu", "ρ": "rho", "τ": "tau", "θ": "theta", "φ": "phi"}
_NUMBER = re.compile(r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+(?![0-9.]*[A-Za-hk-z]))?")
_WORD = re.compile(r"[A-Za-z][A-Za-z0-9_]*")


class Token(NamedTuple):
    kind: Literal["number", "name", "function", "sign", "end"]
    text: str
    is_spaced: bool  # from the token before


def normalized(text: str) -> str:
    """The same text in the keyboard's signs, without LaTeX's and Python's decorations."""
    if len(text) > LONGEST_TEXT:
        raise Malformed(f"That is longer than the limit of {LONGEST_TEXT:,} characters.")
    text = re.sub(
        f"[{''.join(_SUPERSCRIPTS)}]+", lambda run: f"^({''.join(map(_SUPERSCRIPTS.__getitem__, run[0]))})", text
    )
    text = re.sub(
        r"([0-9]*)([¼-¾⅐-⅞])", lambda mixed: f"({mixed[1]}+{mixed[2]})" if mixed[1] else f"({mixed[2]})", text
    )
    text = unicodedata.normalize("NFKC", text.replace("º", "°")).translate(str.maketrans(_SAME_SIGN))
    text = re.sub(r"\\(?:cdot|times)", "*", text.replace("**", "^"))
    text = re.sub(r"\\(?:left|right|[,;! ])|\b(?:np|numpy|sp|sympy|math)\.|[$\u200b\ufeff]", "", text)
    text = re.sub(r"(?<=[0-9]) ?[xX] ?(?=10\^)", "*", text)
    text = re.sub(r"(Heaviside\([^(),]*), *1\)", r"\1)", text)
    text = re.sub(r"(KroneckerDelta\()([^(),]*), *0\)", r"\1\2)", text)
    text = re.sub(r"(KroneckerDelta\()([^(),]*),([^(),]*)\)", r"\1\2-(\3))", text)
    return text.replace("\\", "").strip()


def _known_word(word: str, names: Collection[str]) -> str | None:
    """What a run of letters stands for. The exercise's own names come before all others."""
    if word in names or word in FUNCTIONS or word in SIGNALS or word in CONSTANTS:
        return word
    if word in _OTHER_NAMES and (_OTHER_NAMES[word] != "omega" or "omega" in names):
        return _OTHER_NAMES[word]
    if word.replace("_", "") in names and not word.endswith("_"):  # f_s for fs
        return word.replace("_", "")
    lower = word.lower()
    return lower if len(word) > 1 and (lower in FUNCTIONS or lower in (*CONSTANTS, *SIGNALS)) else None


def _longest_word(text: str, start: int, names: Collection[str], advice: str) -> tuple[str, int]:
    run = _WORD.match(text, start)
    assert run is not None
    for end in range(min(run.end(), start + 20), start, -1):
        if name := _known_word(text[start:end], names):
            return name, end
    whole = re.search(r"[A-Za-z_]*$", text[:start])
    raise Malformed(f"{quoted((whole[0] if whole else '') + run[0], 30)} is not a name known here. {advice}".strip())


def tokens(text: str, names: Collection[str], advice: str = "") -> list[Token]:
    """`names` are the variables and givens that may be used. `advice` follows the complaint about any other."""
    found: list[Token] = []
    position = 0
    while position < len(text):
        if len(found) >= MOST_TOKENS:
            raise Malformed(f"That is too long: the limit is {MOST_TOKENS} numbers, names and signs.")
        if text[position].isspace():
            position += 1
            continue
        character, is_spaced = text[position], text[position - 1 : position].isspace()
        if number := _NUMBER.match(text, position):
            found.append(Token("number", number[0], is_spaced))
            position = number.end()
        elif character in _LETTERS or _WORD.match(character):
            if character in _LETTERS:
                spelled = _LETTERS[character] + text[position + 1 :]
                name, end = _longest_word(spelled, 0, names, advice)
                position += max(1, end - len(_LETTERS[character]) + 1)
            else:
                name, position = _longest_word(text, position, names, advice)
            is_called = text[position:].lstrip("' ")[:1] in ("(", "[", "{")
            is_function = (name in FUNCTIONS or name in SIGNALS) and (name not in names or is_called)
            if is_function and re.match(r"[0-9]+ ?\(", text[position:]) and name not in ("ln", "sqrt"):
                raise Malformed(
                    f"The number after `{name}` is unclear. Put its whole argument in one pair of brackets."
                )
            found.append(Token("function" if is_function else "name", name, is_spaced))
        elif character in "+-*/^()[]{}|°∠'":
            found.append(Token("sign", character, is_spaced))
            position += 1
        else:
            advice = " Give the formula alone, with no condition after it." if character in ",<>≤≥" else ""
            raise Malformed(f"{quoted(character)} cannot be read there.{advice}")
    return [*found, Token("end", "", False)]
