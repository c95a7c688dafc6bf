"""Markdown for a page that stands alone."""

import re

import pytest

from dsplab._core.markdown import to_page_html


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
