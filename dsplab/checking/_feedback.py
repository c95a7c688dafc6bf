"""Verdicts, givens and progress as text and as HTML. Colors suit light and dark themes alike."""

import html
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from dsplab.checking._verdict import Status, Verdict

_LOOK = {
    Status.RIGHT: ("✓", "#009E73"),
    Status.PARTLY_RIGHT: ("◐", "#E69F00"),
    Status.WRONG: ("✗", "#D55E00"),
    Status.MALFORMED: ("?", "#CC79A7"),
    Status.NOT_ATTEMPTED: ("○", "#8C8C8C"),
    Status.UNCHECKED: ("•", "#0072B2"),
}
_LEFT = ' style="text-align:left"'


@dataclass(frozen=True, repr=False)
class Panel:
    """A piece of notebook output."""

    text: str
    html: str

    def __repr__(self) -> str:
        return self.text

    def _repr_html_(self) -> str:
        return self.html


def _markup(message: str) -> str:
    """Escaped, with backticks as code. MathJax leaves code alone, so a student's `$` stays a dollar."""
    return re.sub(r"`([^`]*)`", r"<code>\1</code>", html.escape(message))


def _box(color: str, content: str, name: str) -> str:
    style = f"border-left:4px solid {color};background:{color}1A;padding:6px 12px;margin:4px 0;max-width:776px"
    return f'<div class="dsplab-{name}" style="{style}">{content}</div>'


def _table(rows: Iterable[Iterable[str]]) -> str:
    cells = ("".join(f"<td{_LEFT}>{cell}</td>" for cell in row) for row in rows)
    return f'<table style="margin:4px 0;font-size:inherit">{"".join(f"<tr>{row}</tr>" for row in cells)}</table>'


def marks(earned: float, points: float) -> str:
    return f"{round(earned, 2):g} / {round(points, 2):g}"


def _label(status: Status) -> str:
    return f"{_LOOK[status][0]} {status}"


def explanation(verdict: Verdict) -> list[str]:
    """A line for the message, and one for each part."""
    lines = [verdict.message] if verdict.message else []
    for name, part in verdict.parts.items():
        lines.append(" ".join([f"`{name}`: {_label(part.status)}.", *explanation(part)]))
    return lines


def _masks(verdict: Verdict) -> str:
    if verdict.missed_mask is None:
        return "".join(map(_masks, verdict.parts.values()))
    from matplotlib.figure import Figure

    from dsplab import plot
    from dsplab.plot._page import Picture
    from dsplab.plot._style import house_style

    with house_style():
        figure = Figure(figsize=(7.5, 2.8))
        whole, detail = figure.subplots(1, 2, width_ratios=[3, 2])
        plot.mask(whole, *verdict.missed_mask).set_title("Your filter must stay out of the gray")
        plot.mask(detail, *verdict.missed_mask, passband=True).set_title("The passband, enlarged")
        return Picture(figure, "Your filter's gain on the mask, with the misses drawn thick")._repr_html_()


def verdict_panel(exercise: Mapping[str, Any], verdict: Verdict, *, marked: bool) -> Panel:
    heading = f"{exercise['title']}: {_label(verdict.status)}"
    if marked:
        heading += f" ({marks(verdict.credit * exercise['points'], exercise['points'])})"
    lines = explanation(verdict)
    body = "".join(f"<div>{_markup(line)}</div>" for line in lines) + _masks(verdict)
    content = f"<strong>{html.escape(heading)}</strong>{body}"
    return Panel("\n".join([heading, *lines]), _box(_LOOK[verdict.status][1], content, "verdict"))


def _expected(form: Mapping[str, Any]) -> str:
    kind = form["kind"]
    if kind == "parts":
        return "a dict with the keys" + "".join(
            f'\n`"{name}"`: {_expected(part)}' for name, part in form["parts"].items()
        )
    if kind == "choice":
        return "one of " + ", ".join(f'`"{option}"`' for option in form["options"])
    if kind == "expression":
        return f"an expression in `{', '.join(form['variables'])}`"
    if kind not in ("number", "array"):
        return {
            "function": "a function",
            "design": "second-order sections" if form.get("sections") else "a filter, in any of SciPy's forms",
            "assembly": "a program, as text",
        }[kind]
    limits = [f"{100 * form['rtol']:g}%"] * bool(form["rtol"])
    limits += [f"{form['atol']:g} {form['unit']}".strip()] * bool(form["atol"])
    noun = "a number" if kind == "number" else "a list of numbers" if form["ndim"] == 1 else "an array"
    words = [noun + f" in {form['unit']}" * bool(form["unit"]), "in any order" * form.get("any_order", False)]
    return ", ".join(filter(None, [*words, f"right to within {' plus '.join(limits)}" if limits else "exact"]))


def given_panel(exercise: Mapping[str, Any], values: Mapping[str, Any]) -> Panel:
    rows = [(f"`given.{name}`", f"{values[name]}", label) for name, label in exercise["given"].items()]
    wanted = f"Answer in `{exercise['variable']}`: {_expected(exercise['form'])}"
    text = "\n".join([*(f"{name} = {value}   {label}" for name, value, label in rows), wanted])
    table = _table([map(_markup, row) for row in rows]) if rows else ""
    return Panel(text, _box("#0072B2", table + _markup(wanted).replace("\n", "<br>&emsp;"), "given"))


def progress_panel(
    exercises: Mapping[str, Mapping[str, Any]], verdicts: Mapping[str, Verdict], student: str, *, marked: bool
) -> Panel:
    rows = []
    for id, exercise in exercises.items():
        verdict, points = verdicts[id], exercise["points"]
        rows.append((exercise["title"], _label(verdict.status), marks(verdict.credit * points, points) * marked))
    earned = sum(verdicts[id].credit * exercise["points"] for id, exercise in exercises.items())
    total = f"Total: {marks(earned, sum(exercise['points'] for exercise in exercises.values()))}"
    heading = total if marked else "Only the form of your answers is checked here"
    whose = f"student `{student}`" if student else "no student id"
    text = "\n".join([f"{heading} ({whose})", *("   ".join(row) for row in rows)])
    table = _table([map(html.escape, row) for row in rows])
    return Panel(text, _box("#0072B2", f"<strong>{heading}</strong> ({_markup(whose)}){table}", "progress"))
