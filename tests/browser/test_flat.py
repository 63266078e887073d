"""Three people, three browsers and a real worker, from the first page to each one's explanation."""

import pytest
from playwright.sync_api import expect

from tests.browser.steps import create_and_save_link, describe_a_flat, invitation, look, press, tap

pytestmark = pytest.mark.one_database

WANTS = {
    "Ana": {"Piano": "Must have", "Lamp": "Nice to have", "Chair": "Want it", "Broom": "No thanks"},
    "Ben": {"Piano": "Must have", "Lamp": "Really want it", "Chair": "No thanks", "Broom": "No thanks"},
    "Cho": {"Piano": "Must have", "Lamp": "No thanks", "Chair": "No thanks", "Broom": "No thanks"},
}


def create(page, site, people, things, own_name="", auto_close=False):
    describe_a_flat(page, site.url, people, things, own_name)
    page.get_by_label("Close by itself").set_checked(auto_close)
    create_and_save_link(page)


def finish(page):
    press(page, "Review and finish")
    press(page, "Yes, I have finished")


def test_three_people_split_a_flat_and_each_sees_why(live_site, new_page):
    pages = {"Ana": new_page(360), "Ben": new_page(360), "Cho": new_page(color_scheme="dark")}
    ana, ben, cho = pages.values()
    create(ana, live_site, "Ben\nCho", "Piano\nLamp\nChair x 2\nBroom", own_name="Ana")
    overview = ana.url
    expect(ana.get_by_role("heading", name="Waiting for 3 people")).to_be_visible()
    look(ana)
    for name in ("Ben", "Cho"):
        pages[name].goto(invitation(ana, name))
        look(pages[name])
        press(pages[name], f"This is me, {name}")
    press(ana, "Give my own ratings")

    for name, page in pages.items():
        for thing, label in WANTS[name].items():
            tap(page, thing, label)
        expect(page.locator("[data-status]")).to_have_text("Saved")
    expect(ben.get_by_role("group", name="Piano")).to_contain_text("75% of your total")
    ben.reload()
    expect(ben.get_by_role("group", name="Lamp").get_by_label("Really want it")).to_be_checked()
    for page in pages.values():
        look(page)
        finish(page)
    look(cho)

    ana.goto(overview)
    press(ana, "Close and divide")
    expect(ana.get_by_role("heading", name="Who receives what")).to_be_visible()
    look(ana)
    press(ana, "See my own result")
    for name, things in {"Ana": ["Chair × 2"], "Ben": ["Lamp"], "Cho": ["Piano"]}.items():
        expect(pages[name].locator(".receive li")).to_have_text(things)  # nobody reloads
        press_open(pages[name], "Check it yourself")
        look(pages[name])
    expect(ben.locator(".answer").first).to_contain_text(
        "yours are worth 25% of everything, and Cho’s 75%. But Piano is all that Cho has."
    )
    expect(ben.locator("svg .hatched")).to_have_count(1)
    expect(cho.get_by_text("Nobody’s are worth more to you than your own")).to_be_visible()
    expect(cho.locator(".unwanted li")).to_have_text(["Broom"])


def press_open(page, summary):
    page.locator("summary", has_text=summary).first.click()


def test_a_failed_save_says_so_and_is_retried(live_site, new_page):
    page = new_page(360)
    create(page, live_site, "Ben", "Piano\nLamp", own_name="Ana")
    press(page, "Give my own ratings")
    expect(page.locator("[data-status]")).to_have_text("Every tap is saved")
    page.route("**/save/", lambda route: route.abort())
    tap(page, "Piano", "Want it")
    expect(page.locator("[data-status]")).to_contain_text("Not saved yet")
    page.unroute("**/save/")
    expect(page.locator("[data-status]")).to_have_text("Saved")

    press(page, "Use exact numbers")
    expect(page.get_by_role("textbox", name="Piano")).to_have_value("3")
    page.get_by_role("textbox", name="Lamp").fill("-4")
    page.keyboard.press("Tab")
    expect(page.get_by_role("group", name="Lamp")).to_contain_text("-4 is negative")
    look(page)
    page.get_by_role("textbox", name="Lamp").fill("4,5")
    page.keyboard.press("Tab")
    expect(page.get_by_role("group", name="Lamp")).to_contain_text("60% of your total")
    page.reload()
    expect(page.get_by_role("textbox", name="Lamp")).to_have_value("4.5")


def test_choosing_another_kind_of_split_keeps_what_was_typed(live_site, new_page):
    page = new_page(360)
    page.goto(f"{live_site.url}/new/")
    page.get_by_label("Who takes part?").fill("Ana\nBen")
    press(page, "Inheritance")
    expect(page.get_by_label("Who are the heirs?")).to_have_value("Ana\nBen")


def test_it_all_works_without_javascript(live_site, new_page):
    ana, ben = new_page(javascript=False), new_page(360, javascript=False)
    create(ana, live_site, "Ben", "Piano\nLamp", own_name="Ana", auto_close=True)
    ben.goto(invitation(ana, "Ben"))
    press(ben, "This is me")
    press(ana, "Give my own ratings")
    for page, wanted, other in ((ana, "Piano", "Lamp"), (ben, "Lamp", "Piano")):
        tap(page, wanted, "Must have")
        tap(page, other, "Nice to have")
        finish(page)
    expect(ben.locator(".receive li")).to_have_text(["Lamp"])


def test_the_example_lands_on_a_result_without_envy_and_the_home_page_remembers_it(live_site, new_page):
    page = new_page(360)
    for path in ("/lost/", "/no-such-page/", "/"):
        page.goto(live_site.url + path)
        look(page)
    press(page, "Try an example")
    expect(page.get_by_text("Nobody’s are worth more to you than your own")).to_be_visible()
    expect(page.locator(".answer")).to_have_count(2)
    press(page, "the organiser")
    expect(page.get_by_text("nobody would rather have anyone else’s things")).to_be_visible()
    page.goto(live_site.url)
    expect(page.get_by_role("link", name="Leaving 14 Mill Lane")).to_have_count(2)
    look(page)


@pytest.mark.parametrize("javascript", [True, False])
def test_back_shows_and_keeps_the_newer_ratings(live_site, new_page, javascript):
    page = new_page(360, javascript)
    create(page, live_site, "Ben", "Piano\nLamp", own_name="Ana")
    press(page, "Give my own ratings")
    for label in ("Nice to have", "Must have"):
        tap(page, "Piano", label)
        tap(page, "Lamp", "Want it")
        press(page, "Review and finish")
        if label != "Must have":
            press(page, "Change something")
    expect(page.get_by_text("91% of your total")).to_be_visible()
    for _ in range(3):
        page.go_back()
    expect(page.get_by_role("group", name="Piano").get_by_label("Must have")).to_be_checked()
    press(page, "Review and finish")
    expect(page.get_by_text("91% of your total")).to_be_visible()
