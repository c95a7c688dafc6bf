"""LaTeX as MathML, which a browser sets with no script and no network. The LaTeX may be a student's."""

import html
import itertools
import re
from functools import lru_cache
from xml.etree.ElementTree import Element

from markupsafe import Markup, escape

from dsplab._core.mathml_width import LINE_EM, terms, width_em

_LONGEST = 10_000
_DEFINITION = re.compile(r"\\(?:(?:re)?new(?:command|environment)|def|DeclareMathOperator)(?![a-zA-Z])")
_TAGS = re.compile(
    "math|m(?:i|n|o|text|space|row|frac|sqrt|root|style|padded|phantom|sub|sup|subsup|under|over|underover|table|tr|td)"
)
# No attribute that links, styles or names an element gets through.
_ATTRIBUTES = re.compile(
    "display|displaystyle|scriptlevel|mathvariant|stretchy|fence|form|accent|accentunder|largeop|movablelimits"
    "|linethickness|lspace|rspace|minsize|maxsize|width|columnalign"
)
_ALIGNED = r"(?:align(?:ed)?|split|eqnarray)\*?"
# What the converter lacks, in terms of what it has.
_REWRITTEN = {
    rf"\\begin\{{{_ALIGNED}\}}": r"\\begin{array}{rlrlrl}",
    r"\\begin\{gather(?:ed)?\*?\}": r"\\begin{array}{c}",
    rf"\\end\{{(?:{_ALIGNED}|gather(?:ed)?\*?)\}}": r"\\end{array}",
    r"\\(?:begin|end)\{equation\*?\}|\\no(?:number|tag)|\\label\{[^{}]*\}": "",
    r"\\tag\*?\{([^{}]*)\}": r"\\qquad\\text{(\1)}",
    r"\\\\\[[\d.]+[a-z]{2}\]": r"\\\\",
    r"\^\\circ(?![a-zA-Z])|\^\{\\circ\}": r"\\text{°}",
    r"(?<=[a-zA-Z}])'(?![_'^])": "{′}",
    r"\\lfloor(?![a-zA-Z])": "⌊",
    r"\\rfloor(?![a-zA-Z])": "⌋",
    r"\\lceil(?![a-zA-Z])": "⌈",
    r"\\rceil(?![a-zA-Z])": "⌉",
    r"(\\[bB]ig+[lr]?)\\[lr]vert": r"\1|",
}
_TIGHT = set("/|‖∞′()[].")
_SIGNS, _BEFORE_A_SIGN = set("+−±"), set("=≈<>≤≥([{,·×/→")
_FUNCTION = re.compile(r"(?:arc)?(?:sin|cos|tan|cot)h?|log|ln|exp|arg|det|gcd|deg")
# A browser draws no box, and aligns no column, without a style.
_CELL_STYLE = "text-align:{0};text-align:-webkit-{0};padding:.25em {1} .25em {2}"
_CELL_STYLES = {"right": _CELL_STYLE.format("right", 0, ".5em"), "left": _CELL_STYLE.format("left", ".5em", ".15em")}
_BOX_STYLE = "border:1px solid;padding:.2em"
_BROKEN_STYLE = "display:block;text-align:center;margin:.6em 0;line-height:1.8"


def _attributes(element: Element, text: str) -> dict[str, str]:
    kept = {name: value for name, value in element.attrib.items() if _ATTRIBUTES.fullmatch(name)}
    if style := _CELL_STYLES.get(kept.get("columnalign", "")):
        kept["style"] = style
    if element.get("notation") == "box":
        kept["style"] = _BOX_STYLE
    if element.tag == "math" and (width := width_em(element)) > LINE_EM:
        kept["style"] = f"font-size:{LINE_EM / width:.0%}"
    if element.tag == "mo" and text in _TIGHT:
        kept |= {"lspace": "0", "rspace": "0"}
    return kept


def _mark_the_signs(row: Element) -> None:
    """A browser takes a minus for a subtraction unless it starts its row."""
    children = [child for child in row if child.tag != "mspace"]
    for before, child in itertools.pairwise(children):
        if html.unescape(child.text or "") in _SIGNS and html.unescape(before.text or "") in _BEFORE_A_SIGN:
            child.set("form", "prefix")


def _written(element: Element) -> str:
    tag = element.tag if _TAGS.fullmatch(element.tag) else "mrow"
    text = html.unescape(element.text or "")
    _mark_the_signs(element)
    attributes = _attributes(element, text)
    if tag == "mi" and _FUNCTION.fullmatch(text):  # as an operator it keeps its distance from its neighbors
        tag, attributes = "mo", {"lspace": "0.15em", "rspace": "0.15em"}
    opening = "".join(f' {name}="{escape(value)}"' for name, value in attributes.items())
    return f"<{tag}{opening}>{escape(text)}{''.join(map(_written, element))}</{tag}>"


def _converted(latex: str, is_block: bool) -> Element:
    from latex2mathml.converter import convert_to_element

    is_aligned = bool(re.search(rf"\\begin\{{{_ALIGNED}\}}", latex))
    for pattern, replacement in _REWRITTEN.items():
        latex = re.sub(pattern, replacement, latex)
    math = convert_to_element(latex, display="block" if is_block else "inline")
    if is_aligned:
        next(math.iter("mtable")).set("displaystyle", "true")
    return math


def _fitted(math: Element) -> str:
    """A long formula is broken into lines, and a part that is still too wide shrinks."""
    if width_em(math) <= LINE_EM:
        return _written(math)
    pieces = "<wbr>".join(map(_written, terms(math)))
    return f'<span style="{_BROKEN_STYLE}">{pieces}</span>' if math.get("display") == "block" else pieces


@lru_cache(maxsize=4096)
def to_mathml(latex: str, is_block: bool = False) -> Markup:
    """A formula that cannot be set is shown as it was typed. So is one with a macro, which could grow without end."""
    if len(latex) <= _LONGEST and not _DEFINITION.search(latex):
        try:
            return Markup(_fitted(_converted(latex, is_block)))
        except Exception:  # the converter has a class of its own for each slip
            pass
    return Markup("<code>${}$</code>").format(latex)


def can_be_set(latex: str) -> bool:
    """The converter passes a command that it does not know as a name."""
    return not re.search(r"^<code>|>\\[a-zA-Z]", to_mathml(latex))
