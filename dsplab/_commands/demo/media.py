"""Puts the pictures and sounds that a Markdown cell shows into its text, so that it can be shown anywhere."""

import base64
import html
import mimetypes
import re
from pathlib import Path
from typing import Any
from urllib.parse import unquote

_LARGEST_MB = 20
_CODE = r"```.*?```|`[^`\n]*`"
_ADDRESS = r"<[^<>\n]+>|(?:[^()\s]|\([^()\s]*\))+"
_SHOWN = re.compile(
    rf"""{_CODE}
    | !\[(?:[^\[\]]|\[[^\[\]]*\])*\]\(\s*(?P<image>{_ADDRESS})(?:\s+["'][^\n]*?["'])?\s*\)
    | ^[ ]*\[[^\]\n]+\]:[ ]*(?P<definition>{_ADDRESS})
    | <(?:img|audio|video|source)\b[^<>]*?\ssrc\s*=\s*(?P<tag>"[^"]*"|'[^']*'|[^\s<>]+)[^<>]*>""",
    re.S | re.M | re.I | re.X,
)


def _media_type(name: str) -> str | None:
    kind = "image/webp" if name.lower().endswith(".webp") else mimetypes.guess_type(name)[0]
    return kind if kind and kind.startswith(("image/", "audio/", "video/")) else None


def _attached(name: str, cell: dict[str, Any]) -> str:
    try:
        kind, content = next(iter(cell["attachments"][name].items()))
        text = "".join(content)
    except (LookupError, TypeError, AttributeError, StopIteration):
        raise ValueError("is not attached to this cell") from None
    if text.lstrip().startswith("<"):  # an SVG may be attached as it is
        text = base64.b64encode(text.encode()).decode()
    return f"data:{kind};base64,{''.join(text.split())}"


def _beside(name: str, folder: Path) -> str:
    if (kind := _media_type(name)) is None:
        raise ValueError("is not a picture, a sound or a video")
    try:
        if (folder / name).stat().st_size > _LARGEST_MB * 10**6:
            raise ValueError(f"is larger than {_LARGEST_MB} MB")
        return f"data:{kind};base64,{base64.b64encode((folder / name).read_bytes()).decode()}"
    except OSError:
        raise ValueError("was not found beside the notebook") from None


def with_media(cell: dict[str, Any], folder: Path) -> str:
    """The cell's Markdown, with each file in `folder` and each attachment as a data address, or else a note."""

    def embed(found: re.Match[str]) -> str:
        if (form := found.lastgroup) is None:
            return found[0]
        address = html.unescape(found[form].strip("<>\"'"))
        name = unquote(re.split("[?#]", address)[0])
        is_attached = address.startswith("attachment:")
        is_elsewhere = re.match(r"\w\w+:|//", address) and not is_attached
        if is_elsewhere or (form == "definition" and not _media_type(name)):
            return found[0]
        try:
            data = _attached(name.removeprefix("attachment:"), cell) if is_attached else _beside(name, folder)
        except ValueError as error:
            return found[0] if form == "definition" else f"(`{name.replace('`', '')}` {error})"
        before, after = found.string[found.start() : found.start(form)], found.string[found.end(form) : found.end()]
        return f'{before}"{data}"{after}' if form == "tag" else f"{before}{data}{after}"

    return _SHOWN.sub(embed, cell["source"])
