"""The practice card in a real JupyterLab, by keyboard alone, and the home page after a restart."""

import re

from playwright.sync_api import expect

from dsplab import Practice
from tests.support.lab import Notebook, write_notebook

PROBLEMS = ["11_z_transform/pole_map", "11_z_transform/causal_or_stable"]
CELL = f"""
import os; os.environ.pop("DSPLAB_PROGRESS", None)
from dsplab import Practice, Progress
drill = Practice({PROBLEMS}, seed=1)
drill
"""


def test_a_student_drills_by_keyboard_and_finds_it_on_the_map(browser, server, workspace):
    write_notebook(workspace / "notebooks" / "drill.ipynb", CELL, CELL.replace("drill\n", "Progress()\n"))
    notebook, twin = Notebook(browser, server, "notebooks/drill.ipynb"), Practice(PROBLEMS, seed=1)
    page, keyboard = notebook.page, notebook.page.keyboard
    notebook.cell("drill")
    notebook.command("notebook:run-cell")
    card = page.locator(".dsplab-card")
    verdict = card.locator(".dsplab-card-verdict")
    expect(card.locator(".dsplab-problem mjx-container").first).to_be_visible()

    expect(page.get_by_text("For a practice card in Jupyter")).to_be_hidden()
    card.get_by_label("radius").focus()
    keyboard.type("e^(-sigma/fs)")
    expect(card.locator(".dsplab-reading mjx-container")).to_have_count(1)
    expect(verdict).to_have_text("")  # it is read before it is marked
    keyboard.press("Tab")
    keyboard.type(f"{twin.answer['angle']:.1f}°".replace(".", ",") + "\n")
    expect(verdict).to_contain_text(re.compile("partly right.*A decaying mode lies inside", re.S))
    for name in ("Check", "Hint", "Show solution"):
        keyboard.press("Tab")
        expect(card.get_by_role("button", name=name, exact=True)).to_be_focused()
        keyboard.press("Enter")
    expect(card.locator(".dsplab-hint")).to_contain_text("Hint 1 of 2")
    expect(card.locator(".dsplab-solution mjx-container").first).to_be_visible()
    expect(card.locator("mjx-merror")).to_have_count(0)

    card.get_by_text("Find the slip").press("Enter")
    keyboard.press("Tab")
    keyboard.type("1/2 + 1/3\n5/6\n2/5")
    keyboard.press("Tab")
    keyboard.press("Enter")
    expect(verdict).to_contain_text("Line 3 does not equal line 2")

    card.get_by_role("button", name="Another").press("Space")
    expect(card.get_by_role("button", name="a", exact=True)).to_be_focused()
    expect(card.locator(".dsplab-solution")).to_have_count(0)
    right = twin.next().answer
    for letter in "abcd":
        if letter == right:
            keyboard.press("Space")
        keyboard.press("Tab")
    keyboard.press("Enter")
    expect(verdict).to_contain_text("✓ right")
    expect(page.locator(".jp-Cell")).to_have_count(2)  # no key was taken for one of JupyterLab's shortcuts

    notebook.restart_kernel()
    home = notebook.cell("Progress()\n")
    notebook.command("notebook:run-cell")
    expect(home).to_contain_text("practice: 1 of 2 right, 1 due")
    expect(home).to_contain_text("A decaying mode lies inside")
    notebook.cell("drill")
    expect(card).to_contain_text("its kernel was restarted")
    notebook.close()


def test_a_student_compares_a_written_answer_with_the_model_and_marks_it(browser, server, workspace):
    cell = 'from dsplab import Practice\nPractice("07_sampling/why_filter_first")'
    write_notebook(workspace / "notebooks" / "written.ipynb", cell)
    notebook = Notebook(browser, server, "notebooks/written.ipynb")
    notebook.cell("Practice")
    notebook.command("notebook:run-cell")
    card = notebook.page.locator(".dsplab-card")
    card.get_by_label("Answer", exact=True).press_sequentially("It lands at\n$1$ kHz.")
    expect(card.get_by_role("button", name="Item 1")).to_be_hidden()
    card.get_by_role("button", name="Compare").click()
    expect(card.locator(".dsplab-reading mjx-container")).to_have_count(1)
    expect(card.locator(".dsplab-solution")).to_contain_text("Rubric")
    card.get_by_role("button", name="Item 1").click()
    card.get_by_role("button", name="Mark mine").click()
    expect(card.locator(".dsplab-card-verdict")).to_contain_text("partly right")
    notebook.close()
