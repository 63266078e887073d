"""Retakes the manual's pictures, on a site of its own: `.venv/bin/python -m docs.pictures.take`."""

import io
import tempfile
from pathlib import Path

from PIL import Image

from tests.browser.steps import create_and_save_link, describe_a_flat, press, tap
from tests.support.browser import chromium, open_page
from tests.support.site import Site

HERE = Path(__file__).parent
MARGIN = 12


def take(page, name, first, last=None):
    """The part of the page that holds both selectors, as a palette PNG."""
    page.locator(first).first.wait_for()
    page.evaluate("Promise.all([...document.images].map((one) => ((one.loading = 'eager'), one.decode())))")
    page.evaluate("document.activeElement.blur(); scrollTo(0, 0)")
    boxes = [page.locator(selector).first.bounding_box() for selector in (first, last or first)]
    left, top = (max(0, min(box[axis] for box in boxes) - MARGIN) for axis in "xy")
    right = max(box["x"] + box["width"] for box in boxes) + MARGIN
    bottom = max(box["y"] + box["height"] for box in boxes) + MARGIN
    whole = Image.open(io.BytesIO(page.screenshot(full_page=True, animations="disabled"))).convert("RGB")
    part = whole.crop((left, top, right, bottom)).quantize(128, Image.Quantize.FASTOCTREE)
    part.save(HERE / f"{name}.png", optimize=True)


def example(page, url, name):
    page.goto(url)
    page.locator(f".job button[value={name}]").click()


def take_all(page, url):
    things = "Piano\nGreen sofa\nKitchen chair x 4"
    describe_a_flat(page, url, "Ben\nChidi", things, title="Leaving 14 Mill Lane")
    create_and_save_link(page)
    overview = page.url
    press(page, "Give my own ratings")
    for thing, label in {"Piano": "Must have", "Green sofa": "Want it", "chair": "Nice to have"}.items():
        with page.expect_response("**/save/"):
            tap(page, thing, label)
    page.reload()
    take(page, "rating", "h1", "role=group[name=/Green sofa/]")
    page.goto(f"{overview}rules/")
    press(page, "Share the organising")
    page.get_by_role("textbox").fill("Dana, at the front desk")
    press(page, "Make a link")
    page.goto(f"{overview}rules/")
    press(page, "Share the organising")
    take(page, "organisers", "h1", "form.card")
    press(page, "Things")
    press(page, "Import a list of things")
    page.get_by_label("Or paste it here").fill("Item,Qty,Room\nFloor lamp,2,Hall\nWool rug,1,Study")
    press(page, "Show the preview")
    take(page, "preview", "h1", ".card:has(table)")

    example(page, url, "flat")
    take(page, "comparison", "h2:has-text('Would you rather')", ".cols")

    example(page, url, "estate")
    take(page, "../result", ".receive", ".cols")
    press(page, "the organiser")
    take(page, "payments", ".ledger")
    press(page, "Things")
    take(page, "inventory", "h1", ".things li >> nth=3")

    example(page, url, "courses")
    take(page, "week", "h1:has-text('You receive')", ".week-first")
    press(page, "the organiser")
    press(page, "Demand")
    take(page, "demand", "h1", "tbody tr >> nth=3")

    example(page, url, "choices")
    take(page, "place", ".receive", "ul.lines")
    press(page, "the organiser")
    take(page, "groups", "h2:has-text('Who is where')", "section:has(h3)")

    page.set_viewport_size({"width": 384, "height": 740})
    page.goto(url)
    page.locator(".languages summary").click()
    press(page, "Deutsch")
    example(page, url, "flat")
    page.locator(".receive").wait_for()
    page.locator(".languages summary").click()
    take(page, "german", ".top .wrap > :first-child", ".receive")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder, Site(Path(folder, "data")) as site, chromium() as browser:
        take_all(open_page(browser, [], width=1100), site.url)
