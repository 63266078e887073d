"""What a person does on a page, for every browser test."""

from tests.support.browser import assert_accessible, insisting

FITS_UNFOLDED = """() => {
    const folded = [...document.querySelectorAll("details:not([open])")];
    folded.forEach((fold) => (fold.open = true));
    const fits = document.documentElement.scrollWidth <= window.innerWidth;
    folded.forEach((fold) => (fold.open = false));
    return fits;
}"""


@insisting
def look(page):
    """The page is accessible, and nothing on it runs off the side."""
    page.wait_for_load_state()
    assert_accessible(page)
    assert page.evaluate(FITS_UNFOLDED), page.url


def press(page, name):
    page.get_by_role("button", name=name).or_(page.get_by_role("link", name=name)).first.click()
    page.wait_for_load_state()  # a click waits only for the next page to begin


def describe_a_flat(page, url, people, things, own_name="Ana", title="Our flat"):
    page.goto(f"{url}/new/")
    page.get_by_label("What is being divided?").fill(title)
    page.get_by_label("Who takes part?").fill(people)
    page.get_by_label("Your own name").fill(own_name)
    page.get_by_label("The things").fill(things)


def create_and_save_link(page):
    press(page, "Create the split")
    page.get_by_label("I have saved my link").check()
    press(page, "Continue")


def invitation(organiser, name):
    return organiser.get_by_role("textbox", name=f"the invitation for {name}").input_value()


def tap(page, thing, label):
    page.get_by_role("group", name=thing).get_by_role("radio", name=label, exact=True).check()
