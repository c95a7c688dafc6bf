"""The sanitizer of File ▸ Save and Export ▸ HTML. Unlike nbconvert's own, it keeps headings, pictures and sounds.

Nothing is copied through: each tag is written anew from a list of harmless ones, and all text is escaped. nbconvert's
sanitizer cannot be given another list, and comes from a different library in different versions.
"""

import re
from html import escape
from html.parser import HTMLParser

_WITHOUT_AN_END = {"br", "hr", "img"}
_BLOCKS = "blockquote dd details div dl dt figcaption figure h1 h2 h3 h4 h5 h6 li ol p pre summary ul"
_TABLES = "caption table tbody td tfoot th thead tr"
_INLINE = "a abbr audio b code del em i kbd mark s small span strong sub sup u"
_TAGS = {*_WITHOUT_AN_END, *_BLOCKS.split(), *_TABLES.split(), *_INLINE.split()}
_DROPPED_WITH_THEIR_TEXT = {"script", "style", "title"}
_ATTRIBUTES = {"alt", "aria-label", "class", "colspan", "controls", "id", "open", "rowspan", "start", "title", "width"}
_ADDRESSES = {
    "href": re.compile(r"https?://|mailto:|[^:]*$|#", re.I),
    # Only what is in the page or beside it, so that opening an export tells no other machine.
    "src": re.compile(r"data:(image/(png|jpeg|gif|webp)|audio/\w+);base64,|[\w.][^:]*$", re.I),
}


def _is_harmless(name: str, value: str) -> bool:
    return name in _ATTRIBUTES or (name in _ADDRESSES and _ADDRESSES[name].match(value) is not None)


class _Cleaner(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.parts: list[str] = []
        self.unclosed: list[str] = []
        self._dropping = ""

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if tag in _DROPPED_WITH_THEIR_TEXT:
            self._dropping = tag
        elif tag in _TAGS:
            kept = [f'{name}="{escape(value or "")}"' for name, value in attrs if _is_harmless(name, value or "")]
            self.parts.append(f"<{' '.join([tag, *kept])}>")
            if tag not in _WITHOUT_AN_END:
                self.unclosed.append(tag)

    def handle_endtag(self, tag: str) -> None:
        if tag == self._dropping:
            self._dropping = ""
        elif tag in self.unclosed:  # a stray one would close a part of the page around it
            while (innermost := self.unclosed.pop()) != tag:
                self.parts.append(f"</{innermost}>")
            self.parts.append(f"</{tag}>")

    def handle_data(self, data: str) -> None:
        if not self._dropping:
            self.parts.append(escape(data, quote=False))


def clean_html(element: str | bytes) -> str:
    cleaner = _Cleaner()
    cleaner.feed(element.decode() if isinstance(element, bytes) else str(element))
    cleaner.close()
    return "".join([*cleaner.parts, *(f"</{tag}>" for tag in reversed(cleaner.unclosed))])
