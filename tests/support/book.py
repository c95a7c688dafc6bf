"""What is wrong with a page of the built book, as a browser shows it."""

from pathlib import Path
from urllib.parse import unquote, urlparse
from urllib.request import url2pathname

_LOOK = r"""async () => {
    await window.MathJax?.startup?.promise;
    const all = query => [...document.querySelectorAll(query)];
    const prose = document.querySelector("article").cloneNode(true);
    prose.querySelectorAll("pre, code, dl.py, mjx-container").forEach(each => each.remove());
    return [
        ...all("mjx-merror, mjx-mtext[style*=red]").map(each => `broken formula: ${each.outerHTML.slice(0, 120)}`),
        ...(prose.textContent.match(/.{0,30}(\$|\\\(|\\\[|\*\*).{0,30}/g) ?? []).map(text => `raw markup: ${text}`),
        ...all("article img").filter(img => !img.naturalWidth || /^$|\.png$/.test(img.alt)).map(img => img.outerHTML),
    ];
}"""
_WIDTHS = (390, 1280)  # a phone and a laptop
_FOLD = "open => document.querySelectorAll('article details').forEach(fold => (fold.open = open))"


def faults(page, path):
    """Leaves the page in the browser, with its fold-outs closed."""
    page.goto(path.as_uri())
    assert page.locator("article details[open]").count() == 0
    page.evaluate(_FOLD, True)
    found = page.evaluate(_LOOK)
    for width in _WIDTHS:
        page.set_viewport_size({"width": width, "height": 800})
        if page.evaluate("document.documentElement.scrollWidth > innerWidth + 1"):
            found.append(f"the page is wider than a screen of {width} pixels")
    page.evaluate(_FOLD, False)
    for address in set(page.evaluate("[...document.querySelectorAll('article a, audio')].map(e => e.href || e.src)")):
        if (parts := urlparse(address)).scheme == "file":
            target = Path(url2pathname(parts.path))
            if not target.is_file() or (
                parts.fragment and f'id="{unquote(parts.fragment)}"' not in target.read_text("utf-8")
            ):
                found.append(f"dead link: {address}")
    return found
