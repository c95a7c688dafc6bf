"""A sheet with one number and two written questions, and students' copies of it."""

import copy
import json

import nbformat

from dsplab._commands.grading.marking import actions, views
from dsplab._commands.sheets.release import prepare
from tests.support.classroom import Course

CHECKS = r"""
from dsplab.checking import Exercise, Mistake, Number, Written, pool

EXERCISES = [
    Exercise(
        "why", title="Why filter first", points=3, hints=["Where does it land?"],
        answer=Written("MODEL: it lands at $f_s - f$.", rubric={"RUBRIC: names aliasing": 2, "Says it is for good": 1}),
    ),
    Exercise(
        "rate", title="Rate", variable="rate", given={"f": "tone (Hz)"}, variants=pool(f=range(1000, 2000, 10)),
        answer=Number(lambda g: 2 * g.f, exact=True, mistakes=[Mistake(lambda g: g.f, "That is the tone itself.")]),
        hints=["Two samples a cycle."],
    ),
    Exercise("sketch", title="Sketch it", answer=Written("A line.", rubric={"Has axes": 1})),
]
"""
PIXEL = "iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mNk+M9QDwADhgGAWjR9awAAAABJRU5ErkJggg=="
RIGHT = 'given = sheet.given("rate")\nrate = 2 * given.f\nsheet.check("rate", rate)'
# The places of the cells in the student's notebook.
STATEMENT, ANSWER, CHECK, RATE, SKETCH = 1, 3, 4, 6, 8


def text(source, **more):
    return {"cell_type": "markdown", "source": source, "metadata": {}, **more}


def code(source):
    return {"cell_type": "code", "source": source, "metadata": {}, "outputs": [], "execution_count": None}


SOLUTION = [
    code('from dsplab import Sheet\nsheet = Sheet("quiz", student="")'),
    text("## 1. Why filter first\n\nExplain why the filter must come before the sampler, and not after it."),
    text("Three sentences will do."),
    text("**Your answer.** The AUTHOR'S own try.", metadata={"tags": ["answer"]}),
    code('sheet.check("why")\n# sheet.hint("why")'),
    text("## 2. Rate\n\nFind the Nyquist rate for ${{f=}}$ Hz."),
    text("**Solution.** Twice that is ${{2*f}}$ Hz.", metadata={"tags": ["solution"]}),
    code(RIGHT.replace("given.f", "given.f  # SOLUTION")),
    text("## 3. Sketch it\n\nPlot the tone."),
    code('sheet.check("sketch")'),
    text("That is all. Save the notebook, and hand it in."),
]


class EssayCourse(Course):
    def __init__(self, home):
        super().__init__(home)
        self.checks = home / "checks" / "quiz.py"
        self.checks.write_text(CHECKS)
        (home / "quiz.ipynb").write_text(json.dumps({"cells": SOLUTION, "metadata": {}, "nbformat": 4}))
        self.released = json.loads(nbformat.writes(prepare(home / "quiz.ipynb").blank, split_lines=False))

    def cells(self, why="", id="", rate=RIGHT):
        cells = copy.deepcopy(self.released["cells"])
        cells[0]["source"] = cells[0]["source"].replace('""', repr(id))
        cells[RATE]["source"] = rate
        if why:
            cells[ANSWER]["source"] = f"**Your answer.** {why}"
        return cells

    def notebook(self, *arguments, cells=None, **options):
        return json.dumps(self.released | {"cells": cells or self.cells(*arguments, **options)}).encode()


def act(desk, name, id="why", student=None, **more):
    """Does on a desk what the page would."""
    if student:
        (standing,) = [each for each in desk.look().standings if each.name == student]
        more = {"key": views.key_of(standing, id), "work": standing.work.digest, **more}
    desk.change(lambda outcome: actions.perform(outcome, actions.read_action({"name": name, "id": id, **more})))
