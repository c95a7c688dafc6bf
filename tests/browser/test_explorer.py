"""The parts of an explorer that only a browser can show."""

import base64
import re

import pytest
from playwright.sync_api import expect

from dsplab._core.course import COURSE
from dsplab._core.files import code_cells, read_notebook
from tests.support.course import LESSONS
from tests.support.lab import Notebook, write_notebook
from tests.support.lessons import count_explorers
from tests.support.pictures import differing_pixels, pixels

IMPORTS = """import time, numpy as np; from pathlib import Path
from dsplab import audio, explore
from dsplab.explorer import *
"""
NAME = "explorers.ipynb"
SMALLEST_SCALE = 0.65  # a picture that has to shrink further is hard to read
_SET_SOURCE = """source => {
    const [cell] = jupyterapp.shell.currentWidget.content.widgets;
    cell.model.sharedModel.setSource(source);
    cell.inputHidden = true;  // or a long one pushes the picture off the screen
}"""


@pytest.fixture(scope="module")
def notebook(browser, server, workspace):
    """The tests take turns in one cell, as a page and a kernel cost far more than any of them."""
    write_notebook(workspace / NAME, "")
    opened = Notebook(browser, server, NAME)
    yield opened
    opened.close()


def show(notebook, source):
    notebook.page.evaluate(_SET_SOURCE, IMPORTS + source)
    notebook.run_all()
    expect(notebook.page.locator("canvas[data-frames]")).to_be_visible()
    return notebook.page


def center(locator):
    box = locator.bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def test_a_fast_drag_ends_on_the_last_value_without_drawing_the_rest(notebook):
    source = """
drawn = []
@explore(k=(0, 200))
def slow(ax, k=0):
    time.sleep(0.5)
    drawn.append(k)
    return f"k={k} frames={len(drawn)}"
"""
    page = show(notebook, source)
    # All at once, so that the count does not depend on how fast this machine is.
    page.locator(".noUi-handle").evaluate("""async handle => {
        const box = handle.getBoundingClientRect();
        const fire = (target, type, x, buttons) => target.dispatchEvent(new MouseEvent(type,
            { bubbles: true, cancelable: true, clientX: box.x + x, clientY: box.y + 5, buttons }));
        fire(handle, "mousedown", 5, 1);
        for (let x = 10; x <= 900; x += 5) {
            fire(document.documentElement, "mousemove", x, 1);
            await new Promise(resolve => setTimeout(resolve));
        }
        fire(document.documentElement, "mouseup", 900, 0);
    }""")
    readout = page.locator(".dsplab-readout")
    expect(readout).to_contain_text("k=200")
    assert int(readout.inner_text().rpartition("=")[2]) < 25, "about 120 values were passed"
    expect(page.locator(".widget-readout")).to_have_text("200")


def test_the_canvas_shows_the_kernels_frame_exactly(notebook, workspace):
    source = """
@explore(k=(0, 2))
def wave(ax, k=0):
    ax.plot(np.sin(np.arange(50) * k))
    if k == 2:  # too busy for runs, so it travels as a PNG
        ax.figure.figimage(np.random.default_rng(0).random((300, 800)))
# Saved once it is drawn, and before the browser hears of it.
wave._picture.observe(lambda _: Path(f"frame{wave.controls['k'].value}.png").write_bytes(wave.frame), "frame")
"""
    page = show(notebook, source)
    canvas = page.locator("canvas[data-frames]")
    for k in (1, 2):
        frames, path = canvas.get_attribute("data-frames"), workspace / f"frame{k}.png"
        page.locator(".noUi-handle").press("ArrowRight")
        expect(canvas).not_to_have_attribute("data-frames", frames)
        shown = base64.b64decode(canvas.evaluate("canvas => canvas.toDataURL()").partition(",")[2])
        assert differing_pixels(pixels(shown), pixels(path.read_bytes())) == 0


def test_an_error_shows_in_place_as_text_and_the_next_move_recovers(notebook):
    source = """
@explore(k=(0, 2))
def fragile(ax, k=0):
    if k == 1:
        raise ValueError("<b>too hot</b>")
    return f"k={k}"
"""
    page = show(notebook, source)
    page.locator(".noUi-handle").press("ArrowRight")
    expect(page.locator(".dsplab-error")).to_contain_text("ValueError at line 8: <b>too hot</b>.")
    page.locator(".noUi-handle").press("ArrowRight")
    expect(page.locator(".dsplab-readout")).to_have_text("k=2")
    expect(page.locator(".dsplab-error")).to_be_empty()


def test_points_follow_the_mouse_and_the_keyboard_on_a_dense_screen(notebook, request):
    source = """
@explore(p=points("Pole", x=(-1, 1), y=(-1, 1), step=0.1))
def poles(ax, p=(0j, 0.5 + 0.3j)):
    ax.set(xlim=(-1, 1), ylim=(-1, 1))
    return str(p.tolist())
"""
    screen = notebook.page.context.new_cdp_session(notebook.page)
    metrics = {**notebook.page.viewport_size, "mobile": False}
    screen.send("Emulation.setDeviceMetricsOverride", {**metrics, "deviceScaleFactor": 2})
    request.addfinalizer(lambda: screen.send("Emulation.setDeviceMetricsOverride", {**metrics, "deviceScaleFactor": 1}))
    page = show(notebook, source)
    expect(page.locator("canvas[data-frames]")).to_have_attribute("width", "1600")
    (x0, y0), (x1, y1) = (center(handle) for handle in page.locator(".dsplab-handle").all())
    page.mouse.move(x0, y0)
    page.mouse.down()
    page.mouse.move(2 * x0 - x1, 2 * y0 - y1, steps=8)
    page.mouse.up()
    expect(page.locator(".dsplab-readout")).to_have_text("[(-0.5-0.3j), (0.5+0.3j)]")
    page.keyboard.press("ArrowUp")
    expect(page.locator(".dsplab-readout")).to_have_text("[(-0.5-0.2j), (0.5+0.3j)]")


def test_of_two_handles_that_overlap_the_nearer_one_moves(notebook):
    source = """
@explore(p=points("Pole", x=(-1, 1), y=(-1, 1), step=0.01), z=points("Zero", x=(-1, 1), y=(-1, 1), step=0.01))
def close(ax, p=(0j,), z=(0.02 + 0j,)):
    ax.set(xlim=(-1, 1), ylim=(-1, 1))
    return f"pole {'left' if p[0].real < -0.2 else 'home'} at {p[0].imag:g}, zero {z[0]}"
"""
    page = show(notebook, source)
    x, y = center(page.locator(".dsplab-handle").first)
    assert page.evaluate("([x, y]) => document.elementFromPoint(x, y).title", [x, y]).startswith("Zero")
    page.mouse.move(x, y)
    page.mouse.down()
    page.mouse.move(x - 150, y, steps=3)
    page.mouse.up()
    expect(page.locator(".dsplab-readout")).to_have_text("pole left at 0, zero (0.02+0j)")
    page.keyboard.press("ArrowUp")
    expect(page.locator(".dsplab-readout")).to_have_text("pole left at 0.01, zero (0.02+0j)")


def test_sound_stepping_and_long_labels(notebook):
    source = """
LABEL = "The frequency at which the stopband of the reconstruction filter begins (rad/sample)"
@explore(k=stepper(LABEL, 0, 4, interval=0.1), c=choice(LABEL, ["a", "b"]))
def steps(ax, k=0, c="a"):
    audio.play(np.zeros(3150), 3150, label="Hush")
    return f"k={k}"
"""
    page = show(notebook, source)
    for label in page.locator(".dsplab-explorer .widget-label:visible").all():
        assert label.evaluate("e => e.scrollWidth <= e.clientWidth + 1 && e.scrollHeight <= e.clientHeight + 1")
    bar = page.locator(".dsplab-sound-bar")
    page.get_by_role("button", name="Hush").click()
    expect(bar).to_have_attribute("data-playing", "0@1")
    page.get_by_title("One step on").click()
    expect(page.locator(".dsplab-readout")).to_have_text("k=1")
    expect(bar).to_have_attribute("data-playing", "0@2")
    page.get_by_role("button", name="Hush").click()
    expect(bar).not_to_have_attribute("data-playing", re.compile("."))
    page.locator(".widget-play button").first.click()
    expect(page.locator(".dsplab-readout")).to_have_text("k=4")


def test_the_pole_zero_editor_of_lesson_12_follows_the_mouse_and_the_keyboard(notebook):
    cells = code_cells(read_notebook(COURSE / "notebooks" / "12_poles_and_zeros.ipynb"))
    place = next(index for index, source in enumerate(cells) if "def pole_zero_editor" in source)
    above = "\n".join(source for source in cells[:place] if "@explore" not in source)
    page = show(notebook, f"get_ipython().run_cell_magic('capture', '', {above!r})\n{cells[place]}")
    readout, sound = page.locator(".dsplab-readout"), page.locator(".dsplab-sound-bar")
    expect(readout).to_contain_text("Poles: radius 0.905 at 1000 Hz.")
    page.get_by_role("button", name="Filtered").click()
    expect(sound).to_have_attribute("data-playing", re.compile("^0@"))

    # The pole starts at 0.64 + 0.64j and the zero at -0.6 + 0.8j, which gives the picture's scale.
    pole, zero = page.locator(".dsplab-handle").all()
    pole.hover()
    start = pole.bounding_box()
    unit = (start["x"] - zero.bounding_box()["x"]) / 1.24
    x, y = start["x"] + start["width"] / 2, start["y"] + start["height"] / 2
    page.mouse.down()
    page.mouse.move(x + 0.3 * unit, y, steps=3)
    expect(readout).to_contain_text("Unstable: a pole lies at radius 1.1")
    page.mouse.move(x - 0.14 * unit, y + 0.8 * unit, steps=3)  # past the real axis, where it stops
    page.mouse.up()
    expect(readout).to_contain_text("Poles: radius 0.500 at 0 Hz.")
    page.keyboard.press("Shift+ArrowRight")
    expect(readout).to_contain_text("Poles: radius 0.600 at 0 Hz.")

    page.get_by_role("button", name="Add pole").press("Space")
    expect(readout).to_contain_text("at 0 Hz, radius 0.600 at 2000 Hz.")
    page.get_by_title("Remove pole 1").press("Space")
    expect(readout).to_contain_text("Poles: radius 0.600 at 2000 Hz.")

    preset = page.get_by_role("button", name="All-pass")
    preset.press("Space")
    expect(readout).to_contain_text("Zeros: radius 1.250 at 1181 Hz.")
    page.get_by_label("Re", exact=True).last.fill("0")
    page.keyboard.press("Tab")
    expect(readout).to_contain_text("Zeros: radius 1.000 at 2000 Hz.")
    preset.click()
    expect(readout).to_contain_text("Zeros: radius 1.250 at 1181 Hz.")
    expect(sound).to_have_attribute("data-playing", re.compile("^0@"))


def test_every_explorer_of_the_course_fits_a_laptops_screen(notebook, request):
    source = f"""
import sys, ipywidgets; sys.path.append({str(COURSE)!r})
from tests.support.stand_ins import stand_ins
ipywidgets.VBox([explorer._view for explorer in stand_ins()])
"""
    page, size = notebook.page, notebook.page.viewport_size
    request.addfinalizer(lambda: page.set_viewport_size(size))
    page.set_viewport_size({"width": 1280, "height": 720})
    page.evaluate(_SET_SOURCE, source)
    notebook.run_all()
    count = sum(map(count_explorers, LESSONS))
    page.wait_for_function(f"document.querySelectorAll('canvas[data-frames]').length >= {count}", timeout=180_000)
    view, measured = page.evaluate("""async () => {
        for (let frames = 0; frames < 6; frames++) await new Promise(requestAnimationFrame);
        const measure = (explorer) => {
            const stage = explorer.querySelector(".dsplab-stage");
            const scale = stage.offsetWidth / Math.min(explorer.offsetWidth, parseInt(stage.style.aspectRatio));
            return { name: stage.firstChild.ariaLabel, height: explorer.scrollHeight, scale };
        };
        const view = document.querySelector(".jp-WindowedPanel-outer").clientHeight;
        return [view, [...document.querySelectorAll(".dsplab-explorer")].map(measure)];
    }""")
    assert [each for each in measured if each["height"] > view or each["scale"] < SMALLEST_SCALE] == []


def test_a_reopened_notebook_shows_the_still_and_running_it_again_frees_the_old_explorer(notebook):
    source = """
import ipywidgets
@explore(k=(0, 2))
def ramp(ax, k=1):
    "A ramp."
    ax.plot([0, k])
print(len(ipywidgets.widgets.widget._instances), "widgets in run", get_ipython().execution_count - 1)
"""
    page = show(notebook, source)
    printed = page.locator(".jp-OutputArea-output", has_text="widgets in run")
    first = printed.inner_text()
    notebook.run_all()
    expect(printed).not_to_have_text(first)
    assert printed.inner_text().split()[0] == first.split()[0]

    expect(page.get_by_alt_text("A ramp.")).to_be_hidden()
    notebook.command("docmanager:save")
    notebook.stop_kernel()
    page.evaluate("jupyterapp.shell.currentWidget.dispose()")
    expect(page.get_by_alt_text("A ramp.")).to_have_count(0)
    notebook.command("docmanager:open", path=NAME)
    notebook.wait_until_ready(NAME)
    expect(page.get_by_alt_text("A ramp.")).to_be_visible()
    expect(dead := page.get_by_text("model not found")).to_be_attached()
    expect(dead).to_be_hidden()
    expect(page.locator(".dsplab-still")).to_contain_text("Run All Above Selected Cell")
    assert page.get_by_alt_text("A ramp.").evaluate("image => image.naturalWidth") == 800
