"""Markdown as HTML, for a notebook or for a page that stands alone. Raw HTML stays text, but for a few plain tags."""

import re
from collections.abc import Mapping
from functools import cache
from typing import Any
from urllib.parse import quote, unquote

from markdown_it import MarkdownIt
from markdown_it.rules_core import StateCore
from markupsafe import Markup, escape
from mdit_py_plugins.amsmath import amsmath_plugin
from mdit_py_plugins.dollarmath import dollarmath_plugin

from dsplab._core.mathml import can_be_set, to_mathml

_PLAIN_TAG = re.compile(r"&lt;(/?(?:sub|sup|kbd)|br ?/?)&gt;")
_MATH_FENCES = {"math_inline": (r"\(", r"\)"), "math_inline_double": (r"\[", r"\]"), "math_block": (r"\[", r"\]")}
_PICTURE = re.compile(r"data:image/(?:png|jpeg|gif|webp|bmp|svg\+xml);base64,[A-Za-z0-9+/=]+")
_IMG_TAG = re.compile(r"""<img\s[^<>]*?src=["']((?:attachment|data):[^"'<>]+)["'][^<>]*>""", re.I)
_ATTACHED = re.compile(r"(?<=\]\(attachment:)[^()\n]+\.\w+(?=\))")
_TABLE_RULE = re.compile(r"[ >]*\|?(?: *:?-+:? *\|)+(?: *:?-+:?)? *")
_BAR_IN_A_FORMULA = "\ufdd0"  # a noncharacter, which no text holds


def _cell_count(row: str) -> int:
    return len(re.split(r"(?<!\\)\|", row.strip(" >").removeprefix("|").removesuffix("|")))


def _hide_bars(state: StateCore) -> None:
    """In a table, the bars of $|x|$ would end its cell, and the rest of the row would be dropped."""
    lines, columns = state.src.split("\n"), 0
    for number, (line, following) in enumerate(zip(lines, [*lines[1:], ""], strict=True)):
        if _TABLE_RULE.fullmatch(following):
            columns = _cell_count(following)
        elif not line.strip():
            columns = 0
        if columns and _cell_count(line) > columns:
            lines[number] = re.sub(r"\$\$?[^$]+\$", lambda formula: formula[0].replace("|", _BAR_IN_A_FORMULA), line)
    state.src = "\n".join(lines)


def _restore_bars(state: StateCore) -> None:
    for token in state.tokens:
        token.content = token.content.replace(_BAR_IN_A_FORMULA, "|")


def _with_tables_and_formulas() -> MarkdownIt:
    parser = MarkdownIt("commonmark", {"html": False}).enable("table")
    parser.core.ruler.before("block", "hide_bars", _hide_bars)
    parser.core.ruler.after("block", "restore_bars", _restore_bars)
    return parser.use(dollarmath_plugin, allow_labels=False, double_inline=True)


def _math(_renderer: Any, tokens: Any, index: int, *_: Any) -> str:
    return str(escape(tokens[index].content.strip())).join(_MATH_FENCES[tokens[index].type])


def _text(_renderer: Any, tokens: Any, index: int, *_: Any) -> str:
    return _PLAIN_TAG.sub(r"<\1>", str(escape(tokens[index].content)))


@cache
def _parser() -> MarkdownIt:
    parser = _with_tables_and_formulas()
    for rule in _MATH_FENCES:
        parser.add_render_rule(rule, _math)
    parser.add_render_rule("text", _text)
    return parser


def to_html(markdown: str) -> Markup:
    """For a notebook, whose MathJax sets the mathematics."""
    # A picture that is pasted into a notebook exists only in its own cell.
    markdown = re.sub(r"!\[([^\]]*)\]\(attachment:[^)]*\)", "(see the picture above)", markdown)
    return Markup(_parser().render(markdown))


def _mathml(_renderer: Any, tokens: Any, index: int, *_: Any) -> str:
    return str(to_mathml(tokens[index].content.strip(), tokens[index].type != "math_inline"))


def _picture(_renderer: Any, tokens: Any, index: int, _options: Any, pictures: Mapping[str, str]) -> str:
    source = str(tokens[index].attrGet("src"))
    address = pictures.get(unquote(source).removeprefix("attachment:"), source)
    if _PICTURE.fullmatch(address):
        return f'<img src="{address}" alt="A pasted picture">'
    return "<em>(A picture that is not in the notebook.)</em>"


@cache
def _page_parser() -> MarkdownIt:
    parser = _with_tables_and_formulas().disable("autolink").use(amsmath_plugin)
    for rule in [*_MATH_FENCES, "amsmath"]:
        parser.add_render_rule(rule, _mathml)
    for rule in ("link_open", "link_close"):
        parser.add_render_rule(rule, lambda *_: "")
    parser.add_render_rule("text", _text)
    parser.add_render_rule("image", _picture)
    return parser


def formulas_not_set(markdown: str) -> list[str]:
    """Those that a page shows as they were typed, in whole or in part."""
    tokens = [token for block in _page_parser().parse(markdown) for token in block.children or [block]]
    formulas = [token.content.strip() for token in tokens if token.type in (*_MATH_FENCES, "amsmath")]
    return [latex for latex in formulas if not can_be_set(latex)]


def pictures_of(cell: Mapping[str, Any]) -> dict[str, str]:
    """The pictures pasted into a notebook's cell, as data addresses by name."""
    attachments = cell.get("attachments")
    pictures = {}
    for name, bundle in attachments.items() if isinstance(attachments, dict) else ():
        for kind, data in bundle.items() if isinstance(bundle, dict) else ():
            text = "".join(map(str, data)) if isinstance(data, list) else str(data)
            if _PICTURE.fullmatch(address := f"data:{kind};base64,{''.join(text.split())}"):
                pictures[name] = address
    return pictures


def to_page_html(markdown: str, pictures: Mapping[str, str] | None = None) -> Markup:
    """For a page with no script and no network: formulas are MathML, and links are their words alone.

    `pictures` are those of `pictures_of`. The Markdown may be a student's.
    """
    markdown = _IMG_TAG.sub(r"![](\1)", markdown)  # the usual way to give a picture a width
    markdown = _ATTACHED.sub(lambda name: quote(unquote(name[0]), errors="replace"), markdown)  # it may hold spaces
    return Markup(_page_parser().render(markdown, dict(pictures or {})))
