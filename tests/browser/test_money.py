"""Divisions that go wrong without money, each taken to its result on a phone."""

import pytest
from playwright.sync_api import expect

from tests.browser.steps import create_and_save_link, invitation, look, press, tap

pytestmark = pytest.mark.one_database

ESTATE = {"Piano": "30,000", "Car": "6000", "Clock": "2,400", "Rug": "900", "Lamp": "640", "Letters": ""}
WHOLE = "nobody would rather have someone else’s things and payments, share for share."


def create(page, site, kind, people, things):
    page.goto(f"{site.url}/new/?kind={kind}")
    page.get_by_label("What is being divided?").fill("Alder Lane")
    page.locator("[name=people]").fill("\n".join(people))
    page.get_by_label("Your own name").fill(people[0])
    page.locator("[name=things]").fill("\n".join(things))


def appraise(page, overview, things):
    page.goto(overview + "things/describe/")
    for number, worth in enumerate(things.values(), start=1):
        page.get_by_role("group", name=f"No. {number}", exact=True).get_by_label("Appraisal").fill(worth)
    press(page, "Save")


def add_sum(page, name, kind, amount):
    page.get_by_label("What is it called?").fill(name)
    page.get_by_label(kind).check()
    page.get_by_label("Amount").fill(amount)
    press(page, "Add it")
    expect(page.locator("#sums")).to_contain_text(name)


def edit(page, overview, name):
    page.goto(overview + "things/")
    press(page, name)


def join(organiser, new_page, names):
    """Everyone on a phone, and the last without JavaScript."""
    pages = [new_page(360, javascript=name != names[-1]) for name in names]
    for page, name in zip(pages, names, strict=True):
        page.goto(invitation(organiser, name))
        press(page, "This is me")
    organiser.reload()  # or it may do so by itself, under her finger
    press(organiser, "Give my own ratings")
    return [organiser, *pages]


def rate(page, wanted):
    for thing, label in wanted.items():
        tap(page, thing, label)
    press(page, "Review and finish")


def finish(page):
    expect(page.get_by_role("heading", name="Does this sound like you?")).to_be_visible()
    for rest in page.get_by_label("No thanks").all():
        rest.check()
    press(page, "Yes, I have finished")


def close(organiser, overview):
    organiser.goto(overview)
    press(organiser, "Close and divide")


def result(page):
    page.reload()
    return page.locator(".receive")


@pytest.fixture
def estate(live_site, new_page):
    """Three heirs, and £48,940 of which the piano is £30,000 and cash £9,000. Not yet open."""
    helen = new_page(360)
    create(helen, live_site, "estate", ["Helen", "David", "Ruth"], ESTATE)
    create_and_save_link(helen)
    overview = helen.url
    appraise(helen, overview, ESTATE)
    helen.goto(overview)
    press(helen, "First, one question about money")
    expect(helen.get_by_label("Everyone ends with their share")).to_be_checked()
    helen.get_by_label("Currency").fill("gbp")
    look(helen)
    press(helen, "Save my answer")
    add_sum(helen, "Savings", "Money to share", "9,000")
    look(helen)
    return helen, overview


def test_nice_to_have_brings_no_bill_that_was_not_seen_and_the_cash_is_shared(estate, new_page):
    helen, overview = estate
    press(helen, "Back to getting ready")
    expect(helen.get_by_text("1 thing has no appraisal, so it costs nothing")).to_be_visible()
    look(helen)
    press(helen, "Open for rating")
    helen, david, ruth = join(helen, new_page, ["David", "Ruth"])
    expect(david.get_by_role("group", name="Piano")).to_contain_text("at £30,000")
    look(david)
    rate(david, {"Piano": "Nice to have", "Rug": "Must have"})
    expect(david.get_by_text("You could be asked to pay £17,600 at most")).to_be_visible()
    david.get_by_label("The most that I will pay").fill("500")
    look(david)
    finish(david)
    for page, wanted in ((helen, "Car"), (ruth, "Clock")):
        rate(page, {wanted: "Must have"})
        finish(page)
    close(helen, overview)

    expect(david.locator(".receive")).to_contain_text("Rug £900 You are paid £5,200.00.")
    expect(david.get_by_text("we did not let you have Piano")).to_be_visible()
    look(david)
    expect(result(ruth)).to_contain_text("Clock £2,400 You are paid £3,700.00.")
    press(helen, "See what is left")
    expect(helen.locator(".things")).to_contain_text("Piano")
    look(helen)


def test_numbers_beside_buttons_and_a_piano_leave_each_heir_with_a_third(estate, new_page):
    helen, overview = estate
    press(helen, "Take bids for Piano")
    edit(helen, overview, "Letters")
    helen.get_by_label("As a keepsake").check()
    look(helen)
    press(helen, "Save")
    helen.goto(overview)
    press(helen, "Open for rating")
    helen, david, ruth = join(helen, new_page, ["David", "Ruth"])
    expect(david.get_by_role("button", name="Start from the appraisals")).to_have_count(0)
    press(david, "Use exact numbers")
    for name, worth in {"Car": "6000", "Clock": "2400", "Rug": "900", "Lamp": "640", "Letters": "0"}.items():
        david.get_by_role("textbox", name=name).fill(worth)
    press(david, "Review and finish")
    rate(helen, {"Clock": "Must have", "Lamp": "Want it", "Letters": "Want it"})
    rate(ruth, {"Rug": "Must have", "Clock": "Nice to have"})
    for page, bid in ((david, "31,000"), (helen, ""), (ruth, "34000")):
        page.get_by_label("Your bid").fill(bid)
        look(david)
        press(page, "Save and go on")
        finish(page)
    close(helen, overview)

    expect(david.get_by_text(WHOLE)).to_be_visible()
    expect(david.locator(".ledger tbody td:last-child")).to_have_text(
        ["£16,646.66", "£16,646.67", "£16,646.67", ""]
    )
    expect(david.get_by_text("You bid £31,000. It went to Ruth at £31,000")).to_be_visible()
    look(david)
    expect(result(ruth)).to_contain_text("Piano £31,000")
    look(helen)


def test_housemates_buy_each_other_out_of_a_sofa(live_site, new_page):
    ana = new_page(360)
    create(ana, live_site, "flat", ["Ana", "Ben", "Cho"], ["Sofa", "Lamp", "Rug", "Fan"])
    expect(ana.get_by_label("Currency")).to_be_hidden()
    ana.get_by_label("Only if something is too big").check()
    ana.get_by_label("Currency").fill("GBP")
    ana.get_by_label("Close by itself").check()
    look(ana)
    create_and_save_link(ana)
    overview = ana.url
    ana, ben, cho = pages = join(ana, new_page, ["Ben", "Cho"])
    for page, small in ((ben, "Rug"), (cho, "Fan"), (ana, "Lamp")):
        rate(page, {"Sofa": "Must have", small: "Want it"})
        finish(page)

    expect(ana.get_by_role("heading", name="One more step before the result")).to_be_visible()
    home = ana.url
    ana.goto(overview)
    look(ana)
    ana.goto(home)
    for page, bid in zip(pages, ("1,800", "1500", "900"), strict=True):
        page.reload()
        page.get_by_label("Your bid").fill(bid)
        look(ana)
        press(page, "See what it could cost")
        look(ana)
        press(page, "Seal my answer")
    expect(ana.locator(".receive")).to_contain_text(
        "Sofa £1,500 #2 Lamp You pay £1,000.00.", use_inner_text=True
    )
    expect(result(cho)).to_contain_text("Fan You are paid £500.00.")
    expect(cho.get_by_text(WHOLE)).to_be_visible()
    look(ana)


def test_a_couple_share_a_car_with_a_loan_and_a_card_debt(live_site, new_page):
    things = {"Car": "12000", "Bed": "500", "Table": "300", "Guitar": "700"}
    sam = new_page(360)
    create(sam, live_site, "flat", ["Sam", "Maximiliana Wolfeschlegelsteinhausenbergerdorff"], things)
    sam.get_by_label("Everyone ends with their share").check()
    sam.get_by_label("Currency").fill("GBP")
    create_and_save_link(sam)
    overview = sam.url
    appraise(sam, overview, things)
    edit(sam, overview, "Car")
    sam.get_by_label("Loan still owed").fill("9,500")
    press(sam, "Save")
    edit(sam, overview, "Guitar")
    sam.get_by_label("Already belongs to").select_option(label="Sam")
    press(sam, "Save")
    press(sam, "Money")
    add_sum(sam, "Credit card", "A debt to share", "2,230")
    press(sam, "Back to getting ready")
    press(sam, "Open for rating")
    sam, other = join(sam, new_page, ["Maximiliana"])
    expect(sam.get_by_role("group", name="Car")).to_contain_text(
        "at £2,500 and you take on its loan of £9,500"
    )
    look(sam)
    rate(sam, {"Car": "Must have", "Bed": "Nice to have"})
    look(sam)
    rate(other, {"Bed": "Must have", "Table": "Want it"})
    for page in (sam, other):
        finish(page)
    close(sam, overview)

    press(sam, "See my own result")
    expect(sam.locator(".receive")).to_contain_text("Car £2,500 You pay £1,965.00. You also take on the loan")
    expect(result(other)).to_contain_text("You pay £265.00.")
    for amount in sam.locator(".ledger .number, .payments strong.nowrap").all():
        box = amount.bounding_box()
        assert box["x"] + box["width"] <= 360
    assert "heir" not in sam.locator("main").inner_text().replace("their", "")
    look(sam)
