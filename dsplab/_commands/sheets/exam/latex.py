"""A paper or a key as LaTeX source, for those who edit. It uses only the packages of a basic installation."""

from collections.abc import Callable, Iterator
from functools import partial

from dsplab._commands.sheets.exam.latex_text import escaped, graphic, to_latex, without_signs
from dsplab._commands.sheets.exam.questions import Question
from dsplab._commands.sheets.exam.version import INSTRUCTIONS, Version, marks

Convert = Callable[[str], str]
_PREAMBLE = r"""% Compile with pdflatex or lualatex. For US paper, change a4paper to letterpaper: the pages break alike.
\documentclass[11pt,a4paper]{article}
\usepackage[textwidth=170mm,textheight=235mm,centering]{geometry}
\usepackage{iftex,amsmath,amssymb,graphicx,longtable}
\ifPDFTeX
  \usepackage[T1]{fontenc}
  \IfFileExists{lmodern.sty}{\usepackage{lmodern}}{}
\else
  \usepackage{fontspec}
\fi
\setlength{\parindent}{0pt}
\setlength{\parskip}{6pt}
\setlength{\emergencystretch}{3em}
\renewcommand{\arraystretch}{1.3}
\providecommand{\lt}{<}
\providecommand{\gt}{>}
\raggedbottom

% A displayed formula or a table, which shrinks if it is larger than the page.
\newsavebox{\measured}
\newcommand{\fitted}[1]{\sbox{\measured}{$\displaystyle #1$}%
  \ifdim\dimexpr\ht\measured+\dp\measured\relax>0.9\textheight
    \sbox{\measured}{\resizebox*{!}{0.9\textheight}{\usebox{\measured}}}\fi
  \[\ifdim\wd\measured>\linewidth\resizebox{\linewidth}{!}{\usebox{\measured}}\else\usebox{\measured}\fi\]}
% A question's number, title and marks.
\newcommand{\question}[3]{\subsection*{#1. #2\hfill\normalfont\normalsize[#3]}}
% Keeps a question on one page, unless it is taller than that.
\newsavebox{\kept}
\newenvironment{together}{\par\setbox\kept\vbox\bgroup}{\par\egroup
  \ifdim\dimexpr\ht\kept+\dp\kept\relax>\textheight\newpage\unvbox\kept\else\box\kept\fi\bigskip\bigskip}
\newcommand{\blank}[1]{\rule[-2pt]{#1}{0.4pt}}
\makeatletter
\def\ps@paper{\def\@oddhead{}\def\@oddfoot{\small FOOTER\hfil Page \thepage}}
\makeatother
\pagestyle{paper}

\begin{document}
"""


def _asked(question: Question, latex: Convert) -> Iterator[str]:
    yield rf"\question{{{question.number}}}{{{latex(question.title)}}}{{{marks(question.points)}}}"
    yield latex(question.statement)
    yield from map(graphic, question.figures)


def _cover(version: Version, latex: Convert) -> Iterator[str]:
    time = f" Time allowed: {version.minutes} minutes." if version.minutes else ""
    yield rf"{{\centering\LARGE\bfseries {latex(version.title)}\par}}"
    yield rf"\medskip\centerline{{\Large Version {version.letter}}}"
    yield r"\bigskip Name: \blank{8cm} \hfill Student id: \blank{4cm}"
    yield rf"\bigskip This paper has {marks(version.points)}.{time} {INSTRUCTIONS}"
    yield latex(version.notes)
    rows = [rf"{each.number} & {latex(each.title)} & {each.points:g} & \\ \hline" for each in version.questions]
    heading = [r"\begin{longtable}{|r|p{9cm}|r|p{2cm}|}\hline", r"Question & & Marks & Earned \\ \hline\endhead"]
    yield "\n".join([*heading, *rows, rf" & Total & {version.points:g} & \\ \hline", r"\end{longtable}"])
    yield r"\newpage"


def _paper(version: Version, latex: Convert) -> Iterator[str]:
    yield from _cover(version, latex)
    for question in version.questions:
        yield r"\begin{together}"
        yield from _asked(question, latex)
        yield rf"\vspace*{{{question.room_cm:g}cm}}  % room to write"
        for slot in question.slots:
            space = (
                r"\qquad ".join(map(escaped, slot.options)) + r"\qquad (circle one)" if slot.options else r"\blank{9cm}"
            )
            yield rf"\medskip {latex(slot.label)}:\quad {space} {latex(slot.unit)}"
        yield r"\end{together}"
    yield r"\centerline{End of the questions}"
    if version.formulas:
        yield from (r"\newpage\section*{Formula sheet}", latex(version.formulas))


def _key(version: Version, latex: Convert) -> Iterator[str]:
    yield rf"\section*{{{latex(version.title)}: key to version {version.letter}}}"
    yield f"For markers only. The paper has {marks(version.points)}."
    for question in version.questions:
        yield from _asked(question, latex)
        yield from (r"\medskip\hrule", latex(question.solution), latex(question.marking))
        if question.wrong_answers:
            rows = [rf"\item {latex(answer)}\newline {latex(cause)}" for answer, cause in question.wrong_answers]
            yield "\n".join(
                [r"\subsubsection*{Known wrong answers}", r"\begin{itemize}\small", *rows, r"\end{itemize}"]
            )


def sources(version: Version) -> dict[str, str]:
    """The paper and the key, by their files' names."""
    latex = partial(to_latex, pictures=version.pictures)
    files = {}
    for suffix, footer, body in [("", "Version", _paper), ("-key", "Key to version", _key)]:
        text = "\n\n".join(filter(None, body(version, latex)))
        preamble = _PREAMBLE.replace("FOOTER", f"{footer} {version.letter}")
        files[f"{version.letter}{suffix}.tex"] = without_signs(f"{preamble}\n{text}\n\n\\end{{document}}\n")
    return files
