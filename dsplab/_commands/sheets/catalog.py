"""`dsplab problems`: lists and searches the bank."""

import re
import unicodedata
from collections.abc import Sequence
from pathlib import Path

from dsplab._commands.sheets import on_paper, sources
from dsplab._core.course import lessons
from dsplab._core.errors import InputError
from dsplab._core.files import read_notebook
from dsplab.checking._problems import bank
from dsplab.checking._problems.problem import Problem
from dsplab.checking._problems.revealing import stated

KINDS = ("number", "array", "expression", "choice", "function", "design", "assembly", "written", "parts")
_MINUTES_A_POINT_ON_PAPER, _MINUTES_A_POINT_IN_CODE, _WORDS_A_MINUTE = 3, 6, 100
_LESSON = re.compile(r"(?i)(?:lab_?)?\d{1,2}")
_ENDINGS = re.compile(r"(?<=\w{4})(?:ations?|ions?|ility|ing|ed|es|le|e|(?<!s)(?<!ia)s)$")


def minutes(problem: Problem) -> int:
    """An estimate for a prepared student, from its points and the length of its statement."""
    rate = _MINUTES_A_POINT_IN_CODE if on_paper.needs_a_computer(problem) else _MINUTES_A_POINT_ON_PAPER
    return max(1, round(rate * problem.exercise.points + len(problem.section.statement.split()) / _WORDS_A_MINUTE))


def kinds(problem: Problem) -> list[str]:
    return list(dict.fromkeys(form["kind"] for form in on_paper.forms_of(problem).values()))


def topic(sheet: str) -> str:
    """The title of a sheet's lesson."""
    path = lessons().get(sheet)
    return read_notebook(path)["cells"][0]["source"].partition("\n")[0].lstrip("# ") if path else sheet


def _words(text: str) -> str:
    """In lower case between spaces, without accents, so that "z-transform" finds "z_transform"."""
    letters = "".join(
        each for each in unicodedata.normalize("NFKD", text.casefold()) if not unicodedata.combining(each)
    )
    return " " + " ".join(re.findall(r"[^\W_]+", letters))


def _mentions(problem: Problem, about: str, words: Sequence[str]) -> bool:
    exercise = problem.exercise
    text = _words(" ".join([about, problem.name, exercise.title, problem.section.statement, *exercise.hints]))
    text += _words(" ".join(kinds(problem)))
    stems = [_ENDINGS.sub("", _words(word)) for word in words]
    return all(stem in text or stem.replace(" ", "") in text.replace(" pass", "pass") for stem in stems)


def _split(words: Sequence[str]) -> tuple[list[str], list[str]]:
    """Those that name lessons, sheets or problems, and those to search for."""
    text = re.sub(r"(?i)\blab (?=\d)", "lab", re.sub(r"(?i)\blessons? (?=\d)", "", "\0".join(words).replace("\0", " ")))
    paths = [word for word in words if ".ipynb" in word]
    for path in paths:
        text = text.replace(path, "")
    named, sought = paths, []
    for word in text.replace(",", " ").split():
        if span := re.fullmatch(r"(\d{1,2})[-–](\d{1,2})", word):
            named += map(str, range(int(span[1]), int(span[2]) + 1))
        elif _LESSON.fullmatch(word.partition("/")[0]) or word.partition("/")[0] in bank.sheet_names():
            named.append(word)
        else:
            sought.append(word)
    return named, sought


def search(words: Sequence[str], *, kind: str = "", paper: bool = False) -> list[Problem]:
    """The problems of the lessons that `words` name, or of all, that mention each other word."""
    if kind and kind not in KINDS:
        raise InputError(f"there is no kind {kind[:40]!r}; choose from {', '.join(KINDS)}")
    named, sought = _split(words)
    finder = sources.Finder(Path())
    picks = [pick for name in named for pick in finder.picks(name)]
    problems = list(dict.fromkeys(pick.problem for pick in picks))
    if not named:
        problems = [problem for name in bank.sheet_names() for problem in bank.of_lesson(name).values()]
    topics = {sheet: topic(sheet) for sheet in {problem.sheet for problem in problems}}
    return [
        problem
        for problem in problems
        if _mentions(problem, topics[problem.sheet], sought)
        and (not kind or kind in [problem.form["kind"], *kinds(problem)])
        and not (paper and on_paper.needs_a_computer(problem))
    ]


def listing(problems: Sequence[Problem], *, with_statements: bool = False) -> list[str]:
    """A line for each problem, under its lesson's title, and the totals."""
    rows = [("Name", "Title", "Kind", "Points", "Minutes", "Paper")]
    for problem in problems:
        suits_paper = "no" if on_paper.needs_a_computer(problem) else "yes"
        exercise, kind = problem.exercise, "+".join(kinds(problem))
        rows.append((problem.name, exercise.title, kind, f"{exercise.points:g}", str(minutes(problem)), suits_paper))
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    heading, *table = ["  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]
    lines, sheet = [heading], None
    for problem, row in zip(problems, table, strict=True):
        if problem.sheet != sheet:
            sheet = problem.sheet
            lines += ["", f"# {topic(sheet)}"]
        lines.append(row)
        if with_statements:
            example = stated(problem, (problem.exercise.practice or problem.exercise.variants)[0])
            lines += ["", *(f"    {line}" for line in example.split("\n")), ""]
    count = "1 problem" if len(problems) == 1 else f"{len(problems)} problems"
    points = sum(problem.exercise.points for problem in problems)
    return [*lines, "", f"{count}, {points:g} points, about {sum(map(minutes, problems))} minutes (an estimate)."]
