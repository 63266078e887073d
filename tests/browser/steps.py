"""What a person does on a page, for every browser test."""

from tests.support.browser import assert_accessible

FITS_UNFOLDED = """() => {
    const folded = [...document.querySelectorAll("details:not([open])")];
    folded.forEach((fold) => (fold.open = true));
    const fits = document.documentElement.scrollWidth <= window.innerWidth;
    folded.forEach((fold) => (fold.open = false));
    return fits;
}"""


def look(page):
    """The page is accessible, and nothing on it runs off the side."""
    assert_accessible(page)
    assert page.evaluate(FITS_UNFOLDED), page.url


def press(page, name):
    page.get_by_role("button", name=name).or_(page.get_by_role("link", name=name)).first.click()


def create_and_save_link(page):
    press(page, "Create the split")
    page.get_by_label("I have saved my link").check()
    press(page, "Continue")


def invitation(organiser, name):
    return organiser.get_by_role("textbox", name=f"the invitation for {name}").input_value()


def tap(page, thing, label):
    page.get_by_role("group", name=thing).get_by_role("radio", name=label, exact=True).check()
