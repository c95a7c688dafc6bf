"""Verdicts, givens, solutions and progress, each as text and as HTML."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from markupsafe import Markup

from dsplab._core.html import render
from dsplab._core.markdown import to_html
from dsplab.checking._form import is_written
from dsplab.checking._verdict import Status, Verdict

_LOOK = {
    Status.RIGHT: ("✓", "#009E73"),
    Status.PARTLY_RIGHT: ("◐", "#E69F00"),
    Status.WRONG: ("✗", "#D55E00"),
    Status.MALFORMED: ("?", "#CC79A7"),
    Status.NOT_ATTEMPTED: ("○", "#8C8C8C"),
    Status.UNCHECKED: ("•", "#0072B2"),
    Status.TO_BE_MARKED: ("✎", "#0072B2"),
    Status.LOST: ("!", "#CC79A7"),
}
_COLOR_OF_WORDS = {"problem": "#0072B2", "hint": "#E69F00", "solution": "#56B4E9", "reading": "#8C8C8C"}


@dataclass(frozen=True, repr=False)
class Panel:
    """A piece of notebook output."""

    text: str
    html: str

    def __repr__(self) -> str:
        return self.text

    def _repr_html_(self) -> str:
        return str(self.html)


def joined(*panels: Panel) -> Panel:
    return Panel("\n".join(panel.text for panel in panels if panel.text), Markup().join(panel.html for panel in panels))


def marks(earned: float, points: float) -> str:
    return f"{round(earned, 2):g} / {round(points, 2):g}"


def _label(status: Status) -> str:
    return f"{_LOOK[status][0]} {status}"


def explanation(verdict: Verdict) -> list[str]:
    """The lines of the message, and one for each part."""
    lines = verdict.message.splitlines()
    for name, part in verdict.parts.items():
        lines.append(" ".join([f"`{name}`: {_label(part.status)}.", *explanation(part)]))
    return lines


def _masks(verdict: Verdict) -> Iterator[Markup]:
    for part in verdict.parts.values():
        yield from _masks(part)
    if verdict.missed_mask is None:
        return
    from matplotlib.figure import Figure

    from dsplab import plot
    from dsplab.plot._mask import enlarge_miss, missed_bands
    from dsplab.plot._page import Picture
    from dsplab.plot._style import house_style

    with house_style():
        figure = Figure(figsize=(7.5, 2.8))
        figure.set_layout_engine("none")  # an engine would draw it twice
        margins = {"left": 0.09, "right": 0.97, "bottom": 0.18, "top": 0.89, "wspace": 0.3}
        bands = missed_bands(*verdict.missed_mask)
        widths = [3, 2, 2] if len(bands) == 2 else [3, 2]
        whole, *details = figure.subplots(1, len(widths), width_ratios=widths, gridspec_kw=margins)
        plot.mask(whole, *verdict.missed_mask).set_title("Your filter must stay out of the gray")
        for detail, band in zip(details, bands, strict=False):
            enlarge_miss(detail, *verdict.missed_mask, band).set(title=f"The {band}'s miss", ylabel="")
        if not bands:
            plot.mask(details[0], *verdict.missed_mask, passband=True).set_title("The passband, enlarged")
        picture = Picture(figure, "Your filter's gain on the mask, with the misses drawn thick")
    yield Markup(picture._repr_html_())


def verdict_panel(exercise: Mapping[str, Any], verdict: Verdict, *, marked: bool) -> Panel:
    heading = f"{exercise['title']}: {_label(verdict.status)}"
    if marked and verdict.status is not Status.TO_BE_MARKED:
        heading += f" ({marks(verdict.credit * exercise['points'], exercise['points'])})"
    lines, color = explanation(verdict), _LOOK[verdict.status][1]
    html = render("checking/verdict.html", heading=heading, lines=lines, color=color, pictures=list(_masks(verdict)))
    return Panel("\n".join([heading, *lines]), html)


def notice_panel(message: str, look: Status) -> Panel:
    return Panel(
        message, render("checking/verdict.html", heading="", lines=[message], color=_LOOK[look][1], pictures=[])
    )


def words_panel(markdown: str, name: str, pictures: Iterable[Any] = ()) -> Panel:
    """`name` is "problem", "hint", "solution" or "reading"."""
    images = [Markup(picture._repr_html_()) for picture in pictures]
    html = render(
        "checking/words.html", name=name, color=_COLOR_OF_WORDS[name], words=to_html(markdown), pictures=images
    )
    return Panel(markdown, html)


def model_and_rubric(model: str, rubric: Mapping[str, float]) -> str:
    """Markdown."""
    items = [
        f"{number}. {text} ({worth:g} {'point' if worth == 1 else 'points'})"
        for number, (text, worth) in enumerate(rubric.items(), start=1)
    ]
    return "\n".join([f"**A model answer.** {model}", "", "**Rubric.**", "", *items])


def self_marking_panel(model: str, rubric: Mapping[str, float], call: str, *, is_open: bool) -> Panel:
    """`call` is the code that takes a student's own marks, as far as the list of items."""
    summary = "Write your own answer first. Then open this, and mark it yourself."
    example = list(range(1, min(len(rubric), 2) + 1))
    how = f"Which items does your answer have? List them, as in `{call}{example})`, or give `[]` for none."
    words = f"{model_and_rubric(model, rubric)}\n\n{how}"
    heading = "Mark your answer yourself." if is_open else summary
    html = render("checking/self_marking.html", summary=heading, words=to_html(words), is_open=is_open)
    return Panel(f"{heading}\n\n{words}", html)


def readings_panel(readings: Mapping[str, str], problems: Mapping[str, str] | None = None) -> Panel:
    """How each part's text was read, or why it could not be."""
    readings = {name: latex for name, latex in readings.items() if latex}
    if not readings and not problems:
        return Panel("", "")
    lines = [f"`{name}` is read as ${latex}$" if name else f"Read as ${latex}$" for name, latex in readings.items()]
    return Panel("\n".join(lines), render("checking/readings.html", readings=readings, problems=problems or {}))


def hints_text(hints: Sequence[str], taken: int) -> str:
    shown = [f"**Hint {number} of {len(hints)}.** {hint}" for number, hint in enumerate(hints[:taken], start=1)]
    return "\n\n".join(shown) or "This exercise has no hints."


def expected(form: Mapping[str, Any]) -> str:
    """What kind of answer is wanted, with a line for each part."""
    match form["kind"]:
        case "parts":
            parts = (f'`"{name}"`: {expected(part)}' for name, part in form["parts"].items())
            return "\n".join(["a dict with the keys", *parts])
        case "choice":
            return "one of " + ", ".join(f'`"{option}"`' for option in form["options"])
        case "expression":
            return f"an expression in `{', '.join(form['variables'])}`"
        case "function":
            return "a function"
        case "design":
            return "second-order sections" if form.get("sections") else "a filter, in any of SciPy's forms"
        case "assembly":
            return "a program, as text"
        case "written":
            return "a few sentences, with formulas, pictures or a plot if they help"
    noun = "a number" if form["kind"] == "number" else "a list of numbers" if form["ndim"] == 1 else "an array"
    words = [f"{noun} in {form['unit']}" if form["unit"] else noun]
    if form.get("any_order"):
        words.append("in any order")
    limits = []
    if form["rtol"]:
        limits.append(f"{100 * form['rtol']:g}%")
    if form["atol"]:
        limits.append(f"{form['atol']:g} {form['unit']}".strip())
    return ", ".join([*words, f"right to within {' plus '.join(limits)}" if limits else "exact"])


def given_panel(exercise: Mapping[str, Any], values: Mapping[str, Any], statement: str = "") -> Panel:
    rows = [(f"`given.{name}`", f"{values[name]}", label) for name, label in exercise["given"].items()]
    wanted = f"Answer in `{exercise['variable']}`: {expected(exercise['form'])}"
    if is_written(exercise["form"]):
        wanted = f"Answer in the Markdown cell: {expected(exercise['form'])}"
    table = [f"{name} = {value}   {label}" for name, value, label in rows]
    html = render(
        "checking/given.html", statement=statement and to_html(statement), rows=rows, wanted=wanted.splitlines()
    )
    return Panel("\n".join([statement, *table, wanted]).lstrip("\n"), html)


def progress_panel(
    exercises: Mapping[str, Mapping[str, Any]], verdicts: Mapping[str, Verdict], student: str, *, marked: bool
) -> Panel:
    rows = []
    for id, exercise in exercises.items():
        verdict, points = verdicts[id], exercise["points"]
        rows.append(
            (exercise["title"], _label(verdict.status), marks(verdict.credit * points, points) if marked else "")
        )
    earned = sum(verdicts[id].credit * exercise["points"] for id, exercise in exercises.items())
    total = f"Total: {marks(earned, sum(exercise['points'] for exercise in exercises.values()))}"
    heading = total if marked else "Only the form of your answers is checked here"
    whose = f"student `{student}`" if student else "no student id"
    text = "\n".join([f"{heading} ({whose})", *("   ".join(row) for row in rows)])
    return Panel(text, render("checking/progress.html", heading=heading, whose=whose, rows=rows))
