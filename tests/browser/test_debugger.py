"""The debugger in a real JupyterLab."""

from playwright.sync_api import expect

from tests.debugger.test_debugger import SOURCE
from tests.support.lab import Notebook, write_notebook

CELL = f"""
from dsplab import c25
from dsplab.debugger import debug
cpu = c25.Cpu(c25.assemble({SOURCE!r}))
cpu.feed(0, [-16384, 5, 7])
debug(cpu)
"""


def test_step_run_back_and_reset(browser, server, workspace):
    write_notebook(workspace / "debugging.ipynb", CELL)
    notebook = Notebook(browser, server, "debugging.ipynb")
    notebook.run_all()
    live, still = (notebook.page.locator(f".dsplab-debugger-{kind}") for kind in ("live", "still"))
    status, current = live.get_by_role("status"), live.locator("[aria-current]")
    expect(current).to_contain_text("LDPK X/128 ; <b>$1 & $2</b>")
    expect(still).to_be_hidden()

    live.get_by_role("button", name="Step", exact=True).click()
    expect(current).to_contain_text("IN X,PA0")
    notebook.page.keyboard.press("Enter")
    expect(live.locator("tr.dsplab-changed")).to_have_text("0300 XC000-16384-0.50000")

    live.get_by_label("Breakpoint at line 7").click()
    expect(live.get_by_label("Breakpoint at line 7")).to_have_attribute("aria-pressed", "true")
    live.get_by_role("button", name="Run").click()
    expect(status).to_have_text("Step 5, cycle 6. Stopped at a breakpoint.")
    expect(live.locator('[data-name="Port 1 out"]')).to_contain_text("-16384")

    live.get_by_role("button", name="Step back").click()
    expect(current).to_contain_text("OUT X,PA1")
    expect(live.locator('[data-name="Port 1 out"]')).to_have_count(0)
    live.get_by_role("button", name="Reset").click()
    expect(status).to_have_text("Step 0, cycle 0.")

    live.get_by_role("button", name="Step", exact=True).click()
    expect(status).to_have_text("Step 1, cycle 1.")
    notebook.page.locator(".jp-CodeCell .cm-content").first.click()
    notebook.page.keyboard.press("Control+Enter")
    expect(status).to_have_text("Step 0, cycle 0.")
    expect(live.get_by_label("Breakpoint at line 7")).to_have_attribute("aria-pressed", "true")
    notebook.close()
