"""The sanitizer of an HTML export."""

import pytest

from dsplab._commands.lab.export import clean_html


@pytest.mark.parametrize(
    "text",
    [
        '<h2 id="Gain">Gain<a class="anchor-link" href="#Gain">¶</a></h2>',
        '<img src="data:image/png;base64,AAAA" alt="a &lt;b&gt;" width="800">',
        '<details><summary>Why</summary><p>$a &lt; b$, <a href="02_fourier_series.ipynb#Gibbs">see</a></p></details>',
        '<table><thead><tr><th colspan="2">x</th></tr></thead></table>',
    ],
)
def test_what_a_lesson_is_made_of_is_kept(text):
    assert clean_html(text) == text


@pytest.mark.parametrize(
    ("text", "cleaned"),
    [
        ("a<script>go('<b>')</script>b<style>p{}</style>", "ab"),
        ('<img src="x.png" onerror="go()" style="top:0">', '<img src="x.png">'),
        ('<a href=" java&#10;script:go()">a</a><a href="data:text/html,a">b</a>', "<a>a</a><a>b</a>"),
        ('<img src="//example.org/a"><img src="data:image/svg+xml;base64,AA">', "<img><img>"),
        ("<svg><iframe src=a></iframe></svg><!-- <b> -->", ""),
        ("</div><div><b>a</div>b<i>", "<div><b>a</b></div>b<i></i>"),
        ("<p title='\"><script>'>", '<p title="&quot;&gt;&lt;script&gt;"></p>'),
    ],
)
def test_nothing_that_runs_fetches_or_breaks_out_is_kept(text, cleaned):
    assert clean_html(text) == cleaned
