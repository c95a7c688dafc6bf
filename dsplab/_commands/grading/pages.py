"""The gradebook, the feedback pages and the summary. Whatever a student or a file's name supplied stays text."""

import csv
import io
from collections import Counter
from dataclasses import dataclass, field
from html import escape
from urllib.parse import quote

from dsplab._commands.grading.job import Result
from dsplab.checking._definition import Definition
from dsplab.checking._feedback import _markup, marks

_COMMONEST = 15
_STYLE = """
body {font: 16px/1.45 system-ui, sans-serif; max-width: 800px; margin: 2em auto; padding: 0 1em}
body {color: #222; background: #fff; overflow-wrap: break-word}
table {border-collapse: collapse; width: 100%}
th, td {padding: 4px 8px; text-align: left; border-bottom: 1px solid #ddd}
td {vertical-align: top} .number {text-align: right; white-space: nowrap} .scroll {overflow-x: auto}
.bar {display: inline-block; height: .7em; background: #0072b2; margin-right: .4em}
.alert {border-left: 4px solid #d55e00; background: #d55e001a; padding: 6px 12px} small {color: #555}
code {background: #0001; padding: 0 3px} h2 {margin-top: 1.6em} a {color: #005a8c}
"""


@dataclass
class Entry:
    """One student's row. Its result has no panels, which stay on disk."""

    name: str
    page: str
    result: Result
    notes: list[str] = field(default_factory=list)

    @property
    def total(self) -> float:
        return sum(self.result["marks"].values())


def possible(sheet: Definition) -> float:
    return sum(exercise["points"] for exercise in sheet.exercises.values())


def _as_text(cell: str) -> str:
    """A spreadsheet would run a cell that begins like a formula."""
    return f"'{cell}" if cell.lstrip()[:1] in tuple("=+-@") or cell[:1] in ("\t", "\r") else cell


def gradebook(sheet: Definition, entries: list[Entry]) -> bytes:
    """A notebook that could not be run has blanks, not zeros."""
    text = io.StringIO(newline="")
    writer = csv.writer(text)
    writer.writerow(["student", "status", "total", "max", *sheet.exercises])
    for entry in entries:
        earned = [entry.total, *map(entry.result["marks"].get, sheet.exercises)]
        total, *each = [f"{round(value or 0, 2):g}" if entry.result["marks"] else "" for value in earned]
        status = "needs review" if entry.result["review"] else "graded"
        writer.writerow([_as_text(entry.name), status, total, f"{possible(sheet):g}", *each])
    content = text.getvalue()
    return content.encode("ascii" if content.isascii() else "utf-8-sig", "replace")  # the mark is for Excel


def _page(title: str, *body: str) -> bytes:
    head = (
        '<!doctype html><html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width">'
        '<meta http-equiv="Content-Security-Policy" '
        "content=\"default-src 'none'; img-src data:; style-src 'unsafe-inline'\">"
    )
    page = f"{head}<title>{escape(title)}</title><style>{_STYLE}</style><h1>{escape(title)}</h1>\n" + "\n".join(body)
    return page.encode("utf-8", "replace")


def _list(heading: str, items: list[str]) -> str:
    return f"<h2>{heading}</h2><ul>{''.join(f'<li>{item}</li>' for item in items)}</ul>" if items else ""


def _table(heading: str, head: list[str], rows: list[list[str]], numbers: range) -> str:
    def line(tag: str, cells: list[str]) -> str:
        classes = [' class="number"' * (k in numbers) for k in range(len(cells))]
        return (
            "<tr>" + "".join(f"<{tag}{own}>{cell}</{tag}>" for own, cell in zip(classes, cells, strict=True)) + "</tr>"
        )

    table = line("th", head) + "".join(line("td", row) for row in rows)
    return f'<h2>{heading}</h2><div class="scroll"><table>{table}</table></div>' if rows else ""


def feedback(sheet: Definition, name: str, file: str, result: Result) -> bytes:
    typed = f"the student id <code>{escape(result['typed'])}</code>" if result["typed"] else "no student id"
    total = f"<p><strong>Total: {marks(sum(result['marks'].values()), possible(sheet))}</strong><br>"
    return _page(
        f"{sheet.name}: {name}",
        f'<p class="alert">Your instructor needs to look at this. {escape(result["review"])}</p>'
        * bool(result["review"]),
        f"{total}<small>From {escape(file)}, on the numbers for {typed}.</small></p>" * bool(result["marks"]),
        *(html for _, html in result["panels"].values()),
        _list("While it ran", [escape(problem) for problem in result["problems"]]),
    )


def _link(entry: Entry) -> str:
    return f'<a href="feedback/{quote(entry.page)}">{escape(entry.name)}</a>'


def summary(sheet: Definition, entries: list[Entry], remarks: list[str]) -> bytes:
    marked = [entry for entry in entries if entry.result["marks"]]
    titles = {id: escape(exercise["title"]) for id, exercise in sheet.exercises.items()}
    by_exercise = []
    for id, exercise in sheet.exercises.items() if marked else ():
        mean = sum(entry.result["marks"][id] for entry in marked) / len(marked)
        counts = Counter(entry.result["statuses"][id] for entry in marked)
        counts["wrong"] += counts["malformed"]
        bar = f'<span class="bar" style="width:{round(80 * mean / exercise["points"])}px"></span>'
        tallies = [str(counts[status]) for status in ("right", "partly right", "wrong", "not attempted")]
        by_exercise.append([titles[id], bar + marks(mean, exercise["points"]), *tallies])
    mistakes = Counter(
        (id, text)
        for entry in marked
        for id, texts in entry.result["diagnoses"].items()
        for text in dict.fromkeys(texts)
    )
    commonest = [[str(count), titles[id], _markup(text)] for (id, text), count in mistakes.most_common(_COMMONEST)]
    totals = sorted(entry.total for entry in marked)
    overview = f"{len(entries)} students, of whom {len(marked)} have marks."
    if totals:
        median = (totals[len(totals) // 2] + totals[(len(totals) - 1) // 2]) / 2
        overview += (
            f" The mean is {marks(sum(totals) / len(totals), possible(sheet))}, and the median {round(median, 2):g}."
        )
    students = [
        [_link(e), escape(e.result["typed"] or ""), f"{round(e.total, 2):g}" * bool(e.result["marks"])] for e in entries
    ]
    return _page(
        f"{sheet.name}: the class",
        f"<p>{overview}</p>",
        _list(
            "Needs review",
            [f"{_link(entry)}: {escape(entry.result['review'])}" for entry in entries if entry.result["review"]],
        ),
        _table("The commonest mistakes", ["Students", "Exercise", "What they were told"], commonest, range(1)),
        _table("By exercise", ["Exercise", "Mean", "Right", "Partly", "Wrong", "Blank"], by_exercise, range(2, 6)),
        _list("Notes", [*map(escape, remarks), *(f"{_link(e)}: {escape(note)}" for e in entries for note in e.notes)]),
        _table("Students", ["Student", "Id typed", "Total"], students, range(2, 3)),
    )
