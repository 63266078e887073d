"""An executor's job from photos to PDF, with unequal shares, an old phone and an heir who never answers."""

from datetime import date, timedelta

from playwright.sync_api import expect

from tests.browser.steps import create_and_save_link, invitation, look, on_a_slow_line, press, tap
from tests.goods.houses import jpeg, pdf_text

NAMES = {
    1: ("Clock", "400"),
    2: ("Mirror", "150"),
    3: ("Ring", "500"),
    4: ("Table", "200"),
    5: ("Chair", "25"),
}


def photo(name, data):
    return {"name": name, "mimeType": "image/jpeg", "buffer": data}


def create(page, site):
    page.goto(f"{site.url}/new/?kind=estate")
    page.get_by_label("What is being divided?").fill("Mum’s house")
    page.get_by_label("Who are the heirs?").fill("Борис\nChen")
    page.get_by_label("Your own name").fill("Ana")
    create_and_save_link(page)
    return page.url


def change(page, names, act):
    for name in names:
        page.get_by_label(f"Choose {name}", exact=True).check()
    page.get_by_label("What to do with the chosen").select_option(label=act)
    page.get_by_role("button", name="Next").click()


def set_terms(page, overview):
    page.goto(overview + "people/")
    for name, share in (("Ana", "1/2"), ("Борис", "25%"), ("Chen", "1/4")):
        page.get_by_role("textbox", name=name, exact=True).fill(share)
    press(page, "Save the shares")
    page.goto(overview + "rules/")
    page.get_by_label("Deadline").fill(f"{date.today() + timedelta(days=9)}T18:00")
    page.get_by_label("Use the appraisals as their values").check()
    page.get_by_label("Currency").fill("GBP")
    press(page, "Save")
    press(page, "First, one question about money")
    page.get_by_label("No money changes hands").check()
    press(page, "Save my answer")
    press(page, "Open for rating")


def finish(page, home):
    page.goto(home + "finish/")
    for rest in page.get_by_label("No thanks").all():
        rest.check()
    press(page, "Yes, I have finished")


def pass_the_deadline(site, title):
    site.rows(f"UPDATE splitter_split SET deadline = '2020-01-01 12:00:00' WHERE title = '{title}'")


def downloaded(page, link):
    with page.expect_download() as download:
        press(page, link)
    return download.value.path().read_bytes()


def test_an_executor_divides_a_house_from_photos_to_pdf(live_site, new_page):
    ana, boris = new_page(), new_page(360, javascript=False)
    overview = create(ana, live_site)
    press(ana, "List the things")
    press(ana, "Add things")
    ana.get_by_label("The room they show").fill("Hall")
    good = [photo(f"IMG_{n}.jpg", jpeg((40 * n, 90, 90), (400, 300))) for n in NAMES]
    ana.get_by_label("Choose photos").set_input_files([photo("IMG_3b.jpg", b"<html>"), *good])
    expect(ana.get_by_role("status")).to_contain_text("Added 5 photos. 1 could not be used")
    expect(ana.get_by_text("“IMG_3b.jpg” is a web page")).to_be_visible()
    look(ana)

    press(ana, "Name and appraise them")
    for number, (name, worth) in NAMES.items():
        row = ana.get_by_role("group", name=f"No. {number}", exact=True)
        row.get_by_label("Name").fill(name)
        row.get_by_label("Appraisal").fill(worth)
    look(ana)
    press(ana, "Save")
    change(ana, ["Table", "Chair"], "Join into a set")
    ana.get_by_label("Name of the set").fill("Dining set")
    press(ana, "Apply to 2 things")
    change(ana, ["Ring"], "Leave to an heir")
    ana.get_by_label("Left in the will to").select_option(label="Chen")
    press(ana, "Apply to 1 thing")
    expect(ana.get_by_text("Left to Chen")).to_be_visible()
    ana.go_back()
    press(ana, "Cancel")

    # Enough besides that the worker, not the page, builds the record.
    press(ana, "Add things")
    ana.get_by_label("The things", exact=True).fill("\n".join(f"Box {n}" for n in range(60)))
    press(ana, "Add these")
    ana.get_by_label("Kind").select_option(label="No appraisal")
    press(ana, "Search")
    ana.get_by_label("Choose all 60").check()
    change(ana, [], "Set the appraisal")
    ana.get_by_label("Appraisal").fill("0")
    press(ana, "Apply to 60 things")
    press(ana, "Show everything")
    look(ana)
    set_terms(ana, overview)

    boris.goto(invitation(ana, "Борис"))
    expect(boris.get_by_text("the appraisals are used for whatever they have not rated")).to_be_visible()
    press(boris, "This is me")
    press(ana, "Give my own ratings")
    homes = {page: page.url for page in (ana, boris)}
    for page, wanted in ((ana, "Clock"), (boris, "Mirror")):
        press(page, "Hall")
        tap(page, wanted, "Must have")
        press(page, "No thanks to the rest of this room")
        finish(page, homes[page])
    pass_the_deadline(live_site, "Mum’s house")

    expect(ana.get_by_role("heading", name="You receive")).to_be_visible()
    expect(ana.locator(".receive")).to_contain_text("Clock")
    expect(ana.locator(".receive img")).to_have_js_property("naturalWidth", 320)
    look(ana)
    press(ana, "Propose a swap")
    press(ana, "To Борис")
    ana.get_by_label("Clock").check()
    ana.get_by_label("Mirror").check()
    look(ana)
    press(ana, "See what it does")
    ana.locator(".gallery a").first.click()
    expect(ana.get_by_role("heading", name="Clock")).to_be_visible()
    ana.go_back()
    expect(ana.get_by_text("worse off")).to_be_visible()
    press(ana, "Send the offer")
    look(ana)
    boris.goto(homes[boris])
    press(boris, "See the offer")
    press(boris, "Agree")
    press(boris, "My result")
    press(boris, "I accept this outcome")

    ana.goto(overview)
    press(ana, "Download the record")
    expect(ana.get_by_role("heading", name="The record is ready")).to_be_visible()
    text = pdf_text(downloaded(ana, "Download the PDF"))
    for words in ("Борис Has accepted 1/4", "Clock Борис By agreed swap", "Ring Chen Bequest", "Signatures"):
        assert words in text
    assert "Chen had not finished, so the appraisals stood in" in text


def test_photos_chosen_before_the_page_has_loaded_are_sent(live_site, new_page):
    page = new_page()
    with on_a_slow_line(page, create(page, live_site) + "things/add/"):
        page.get_by_label("Choose photos").set_input_files([photo("a.jpg", jpeg((9, 90, 90), (400, 300)))])
    expect(page.get_by_role("status")).to_contain_text("Added 1 photo")
