"""nbconvert shows each explorer's still picture."""

import os
import re
import subprocess
import sys

import pytest

from tests.support.lab import write_notebook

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


@pytest.mark.parametrize("static", [False, True])
def test_an_html_export_has_the_still(tmp_path, static):
    write_notebook(tmp_path / "a.ipynb", SOURCE)
    command = [sys.executable, "-m", "nbconvert", "--execute", "--to", "html", "a.ipynb"]
    subprocess.run(command, cwd=tmp_path, env=os.environ | {"DSPLAB_STATIC": str(int(static))}, check=True)
    page = (tmp_path / "a.html").read_text(encoding="utf-8")
    (still,) = re.findall(r'<div class="dsplab-still.*?</div>', page, flags=re.S)
    assert 'alt="A &lt;sine&gt; wave."' in still and "data:image/png;base64," in still
    assert "f: 3" in still and "f &lt; 10" in still
    assert ("<audio" in page) == static
    assert ('<script type="application/vnd.jupyter.widget-view+json"' in page) != static
