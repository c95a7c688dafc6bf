"""`dsplab demo`, in a browser that has no network."""

import base64

from nbformat.v4 import new_code_cell, new_markdown_cell
from playwright.sync_api import expect

from dsplab._commands.demo.lesson import Lesson, find_lesson
from dsplab._core.course import lessons
from tests.support.lecture import PNG, demo, four_cells, offline_page, wait_for_slide, write_cells

EXPLORER = """
import ipywidgets
from dsplab import audio, explore
from dsplab.explorer import points

@explore(shape=["sine", "arc", "ramp", "noise"], p=points("Pole", x=(0, 9), y=(0, 9), step=1), word=ipywidgets.Text())
def mine(ax, word, shape="sine", p=(1j,), k=(0, 2)):
    audio.live([1.0], 8000)
    return f"{shape} {p[0].real:g} {open('unit.txt').read()} {from_script} [{word}]"
"""


def write_edited_lesson(folder):
    """It has lesson 7's title, files of its own, a cell inside the four, and a stray tag."""
    folder.mkdir()
    (folder / "unit.txt").write_text("volts")
    (folder / "script.py").write_text("from_script = 'rms'")
    (folder / "my figure.png").write_bytes(PNG)
    title, question, code, answer = four_cells("Mine", EXPLORER)
    question.source += " ![beside](my%20figure.png) ![pasted](attachment:a.png) [home](home.ipynb)"
    title.metadata.tags.append("hold-picture")
    question.attachments = {"a.png": {"image/png": base64.b64encode(PNG).decode()}}
    cells = [new_markdown_cell(f"# {find_lesson('7').title}"), title, question, new_code_cell("%run script.py")]
    cells += [code, answer, *four_cells("Broken", "raise ValueError('<b>no</b>')"), question]
    return write_cells(folder / "07_sampling.ipynb", *cells)


def is_on_screen(locator):
    box, screen = locator.bounding_box(), locator.page.viewport_size
    return box["y"] >= 0 and box["x"] + box["width"] <= screen["width"] and box["y"] + box["height"] <= screen["height"]


def teach_the_edited_lesson(page):
    assert_held(page, 1)
    page.keyboard.press("PageDown")
    wait_for_slide(page, 1)
    readout, answer = page.locator(".dsplab-readout"), page.locator(".dsplab-answer")
    expect(page.locator(".dsplab-bar small")).to_contain_text("(your week 3/07_sampling.ipynb)")
    expect(readout).to_have_text(first := "sine 0 volts rms []")
    for alt in ("beside", "pasted"):
        expect(page.get_by_alt_text(alt)).to_have_js_property("naturalWidth", 40)
    expect(page.locator(".dsplab-question a")).to_have_count(0)

    for key in "rb":
        page.get_by_role("button", name="Live recording").click()
        expect(running := page.locator(".dsplab-live-running")).to_be_visible()
        assert is_on_screen(running)
        page.keyboard.press(key)
        expect(running).to_have_count(0)
    assert_held(page, 1)
    page.keyboard.press("b")

    shapes, number, word = page.locator("select"), page.get_by_label("Re", exact=True), page.get_by_label("word")
    shapes.press("a")
    expect(answer).to_be_visible()
    shapes.press("ArrowDown")
    expect(readout).to_have_text("arc 0 volts rms []")
    shapes.press("r")
    expect(readout).to_have_text(first)

    for box in (number, page.locator(".widget-readout")):
        box.click()
        page.keyboard.press("A")
        expect(answer).to_be_visible()
        page.keyboard.press("a")
        expect(answer).to_be_hidden()
    shapes.press("ArrowDown")
    expect(readout).to_have_text("arc 0 volts rms []")
    number.fill("5")  # and not yet entered
    page.keyboard.press("r")
    expect(readout).to_have_text(first)
    expect(number).to_have_value("0")

    word.press_sequentially("ran")
    expect(readout).to_have_text("sine 0 volts rms [ran]")
    page.keyboard.press("Escape")
    page.keyboard.press("a")
    expect(answer).to_be_visible()
    number.press("n")
    expect(page.locator(".dsplab-screen")).to_have_text("Cell 9 failed with ValueError: <b>no</b>")


def teach_lesson_7(page):
    slides = find_lesson("7").slides
    wait_for_slide(page, 2)
    title, readout = page.locator(".dsplab-bar h1"), page.locator(".dsplab-readout")
    question, answer = page.locator(".dsplab-question"), page.locator(".dsplab-answer")
    expect(title).to_have_text(slides[1].title)
    page.keyboard.press("ArrowLeft")
    wait_for_slide(page, 1)
    expect(title).to_have_text(slides[0].title)
    expect(page.locator(".dsplab-canvas")).to_have_count(1)
    expect(question).to_contain_text("Predict:")
    expect(answer).to_be_hidden()
    assert "@explore" not in page.content()
    page.keyboard.press("a")
    expect(answer).to_be_visible()

    first = readout.inner_text()
    page.locator(".noUi-handle").first.focus()
    page.keyboard.press("ArrowRight")
    expect(readout).not_to_have_text(first)
    expect(title).to_have_text(slides[0].title)
    page.keyboard.press("r")
    expect(readout).to_have_text(first)
    expect(answer).to_be_hidden()

    for width, height, smallest_type in ((1280, 720, 18), (1920, 1080, 27)):
        page.set_viewport_size({"width": width, "height": height})
        page.wait_for_function("w => document.querySelector('.dsplab-canvas').clientWidth > w / 2", arg=width)
        assert all(is_on_screen(page.locator(f".dsplab-{part}")) for part in ("picture", "explorer", "question"))
        assert readout.evaluate("e => parseFloat(getComputedStyle(e).fontSize)") >= smallest_type
    page.locator(".noUi-handle").first.press("PageDown")
    expect(title).to_have_text(slides[1].title)


# Notes each slide whose picture could be seen in any frame, from the moment that the page opens.
WATCH = """
window.seen = new Set();
(function look() {
    for (const canvas of document.querySelectorAll(".dsplab-canvas")) {
        const isVisible = canvas.checkVisibility({ visibilityProperty: true });
        if (isVisible) seen.add(canvas.closest(".dsplab-slide")?.className.match(/slide-(\\d+)/)[1]);
    }
    requestAnimationFrame(look);
})();
"""


def assert_held(page, number):
    expect(page.locator(".dsplab-bar small")).to_contain_text(f"· {number} of")
    expect(page.get_by_role("button", name="Show the picture")).to_be_visible()
    expect(page.locator(f".dsplab-slide-{number - 1} .dsplab-canvas[data-frames]")).to_be_attached()
    expect(page.locator(".dsplab-question")).to_be_visible()
    expect(page.locator(":is(.dsplab-canvas, .dsplab-readout, .dsplab-sound, .dsplab-answer):visible")).to_have_count(0)
    expect(page.locator(".dsplab-live")).to_be_hidden()


def take_votes(page):
    """From slide 2 of lesson 7, with its picture showing."""
    for key in "b.":
        page.keyboard.press(key)
        assert_held(page, 2)
        page.keyboard.press(key)
        wait_for_slide(page, 2)

    page.keyboard.press("h")
    assert_held(page, 2)
    page.add_init_script(WATCH)
    page.reload()
    assert_held(page, 2)
    page.keyboard.press("PageUp")
    assert_held(page, 1)
    assert page.evaluate("[...seen]") == []
    page.keyboard.press("PageDown")
    wait_for_slide(page, 1)
    page.keyboard.press("PageDown")
    assert_held(page, 2)
    assert "1" not in page.evaluate("[...seen]")

    page.get_by_role("button", name="Show the picture").click()
    page.locator(".dsplab-sound").first.click()
    expect(playing := page.locator('.dsplab-sound[aria-pressed="true"]')).to_have_count(1)
    page.keyboard.press("b")
    expect(playing).to_have_count(0)
    page.keyboard.press("a")
    wait_for_slide(page, 2)
    expect(page.locator(".dsplab-answer")).to_be_visible()
    page.keyboard.press("h")
    page.keyboard.press("PageUp")
    wait_for_slide(page, 1)


def test_a_lecture(browser, tmp_path):
    """One test, so that parallel runs start one server."""
    edited = write_edited_lesson(tmp_path / "week 3")
    with demo(tmp_path, "week 3/07_sampling.ipynb") as address:
        assert address.startswith("http://127.0.0.1:")
        assert "Cell 11 is left out" in (tmp_path / "demo.log").read_text()
        page, refused = offline_page(browser, 1280, 720)
        page.goto(address.partition("?")[0])
        assert "login" in page.url and "kernelId" not in page.content()
        page.goto(address)
        teach_the_edited_lesson(page)

        page.keyboard.press("g")
        everything = sum(len(Lesson(path).slides) for path in [edited, *lessons().values()])
        expect(page.locator(".dsplab-gallery li")).to_have_count(everything)
        titles = page.locator(".dsplab-gallery h2").all_inner_texts()
        assert len(set(titles)) == len(titles)
        page.locator('a[href="?lesson=07_sampling#2"]').click()
        teach_lesson_7(page)
        wait_for_slide(page, 2)
        take_votes(page)
        assert refused == []
    expect(page.locator(".dsplab-slide.dsplab-stopped")).to_contain_text("This has stopped")
    page.close()
