"""Lesson 12's own editor, by mouse and by keyboard."""

import re

from playwright.sync_api import expect

from dsplab._core.course import COURSE
from dsplab._core.files import code_cells, read_notebook
from tests.support.lab import Notebook, write_notebook


def editor_notebook(path):
    """The editor's cell, after the code above it. That shows nothing, which spares the browser most of its work."""
    cells = code_cells(read_notebook(COURSE / "notebooks" / "12_poles_and_zeros.ipynb"))
    place = next(index for index, source in enumerate(cells) if "def pole_zero_editor" in source)
    above = "\n".join(source for source in cells[:place] if "@explore" not in source)
    write_notebook(path, f"%%capture\n{above}", cells[place])


def test_the_editor_follows_the_mouse_and_the_keyboard(browser, server, workspace):
    editor_notebook(workspace / "editor.ipynb")
    notebook = Notebook(browser, server, "editor.ipynb")
    try:
        page = notebook.page
        notebook.run_all()
        editor = notebook.cell("def pole_zero_editor")
        readout, sound = editor.locator(".dsplab-readout"), editor.locator(".dsplab-sound-bar")
        expect(readout).to_contain_text("Poles: radius 0.905 at 1000 Hz.")
        editor.get_by_role("button", name="Filtered").click()
        expect(sound).to_have_attribute("data-playing", re.compile("^0@"))

        # The pole starts at 0.64 + 0.64j and the zero at -0.6 + 0.8j, which gives the picture's scale.
        pole, zero = editor.locator(".dsplab-handle").all()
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

        editor.get_by_role("button", name="Add pole").press("Space")
        expect(readout).to_contain_text("at 0 Hz, radius 0.600 at 2000 Hz.")
        editor.get_by_title("Remove pole 1").press("Space")
        expect(readout).to_contain_text("Poles: radius 0.600 at 2000 Hz.")

        preset = editor.get_by_role("button", name="All-pass")
        preset.press("Space")
        expect(readout).to_contain_text("Zeros: radius 1.250 at 1181 Hz.")
        editor.get_by_label("Re", exact=True).last.fill("0")
        page.keyboard.press("Tab")
        expect(readout).to_contain_text("Zeros: radius 1.000 at 2000 Hz.")
        preset.click()
        expect(readout).to_contain_text("Zeros: radius 1.250 at 1181 Hz.")
        expect(sound).to_have_attribute("data-playing", re.compile("^0@"))
    finally:
        notebook.close()
