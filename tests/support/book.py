"""What is wrong with a page of the built book, as a browser shows it."""

from pathlib import Path
from urllib.parse import unquote, urlparse
from urllib.request import url2pathname

_LOOK = r"""async () => {
    await window.MathJax?.startup?.promise;
    document.querySelectorAll("article details").forEach(fold => (fold.open = true));
    const all = query => [...document.querySelectorAll(query)];
    const prose = document.querySelector("article").cloneNode(true);
    prose.querySelectorAll("pre, code, dl.py, mjx-container").forEach(each => each.remove());
    return [
        ...all("mjx-merror, mjx-mtext[style*=red]").map(each => `broken formula: ${each.outerHTML.slice(0, 120)}`),
        ...(prose.textContent.match(/.{0,30}(\$|\\\(|\\\[|\*\*).{0,30}/g) ?? []).map(text => `raw markup: ${text}`),
        ...all("article img").filter(img => !img.naturalWidth || /^$|\.png$/.test(img.alt)).map(img => img.outerHTML),
        ...(document.documentElement.scrollWidth > innerWidth + 1 ? ["the page is wider than the screen"] : []),
    ];
}"""


def faults(page, path):
    page.goto(path.as_uri())
    found = page.evaluate(_LOOK)
    for address in set(page.evaluate("[...document.querySelectorAll('article a, audio')].map(e => e.href || e.src)")):
        if (parts := urlparse(address)).scheme == "file":
            target = Path(url2pathname(parts.path))
            if not target.is_file() or (
                parts.fragment and f'id="{unquote(parts.fragment)}"' not in target.read_text("utf-8")
            ):
                found.append(f"dead link: {address}")
    return found
