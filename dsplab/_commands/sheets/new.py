"""`dsplab new`: a sheet to start from, as a solution notebook and a checks file."""

import re
from pathlib import Path

import nbformat
from nbformat.v4 import new_code_cell, new_markdown_cell

from dsplab._commands.sheets.blanking import KERNEL, SOLUTION_TAG
from dsplab._core.errors import InputError
from dsplab._core.files import write_atomically

_CHECKS = '''\
"""The private part of a sheet: its numbers, right answers, known mistakes and hints. Do not give it to students."""

import numpy as np

from dsplab.checking import Exercise, Function, Mistake, Number, pool

# The other kinds of answer are Array, Expression, Design, Choice, Assembly and Parts. See help(dsplab.checking).
EXERCISES = [
    Exercise(
        "rms",  # the id. Once students have the sheet, keep it, the variable and the variants as they are
        title="The RMS value of a tone",
        variable="rms",  # the name that holds the answer in the notebook
        points=2,
        given={"A": "amplitude (V)"},  # each student's numbers, with their labels
        variants=pool(A=range(3, 20)),  # a student's id picks one
        practice=pool(A=range(20, 50)),  # other numbers, for a solution shown before the student is right
        answer=Number(
            # Whatever depends on the numbers is a function of g. Use another method than your solution does.
            lambda g: np.std(g.A * np.cos(2 * np.pi * np.arange(8) / 8)),
            unit="V",
            mistakes=[  # a wrong answer, and what to tell the student who gives it
                Mistake(lambda g: g.A**2 / 2, "That is the mean square. Take its root."),
                Mistake(lambda g: g.A, "That is the peak. The tone is there only for an instant."),
            ],
        ),
        hints=["Square, average, take the root.", r"What is the mean of $\\cos^2$?"],  # students can read these
    ),
    Exercise(
        "difference",
        title="A first difference",
        variable="difference",
        points=3,
        answer=Function(
            lambda g: lambda x: np.convolve(x, [1, -1])[:-1],
            # Fresh inputs, so that a stored answer fails. Passing half of them or more earns that share.
            cases=lambda g, rng: {
                "noise": (rng.normal(size=8),),
                "a ramp": (np.arange(5.0),),
                "one sample": (np.ones(1),),
            },
            examples=[(np.array([3.0, 5, 4]),)],  # shown to a student whose function fails on it
            mistakes=[Mistake(lambda g: np.diff, "The first output is missing. Before the start, x is 0.")],
        ),
        hints=["What is $y[0]$?", "Shift a copy of `x` by one sample."],
    ),
]
'''
_FOR_THE_AUTHOR = """\
**For the author.** This cell has the tag `solution`, so students do not get it. In code, `# SOLUTION` blanks one value,
and `# BEGIN SOLUTION` to `# END SOLUTION` a block. A given between double braces is
set in for each student. Each exercise is also in `checks/{name}.py`.
When both are ready, run `dsplab release {name}.ipynb`, and hand out the two files that it writes."""
_RMS = (
    'given = sheet.given("rms")\n\nrms = given.A / np.sqrt(2)  # SOLUTION\nsheet.check("rms", rms)\n# sheet.hint("rms")'
)
_DIFFERENCE = """\
def difference(x):
    # BEGIN SOLUTION
    return x - np.append(0, x[:-1])
    # END SOLUTION


sheet.check("difference", difference)
# sheet.hint("difference")"""


def sheet_files(path: Path) -> tuple[Path, Path]:
    """Where a new sheet's solution notebook and checks file go."""
    name = path.name.removesuffix(".ipynb")
    if not re.fullmatch(r"\w[\w-]*", name):
        raise InputError(f"a sheet's name is letters, digits, _ and -, such as quiz_1, not {name!r}")
    return path.with_name(f"{name}.ipynb"), path.parent / "checks" / f"{name}.py"


def write_new(files: dict[Path, bytes]) -> list[Path]:
    if existing := [file for file in files if file.exists()]:
        raise InputError(
            f"{existing[0]} exists already; choose another name, or delete {' and '.join(map(str, existing))}"
        )
    for file, content in files.items():
        write_atomically(file, content)
    return list(files)


def new_sheet(path: Path) -> list[Path]:
    solution, checks = sheet_files(path)
    name = solution.stem
    cells = [
        new_markdown_cell(
            f"# {name}\n\nPut your student id between the quotes. Then replace each `...` with your answer."
        ),
        new_markdown_cell(_FOR_THE_AUTHOR.format(name=name), metadata={"tags": [SOLUTION_TAG]}),
        new_code_cell(f'import numpy as np\n\nfrom dsplab import Sheet\n\nsheet = Sheet("{name}", student="")'),
        new_markdown_cell("## 1. The RMS value of a tone\n\nFind the RMS value of ${{A}}\\cos\\Omega t$, in volts."),
        new_markdown_cell("**Solution.** It is ${{A/sqrt(2)=}}$ V.", metadata={"tags": [SOLUTION_TAG]}),
        new_code_cell(_RMS),
        new_markdown_cell(
            "## 2. A first difference\n\nWrite a function for $y[n] = x[n] - x[n-1]$, with as many samples as $x$."
        ),
        new_code_cell(_DIFFERENCE),
    ]
    notebook = nbformat.writes(nbformat.v4.new_notebook(cells=cells, metadata={"kernelspec": KERNEL}))
    return write_new({solution: f"{notebook}\n".encode(), checks: _CHECKS.encode()})
