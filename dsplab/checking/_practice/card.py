"""The practice card: the statement, a form to answer in, and what comes back."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

import anywidget
import ipywidgets as widgets
import traitlets
from IPython.display import display

from dsplab._core.html import render
from dsplab._core.scripts import REVIVE, with_shared
from dsplab.checking import _feedback
from dsplab.checking._feedback import Panel
from dsplab.checking._form import Malformed
from dsplab.checking._practice.round import WHOLE
from dsplab.checking._verdict import Status

if TYPE_CHECKING:
    from dsplab.checking._practice.practice import Practice

_HERE = Path(__file__).parent
_NOT_RUN = f"For a practice card in Jupyter, {REVIVE}"
_WIDGET_VIEW = "application/vnd.jupyter.widget-view+json"  # ipywidgets 7 has no method that gives this output
_EXAMPLES = {
    "number": "a number, or a calculation such as 3π/4",
    "array": "values with commas between them",
    "n": "such as 2 (0.5)^n u[n] - delta[n-1]",
    "k": "such as 1/(1 - 0.5 e^(-j 2 pi k/8))",
    "t": "such as 3 e^(-2t) cos(4t) u(t)",
    "z": "such as z/(z - 0.5)",
    "s": "such as 3/(s^2 + 4)",
    "omega": "such as 1/(2 + jw), with w for ω",
}


class _Form(anywidget.AnyWidget):
    _esm = with_shared(_HERE / "card.js")
    _css = with_shared(_HERE / "card.css")

    problem = traitlets.Dict().tag(sync=True)
    # ipywidgets 7 calls on MathJax 2, which JupyterLab 4 does not have.
    must_typeset = traitlets.Bool(widgets.__version__.startswith("7.")).tag(sync=True)


def _panel_widget() -> widgets.HTMLMath:
    """Only a widget of ipywidgets' own can ask the page to typeset."""
    return widgets.HTMLMath().add_class("jp-RenderedHTMLCommon").add_class("dsplab-card-words")


class Card:
    def __init__(self, practice: "Practice") -> None:
        self._practice, self._turn = practice, 0
        self._spoken = ""  # the latest verdict as plain text, for a screen reader
        self._form = _Form()
        self._statement, self._reading, self._verdict, self._hints, self._solution = (_panel_widget() for _ in range(5))
        self._verdict.add_class("dsplab-card-verdict")
        children = [self._statement, self._form, self._reading, self._verdict, self._hints, self._solution]
        self.widget = widgets.VBox(children).add_class("dsplab-card")
        self._form.on_msg(self._on_message)
        practice._listeners.append(self._show_problem)
        self._show_problem()

    def show(self) -> None:
        view = {"version_major": 2, "version_minor": 0, "model_id": self.widget.model_id}
        display({_WIDGET_VIEW: view, "text/plain": repr(self._practice)}, raw=True)
        display(Panel(_NOT_RUN, render("checking/card_still.html", notice=_NOT_RUN)))

    def _fields(self) -> list[dict[str, Any]]:
        if self._practice._round.problem.is_written:
            return [{"name": WHOLE, "label": "Answer", "items": len(self._practice._round.problem.rubric)}]
        fields = []
        for name, form in self._practice._round.forms.items():
            example = _EXAMPLES.get(form.get("variables", [form["kind"]])[0], "")
            note = "" if form["kind"] == "choice" else _feedback.expected(form).replace("`", "")
            label = name.replace("_", " ") or "Answer"
            fields.append(
                {"name": name, "label": label, "note": note, "example": example, "options": form.get("options")}
            )
        return fields

    def _show_problem(self) -> None:
        practice = self._practice
        self._turn += 1
        self._statement.value = practice._statement_panel().html
        for panel in (self._reading, self._verdict, self._hints, self._solution):
            panel.value = ""
        is_one_of_many = practice._names is None or len(practice._names) > 1
        self._form.problem = {
            "turn": self._turn,
            "fields": self._fields() if practice._round.is_for_paper else [],
            "canRepeat": is_one_of_many and bool(practice._round.numbers),
        }
        if not practice._round.is_for_paper:
            self._reading.value = _feedback.words_panel(self._from_a_cell(), "reading").html

    def _from_a_cell(self) -> str:
        from IPython.core.getipython import get_ipython

        variables = getattr(get_ipython(), "user_ns", {})
        name = next((key for key, value in variables.items() if value is self._practice and key[0] != "_"), "")
        wanted = _feedback.expected(self._practice._round.problem.form).replace("\n", "; ")
        numbers = f" Its numbers are in `{name or 'drill'}.given`." if self._practice._round.numbers else ""
        if name:
            return f"Answer this one from a cell, with `{name}.check(answer)`. It takes {wanted}.{numbers}"
        start = f'drill = Practice("{self._practice.name}")'
        return f"Answer this one from a cell: run `{start}`, and then `drill.check(answer)`. It takes {wanted}."

    def _on_message(self, _widget: Any, message: dict[str, Any], _buffers: Any) -> None:
        try:
            if message.get("turn") == self._turn:  # or it was meant for a problem that has gone
                self._act(message["action"], message)
        except Exception as error:  # an exception here would show nowhere
            self._verdict.value = _feedback.notice_panel(f"That failed: {error}", Status.MALFORMED).html
        finally:
            self._form.send({"done": message.get("action"), "said": self._spoken})

    def _act(self, action: str, message: dict[str, Any]) -> None:
        practice, self._spoken = self._practice, ""
        if action == "compare":
            self._compare(message["answers"][WHOLE])
        elif action == "mark":
            panel = practice._verdict_panel(practice._judge(message["items"]))
            self._verdict.value, self._spoken = panel.html, panel.text
        elif action == "read":
            self._read(message["answers"])
            self._verdict.value = ""  # it was about another answer
        elif action == "check":
            self._read(message["answers"])
            judged = practice._judge(message["answers"].get(WHOLE, message["answers"]))
            judged.readings = {}
            panel = practice._verdict_panel(judged)
            self._verdict.value, self._spoken = panel.html, panel.text
        elif action == "working":
            panel = practice._working_panel(message["working"])
            self._verdict.value, self._spoken = panel.html, panel.text
        elif action == "hint":
            self._hints.value = practice._hint_panel().html
        elif action == "solution":
            self._solution.value = practice._solution_panel().html
        else:
            practice.next(same=action == "same")

    def _compare(self, own: str) -> None:
        """A written answer, typeset, over the model and the rubric."""
        dealt = self._practice._round
        words = _feedback.model_and_rubric(dealt.problem.model_answer(dealt.numbers), dealt.problem.rubric)
        panels = [_feedback.words_panel(f"**Yours.** {own}", "reading")] if own.strip() else []
        panel = _feedback.joined(*panels, _feedback.words_panel(words, "solution"))
        self._reading.value, self._spoken = panel.html, panel.text

    def _read(self, answers: dict[str, str]) -> None:
        readings, problems = {}, {}
        for name, text in answers.items():
            try:
                if text.strip():
                    readings[name] = self._practice._round.read(name, text).latex
            except Malformed as problem:
                problems[name] = str(problem)
        self._reading.value = _feedback.readings_panel(readings, problems).html
