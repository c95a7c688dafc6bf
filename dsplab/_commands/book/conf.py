"""Sphinx's settings for the book."""

from typing import Any

from dsplab import __version__
from dsplab._commands.book.docstrings import as_restructured

project = html_title = "dsplab"
release = __version__
extensions = ["myst_nb", "sphinx.ext.autodoc", "sphinx.ext.mathjax", "sphinx.ext.napoleon"]
exclude_patterns = ["_static"]
smartquotes = False  # "kaiser" and --out are to be typed as they stand
default_role = "code"
autodoc_typehints = "none"
autodoc_member_order = "bysource"
autodoc_preserve_defaults = True
napoleon_google_docstring = False
napoleon_use_ivar = True
napoleon_use_rtype = False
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


def _prepare_docstring(*event: Any) -> None:
    lines = event[-1]
    lines[:] = as_restructured("\n".join(lines)).split("\n")


def setup(app: Any) -> None:
    app.connect("autodoc-process-docstring", _prepare_docstring, priority=400)  # before napoleon
    app.set_html_assets_policy("always")  # or a page whose only formulas are in a cell's output has no MathJax
