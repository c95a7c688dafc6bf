"""An author's Markdown as Jupyter or another editor shows it."""

import pytest

from dsplab._core.authors_markdown import from_file, from_notebook


@pytest.mark.parametrize(
    ("written", "plain"),
    [
        ("Find x.<!-- It is $4$,\nas `last` year. -->", "Find x."),
        ('<center><b>Note: </b><span style="color:red"><i>$a$</i></span></center>', "**Note:** *$a$*"),
        (r"\\( a \\) and \\[b\\]", "$a$ and $$b$$"),
    ],
)
def test_what_jupyter_obeys(written, plain):
    assert from_notebook(written) == plain


@pytest.mark.parametrize("text", ["`<b>x</b>`", "$a <p> b$", r"$$a \\[2pt] b \\] c$$", r"x\[n\]", "if a<p and q>b"])
def test_code_formulas_and_escapes_stay(text):
    assert from_file(text) == text


def test_a_file_may_have_latexs_brackets():
    assert from_file("\\( a \\)\n\\[\nx[n]\n\\]") == "$a$\n$$x[n]$$"
