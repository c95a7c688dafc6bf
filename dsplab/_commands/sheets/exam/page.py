"""A paper or a key as one HTML file, which needs no script and no network."""

import base64
from functools import cache
from pathlib import Path

from markupsafe import Markup

from dsplab._commands.sheets.exam.version import INSTRUCTIONS, Version, marks
from dsplab._core.html import render
from dsplab._core.markdown import to_page_html


@cache
def _font() -> str:
    """Many machines have no font with tall brackets and integrals, so one goes in the page."""
    return base64.b64encode(Path(__file__).with_name("math.woff").read_bytes()).decode()


def _body(version: Version, template: str) -> Markup:
    addresses = {name: figure.address for name, figure in version.pictures.items()}

    def block(markdown: str) -> Markup:
        html = str(to_page_html(markdown, addresses))
        for figure in version.pictures.values():
            source = f'src="{figure.address}"'
            html = html.replace(source, f'{source} style="width: {figure.width_cm}cm"')
        return Markup(html)

    def inline(markdown: str) -> Markup:
        return Markup(block(markdown).strip().removeprefix("<p>").removesuffix("</p>"))

    return render(template, version=version, instructions=INSTRUCTIONS, block=block, inline=inline, marks=marks)


def pages(version: Version) -> dict[str, str]:
    """The paper and the key, by their files' names."""
    bodies = {"": _body(version, "exam/paper.html"), "-key": _body(version, "exam/key.html")}
    font = _font()
    return {
        f"{version.letter}{suffix}.html": render("exam/page.html", version=version, is_key=suffix, body=body, font=font)
        for suffix, body in bodies.items()
    }
