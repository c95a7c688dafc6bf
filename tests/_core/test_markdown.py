"""Markdown for a page that stands alone."""

import re

import pytest

from dsplab._core.markdown import formulas_not_set, to_html, to_page_html


@pytest.mark.parametrize(
    ("latex", "read"),
    [
        (r"\begin{aligned} a &= b \\[6pt] &= c \end{aligned}", "a=b=c"),
        (r"\left\lfloor x \right\rfloor", "⌊x⌋"),
        (r"30^\circ", "30°"),
        (r"a < b", "a&lt;b"),
    ],
)
def test_a_formula_is_set_with_none_of_its_source_left(latex, read):
    html = str(to_page_html(f"$${latex}$$"))
    assert "<math" in html and re.sub("<[^>]*>", "", html).strip() == read


def test_a_formula_with_a_macro_is_shown_as_typed():
    assert r"<code>$\def\a{\a\a}\a$</code>" in to_page_html(r"$\def\a{\a\a}\a$")


def read(html):
    return re.sub("<[^>]*>", "", str(html)).strip()


@pytest.mark.parametrize("convert", [to_html, to_page_html])
def test_the_bars_of_a_formula_do_not_end_a_tables_cell(convert):
    html = convert("| $|x|$ | y |\n|---|---|\n| $a^{|n|}$ | kept |\n| $5 | $6 |\n\n```\n| $|x|$ |\n|-|\n```")
    cells = [re.sub(r"[\\(){}^]", "", read(cell)) for cell in re.findall(r"<t[hd]>(.*?)</t[hd]>", html)]
    assert cells == ["|x|", "y", "a|n|", "kept", "$5", "$6"] and "| $|x|$ |" in html


def test_an_equations_number_is_not_taken_for_a_factor():
    html = to_page_html(r"$$y = x \tag{2} \label{eq:y}$$")
    assert read(html) == "y=x(2)" and re.search("<mspace[^>]*></mspace><mtext>", html)


def test_a_long_formula_can_break_between_its_terms_or_else_shrinks():
    terms = [f"{k}x" for k in range(30)]
    pieces = str(to_page_html(f"$${'+'.join(terms)}$$")).split("<wbr>")
    assert [read(piece).lstrip("+") for piece in pieces] == terms
    assert re.search(r"font-size:\d\d%", to_page_html(rf"$$\frac{{1}}{{{'+'.join(terms)}}}$$"))
    assert not re.search("<wbr>|font-size", to_page_html("$$a + b = c$$"))


def test_formulas_that_cannot_be_set_are_found():
    text = r"$\newcommand{\w}{\omega}$, $\w_0$, $\omega_0$ and `$\w$`"
    assert formulas_not_set(text) == [r"\newcommand{\w}{\omega}", r"\w_0"]
