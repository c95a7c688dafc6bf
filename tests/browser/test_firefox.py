"""An explorer in Firefox."""

import pytest

from tests.support.firefox import ARROW_RIGHT, find_firefox, firefox
from tests.support.lab import write_notebook

CELL = """from dsplab import explore
@explore(k=(0, 5), figsize=(8, 7))
def flat(ax, k=0):
    ax.figure.set_facecolor((0, 1, k / 5))
    return f"k={k}"
"""
CORNER = "document.querySelector('canvas[data-frames]')?.getContext('2d').getImageData(0, 0, 1, 1).data.join()"
SESSION = "window.jupyterapp?.shell.currentWidget?.context?.sessionContext"


@pytest.mark.skipif(find_firefox() is None, reason="no Firefox was found")
def test_an_explorer_draws_fits_follows_a_key_and_dims_with_its_kernel(server, workspace, tmp_path):
    write_notebook(workspace / "firefox.ipynb", CELL)
    with firefox(tmp_path) as tab:
        tab.open(f"{server['url']}lab/workspaces/firefox/tree/firefox.ipynb?token={server['token']}")
        tab.wait_for(f"{SESSION}?.session?.kernel?.status === 'idle' && !document.querySelector('#jupyterlab-splash')")
        tab.evaluate("void jupyterapp.commands.execute('notebook:run-all-cells')")
        tab.wait_for(f"{CORNER} === '0,255,0,255'")
        expect_to_fit = "document.querySelector('.dsplab-explorer').offsetHeight <= {}.clientHeight"
        tab.wait_for(expect_to_fit.format("document.querySelector('.jp-WindowedPanel-outer')"))
        assert tab.evaluate("document.querySelector('.dsplab-still').checkVisibility()") is False

        tab.evaluate("document.querySelector('.noUi-handle').focus()")
        tab.press(ARROW_RIGHT)
        tab.wait_for(f"{CORNER} === '0,255,51,255'")
        assert tab.evaluate("document.querySelector('.dsplab-readout').textContent") == "k=1"

        tab.evaluate(f"{SESSION}.shutdown()")
        tab.wait_for("document.querySelector('.dsplab-stopped-notice')?.textContent.includes('Run All Above')")
