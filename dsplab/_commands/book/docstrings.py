"""Prepares docstrings for Sphinx. Their sections are numpydoc's, but the text in them is plain."""

import re
import textwrap

_HEADING = re.compile(r"^([A-Z][A-Za-z ]+\n-{3,}\n)", re.M)
# In these, an unindented line names something, and the indented lines under it describe it.
_LISTS = ("Parameters", "Other Parameters", "Returns", "Yields", "Raises", "Warns", "Attributes")
_CODE_OR_MARKUP = re.compile(r"(`[^`]*`)|([|*\\]|_(?!\w))")


def _escaped(text: str) -> str:
    """So that |H|, x*y and n_ are not markup."""
    return _CODE_OR_MARKUP.sub(lambda found: found[1] or f"\\{found[2]}", text)


def _paragraph(text: str) -> str:
    if text.lstrip("\n").startswith(">>>"):
        return text
    if re.search(r"^(\| | )", text, re.M):  # a table or a formula keeps its layout
        return "::\n\n" + textwrap.indent(text, "   ")
    return _escaped(text)


def _section(heading: str, body: str) -> str:
    if heading.partition("\n")[0] in _LISTS:
        return heading + re.sub(r"(?:^ +.*\n?)+", lambda description: _escaped(description[0]), body, flags=re.M)
    return heading + "\n\n".join(map(_paragraph, body.split("\n\n")))


def as_restructured(docstring: str) -> str:
    summary, *sections = _HEADING.split(docstring)
    return _section("", summary) + "".join(map(_section, sections[::2], sections[1::2]))
