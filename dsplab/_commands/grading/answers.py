"""Each student's answers, from the copy of their notebook and its result, for a page or a marker to show."""

from dataclasses import dataclass, field
from functools import cached_property

from markupsafe import Markup

from dsplab._commands.grading.cell_roles import written_ids
from dsplab._commands.grading.job import Result
from dsplab._commands.grading.questions import Questions
from dsplab._commands.grading.record import Work
from dsplab._commands.grading.results import Results
from dsplab._commands.grading.standing import Standing
from dsplab._commands.grading.written_answers import Finder, Piece
from dsplab._core.errors import InputError
from dsplab._core.html import render
from dsplab._core.markdown import to_page_html


@dataclass(frozen=True)
class WrittenAnswer:
    """Two are equal if a marker would see the same. `figures` and `errors` have an entry for each piece."""

    variant: int
    pieces: list[Piece]
    figures: list[list[str]]
    errors: list[str] = field(compare=False)

    def html(self) -> Markup:
        words = [Markup() if piece.is_code else to_page_html(piece.text, piece.pictures) for piece in self.pieces]
        return render(
            "grading/written_answer.html", pieces=zip(self.pieces, words, self.figures, self.errors, strict=True)
        )


class Answers:
    def __init__(self, results: Results, questions: Questions) -> None:
        self.results, self.questions, self._sheet = results, questions, questions.sheet

    @cached_property
    def _finder(self) -> Finder:
        return Finder(self._sheet, self.questions.released)

    def variant(self, result: Result, id: str) -> int:
        """The place in the pool of the numbers that it was marked on."""
        if attempt := result.get("attempts", {}).get(id):
            return attempt["variant"]
        return self._sheet._place(id, result["typed"] or "")

    def written(self, work: Work | None) -> dict[str, WrittenAnswer]:
        """By exercise. There are none where the record has no copy of a notebook."""
        if not (ids := written_ids(self._sheet)) or not work or work.fault or work.carried:
            return {}
        try:
            cells = self.results.notebook(work)["cells"]
        except InputError:
            return {}
        result, answers = self.results.in_full(work), {}
        for id in ids:
            pieces = self._finder.answer(cells, id)
            figures = [result.get("figures", {}).get(str(piece.cell), []) for piece in pieces]
            errors = [result.get("errors", {}).get(str(piece.cell), "") for piece in pieces]
            answers[id] = WrittenAnswer(self.variant(result, id), pieces, figures, errors)
        return answers

    def take_note(self, standing: Standing) -> None:
        """Notes the blank answers, and lets a mark pass to a new file in which its answer is the same."""
        student, work = standing.student, standing.work
        answers = self.written(work)
        student.blank = [id for id, answer in answers.items() if not answer.pieces]
        for id, answer in answers.items():
            if work and (mark := student.hand_marks.get(id)) and mark.work != work.digest:
                marked = next((other for other in student.works if other.digest == mark.work), None)
                if self.written(marked).get(id) == answer:
                    mark.work = work.digest
