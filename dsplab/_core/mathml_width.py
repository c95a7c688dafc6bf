"""Fits a long formula to a page. A browser breaks no MathML into lines, and a printer cuts off what sticks out."""

import html
from itertools import zip_longest
from xml.etree.ElementTree import Element

LINE_EM = 39
_LETTER_EM, _SPACED_EM, _CELL_PADDING_EM, _SCRIPT_SCALE = 0.5, 1.15, 0.6, 0.72
_BREAKS = set("=≈+−±<>≤≥→⇒")


def _text(element: Element) -> str:
    return html.unescape(element.text or "")


def width_em(element: Element) -> float:
    """An estimate, since only the browser knows the font."""
    if element.tag == "mtable":
        columns = zip_longest(*(map(width_em, row) for row in element), fillvalue=0.0)
        return sum(max(column) + _CELL_PADDING_EM for column in columns)
    if element.tag == "mspace":
        return 1.0 if element.get("width", "").startswith(("1em", "2em")) else 0.2
    widths = [width_em(child) for child in element]
    if not widths:
        return _SPACED_EM if _text(element) in _BREAKS else _LETTER_EM * len(_text(element))
    if element.tag in ("msub", "msup", "msubsup"):
        return widths[0] + _SCRIPT_SCALE * max(widths[1:], default=0)
    if element.tag in ("mfrac", "munder", "mover", "munderover"):
        return max(widths)
    return sum(widths)


def terms(math: Element) -> list[Element]:
    """The formula as several, between which a line may break: before a sign, and after a comma."""
    row = math
    while len(row) == 1 and row[0].tag == "mrow":
        row = row[0]
    pieces: list[Element] = []
    follows_a_term = follows_a_comma = False
    for child in row:
        starts_a_term = follows_a_term and _text(child) in _BREAKS
        if not pieces or starts_a_term or follows_a_comma:
            pieces.append(Element("math", displaystyle=str(math.get("display") == "block").lower()))
        if starts_a_term:
            child.set("form", "infix")  # or it would lose its spaces, as the first of its row
        pieces[-1].append(child)
        follows_a_comma = _text(child) == ","
        follows_a_term = _text(child) not in (*_BREAKS, *",([")
    return pieces
