"""A page that waits for news reloads by itself, but never over what someone has just pressed."""

import pytest
from playwright.sync_api import expect

from tests.browser.steps import create_and_save_link

pytestmark = pytest.mark.one_database


def test_news_that_comes_while_the_next_page_loads_does_not_cancel_it(live_site, new_page):
    page, polls, steps = new_page(), [], []
    page.goto(f"{live_site.url}/new/")
    page.get_by_label("What is being divided?").fill("Our flat")
    page.get_by_label("Who takes part?").fill("Ben")
    page.get_by_label("Your own name").fill("Ana")
    page.get_by_label("The things").fill("Sofa\nLamp")
    page.route("**/status/*", lambda route: polls.append(route))
    page.route("**/me/", lambda route: steps.append(route))
    with page.expect_request("**/status/*"):
        create_and_save_link(page)
    with page.expect_request("**/me/"):
        page.get_by_role("button", name="Give my own ratings").click(no_wait_after=True)
    page.wait_for_timeout(100)
    polls[0].fulfill(headers={"HX-Refresh": "true"})
    page.wait_for_timeout(500)
    steps[0].continue_()
    expect(page.get_by_role("group", name="Sofa")).to_be_visible(timeout=10_000)
