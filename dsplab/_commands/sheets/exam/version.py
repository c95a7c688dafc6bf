"""All that one version's paper and key say."""

from dataclasses import dataclass

from dsplab._commands.sheets.exam.figures import Figure
from dsplab._commands.sheets.exam.questions import Question

INSTRUCTIONS = (
    "Answer in the spaces given, and show your working. Give numbers exactly, or to three significant digits unless a "
    "question asks for more."
)


@dataclass(frozen=True)
class Version:
    """The title, the notes and the formula sheet are Markdown. `pictures` are those that any Markdown here names."""

    letter: str
    title: str
    minutes: int | None
    notes: str
    questions: list[Question]
    formulas: str
    pictures: dict[str, Figure]

    @property
    def points(self) -> float:
        return sum(question.points for question in self.questions)


def marks(points: float) -> str:
    return "1 mark" if points == 1 else f"{points:g} marks"
