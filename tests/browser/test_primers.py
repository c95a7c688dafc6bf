"""A link to a primer's section lands on it in JupyterLab."""

from playwright.sync_api import expect

from tests.support.lab import Notebook


def test_a_link_lands_on_its_section(browser, server):
    tour = Notebook(browser, server, "notebooks/00_start_here.ipynb")
    shown = tour.page.locator(".jp-NotebookPanel:not(.lm-mod-hidden)")
    # The first link opens the primer, and the second finds it open.
    for words, heading in [("probability", "Probability"), ("partial fractions", "Partial fractions")]:
        tour.switch_to("notebooks/00_start_here.ipynb")
        tour.cell("## Two primers").get_by_role("link", name=words, exact=True).click()
        tour.wait_until_ready("notebooks/primer_math.ipynb")
        expect(shown.locator("h2", has_text=heading)).to_be_in_viewport()
    tour.close()
