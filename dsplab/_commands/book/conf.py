"""Sphinx's settings for the book."""

import re
import textwrap
from typing import Any

from dsplab import __version__

project = html_title = "dsplab"
release = __version__
extensions = ["myst_nb", "sphinx.ext.autodoc", "sphinx.ext.mathjax"]
exclude_patterns = ["_static"]
default_role = "code"
autodoc_typehints = "none"
autodoc_member_order = "bysource"
autodoc_preserve_defaults = True
toc_object_entries_show_parents = "hide"

nb_execution_mode = "off"  # they have been run, on every core
nb_render_markdown_format = "myst"
nb_merge_streams = True
myst_enable_extensions = ["dollarmath"]
myst_dmath_double_inline = True
myst_dmath_allow_labels = False
myst_heading_anchors = 4
suppress_warnings = ["myst.header"]

# Formulas also stand in raw HTML, such as a fold-out's summary, where only MathJax itself can find them.
myst_update_mathjax = False
mathjax_path = "mathjax/tex-chtml-full.js"
mathjax3_config = {"tex": {"inlineMath": [["\\(", "\\)"], ["$", "$"]]}, "options": {"enableMenu": False}}

html_theme = "sphinx_book_theme"
html_theme_options = {
    "use_download_button": False,
    "footer_content_items": [],
    "navbar_persistent": [],  # the sidebar has the search
    "extra_footer": "dsplab is under the MIT license. The recordings have their own terms: see Credits.",
}
html_static_path = ["_static"]
html_css_files = ["book.css"]
html_copy_source = False
html_show_copyright = False


def _as_restructured(*event: Any) -> None:
    """Docstrings are plain text, in which |H| and x*y are not markup, and a table keeps its layout."""
    lines, paragraphs = event[-1], []
    for paragraph in "\n".join(lines).split("\n\n"):
        if not paragraph.startswith(">>>") and re.search(r"^(\| | )", paragraph, re.M):
            paragraph = "::\n\n" + textwrap.indent(paragraph, "   ")
        elif not paragraph.startswith(">>>"):
            paragraph = re.sub(r"(`[^`]*`)|([|*\\])", lambda found: found[1] or f"\\{found[2]}", paragraph)
        paragraphs.append(paragraph)
    lines[:] = "\n\n".join(paragraphs).split("\n")


def setup(app: Any) -> None:
    app.connect("autodoc-process-docstring", _as_restructured)
