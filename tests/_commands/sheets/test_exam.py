"""`dsplab exam`."""

import contextlib
import html
import re
import shutil
import subprocess

import nbformat
import numpy as np
import pytest
from PIL import Image

from dsplab._commands.sheets import on_paper
from dsplab._commands.sheets.exam import questions
from dsplab._commands.sheets.exam.latex_text import beyond_pdflatex, to_latex, without_signs
from dsplab._commands.sheets.exam.wrong_formulas import as_markdown
from dsplab._core.markdown import to_page_html
from dsplab.checking import Expression
from dsplab.checking._given import Given
from dsplab.checking._problems import bank
from tests.support.quiz import dsplab

PROBLEMS = ["9/by_hand", "11/two_sided", "7/remove_whistle", "5/op_amp_stage", "7/why_filter_first", "9/remove_echo"]


def exam(home, *options):
    return dsplab("exam", home / "mid.ipynb", *options)


def files(folder):
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def words(page):
    body = page.read_text("utf-8").partition("<body>")[2]
    return " ".join(html.unescape(re.sub("<[^>]*>", "", body)).split())


@pytest.fixture(scope="module")
def home(tmp_path_factory):
    home = tmp_path_factory.mktemp("exam")
    assert dsplab("new", home / "mid", *(word for name in PROBLEMS for word in ("--from", name)))[0] == 0
    (home / "sums.md").write_text("# Sums\r\n50% of $\\sum a^n$ <b>&", encoding="utf-16")
    code, said = exam(home, "--versions", 3, "--out", home / "papers", "--minutes", 50, "--formulas", home / "sums.md")
    assert code == 0 and "Left out remove_echo: it asks for a function" in said, said
    return home


def test_a_paper_has_a_cover_marks_a_diagram_and_formulas_but_no_python_or_answers(home):
    page, text = (home / "papers" / "A.html").read_text("utf-8"), words(home / "papers" / "A.html")
    assert "10 marks. Time allowed: 50 minutes" in text and "Total10" in text and "50% of" in text and "<b>&" in text
    assert page.count("<img") == 1 and not re.search(r"<script|<code|https?:|<b>", page)
    assert not re.search(r"Python|SymPy|sheet\.|given\.|Solution|wrong|[\\$`]|\{\{", text)


def test_each_key_answers_its_own_version(home):
    answers = set()
    for letter in "ABC":
        paper, key = ((home / "papers" / f"{letter}{end}.tex").read_text("utf-8") for end in ("", "-key"))
        x, h = (eval(re.sub(r"\\allowbreak|\\;", "", each)) for each in re.findall(r"\$[xh] = (\[.*?\])\$", paper)[:2])
        right, unflipped = (r",\allowbreak\;".join(map(str, np.convolve(x, each))) for each in (h, h[::-1]))
        assert f"\\emph{{samples}}: $[{right}]$\n" in key
        assert f"$[{unflipped}]$\\newline You slid h without flipping it" in key
        [option] = re.findall(r"\\textbf\{(\w)\.\} Record again", paper)
        assert f"\\textbf{{Answer:}} \\textbf{{{option}}}" in key
        answers.add(right)
    assert len(answers) == 3


def test_the_same_command_gives_the_same_papers_and_spares_edits(home, tmp_path):
    options = ["--out", tmp_path, "--minutes", 50, "--formulas", home / "sums.md"]
    shutil.copytree(home / "papers", tmp_path, dirs_exist_ok=True)
    (tmp_path / "mid-marks.csv").write_text("filled in")
    assert exam(home, *options)[0] == 0
    before, after = files(home / "papers"), files(tmp_path)
    assert all(after[name] == before[name] for name in ("A.html", "A-key.html", "A.tex", "A-key.tex"))
    assert "B.html" not in after

    (tmp_path / "A.tex").write_text("edited")
    code, said = exam(home, *options, "--seed", "resit")
    assert code == 2 and "A.tex has been edited" in said and (tmp_path / "A.html").read_bytes() == before["A.html"]
    assert exam(home, *options, "--seed", "resit", "--force")[0] == 0
    assert (tmp_path / "A.html").read_bytes() != before["A.html"]
    assert (tmp_path / "mid-marks.csv").read_text() == "filled in"


def test_the_latex_compiles(home):
    if not shutil.which("pdflatex"):
        pytest.skip("pdflatex is not installed")
    for name in ("B", "B-key"):
        command = ["pdflatex", "-halt-on-error", "-interaction=batchmode", "-draftmode", name]
        subprocess.run(command, cwd=home / "papers", capture_output=True, check=True, timeout=120)


def test_an_own_problem_keeps_its_figure_and_a_wrong_solution_is_refused(tmp_path):
    with contextlib.chdir(tmp_path):
        dsplab("new", "mid")
        solution = nbformat.read("mid.ipynb", 4)
        drawing = "import matplotlib.pyplot as plt\nplt.plot([0, given.A])\n\nrms ="
        solution.cells[5].source = solution.cells[5].source.replace("\nrms =", drawing)
        nbformat.write(solution, "mid.ipynb")
        assert exam(tmp_path, "--versions", 2)[0] == 0
        assert len(list((tmp_path / "mid-papers" / "figures").iterdir())) == 2
        solution.cells[5].source = solution.cells[5].source.replace("np.sqrt(2)", "2")
        nbformat.write(solution, "mid.ipynb")
        code, said = exam(tmp_path)
        assert code == 2 and "disagree" in said


def test_text_stays_text_in_latex():
    latex = without_signs(to_latex(r'100% & \input{x} "ω²" `a_b` $x^2 = 5%$', {}))
    assert latex.startswith(r"100\% \& \textbackslash{}input\{x\} “\ensuremath{\omega}\ensuremath{{}^{2}}”")
    assert latex.endswith(r"\texttt{a\_b} $x^2 = 5\%$")


def test_a_wrong_function_is_shown_as_its_formula_or_its_values():
    kind, given = Expression(0, over={"n": range(-3, 9)}), Given({})
    assert as_markdown(lambda n: np.where(n > 0, 2.0**n, 0), kind, given) == r"$2^{n}\,u[n - 1]$"
    assert r"[0,\;1,\;0,\;1]$ at $n = [0,\;1,\;2,\;3]" in as_markdown(lambda n: n % 2, kind, given)


def test_a_wrong_formula_is_as_a_student_would_write_it_and_no_small_factor_becomes_0():
    kind, given = Expression(0, over={"s": (1, 9)}), Given({})
    assert as_markdown(lambda s: np.cos(2 * np.pi * 180 * s), kind, given) == r"$\cos{\left(360\,\pi\,s \right)}$"
    ratio = as_markdown(lambda s: 1e-15 * s / (s + 1) * (2e15 + 6e15 / s), kind, given)
    assert ratio == r"$\frac{2\,\left(s + 3\right)}{s + 1}$"
    assert "with the values" in as_markdown(lambda s: 1e-15 * np.exp(4 * s), kind, given)


@pytest.mark.parametrize("seed", ["", "resit"])
def test_a_neighbors_answer_is_wrong_in_each_part(seed):
    problem = bank.find("23_compression/one_component")
    answers = [questions._right(problem, numbers) for numbers in questions.deal(problem, 3, seed)]
    assert len({tuple(np.round(answer["eigenvalues"], 6)) for answer in answers}) == 3


@pytest.mark.pools
@pytest.mark.parametrize("lesson", bank.sheet_names())
def test_every_problem_that_suits_paper_can_be_set(lesson):
    problems = [each for each in bank.of_lesson(lesson).values() if not on_paper.needs_a_computer(each)]
    assert problems
    for problem in problems:
        asked = questions.question(problem, 1, questions.deal(problem, 1, "")[0], "")
        assert not re.search(r"SymPy|Python|\b[ns]p\.", asked.statement) and "code below" not in asked.solution
        text = "\n\n".join([asked.statement, asked.solution, *(each for row in asked.wrong_answers for each in row)])
        assert not beyond_pdflatex(without_signs(to_latex(text, {}))), problem.name
        assert not re.findall(r"\\\w+|\$", re.sub("<[^>]*>", "", to_page_html(text))), problem.name


def test_an_authors_tall_question_and_long_table_stay_on_the_page(tmp_path):
    with contextlib.chdir(tmp_path):
        dsplab("new", "mid")
        Image.new("RGB", (400, 2000)).save("a b.png")
        solution = nbformat.read("mid.ipynb", 4)
        solution.cells[3].source += "\n\n![](a%20b.png)" * 3 + " <!-- SECRET -->"
        nbformat.write(solution, "mid.ipynb")
        (tmp_path / "f.md").write_text("| x | y |\n|-|-|\n" + "| $|a|$ | \\(\\dfrac{1}{2}\\) |\n" * 61 + "\n$\\w$")
        assert "The formula sheet has a formula that will not print: \\w" in exam(tmp_path, "--formulas", "f.md")[1]
        assert "uses a b.png" in dsplab("new", "hw", "--from", "mid/rms")[1]
    papers = tmp_path / "mid-papers"
    assert "SECRET" not in words(papers / "A.html") and words(papers / "A.html").count("|a| 12") == 61
    if shutil.which("pdflatex"):
        (papers / "A.tex").write_text((papers / "A.tex").read_text("utf-8").replace("$\\w$", ""), "utf-8")
        command = ["pdflatex", "-halt-on-error", "-interaction=nonstopmode", "-draftmode", "A"]
        assert b"Overfull" not in subprocess.run(command, cwd=papers, capture_output=True, check=True).stdout
