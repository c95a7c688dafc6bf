"""The marking page in a real browser."""

from playwright.sync_api import expect

from dsplab._commands.grading import folder
from dsplab._commands.grading.marking.desk import Desk
from dsplab._commands.grading.marking.server import serving
from tests.support.essay import EssayCourse


def test_a_class_is_marked_on_the_keys_across_a_reload_a_second_tab_and_a_run(browser, tmp_path):
    course = EssayCourse(tmp_path)
    course.grade({f"{name}.ipynb": course.notebook(f"$x^2$ <b>{name[0]}</b>") for name in ("ann", "bob")})
    with serving(Desk(course.out), 0) as server, browser.new_context() as context:
        page, other = context.new_page(), context.new_page()
        page.goto(server.address)
        expect(page.locator(".student math")).to_be_visible()
        first, second = ("ann", "bob") if "<b>a</b>" in page.inner_text(".student") else ("bob", "ann")
        other.goto(server.address)
        expect(other.locator(".student")).to_be_visible()
        with folder.locked(course.out):
            page.keyboard.press("1")
            expect(page.locator("#problem")).to_contain_text("Not saved yet")
        expect(page.locator("#mark")).to_have_value("2")
        other.keyboard.press("2")
        expect(other.locator("#mark")).to_have_value("3")

        page.keyboard.type("cSee 1 and 2.")
        page.keyboard.press("Control+Enter")
        expect(page.locator("body:not(.loading) .student")).to_contain_text(f"<b>{second[0]}</b>")
        page.keyboard.press("2")
        expect(page.locator("#done")).to_be_visible()
        page.reload()
        expect(page.locator("#mark")).to_have_value("1")

        page.get_by_role("button", name="Edit").nth(1).click()
        page.fill("#item-worth", "0.5")
        page.keyboard.press("Enter")
        expect(page.locator("#mark")).to_have_value("0.5")
        page.fill("#find", first)
        page.keyboard.press("Enter")
        expect(page.locator("#comment")).to_have_value("See 1 and 2.")
    assert course.again() == {first: "3.5", second: "1.5"}
