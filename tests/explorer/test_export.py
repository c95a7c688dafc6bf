"""nbconvert shows each explorer's still picture."""

import re

import nbformat
from nbclient import NotebookClient
from nbconvert import HTMLExporter

from dsplab._commands.kernel import own_jupyter_data

SOURCE = '''
import numpy as np
from dsplab import audio, explore

@explore(f=(1, 9))
def tone(ax, f=3):
    """A <sine> wave."""
    ax.plot(np.sin(f * np.linspace(0, 6, 99)))
    audio.play(np.zeros(80), 8000)
    return "f < 10"
'''


def test_an_html_export_has_the_still():
    cells = [nbformat.v4.new_code_cell(f"%env DSPLAB_STATIC={static}{SOURCE}") for static in (0, 1)]
    with own_jupyter_data():
        notebook = NotebookClient(nbformat.v4.new_notebook(cells=cells), kernel_name="dsplab").execute()
    exporter = HTMLExporter(template_name="basic")
    for static, cell in enumerate(notebook.cells):
        page, _ = exporter.from_notebook_node(nbformat.v4.new_notebook(cells=[cell], metadata=notebook.metadata))
        (still,) = re.findall(r'<div class="dsplab-still.*?</div>', page, flags=re.S)
        assert 'alt="A &lt;sine&gt; wave."' in still and "data:image/png;base64," in still
        assert "f: 3" in still and "f &lt; 10" in still
        assert ("<audio" in page) == static
        assert ('<script type="application/vnd.jupyter.widget-view+json"' in page) != static
