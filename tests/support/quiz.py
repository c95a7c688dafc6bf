"""A small instructor's sheet, and the command line."""

from typer.testing import CliRunner

from dsplab.cli import app
from tests.support.lab import write_notebook

CHECKS = """
from dsplab.checking import Exercise, Function, Mistake, Number, pool

EXERCISES = [
    Exercise(
        "rate", title="Rate", variable="rate", given={"f": "tone (Hz)"}, variants=pool(f=range(1000, 2000, 10)),
        answer=Number(lambda g: 2 * g.f, exact=True, mistakes=[Mistake(lambda g: g.f, "PRIVATE diagnosis")]),
        hints=["First.", "Second."],
    ),
    Exercise(
        "square", title="Square", variable="square", points=2,
        answer=Function(lambda g: lambda x: x**2, cases=lambda g, rng: {"noise": (rng.normal(size=4),)}),
    ),
]
"""
OPEN = 'from dsplab import Sheet\nsheet = Sheet("quiz", student="")\ngiven = sheet.given("rate")'
RATE = 'rate = given.f + given.f  # SOLUTION\nsheet.check("rate", rate)'
SQUARE = 'def square(x):\n    # BEGIN SOLUTION\n    return x * x\n    # END SOLUTION\nsheet.check("square", square)'


def write_quiz(folder, *cells):
    (folder / "checks").mkdir(parents=True, exist_ok=True)
    (folder / "checks" / "quiz.py").write_text(CHECKS)
    write_notebook(folder / "quiz.ipynb", *(cells or (OPEN, RATE, SQUARE)))
    return folder / "quiz.ipynb"


def dsplab(*arguments):
    result = CliRunner().invoke(app, [str(argument) for argument in arguments], catch_exceptions=False)
    return result.exit_code, result.output
