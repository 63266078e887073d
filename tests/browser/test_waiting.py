"""A page that waits for news reloads by itself, but never over what someone has just pressed."""

import pytest
from playwright.sync_api import expect

from tests.browser.steps import create_and_save_link, describe_a_flat

pytestmark = pytest.mark.one_database


def test_news_that_comes_while_the_next_page_loads_does_not_cancel_it(live_site, new_page):
    page = new_page()
    describe_a_flat(page, live_site.url, "Ben", "Sofa\nLamp")
    create_and_save_link(page)
    expect(page.get_by_role("button", name="Give my own ratings")).to_be_visible()
    page.evaluate("window.stayed = dispatchEvent(new Event('beforeunload'))")  # as a slow next page does
    with page.expect_response(lambda response: "hx-refresh" in response.headers):
        page.route("**/status/*", lambda route: route.fulfill(headers={"HX-Refresh": "true"}))
    page.wait_for_timeout(1000)
    assert page.evaluate("window.stayed")
