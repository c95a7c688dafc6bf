"""What a browser gets: the gallery, or one lesson's deck."""

import os
import re
from pathlib import Path
from typing import Any
from urllib.parse import parse_qs

import anywidget
import ipywidgets as widgets
import traitlets
from IPython.display import HTML, display

from dsplab._commands.demo.gallery import entry, gallery, notebooks
from dsplab._commands.demo.lesson import Lesson
from dsplab._core.html import render

_HERE = Path(__file__).parent
_FEW_CONTROLS = 3  # these leave room to put each label above its control, and to widen the picture
_LINK_WITHIN_THE_COURSE = re.compile(r"(?<![!\w\]])\[([^\]]+)\]\((?!\w+:)(?:#|[^()\s]+\.[a-z]+)[^()\s]*\)")


def _prose(markdown: str, role: str) -> widgets.Output:
    """Less its fold-out, and its links, which lead nowhere from here."""
    markdown = re.sub(r"<summary>.*?</summary>|</?details>", "", markdown, flags=re.S)
    markdown = _LINK_WITHIN_THE_COURSE.sub(r"\1", markdown)
    output = {"output_type": "display_data", "data": {"text/markdown": markdown}, "metadata": {}}
    return widgets.Output(outputs=(output,)).add_class(role)


class _Bar(anywidget.AnyWidget):
    """The kernel's end of `deck.js`: the title, the buttons and the keys."""

    _esm = (_HERE / "deck.js").read_text(encoding="utf-8")

    lesson = traitlets.Unicode().tag(sync=True)
    titles = traitlets.List(traitlets.Unicode()).tag(sync=True)
    tagged_to_hold = traitlets.List(traitlets.Bool()).tag(sync=True)
    wanted = traitlets.Int(-1).tag(sync=True)
    shown = traitlets.Int(-1).tag(sync=True)


class _Deck:
    def __init__(self, lesson: Lesson, title: str) -> None:
        self._lesson = lesson
        self._slides: dict[int, widgets.Widget] = {}
        self._bar = _Bar(
            lesson=title,
            titles=[slide.title for slide in lesson.slides],
            tagged_to_hold=[slide.is_held for slide in lesson.slides],
        )
        self._bar.observe(self._show, "wanted")
        self._bar.on_msg(self._on_message)
        self._place = widgets.Box().add_class("dsplab-place")
        self.view = widgets.VBox([self._bar, self._place]).add_class("dsplab-deck")

    def _slide(self, number: int) -> widgets.Widget:
        if number not in self._slides:
            cells, explorer = self._lesson.slides[number], self._lesson.explorer(number)
            if isinstance(explorer, str):
                controls, results = [], [widgets.HTML(str(render("demo/failure.html", sentence=explorer)))]
            else:
                results = [part for part in (explorer._picture, explorer._live.panel) if part is not None]
                controls = [part for part in explorer._view.children if part not in results]
            question, answer = self._lesson.text(cells.prediction), self._lesson.text(cells.explanation)
            words = widgets.VBox([_prose(question, "dsplab-question"), _prose(answer, "dsplab-answer")])
            side = [words.add_class("dsplab-words"), widgets.VBox(controls).add_class("dsplab-explorer")]
            halves = [widgets.Box(results).add_class("dsplab-screen"), widgets.VBox(side).add_class("dsplab-side")]
            self._slides[number] = widgets.HBox(halves).add_class("dsplab-slide").add_class(f"dsplab-slide-{number}")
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
    named = Path(first) if first else None
    paths, query = notebooks(named), parse_qs(os.environ.get("QUERY_STRING", ""))
    wanted = paths.get(query["lesson"][0]) if "lesson" in query else named
    chosen = next((entry(name, path) for name, path in paths.items() if path == wanted), None)
    style = HTML(str(render("demo/style.html")))
    if chosen and chosen.lesson and chosen.lesson.slides:
        display(style, _Deck(chosen.lesson, chosen.title).view)
    else:
        display(style, widgets.HTML(gallery(paths)))  # a plain output would open each link in a new tab
