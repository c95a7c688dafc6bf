"""What a browser gets: the gallery, or one lesson's deck."""

import os
import re
from html import escape
from pathlib import Path
from typing import Any
from urllib.parse import parse_qs

import anywidget
import ipywidgets as widgets
import traitlets
from IPython.display import HTML, display

from dsplab._commands.demo.lesson import Lesson
from dsplab._core.course import lessons

_HERE = Path(__file__).parent
_FEW_CONTROLS = 3  # these leave room to put each label above its control, and to widen the picture


def _gallery(paths: dict[str, Path]) -> str:
    cards = []
    for name, path in paths.items():
        lesson, link = Lesson(path), f"?lesson={name}"
        items = "".join(
            f'<li><a href="{link}#{k}">{escape(slide.title)}</a></li>' for k, slide in enumerate(lesson.slides, 1)
        )
        if items:
            cards.append(f'<section><h2><a href="{link}">{escape(lesson.title)}</a></h2><ol>{items}</ol></section>')
    return f'<div class="dsplab-gallery"><h1>The explorers</h1><div>{"".join(cards)}</div></div>'


def _prose(markdown: str, role: str) -> widgets.Output:
    """Less its fold-out, and its links, which lead nowhere from here."""
    markdown = re.sub(r"<summary>.*?</summary>|</?details>", "", markdown, flags=re.S)
    markdown = re.sub(r"\[([^\]]+)\]\([^()\s]+\.(?:ipynb|md|asm)[^()\s]*\)", r"\1", markdown)
    output = {"output_type": "display_data", "data": {"text/markdown": markdown}, "metadata": {}}
    return widgets.Output(outputs=(output,)).add_class(role)


class _Bar(anywidget.AnyWidget):
    """The kernel's end of `deck.js`: the title, the buttons and the keys."""

    _esm = (_HERE / "deck.js").read_text(encoding="utf-8")

    lesson = traitlets.Unicode().tag(sync=True)
    titles = traitlets.List(traitlets.Unicode()).tag(sync=True)
    wanted = traitlets.Int(-1).tag(sync=True)
    shown = traitlets.Int(-1).tag(sync=True)


class _Deck:
    def __init__(self, lesson: Lesson) -> None:
        self._lesson = lesson
        self._slides: dict[int, widgets.Widget] = {}
        self._bar = _Bar(lesson=lesson.title, titles=[slide.title for slide in lesson.slides])
        self._bar.observe(self._show, "wanted")
        self._bar.on_msg(self._on_message)
        self._place = widgets.Box().add_class("dsplab-place")
        self.view = widgets.VBox([self._bar, self._place]).add_class("dsplab-deck")

    def _slide(self, number: int) -> widgets.Widget:
        if number not in self._slides:
            cells, explorer = self._lesson.slides[number], self._lesson.explorer(number)
            *controls, picture = (
                [widgets.HTML(escape(explorer))] if isinstance(explorer, str) else explorer._view.children
            )
            words = widgets.VBox(
                [_prose(cells.prediction, "dsplab-question"), _prose(cells.explanation, "dsplab-answer")]
            )
            side = [words.add_class("dsplab-words"), widgets.VBox(controls).add_class("dsplab-explorer")]
            halves = [widgets.Box([picture]).add_class("dsplab-screen"), widgets.VBox(side).add_class("dsplab-side")]
            self._slides[number] = widgets.HBox(halves).add_class("dsplab-slide")
            if len(controls) <= _FEW_CONTROLS and controls and not explorer._points:
                self._slides[number].add_class("dsplab-roomy")
        return self._slides[number]

    def _show(self, _: Any) -> None:
        self._place.children = [self._slide(self._bar.wanted)]
        self._bar.shown = self._bar.wanted

    def _on_message(self, _: Any, message: dict[str, Any], __: Any) -> None:
        if message["type"] == "prepare":  # while the class reads the question
            self._slide(min(self._bar.shown + 1, len(self._lesson.slides) - 1))
        elif not isinstance(explorer := self._lesson.explorer(self._bar.shown), str):
            explorer.reset()


def page(first: str) -> None:
    """`first` is the path of the notebook that the command named, or "". The address can choose among the course's."""
    paths, query = lessons(), parse_qs(os.environ.get("QUERY_STRING", ""))
    if first and Path(first) not in paths.values():
        paths = {"yours": Path(first), **paths}
    chosen = paths.get(query["lesson"][0]) if "lesson" in query else first and Path(first)
    style = f"<style>{(_HERE / 'deck.css').read_text(encoding='utf-8')}</style>"
    if chosen and (lesson := Lesson(chosen)).slides:
        display(HTML(style), _Deck(lesson).view)
    else:
        display(HTML(style), widgets.HTML(_gallery(paths)))  # a plain output would open each link in a new tab
