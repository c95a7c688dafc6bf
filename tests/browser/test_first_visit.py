"""A newcomer's first hour, in real JupyterLab."""

from playwright.sync_api import expect

from tests.support.lab import Notebook


def test_lab_opens_on_the_tour_and_keeps_its_token(browser, server):
    page = browser.new_page()
    assert server["token"] and page.request.get(f"{server['url']}api/contents").status == 403
    page.goto(f"{server['url']}?token={server['token']}")
    expect(page.get_by_role("heading", name="Start here")).to_be_visible()
    page.get_by_role("listitem").filter(has_text="00_start_here").first.wait_for()
    settings = f"{server['url']}lab/api/settings/@jupyterlab/apputils-extension:notification"
    assert page.request.get(settings).json()["schema"]["properties"]["fetchNews"]["default"] == "false"
    expect(page.get_by_text("Jupyter news")).to_have_count(0)
    page.close()


def test_the_file_browser_lists_sheets_without_the_courses_public_parts(browser, server, workspace):
    (workspace / "exercises" / "homework.sheet.json").write_text("{}")
    page = browser.new_page(extra_http_headers={"Authorization": f"token {server['token']}"})
    folder = f"{server['url']}api/contents/exercises"
    names = [entry["name"] for entry in page.request.get(folder).json()["content"]]
    assert "07_sampling.ipynb" in names and [name for name in names if name.endswith(".json")] == [
        "homework.sheet.json"
    ]
    assert page.request.get(f"{folder}/07_sampling.sheet.json").ok
    (workspace / "exercises" / "homework.sheet.json").unlink()
    page.close()


def test_read_listen_move_a_slider_and_check_an_answer(browser, server):
    tab = Notebook(browser, server, "notebooks/07_sampling.ipynb")
    tab.run_all()

    theory = tab.cell("A computer keeps the dots")
    expect(theory.locator("mjx-container[display=true]")).to_have_count(2)
    assert "$" not in theory.locator(".jp-RenderedMarkdown").inner_text()

    players = tab.cell('data.recording("guitar")').locator("audio")
    expect(players).to_have_count(4)
    tab.page.wait_for_function("player => player.duration > 4.9", arg=players.nth(1).element_handle())

    cell = tab.cell("def folding_tone")
    canvas = cell.locator("canvas[data-frames]")
    expect(cell.locator(".dsplab-readout")).to_contain_text("700 Hz at -90° appears as 700 Hz")
    expect(cell.locator(".dsplab-still")).to_be_hidden()
    before, frames = canvas.evaluate("canvas => canvas.toDataURL()"), canvas.get_attribute("data-frames")
    cell.locator(".noUi-handle").first.press("ArrowRight")
    expect(cell.locator(".dsplab-readout")).to_contain_text("800 Hz at -90° appears as 800 Hz")
    expect(canvas).not_to_have_attribute("data-frames", frames)
    assert canvas.evaluate("canvas => canvas.toDataURL()") != before
    assert tab.page.locator("mjx-merror").count() == 0

    tab.switch_to("exercises/07_sampling.ipynb")
    tab.run_all()
    verdict = tab.cell("rate = ...").locator(".dsplab-verdict")
    expect(verdict).to_contain_text("not attempted")
    tab.replace_and_run("rate = ...", "rate = given.a / 2 + given.b")
    expect(verdict).to_contain_text("That is the signal's highest frequency")
    tab.replace_and_run("given.a / 2 + given.b", "given.a + 2 * given.b")
    expect(verdict).to_contain_text("right (1 / 1)")
    tab.close()
