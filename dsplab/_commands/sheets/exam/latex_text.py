"""Markdown as LaTeX. Text stays text, and formulas pass as they are."""

import re
import unicodedata
from collections.abc import Mapping

from markdown_it.tree import SyntaxTreeNode

from dsplab._commands.sheets.exam.figures import Figure
from dsplab._core.markdown import _page_parser

_SPECIAL = {character: f"\\{character}" for character in "#$%&_{}"} | {
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "[": "{[}",  # or \item and \\ would take it as an option
    "]": "{]}",
}
_TAGS = {"sub": r"\textsubscript{", "sup": r"\textsuperscript{", "kbd": r"\texttt{"}
_WRAPPERS = {"strong": r"\textbf{%s}", "em": r"\emph{%s}", "blockquote": "\\begin{quote}\n%s\\end{quote}\n\n"}
_SIGNS = {
    "−": "{-}", "√": r"\surd", "≈": r"\approx", "≠": r"\neq", "≤": r"\leq", "≥": r"\geq", "∞": r"\infty", "→": r"\to",
    "←": r"\leftarrow", "↔": r"\leftrightarrow", "⇒": r"\Rightarrow", "∑": r"\sum", "∫": r"\int", "∂": r"\partial",
    "∓": r"\mp", "∗": "*", "∠": r"\angle", "∈": r"\in", "⌊": r"\lfloor", "⌋": r"\rfloor", "⌈": r"\lceil",
    "⌉": r"\rceil", "′": "{}'", "⋅": r"\cdot", "∝": r"\propto", "≡": r"\equiv", "‖": r"\|", "✓": r"\checkmark",
    "°": r"{}^\circ", "×": r"\times", "·": r"\cdot", "±": r"\pm", "µ": r"\mu", "÷": r"\div", "φ": r"\varphi",
    "″": "{}''", "\N{OHM SIGN}": r"\Omega",
}  # fmt: skip
_GREEK_CAPITALS = "ΓΔΘΛΞΠΣΦΨΩ"  # the others look like Latin letters, and have no command
_ROWS_A_PAGE = 30
_IN_TEXT_FONTS = "–—‘’“”…•€"


def _in_mathematics(character: str) -> str:
    """The command for a character that pdfLaTeX lacks, or ""."""
    name = unicodedata.name(character, "")
    if character in _SIGNS:
        return _SIGNS[character]
    if re.fullmatch(r"GREEK SMALL LETTER (?!OMICRON)\w+", name) or character in _GREEK_CAPITALS:
        letter = name.split()[-1].replace("LAMDA", "LAMBDA")
        return "\\" + (letter.capitalize() if character.isupper() else letter.lower())
    if raised := re.fullmatch(r"<(super|sub)> (\w+)", unicodedata.decomposition(character)):
        plain = chr(int(raised[2], 16))
        return f"{{}}{'^' if raised[1] == 'super' else '_'}{{{_in_mathematics(plain) or plain}}}"
    return ""


def without_signs(latex: str) -> str:
    """With commands for Greek letters and mathematical signs, which then serve in text and in formulas."""

    def command(found: re.Match[str]) -> str:
        if found[0].isspace():
            return "~"
        return rf"\ensuremath{{{sign}}}" if (sign := _in_mathematics(found[0])) else found[0]

    return re.sub(r"[^\0-\x7f]", command, latex)


def beyond_pdflatex(latex: str) -> list[str]:
    return sorted({each for each in latex if each > "ſ" and each not in _IN_TEXT_FONTS})


def escaped(text: str) -> str:
    return "".join(_SPECIAL.get(character, character) for character in text)


def _text(text: str) -> str:
    text = re.sub(r'(?<![\w.,?!)])"', "“", escaped(text)).replace('"', "”")
    text = re.sub(r"<(sub|sup|kbd)>(.*?)</\1>", lambda tag: f"{_TAGS[tag[1]]}{tag[2]}}}", text)
    return re.sub(r"<br ?/?>", r"\\newline ", text)


def _formula(latex: str) -> str:
    """MathJax allows a blank line and a bare percent sign, and LaTeX does not."""
    return re.sub(r"(?<!\\)([%#])", r"\\\1", re.sub(r"\n\s*\n", "\n", latex.strip()))


def graphic(figure: Figure) -> str:
    return f"\\begin{{center}}\\includegraphics[width={figure.width_cm:g}cm]{{{figure.file}}}\\end{{center}}\n"


def _table(rows: list[str], node: SyntaxTreeNode) -> str:
    """A long one becomes several, since a page cannot break within one."""
    columns = "l" * len(node.children[0].children[0].children)
    heading, *body = rows
    bodies = ["".join(body[start : start + _ROWS_A_PAGE]) for start in range(0, len(body) or 1, _ROWS_A_PAGE)]
    opening = f"\\fitted{{\\begin{{tabular}}{{{columns}}}\n\\hline\n{heading}\\hline\n"
    return "".join(f"{opening}{each}\\hline\n\\end{{tabular}}}}\n\n" for each in bodies)


def _converted(node: SyntaxTreeNode, pictures: Mapping[str, Figure]) -> str:
    parts = [_converted(child, pictures) for child in node.children]
    inside = "".join(parts)
    match node.type:
        case "text":
            return _text(node.content)
        case "softbreak":
            return "\n"
        case "hardbreak":
            return "\\newline\n"
        case "code_inline":
            return rf"\texttt{{{escaped(node.content)}}}"
        case "fence" | "code_block":
            lines = [escaped(line).replace(" ", "~") or "~" for line in node.content.rstrip().expandtabs().split("\n")]
            return "\\begin{flushleft}\\ttfamily\\small\n" + "\\newline\n".join(lines) + "\n\\end{flushleft}\n\n"
        case "math_inline":
            return "$" + _formula(node.content).replace(r",\;", r",\allowbreak\;") + "$"
        case "math_block" | "math_inline_double":
            return f"\\fitted{{{_formula(node.content)}}}\n"
        case "amsmath":
            return f"{_formula(node.content)}\n"
        case "image":
            return graphic(pictures[str(node.attrs["src"])])
        case "paragraph":
            return f"{inside}\n\n"
        case "heading":
            return f"\\subsubsection*{{{inside}}}\n\n"
        case "bullet_list" | "ordered_list":
            kind = "itemize" if node.type == "bullet_list" else "enumerate"
            return f"\\begin{{{kind}}}\n{inside}\\end{{{kind}}}\n\n"
        case "list_item":
            label = f"[{node.info}.]" if node.info else ""
            return f"\\item{label} {inside.strip()}\n"
        case "table":
            return _table([_converted(row, pictures) for part in node.children for row in part.children], node)
        case "tr":
            return " & ".join(parts) + " \\\\\n"
    return _WRAPPERS.get(node.type, "%s") % inside


def to_latex(markdown: str, pictures: Mapping[str, Figure]) -> str:
    latex = _converted(SyntaxTreeNode(_page_parser().parse(markdown)), pictures)
    return latex.replace("\n\n\\fitted", "\n\\fitted").strip()
