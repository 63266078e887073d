"""Chromium through Playwright, watched for script errors and breaches of the content security policy."""

from contextlib import contextmanager

from .programs import require

QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]
RELOADED = ("ERR_ABORTED", "interrupted by another", "context was destroyed", "axe is not defined")
# The first is the same engine without a window's tabs and bars, and so the quickest.
PROGRAMS = ("chromium-headless-shell", "chromium", "chromium-browser", "google-chrome", "Google Chrome")
MAC = "/Applications/Google Chrome.app/Contents/MacOS"


@contextmanager
def chromium():
    from playwright.sync_api import expect, sync_playwright

    program = require(*PROGRAMS, also=[MAC])
    expect.set_options(timeout=60_000)
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=program, args=QUIET)
        yield browser
        browser.close()


def open_page(browser, faults, width=1280, javascript=True, **options):
    """A page in a context of its own, so with no other page's cookies."""
    size = {"width": width, "height": 740 if width < 600 else 900}
    options.setdefault("locale", "en")
    context = browser.new_context(viewport=size, java_script_enabled=javascript, **options)
    context.set_default_timeout(60_000)

    def on_console(message):
        # Tests provoke refusals and cut the network on purpose; a missing asset is caught below.
        expected = message.text.startswith(("Failed to load resource", "Response Status Error", "htmx:"))
        if message.type == "error" and not expected:
            faults.append(message.text)

    def on_response(response):
        if response.status == 500 or (response.status >= 400 and "/static/" in response.url):
            faults.append(f"{response.status} from {response.url}")

    context.on("console", on_console)
    context.on("response", on_response)
    context.on("weberror", lambda error: faults.append(str(error.error)))
    page = context.new_page()
    page.goto, page.reload = insisting(page.goto), insisting(page.reload)
    return page


def insisting(step):
    """A waiting page may reload itself at that very moment, and a person would then try again."""
    from playwright.sync_api import Error

    def insist(*args, **options):
        try:
            return step(*args, **options)
        except Error as error:
            if not any(cause in error.message for cause in RELOADED):
                raise
            return step(*args, **options)

    return insist


def assert_accessible(page):
    """axe finds no violation of WCAG 2.2 AA or of its best practices. The page needs JavaScript on."""
    from axe_playwright_python.base import AXE_SCRIPT, AxeResults

    tags = ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa", "wcag22aa", "best-practice"]
    options = {"runOnly": tags, "resultTypes": ["violations"], "preload": False}
    # The library's own `run` loads axe anew each time, and carries back every rule that passed.
    if not page.evaluate("'axe' in window"):
        page.evaluate(f"{AXE_SCRIPT}\n;null")
    found = page.evaluate("(options) => axe.run(options).then((results) => results.violations)", options)
    assert not found, f"{page.url}\n{AxeResults({'violations': found}).generate_report()}"
