"""Rating on a phone in each language, and switching without losing anything."""

import pytest
from playwright.sync_api import expect

from tests.browser.steps import create_and_save_link, describe_a_flat, look, press

pytestmark = pytest.mark.one_database

BUTTONS_FIT = """(scale) => {
    const boxes = [...scale.querySelectorAll("span")].map((span) => span.getBoundingClientRect());
    const edges = [...boxes.slice(1).map((box) => box.left), scale.getBoundingClientRect().right + 1];
    return boxes.every((box, at) => box.right <= edges[at] && box.width >= 44);
}"""


def switch(page, language):
    page.locator(".languages summary").click()
    press(page, language)


def test_typed_work_outlives_a_switch_and_the_buttons_fit_in_each_language(live_site, new_page):
    page = new_page(360)
    describe_a_flat(page, live_site.url, "Ben", "\n".join(f"Thing {number}" for number in range(60)))
    for language, code in (("Deutsch", "de"), ("English", "en-gb")):
        page.locator(".languages").evaluate("(menu) => (menu.open = true)")
        with page.context.expect_page() as opened:
            press(page, language)
        expect(opened.value.locator("html")).to_have_attribute("lang", code)
        opened.value.close()
    look(page)
    expect(page.get_by_label("What is being divided?")).to_have_value("Our flat")
    page.locator(".languages summary").click()
    create_and_save_link(page)
    press(page, "Give my own ratings")
    for rated, (language, code) in enumerate([("Deutsch", "de"), ("Français", "fr"), ("Español", "es")]):
        page.locator(".scale").first.wait_for()
        switch(page, language)
        expect(page.locator("html")).to_have_attribute("lang", code)
        expect(page.locator("[data-rated]")).to_have_text(str(rated))
        with page.expect_response("**/save/"):
            page.locator(".scale input").nth(4).check()
        assert page.locator(".scale").first.evaluate(BUTTONS_FIT), language
        assert page.get_by_role("searchbox").bounding_box()["width"] > 100, language
