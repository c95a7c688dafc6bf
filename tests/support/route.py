"""A lesson's sittings, and how long each takes. As a script, it writes the table in each notebook's `route` cell.

The times are estimates for a student who follows each step with a pencil. They were not measured on students.
"""

import re
import sys
from dataclasses import dataclass, field

import nbformat

WORDS_A_MINUTE = 100
MINUTES_FOR = {"line of mathematics": 0.75, "line of code": 0.1, "figure or sound": 0.5, "explorer": 3, "self-test": 3}
_END = re.compile(r"### End of sitting (\d+): (.*)")
_TABLE = re.compile(r"(?m)^\| Sitting \|.*\n(?:\|.*\n?)*")


@dataclass
class Sitting:
    sections: list = field(default_factory=list)
    core: float = 0
    optional: float = 0
    topic: str = ""
    ending: str = ""


def prose_minutes(text):
    displays = re.findall(r"\$\$(.*?)\$\$", text, flags=re.S)
    lines = sum(1 + display.count(r"\\") for display in displays)
    words = len(re.sub(r"\$\$.*?\$\$|\$[^$]*\$|\]\([^)]*\)|\|", " x ", text, flags=re.S).split())
    tests = text.count("**Test yourself")
    return words / WORDS_A_MINUTE + lines * MINUTES_FOR["line of mathematics"] + tests * MINUTES_FOR["self-test"]


def code_minutes(cell):
    if "explorer" in cell.metadata.get("tags", []):
        return MINUTES_FOR["explorer"]
    shown = len(re.findall(r"plot\.show\(|audio\.play\(", cell.source)) * MINUTES_FOR["figure or sound"]
    if cell.metadata.get("jupyter", {}).get("source_hidden"):
        return shown
    return shown + len(cell.source.splitlines()) * MINUTES_FOR["line of code"]


def sittings(notebook):
    """A section is optional if its text begins `*Optional.*`. What follows the last sitting is not counted."""
    found, sitting, optional_level = [], Sitting(), None
    for cell in notebook.cells:
        pieces = re.split(r"(?m)^(?=#{2,3} )", cell.source) if cell.cell_type == "markdown" else [None]
        for piece in pieces:
            if heading := re.match(r"(#{2,3}) (\S+).*\s*(\*Optional\.\*)?", piece or ""):
                level = len(heading[1])
                inside = heading[2] == "Explorer:" or (optional_level == 2 and level == 3)
                if not inside or _END.match(piece):
                    optional_level = None
                if heading[3] and optional_level is None:
                    optional_level = level
                if level == 2 and heading[2][0].isdigit():
                    sitting.sections.append(heading[2].rstrip("."))
            minutes = code_minutes(cell) if piece is None else prose_minutes(_TABLE.sub("", piece))
            if optional_level:
                sitting.optional += minutes
            else:
                sitting.core += minutes
            if end := _END.match(piece or ""):
                sitting.topic, sitting.ending = end[2], piece
                found.append(sitting)
                sitting = Sitting()
    return found


def _stated(minutes):
    return f"{max(5, 5 * round(minutes / 5))} min" if minutes else "none"


def table(notebook):
    rows = ["| Sitting | Sections | Core | Optional |", "|---|---|---|---|"]
    for number, sitting in enumerate(sittings(notebook), 1):
        span = " to ".join(dict.fromkeys(sitting.sections[:1] + sitting.sections[-1:]))
        topic = sitting.topic[0].upper() + sitting.topic[1:]
        rows.append(f"| {number}. {topic} | {span} | {_stated(sitting.core)} | {_stated(sitting.optional)} |")
    return "\n".join(rows) + "\n"


def route_cell(notebook):
    [cell] = [cell for cell in notebook.cells if cell.id == "route"]
    return cell


if __name__ == "__main__":
    for path in sys.argv[1:]:
        lesson = nbformat.read(path, 4)
        route, fresh = route_cell(lesson), table(lesson)
        before, after = _TABLE.split(route.source + "\n")
        route.source = (before + fresh + after).rstrip()
        nbformat.write(lesson, path)
        print(fresh)
