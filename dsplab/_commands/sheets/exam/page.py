"""A paper or a key as one HTML file, which needs no script and no network."""

import base64
import html
import importlib.util
import io
import logging
import re
from functools import cache
from pathlib import Path

from markupsafe import Markup

from dsplab._commands.sheets.exam.version import INSTRUCTIONS, Version, marks
from dsplab._core.html import render
from dsplab._core.markdown import to_page_html

# A browser turns a variable's letter into one of these.
_ITALIC_LETTERS = "".join(map(chr, [0x210E, *range(0x1D434, 0x1D468), *range(0x1D6E2, 0x1D71C)]))
_ALWAYS = _ITALIC_LETTERS + "".join(map(chr, range(0x20, 0x7F))) + "√−×·±∓≈≠≤≥∞∑∏∫⌊⌋⌈⌉‖…"


@cache
def _font(characters: str) -> str:
    """Most machines have no font with tall brackets and integrals, so the part of one that is used goes in the page."""
    from fontTools import subset, ttLib

    package = importlib.util.find_spec("ziamath")
    assert package and package.origin
    logging.getLogger("fontTools").setLevel(logging.ERROR)
    font = ttLib.TTFont(Path(package.origin).with_name("fonts") / "STIXTwoMath-Regular.ttf", recalcTimestamp=False)
    cutter = subset.Subsetter(subset.Options(hinting=False, layout_features=["ssty", "kern"], name_IDs=["*"]))
    cutter.populate(text=characters)
    cutter.subset(font)
    file, font.flavor = io.BytesIO(), "woff"
    font.save(file)
    return base64.b64encode(file.getvalue()).decode()


def _body(version: Version, template: str) -> Markup:
    addresses = {name: figure.address for name, figure in version.pictures.items()}

    def block(markdown: str) -> Markup:
        return to_page_html(markdown, addresses)

    def inline(markdown: str) -> Markup:
        return Markup(block(markdown).strip().removeprefix("<p>").removesuffix("</p>"))

    return render(template, version=version, instructions=INSTRUCTIONS, block=block, inline=inline, marks=marks)


def pages(version: Version) -> dict[str, str]:
    """The paper and the key, by their files' names."""
    bodies = {"": _body(version, "exam/paper.html"), "-key": _body(version, "exam/key.html")}
    formulas = re.findall(r"(?s)<math.*?</math>", "".join(bodies.values()))
    font = _font("".join(sorted(set(_ALWAYS + html.unescape("".join(formulas))))))
    return {
        f"{version.letter}{suffix}.html": render("exam/page.html", version=version, is_key=suffix, body=body, font=font)
        for suffix, body in bodies.items()
    }
