"""What a person does on a page, for every browser test."""

from contextlib import contextmanager

from tests.support.browser import assert_accessible, insisting
from tests.support.programs import wait_for

FITS_UNFOLDED = """() => {
    const folded = [...document.querySelectorAll("details:not([open])")];
    folded.forEach((fold) => (fold.open = true));
    const fits = document.documentElement.scrollWidth <= window.innerWidth;
    folded.forEach((fold) => (fold.open = false));
    return fits;
}"""


def let_load(page):
    """A click waits only for the next page to begin. One that a download cuts short has no load event."""
    wait_for(lambda: insisting(page.evaluate)("document.readyState") == "complete", "the page to load")


@contextmanager
def on_a_slow_line(page, url):
    """The page is shown, and its deferred scripts run only after the block."""
    held = []
    page.route("**/site.js*", lambda route: held.append(route))
    page.goto(url, wait_until="commit")
    yield
    assert page.evaluate("document.readyState") != "complete"
    held.pop().continue_()
    page.unroute("**/site.js*")
    let_load(page)


@insisting
def look(page):
    """The page is accessible, and nothing on it runs off the side."""
    let_load(page)
    assert_accessible(page)
    assert page.evaluate(FITS_UNFOLDED), page.url


def press(page, name):
    page.get_by_role("button", name=name).or_(page.get_by_role("link", name=name)).first.click()
    let_load(page)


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
