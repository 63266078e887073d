"""Every page that links lead to, on a phone in the light and on a wide screen in the dark."""

import re

import pytest
from playwright.sync_api import expect

from tests.browser.steps import FITS_UNFOLDED, create_and_save_link, describe_a_flat, look, press, tap

pytestmark = pytest.mark.one_database

LINKS = "() => [...document.querySelectorAll('a[href]')].map((link) => link.href.split('#')[0].split('?')[0])"
NO_PAGE = re.compile(r"\.\w+$|/(record|pick-up|blank)|/download/|/hand-on/")


def look_twice(page):
    for width, scheme in ((1280, "dark"), (360, "light")):
        page.set_viewport_size({"width": width, "height": 800})
        page.emulate_media(color_scheme=scheme)
        look(page)


def crawl(page, seen, check=look_twice):
    """Each route once, as far as it is below the link that the page is open at."""
    root, waiting = re.match(r".*?/[om]/[^/]+/", page.url)[0], [page.url]
    for url in waiting:
        route = re.sub(r"/\d+/", "/N/", url.replace(root, root.split("/")[3] + "/"))
        if route in seen or not url.startswith(root) or NO_PAGE.search(url):
            continue
        seen.add(route)
        page.goto(url)
        waiting += page.evaluate(LINKS)
        check(page)
    page.goto(root)


@pytest.mark.parametrize("example", ["flat", "estate", "courses", "choices"])
def test_the_pages_of_a_result(live_site, new_page, example):
    page, seen = new_page(360), {"m/link/", "o/link/", "o/rules/", "o/delete/", "o/history/", "o/people/N/"}
    page.goto(live_site.url)
    page.locator(f".job [name=example][value={example}]").click()
    expect(page.get_by_role("heading", name=re.compile("You receive|Why not a higher"))).to_be_visible()
    crawl(page, seen)
    press(page, "the organiser")
    expect(page.get_by_role("link", name="Settings")).to_be_visible()
    crawl(page, seen)
    assert len(seen) > 12


def test_the_pages_while_people_rate(live_site, new_page):
    page, seen = new_page(360), set()
    for path in ("/", "/how/", "/new/"):
        page.goto(live_site.url + path)
        look_twice(page)
    things = "Double bed\nSingle bed\nTable\nChair x 6\nSofa\nLamp\nRug\nFan\nRadio"
    describe_a_flat(page, live_site.url, "Ben\nCho", things)
    create_and_save_link(page)
    crawl(page, seen)
    press(page, "Give my own ratings")
    for thing, label in {"Sofa": "Must have", "Table": "Really want it", "Lamp": "Really want it"}.items():
        tap(page, thing, label)
    press(page, "Review and finish")
    crawl(page, seen)
    assert {"o/things/together/", "m/fine-tune/", "m/questions/"} <= seen


def test_german_with_its_long_words_fits_a_phone(live_site, new_page):
    def fits(page):
        expect(page.locator("html")).to_have_attribute("lang", "de")
        assert page.evaluate(FITS_UNFOLDED), page.url
        for amounts in page.locator(".ledger .scroll").all():
            assert amounts.evaluate("(box) => box.scrollWidth <= box.clientWidth"), page.url

    page = new_page(360, locale="en")
    page.goto(live_site.url)
    page.locator(".languages summary").click()
    look(page)
    press(page, "Deutsch")
    for example in ("estate", "courses", "choices"):
        seen = set()
        page.goto(live_site.url)
        fits(page)
        page.locator(f".job [name=example][value={example}]").click()
        page.locator(".receive, .week-first").first.wait_for()
        crawl(page, seen, fits)
        press(page, "Leitung")
        page.wait_for_url("**/o/*/")
        crawl(page, seen, fits)
        assert len(seen) > 12
