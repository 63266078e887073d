"""Finer steps by keyboard, slow typing, the second pass, and how many taps it all takes."""

import pytest
from playwright.sync_api import expect

from tests.browser.steps import invitation, look, on_a_slow_line, press, tap
from tests.browser.test_flat import create

pytestmark = pytest.mark.one_database

THINGS = ["Sofa", "Table", "Lamp", "Rug", "Kettle", "Plant", "Mirror", "Radio"]
COUNT_TAPS = 'addEventListener("pointerdown", () => { localStorage.taps = +(localStorage.taps || 0) + 1 })'


def rating(new_page, site, **options):
    page = new_page(360, **options)
    create(page, site, "Ben", "\n".join(THINGS), own_name="Ana")
    press(page, "Give my own ratings")
    return page


@pytest.mark.parametrize("javascript", [True, False])
def test_finer_steps_and_the_second_pass_work_by_keyboard(live_site, new_page, javascript):
    page = rating(new_page, live_site, javascript=javascript)
    sofa = page.get_by_role("group", name="Sofa")
    assert sofa.bounding_box()["y"] + sofa.bounding_box()["height"] < page.viewport_size["height"] - 60
    tap(page, "Table", "Must have")
    tap(page, "Lamp", "Really want it")
    tap(page, "Sofa", "Must have")
    for part in ("53%", "64%"):
        sofa.get_by_role("button", name="More").press("Enter")
        expect(sofa).to_contain_text(f"{part} of your total")
    expect(sofa.get_by_role("radio", name="Must have")).to_be_checked()
    press(page, "Review and finish")
    expect(page.get_by_text("64% of your total")).to_be_visible()
    press(page, "Fine-tune this")
    page.get_by_role("button", name="Table together with Lamp").press("Enter")
    expect(page.get_by_text("Question 2").or_(page.get_by_text("all we need to ask"))).to_be_visible()
    expect(page.get_by_text("64% of your total")).to_have_count(0)
    if javascript:
        look(page)


def test_half_a_number_is_never_saved_and_a_saved_page_can_be_left_in_peace(live_site, new_page):
    page = rating(new_page, live_site)
    warnings, sent = [], []
    page.on("dialog", lambda dialog: (warnings.append(dialog.type), dialog.accept()))
    page.on("request", lambda request: request.url.endswith("/save/") and sent.append(request.post_data))
    press(page, "Use exact numbers")
    box = page.get_by_role("textbox", name="Sofa")
    box.press_sequentially("1,2")
    page.wait_for_timeout(1500)  # longer than anyone pauses between keys
    box.press_sequentially("00")
    box.press("Tab")
    expect(box).to_have_value("1200")
    box.click()
    press(page, "History")
    expect(page.get_by_role("heading", name="What has happened so far")).to_be_visible()
    assert (len(sent), warnings) == (1, [])


def test_answers_given_before_the_page_has_loaded_are_saved(live_site, new_page):
    page = rating(new_page, live_site)
    with on_a_slow_line(page, page.url):
        tap(page, "Sofa", "Want it")
        tap(page, "Sofa", "Must have")
    expect(page.get_by_role("group", name="Sofa")).to_contain_text("100% of your total")
    page.reload()
    expect(page.get_by_role("group", name="Sofa").get_by_label("Must have")).to_be_checked()

    press(page, "Use exact numbers")
    lamp, rug = (page.get_by_role("textbox", name=name) for name in ("Lamp", "Rug"))
    with on_a_slow_line(page, page.url):
        lamp.fill("7")
        rug.fill("1")
    expect(page.locator("[data-rated]")).to_have_text("2")  # half a number is still no answer
    rug.press_sequentially("2")
    press(page, "Review and finish")
    press(page, "Change something")
    assert (lamp.input_value(), rug.input_value()) == ("7", "12")


def test_three_housemates_with_eight_things_need_few_taps(live_site, new_page):
    """Typing aside: 5 to start, 2 invitations to copy, 3 to come in, 24 ratings and 6 to finish."""
    pages = ana, ben, cho = [new_page(360) for _ in range(3)]
    for page in pages:
        page.add_init_script(COUNT_TAPS)
    ana.goto(live_site.url)
    press(ana, "Start a split")
    ana.get_by_label("What is being divided?").fill("Our flat")
    ana.get_by_label("Who takes part?").fill("Ben\nCho")
    ana.get_by_label("Your own name").fill("Ana")
    ana.get_by_label("The things").fill("\n".join(THINGS))
    ana.get_by_label("Close by itself").check()
    press(ana, "Create the split")
    ana.get_by_label("I have saved my link").check()
    press(ana, "Continue")
    for page, name in ((ben, "Ben"), (cho, "Cho")):
        press(ana, f"Copy (the invitation for {name})")
        page.goto(invitation(ana, name))
        press(page, "This is me")
    press(ana, "Give my own ratings")
    for place, page in enumerate(pages):
        for number, thing in enumerate(THINGS):
            tap(page, thing, "Must have" if number % 3 == place else "Nice to have")
        press(page, "Review and finish")
        press(page, "Yes, I have finished")
    expect(cho.get_by_role("heading", name="You receive")).to_be_visible()
    assert sum(int(page.evaluate("localStorage.taps")) for page in pages) == 40
