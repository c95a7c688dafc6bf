"""Markdown as HTML, with its mathematics left for MathJax. Raw HTML in it stays text, but for a few plain tags."""

import re
from functools import cache
from typing import Any

from markdown_it import MarkdownIt
from markupsafe import Markup, escape
from mdit_py_plugins.dollarmath import dollarmath_plugin

_PLAIN_TAG = re.compile(r"&lt;(/?(?:sub|sup|kbd)|br ?/?)&gt;")
_MATH_FENCES = {"math_inline": (r"\(", r"\)"), "math_inline_double": (r"\[", r"\]"), "math_block": (r"\[", r"\]")}


def _math(_renderer: Any, tokens: Any, index: int, *_: Any) -> str:
    return str(escape(tokens[index].content.strip())).join(_MATH_FENCES[tokens[index].type])


def _text(_renderer: Any, tokens: Any, index: int, *_: Any) -> str:
    return _PLAIN_TAG.sub(r"<\1>", str(escape(tokens[index].content)))


@cache
def _parser() -> MarkdownIt:
    parser = MarkdownIt("commonmark", {"html": False}).enable("table")
    parser.use(dollarmath_plugin, allow_labels=False, double_inline=True)
    for rule in _MATH_FENCES:
        parser.add_render_rule(rule, _math)
    parser.add_render_rule("text", _text)
    return parser


def to_html(markdown: str) -> Markup:
    # A picture that is pasted into a notebook exists only in its own cell.
    markdown = re.sub(r"!\[([^\]]*)\]\(attachment:[^)]*\)", "(see the picture above)", markdown)
    return Markup(_parser().render(markdown))
