"""The pictures of a paper: those that a problem's cells draw, and those in its Markdown."""

import base64
import hashlib
import io
import re
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from PIL import Image, ImageOps

from dsplab._commands.sheets.on_paper import DRAWS
from dsplab._core.authors_markdown import PICTURE, from_notebook, picture_name
from dsplab._core.errors import InputError
from dsplab.checking._problems import running
from dsplab.checking._problems.problem import Problem

_SHOW_THE_REST = """
from matplotlib import pyplot as _pyplot
from dsplab.plot import show as _show
for _number in _pyplot.get_fignums():
    _show(_pyplot.figure(_number), "The figure for this question")
"""
_WIDTH = re.compile(r"""\bwidth\s*[=:]\s*["']?\s*(\d+)(%?)""")
_PIXELS_A_CM, _WIDEST_CM, _TALLEST_CM = 48, 16, 11


@dataclass(frozen=True)
class Figure:
    png: bytes
    alt: str
    width_cm: float

    @property
    def file(self) -> str:
        return f"figures/{hashlib.sha256(self.png).hexdigest()[:12]}.png"

    @property
    def address(self) -> str:
        return f"data:image/png;base64,{base64.b64encode(self.png).decode()}"


def _width_cm(pixels: int) -> float:
    return min(_WIDEST_CM, round(pixels / _PIXELS_A_CM, 1))


def _printed_width_cm(image: Image.Image, tag: str) -> float:
    """As wide as its <img> tag asks, if the page has room."""
    width = _width_cm(image.width)
    if asked := _WIDTH.search(tag):
        width = _WIDEST_CM * min(int(asked[1]), 100) / 100 if asked[2] else _width_cm(int(asked[1]))
    return round(min(width, _TALLEST_CM * image.width / image.height), 1)


def figures_of(problem: Problem, numbers: Mapping[str, Any]) -> list[Figure]:
    """What a student would see drawn before answering."""
    before_answer = re.split(r"(?im)^.*(?:SOLUTION|\.check\()", "\n".join(problem.section.answer_code))[0]
    sources = [*problem.section.preparation, *([before_answer] if DRAWS.search(before_answer) else [])]
    if not any(map(DRAWS.search, sources)):
        return []
    sheet, setup = running.StandIn(problem.exercise.id, numbers), problem._setup
    try:
        pictures = running.run([*sources, _SHOW_THE_REST], setup.names, sheet, setup.folder).pictures
    except Exception as error:
        raise InputError(f"the figure of {problem.name} cannot be drawn: {type(error).__name__}: {error}") from error
    bundles = [picture._repr_png_() for picture in pictures]
    return [Figure(base64.b64decode(png), about["alt"], _width_cm(about["width"])) for png, about in bundles]


class Album:
    """Pictures in Markdown, which are pasted into a notebook or lie beside it."""

    def __init__(self) -> None:
        self.figures: dict[str, Figure] = {}

    def gather(self, markdown: str, pasted: Mapping[str, str], folder: Path) -> str:
        """The text as plain Markdown, with each picture's address changed to its key in `figures`."""

        def gathered(found: re.Match[str]) -> str:
            name = picture_name(found)
            address = pasted.get(name, name)
            try:
                is_inline = address.startswith("data:")
                content = base64.b64decode(address.partition(",")[2]) if is_inline else (folder / name).read_bytes()
                image = ImageOps.exif_transpose(Image.open(io.BytesIO(content)))  # a phone's photo may lie on its side
                png = io.BytesIO()
                image.convert("RGBA").save(png, "PNG")
            except (OSError, ValueError):
                raise InputError(
                    f"the picture {name[:80]} cannot be printed. Paste in a PNG or JPEG, or put one in {folder}"
                ) from None
            figure = Figure(png.getvalue(), found[1] or "", _printed_width_cm(image, found[0]))
            self.figures[figure.file] = figure
            return f"![]({figure.file})"

        return PICTURE.sub(gathered, from_notebook(markdown))
