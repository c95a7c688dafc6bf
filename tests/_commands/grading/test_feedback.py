"""What a feedback page and the summary say."""

import base64
import json

from dsplab._commands.grading.final_marks import final_marks
from dsplab.checking._definition import load_private
from tests.support.classroom import canvas, notebook, worth
from tests.support.essay import ANSWER, PIXEL, RIGHT, text
from tests.support.quiz import SQUARE


def test_a_page_has_the_question_the_answer_the_diagnosis_and_the_hints(essay):
    f = load_private(essay.checks).variant("rate", "al")["f"]
    files = {"al_101_5_quiz.ipynb": essay.notebook(id="al", rate=RIGHT.replace("2 * ", ""))}
    essay.grade(files, *essay.roster(canvas("al")))
    page = essay.page("feedback/al")
    for part in ("quiz: Alson, Al", f"rate for f={f} Hz", f"rate = {f}", "the tone itself", "Two samples a cycle"):
        assert part in page
    assert "Twice that" not in page and "Alson, Al" in essay.page("summary")
    essay.again("--solutions")
    essay.again()
    assert f"Twice that is {2 * f} Hz" in essay.page("feedback/al") and "MODEL" in essay.page("feedback/al")
    essay.again("--no-solutions")
    assert "Twice that" not in essay.page("feedback/al")


def test_a_page_has_the_authors_picture_files_but_not_their_comments(essay):
    solution = json.loads((path := essay.home / "quiz.ipynb").read_text())
    solution["cells"][5]["source"] += ' <img src="a b.png" width="9"> ![](a%20b.png) <!-- SECRET -->'
    path.write_text(json.dumps(solution))
    (essay.home / "a b.png").write_bytes(base64.b64decode(PIXEL))
    essay.grade({"al.ipynb": essay.notebook(id="al")})
    page = (essay.out / "feedback" / "al.html").read_text("utf-8")
    assert page.count(PIXEL) == 2 and "SECRET" not in page
    assert "did you mean" in essay.refused("--sheet", path)


def test_a_mark_that_moves_while_an_answer_waits_claims_no_total(essay):
    essay.grade({"al.ipynb": essay.notebook("It aliases.", "al", rate="")})
    essay.grade({"al.ipynb": essay.notebook("It aliases.", "al")})
    assert "Moved: al, with no total yet (rate 0 to 1)" in essay.said


def test_a_file_that_was_handed_in_is_never_run_as_the_solution(essay):
    essay.grade(essay.home / "quiz.ipynb")
    assert "does not count" in essay.said and "solution notebook" in essay.refused("--solutions")


def test_a_students_text_stays_text(essay):
    cells = essay.cells()
    words = (
        r"<script>a</script> [b](https://example.com) ![c](https://example.com/c.png) $\text{<i>d</i>}$ "
        r"$\href{https://example.com}{e} \style{position:fixed}{f}$ $\frac{$ "
        '<img src="attachment:my scan.png" width=9> ![g](attachment:bad.png)'
    )
    attachments = {"my scan.png": {"image/png": PIXEL}, "bad.png": {"image/png": '"><b>'}}
    cells[ANSWER] = text(words, attachments=attachments)
    essay.grade({"al.ipynb": essay.notebook(cells=cells)})
    html = (essay.out / "feedback" / "al.html").read_text("utf-8")
    assert not any(each in html for each in ("<script", "<i>", "<b>", "example.com", "position:fixed"))
    assert html.count("<img") == 1 and "&lt;script&gt;a" in html and r"$\frac{$" in html and "<math" in html


def test_an_answer_lost_to_an_error_shows_that_error(course):
    cells = ["half = given.f / 0", 'rate = 4 * half\nsheet.check("rate", rate)']
    blank = 'square = ...\nsheet.check("square", square)\nsquare(2)'
    course.grade({"al.ipynb": notebook("al", *cells, blank), "bo.ipynb": notebook("bo", "import os\nos._exit(1)")})
    lost = "Rate: ! lost to an error (0 / 1)Code cell 2 failed: ZeroDivisionError"
    assert lost in course.page("feedback/al") and "Square: ○ not attempted" in course.page("feedback/al")
    assert "not attempted" not in course.page("feedback/bo")


def test_the_summary_joins_wrong_answers_that_are_alike_on_other_numbers(course):
    wrong = 'rate = 7 * given.f\nsheet.check("rate", rate)'
    files = {f"{id}.ipynb": notebook(id, wrong, SQUARE) for id in ("al", "bo")}
    course.grade(files | {"cy.ipynb": worth(2, "cy")})
    unmatched = course.page("summary").partition("no known mistake")[2].partition("By exercise")[0]
    assert "2Rate 3.5 times the right answer" in unmatched and "in place of" in unmatched and "1Rate" not in unmatched


def test_a_record_of_format_1_opens_whole(course):
    course.grade({"al.ipynb": worth(2, "al")})
    course.edit("al", rate="0.5")
    course.again()
    path = course.out / ".dsplab-record" / "record.json"
    record = json.loads(path.read_text()) | {"format": 1}
    (student,) = record["students"]
    newer = [
        (record, "assignment checks written_ids rubrics items_made"),
        (record["options"], "roster_run shows_solutions late_percent is_late_per_day"),
        (student, "comments blank earlier_rows days_late is_excused_late"),
        (student["hand_marks"]["rate"], "items adjustment"),
    ]
    for fields, names in newer:
        for name in names.split():
            del fields[name]
    path.write_text(json.dumps(record))
    for path in (course.out / ".dsplab-results").glob("*.json"):
        result = json.loads(path.read_text())
        path.write_text(json.dumps({key: result[key] for key in result.keys() - {"attempts", "errors", "figures"}}))
    assert final_marks(course.out).students[0].total == 2.5
    assert course.again() == {"al": "2.5"} and "rate = " in course.page("feedback/al")
