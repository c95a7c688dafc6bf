"""The primers' claims that no cell prints, and their place in the course. `test_notebooks_run` runs them whole."""

import json
import re
import shutil

import matplotlib.pyplot as plt
import numpy as np
import pytest
import sympy as sp
from scipy import stats

from dsplab._commands.workspace import MANIFEST, init
from dsplab._core.course import COURSE
from dsplab._core.files import read_notebook
from dsplab.checking._progress.summary import _bundled

SECTIONS = {
    "primer_math": ["Complex numbers", "Geometric sums", "Partial fractions", "Decibels", "Matrices", "Probability"],
    "primer_python": ["Arrays", "Slicing", "Loops and functions", "Broadcasting", "Plotting", "Reading an error"],
}


def cells(name):
    return {cell["id"]: cell["source"] for cell in read_notebook(COURSE / "notebooks" / f"{name}.ipynb")["cells"]}


MATH, PYTHON = cells("primer_math"), cells("primer_python")
ERRORS = re.findall(r"^\| `(.+?)` \| `(\w+Error):? ?(.*?)` \|", PYTHON["errors-table"], re.M)


@pytest.mark.parametrize("primer", SECTIONS)
def test_the_self_test_and_the_tour_lead_to_every_section(primer):
    text, tour = cells(primer), "\n".join(cells("00_start_here").values())
    for heading in SECTIONS[primer]:
        anchor = heading.replace(" ", "-")
        assert text[anchor.lower()].startswith(f"## {heading}\n")
        assert f"(#{anchor})" in text["title"].partition("<details>")[2]
        assert f"({primer}.ipynb#{anchor})" in tour
    assert f"({primer}.ipynb)" in cells("home")["title"]


def test_a_primer_is_not_a_lesson_to_be_marked():
    assert not SECTIONS.keys() & _bundled().keys()


def test_an_older_workspace_gets_them(tmp_path):
    older, mine = tmp_path / "older", tmp_path / "mine"
    shutil.copytree(COURSE / "notebooks", older / "notebooks", ignore=shutil.ignore_patterns("primer_*"))
    init(mine, course=older)
    (edited := mine / "notebooks" / "00_start_here.ipynb").write_text("my notes")
    primers = {f"notebooks/{name}.ipynb" for name in SECTIONS}
    assert primers <= set(init(mine).added)
    assert primers <= json.loads((mine / MANIFEST).read_text())["files"].keys()
    assert edited.read_text() == "my notes"


def test_every_row_of_the_table_of_errors_is_read():
    assert len(ERRORS) == PYTHON["errors-table"].count("\n| `") > 10


@pytest.mark.parametrize(("code", "kind", "message"), ERRORS)
def test_an_error_reads_as_the_table_says(code, kind, message):
    with pytest.raises(Exception, match=re.escape(message) or None) as raised:
        eval(code, {"np": np, "plt": plt, "x": np.array([3, -4, 5])})
    plt.close("all")
    assert raised.type.__name__ == kind


def listings(cell):
    return re.findall(r"```python\n(.*?)```", PYTHON[cell], re.S)


def test_the_python_answers_work(capsys):
    names = {"np": np}
    broken, mended = listings("errors-try")
    for code in [*listings("arrays-try"), *listings("loops-try"), mended]:
        exec(code, names)
    assert names["energy"] == 50 and names["times"][-1] == 0.004
    assert names["power"]([3, -4, 5, 0]) == 12.5 and names["halves"] == [1, 0.5, 0.25, 0.125]
    assert capsys.readouterr().out == "[ 6 10]\n"
    with pytest.raises(ValueError, match=re.escape("(2,) (3,)")):
        exec(broken, names)
    with pytest.raises(TypeError, match="NoneType"):
        exec(broken.replace("- x\n", "- x[:-1]\n"), names)


DIE = stats.randint(1, 7)
# The cell, the words around the number, and the number by other means.
NUMBERS = [
    ("title", "| 5, and {:.2f} |", sum(0.8**n for n in range(10))),
    ("title", r"e^{{j{:.0f}\pi/4}}", np.angle(-1 + 1j) / (np.pi / 4)),
    ("title", "| −{:.0f} dB, and", -20 * np.log10(0.02 / 2)),
    ("title", "| {:.0f} mV |", np.hypot(3, 4)),
    ("complex-numbers", r"\angle z = {:.1f}^", np.angle(3 + 4j, deg=True)),
    ("complex-arithmetic", "the angle is ${:.1f}^", np.angle(-3 - 4j, deg=True)),
    ("complex-arithmetic", "&= {0.real:.0f} - j2 &&", (3 + 4j) * (1 - 2j)),
    ("complex-try", "It is {0.real:.0f}.", (1 + 1j) ** 8),
    ("geometric-complex", "= {}$", sum(2**n for n in range(8))),
    ("geometric-complex", r"= \tfrac1{:.0f}$", 1 / sum(3.0**-n for n in range(2, 40))),
    ("decibel-rules", "= {:.0f}$ dB", 20 * np.log10(1 / 20)),
    ("decibel-try", "about {:.0f}.", 10 ** (14 / 20)),
    ("covariance-try", r"= {:.0f}\%", 100 * np.linalg.eigvalsh([[1, 0.9], [0.9, 1]])[1] / 2),
    ("probability", "= {:.2f}.$$", DIE.var()),
    ("probability", r"\sigma = {:.2f}$", DIE.std()),
    ("densities", "{:.0%} of the time", 2 * stats.norm.cdf(1) - 1),
    ("densities", r"2\sigma$ {:.0%}", 2 * stats.norm.cdf(2) - 1),
    ("densities", r"3\sigma$ {:.1%}", 2 * stats.norm.cdf(3) - 1),
    ("probability-try", "= {:.2f}$ mV", stats.uniform(-3, 6).std()),
]


@pytest.mark.parametrize(("cell", "words", "number"), NUMBERS)
def test_a_number_in_the_mathematics(cell, words, number):
    assert words.format(number) in MATH[cell]


@pytest.mark.parametrize(
    ("big", "small"),
    [
        ("4/((s+1)*(s+3))", "2/(s+1) - 2/(s+3)"),
        ("(s**2+7*s+10)/(s**2+4*s+3)", "1 + 2/(s+1) + 1/(s+3)"),
        ("4/(s**2+2*s+5)", "-I/(s+1-2*I) + I/(s+1+2*I)"),
        ("6/(s*(s+2))", "3/s - 3/(s+2)"),
        ("s/(s+2)**2", "-2/(s+2)**2 + 1/(s+2)"),
        ("1/((1-v/2)*(1-v/4))", "2/(1-v/2) - 1/(1-v/4)"),
    ],
)
def test_the_partial_fractions_add_up(big, small):
    assert sp.cancel(sp.sympify(big) - sp.sympify(small)) == 0
