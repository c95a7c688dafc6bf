"""`dsplab demo`, in a browser that has no network."""

import json
import re

import pytest
from playwright.sync_api import expect

from dsplab._commands.demo.lesson import Lesson, find_lesson
from dsplab._core.course import COURSE, lessons
from tests.support.lecture import demo, offline_page, wait_for_slide
from tests.support.quiz import dsplab


def is_on_screen(locator):
    box, screen = locator.bounding_box(), locator.page.viewport_size
    return box["y"] >= 0 and box["x"] + box["width"] <= screen["width"] and box["y"] + box["height"] <= screen["height"]


def test_a_lecture(browser, tmp_path):
    slides = find_lesson("7").slides
    with demo(tmp_path, "7") as address:
        assert address.startswith("http://127.0.0.1:")
        page, refused = offline_page(browser, 1280, 720)
        page.goto(address.partition("?")[0])
        assert "login" in page.url and "kernelId" not in page.content()
        page.goto(address)
        wait_for_slide(page, 1)
        title, readout = page.locator(".dsplab-bar h1"), page.locator(".dsplab-readout")
        question, answer = page.locator(".dsplab-question"), page.locator(".dsplab-answer")
        expect(title).to_have_text(slides[0].title)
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

        page.keyboard.press("PageDown")
        wait_for_slide(page, 2)
        expect(title).to_have_text(slides[1].title)
        expect(page.locator(".dsplab-canvas")).to_have_count(1)
        page.keyboard.press("ArrowLeft")
        wait_for_slide(page, 1)
        for width, height, smallest_type in ((1280, 720, 18), (1920, 1080, 27)):
            page.set_viewport_size({"width": width, "height": height})
            page.wait_for_function("w => document.querySelector('.dsplab-canvas').clientWidth > w / 2", arg=width)
            assert all(is_on_screen(page.locator(f".dsplab-{part}")) for part in ("picture", "explorer", "question"))
            assert readout.evaluate("e => parseFloat(getComputedStyle(e).fontSize)") >= smallest_type

        page.keyboard.press("g")
        everything = sum(len(Lesson(path).slides) for path in lessons().values())
        expect(page.locator(".dsplab-gallery li")).to_have_count(everything)
        page.locator('a[href="?lesson=lab_01_processor#2"]').click()
        wait_for_slide(page, 2)
        expect(title).to_have_text(find_lesson("lab1").slides[1].title)
        assert refused == []


@pytest.mark.parametrize("name", ["7", "07", "sampling", "07_sampling", "07_Sampling.ipynb"])
def test_a_lesson_is_found_however_it_is_named(name):
    assert find_lesson(name).path == COURSE / "notebooks" / "07_sampling.ipynb"


def test_a_lab_is_not_the_lesson_of_its_number():
    assert {find_lesson(name).path.name for name in ("lab3", "Lab 3", "lab_03_biquad", "biquad")} == {"03_biquad.ipynb"}
    assert find_lesson("3").path.name == "03_fourier_transform.ipynb"
    assert find_lesson("fft").path.name == "14_fft.ipynb"


def test_what_cannot_be_shown_is_refused():
    code, output = dsplab("demo", "99")
    assert code == 2 and "07_sampling" in output
    assert "has no explorers" in dsplab("demo", COURSE / "exercises" / "07_sampling.ipynb")[1]


def test_a_failed_cell_is_named_in_the_explorers_place(tmp_path):
    notebook = json.loads((COURSE / "notebooks" / "00_start_here.ipynb").read_text(encoding="utf-8"))
    notebook["cells"][1]["source"] = "import missing_library"
    (tmp_path / "mine.ipynb").write_text(json.dumps(notebook))
    assert re.match("Cell 2 failed with ModuleNotFoundError", find_lesson(str(tmp_path / "mine.ipynb")).explorer(0))
