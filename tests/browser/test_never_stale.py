"""What a student sees when the kernel, the server, the theme or the notebook changes under a lesson."""

import re

import numpy as np
import pytest
from nbformat import v4, write
from playwright.sync_api import expect

from tests.support.lab import Notebook
from tests.support.lecture import four_cells
from tests.support.pictures import pixels

NAME = "notebooks/short.ipynb"
TOOLS = """import matplotlib.pyplot as plt
from dsplab import Practice, audio, c25, explore, plot
from dsplab.debugger import debug
plt.style.use("dsplab.house")
UNIT = "volts"
"""
FIGURES = """for alt in ("Lines", "Shades"):
    fig, ax = plt.subplots(figsize=(2, 0.8))
    if alt == "Lines":
        ax.axvspan(0, 1, color="C1"), ax.axvspan(1, 2, color="C2"), ax.plot([0, 2], [0, 0], color="C6")
    else:
        ax.imshow([[0, 1]], cmap="gray", aspect="auto")
    plot.show(fig, alt)
audio.play([0.0] * 240_000, 8000)
"""
EXPLORER = '''@explore(k=(0, 9), figsize=(8, 1.5))
def ramp(ax, k=1):
    """A ramp."""
    ax.plot([0, k])
    audio.play([0.0] * 800, 8000, label="Hush")
    return f"{k} {UNIT}"
'''
OTHERS = ['debug(c25.assemble(" LACK 5"))', 'Practice("01_signals/chord_period")']
SLIDER = ".noUi-handle, .ui-slider-handle"  # the second is ipywidgets 7's
KERNEL = "jupyterapp.shell.currentWidget.sessionContext.session.kernel"
PLAYING = re.compile(".")


@pytest.fixture(scope="module")
def lesson(browser, server, workspace):
    """The tests take turns in it, and each leaves its explorer working."""
    cells = [*map(v4.new_code_cell, [TOOLS, FIGURES]), *four_cells("A ramp", EXPLORER), *map(v4.new_code_cell, OTHERS)]
    for cell in cells:
        cell.metadata.jupyter = {"source_hidden": cell.cell_type == "code"}
    metadata = {"kernelspec": {"name": "python3", "display_name": "Python 3", "language": "python"}}
    write(v4.new_notebook(cells=cells, metadata=metadata), workspace / NAME)
    opened = Notebook(browser, server, NAME, viewport={"width": 1280, "height": 1600})
    # JupyterLab reports a lost server or a dead kernel in a dialog.
    opened.page.add_locator_handler(opened.page.locator(".jp-Dialog button").last, lambda button: button.click())
    opened.run_all()
    expect(opened.page.locator(".dsplab-card-form")).to_be_visible()
    yield opened
    opened.close()


def listen(page):
    page.get_by_role("button", name="Hush").click()
    expect(bar := page.locator(".dsplab-sound-bar")).to_have_attribute("data-playing", PLAYING)
    return bar


def assert_it_moves(page):
    readout = page.locator(".dsplab-readout")
    expect(readout).to_contain_text("volts")
    k = int(readout.inner_text().split()[0])
    page.locator(SLIDER).press("ArrowRight")
    expect(readout).to_have_text(f"{k + 1} volts")
    expect(page.locator(".dsplab-still")).to_be_hidden()
    expect(page.locator(".dsplab-explorer .dsplab-stopped-notice")).to_have_count(0)


def test_the_controls_move_and_the_card_is_typeset(lesson):
    assert_it_moves(lesson.page)
    expect(lesson.page.locator(".dsplab-card mjx-container").first).to_be_visible()


def test_figures_follow_the_theme_and_stay_true(lesson):
    page = lesson.page

    def colors(picture):
        """At the corner, and in the left and the right half of the panel."""
        seen = pixels(picture.screenshot())[..., :3].astype(int)
        height, width, _ = seen.shape
        return seen[2, 2], seen[height // 3, int(0.45 * width)], seen[height // 3, int(0.8 * width)]

    assert colors(page.get_by_alt_text("Lines"))[0].min() == 255
    lesson.command("apputils:change-theme", theme="JupyterLab Dark")
    expect(page.locator("body")).to_have_attribute("data-jp-theme-light", "false")
    expect(page.locator("#jupyterlab-splash")).to_have_count(0)
    paper, orange, green = colors(page.get_by_alt_text("Lines"))
    assert paper.max() < 30 and colors(page.locator(".dsplab-canvas"))[0].max() < 30
    assert (np.diff(orange) < -60).all() and green[1] > max(green[0] + 100, green[2] + 20)
    note = page.locator("[data-dsplab-ink=black]").evaluate("figure => getComputedStyle(figure, '::after').content")
    assert "black is drawn white" in note
    paper, black, white = colors(page.get_by_alt_text("Shades"))
    assert black.max() == 0 and 150 < white.min() == paper.min() < 220
    lesson.command("apputils:change-theme", theme="JupyterLab Light")
    expect(page.locator("body")).to_have_attribute("data-jp-theme-light", "true")


def test_sounds_stop_when_their_notebook_is_left(lesson):
    page = lesson.page
    bar, player = listen(page), page.locator("audio")
    player.evaluate("player => player.play()")
    lesson.command("launcher:create")
    expect(bar).not_to_have_attribute("data-playing", PLAYING)
    expect(player).to_have_js_property("paused", True)
    assert not player.evaluate("player => player.ended")
    lesson.command("docmanager:open", path=NAME)


def test_an_export_with_the_sanitizer_on_has_headings_pictures_and_sounds(lesson, server):
    lesson.command("docmanager:save")
    address = f"{server['url']}nbconvert/html/{NAME}?sanitize_html=true&token={server['token']}"
    exported = lesson.page.request.get(address, timeout=120_000).text()
    assert re.search(r"<h3[^>]*>Explorer: A ramp", exported) and "<details><summary>Why" in exported
    assert len(re.findall(r'<img [^>]*src="data:image/png', exported)) == 3
    assert re.search(r'<audio [^>]*src="data:audio/wav', exported)
    assert "VBox(" not in exported and "dsplab.debugger._" not in exported
    assert "ontimeupdate" not in exported and "&lt;img" not in exported and "&lt;style" not in exported


def test_all_dims_while_the_server_is_out_of_reach_and_then_goes_on(lesson):
    page = lesson.page
    bar = listen(page)
    page.context.set_offline(True)
    page.evaluate(f"void {KERNEL}.reconnect().catch(() => {{}})")  # as after a dropped connection
    expect(page.get_by_text("Jupyter does not answer")).to_have_count(3)
    expect(bar).not_to_have_attribute("data-playing", PLAYING)
    page.context.set_offline(False)
    expect(page.locator(".dsplab-stopped")).to_have_count(0)
    assert_it_moves(page)


def test_after_a_restart_all_dims_and_falls_silent_and_the_advice_works(lesson):
    page = lesson.page
    bar = listen(page)
    lesson.restart_kernel()
    expect(page.locator(".dsplab-stopped-notice", has_text="Run All Above Selected Cell")).to_have_count(3)
    expect(bar).not_to_have_attribute("data-playing", PLAYING)
    for part in (".dsplab-explorer > .widget-slider", ".dsplab-picture", ".dsplab-debugger-live", ".dsplab-card-form"):
        assert page.locator(part).evaluate("part => getComputedStyle(part.closest('[inert]')).opacity") == "0.25"

    page.locator(".dsplab-explorer .dsplab-stopped-notice").click()
    page.get_by_role("menuitem", name="Run", exact=True).click()
    page.get_by_role("menuitem", name="Run All Above Selected Cell").click()
    page.keyboard.press("Shift+Enter")
    expect(page.locator(".dsplab-stopped-notice")).to_have_count(2)
    assert_it_moves(page)
    expect(page.get_by_text("First ran")).to_have_count(0)


def test_a_kernel_that_dies_dims_its_explorer_and_the_cell_alone_revives_it(lesson):
    page = lesson.page
    page.evaluate(f"void {KERNEL}.requestExecute({{ code: 'import os; os._exit(1)' }})")
    expect(page.locator(".dsplab-explorer.dsplab-stopped")).to_be_visible()
    lesson.wait_until_ready(NAME)
    page.locator(".dsplab-explorer .dsplab-stopped-notice").click()
    page.keyboard.press("Shift+Enter")
    expect(page.get_by_text("First ran 2 cells above")).to_be_visible()
    assert_it_moves(page)
