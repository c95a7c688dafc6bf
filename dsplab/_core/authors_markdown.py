"""What an author may write for Jupyter or another editor, as plain Markdown. It is not for a student's text."""

import base64
import mimetypes
import re
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from urllib.parse import quote, unquote

PICTURE = re.compile(r"""!\[([^\]]*)\]\(<?([^)]+?)>?(?: "[^"]*")?\)|<img\s[^<>]*?src=["']([^"']+)["'][^<>]*>""")
_CODE_OR_FORMULA = r"(?P<kept>(?P<ticks>`+).*?(?P=ticks)|\\\$|\$\$.*?\$\$|\$(?:[^$\n]|\n(?!\n))+\$)"
_COMMENT = r"<!--.*?-->"
_LAYOUT_TAG = r"</?(?:center|div|span|font|p|u|small|big)(?:\s+[\w-]+=[^<>]*)?>"
_EMPHASIS = {"b": "**", "strong": "**", "i": "*", "em": "*"}
_EMPHASIZED = r"<(?P<tag>b|strong|i|em)>(?P<words>.*?)</(?P=tag)>"


def _replaced(markdown: str, pattern: str, replacement: Callable[[re.Match[str]], str]) -> str:
    """Code and formulas stay as they are."""
    either = re.compile(f"{_CODE_OR_FORMULA}|{pattern}", re.S | re.M)
    return either.sub(lambda found: found["kept"] or replacement(found), markdown)


def _emphasized(found: re.Match[str]) -> str:
    mark = _EMPHASIS[found["tag"]]
    return re.sub(r"\S(?:.*\S)?", lambda words: f"{mark}{words[0]}{mark}", found["words"])


def _with_dollars(markdown: str, inline: str, block: str) -> str:
    markdown = _replaced(markdown, inline, lambda found: f"${found['latex'].strip()}$")
    return _replaced(markdown, block, lambda found: f"$${found['latex'].strip()}$$")


def from_notebook(markdown: str) -> str:
    """Jupyter hides comments, obeys HTML, and takes a bracket behind two backslashes to open a formula."""
    markdown = _replaced(markdown, f"{_COMMENT}|{_LAYOUT_TAG}", lambda _: "")
    for _ in ("outer tags", "inner tags"):
        markdown = _replaced(markdown, _EMPHASIZED, _emphasized)
    return _with_dollars(markdown, r"\\\\\((?P<latex>.+?)\\\\\)", r"\\\\\[(?P<latex>.+?)\\\\\]")


def picture_name(found: re.Match[str]) -> str:
    return unquote(found[2] or found[3]).removeprefix("attachment:")


def with_plain_pictures(markdown: str) -> str:
    """Each picture as ![](its name), whether it was written so or as a tag."""
    return PICTURE.sub(lambda found: f"![]({quote(picture_name(found), safe='/:;,+=')})", markdown)


def pictures_beside(markdown: str, folder: Path) -> dict[str, str]:
    """The pictures that are files, as data addresses by name."""
    pictures = {}
    for name in map(picture_name, PICTURE.finditer(markdown)):
        kind = mimetypes.guess_type(name)[0] or ""
        if kind.startswith("image/"):
            with suppress(OSError, ValueError):  # it is pasted, on the web, or missing
                pictures[name] = f"data:{kind};base64,{base64.b64encode((folder / name).read_bytes()).decode()}"
    return pictures


def from_file(markdown: str) -> str:
    """Other editors take LaTeX's own brackets. Within a line, though, a square one is Markdown's escape."""
    return _with_dollars(from_notebook(markdown), r"\\\((?P<latex>.+?)\\\)", r"^ *\\\[(?P<latex>.+?)\\\] *$")
