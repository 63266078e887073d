"""Fixtures for tests with real processes. Each imports its own needs, to keep the others quick."""

import gc
import logging
import os

import pytest

pytest.register_assert_rewrite("tests.support")

POSTGRES = os.environ.get("TEST_DATABASE_URL")
SLOWEST = ("life", "services", "browser")


def pytest_collection_finish():
    gc.freeze()  # or every full collection goes through all the tests and modules again
    gc.set_threshold(20_000)


def uses_database(test):
    return test.get_closest_marker("django_db") or {"db", "transactional_db"} & set(test.fixturenames)


def pytest_collection_modifyitems(items):
    items.sort(key=lambda test: test.path.parent.name not in SLOWEST)  # so that none is left to run alone
    if POSTGRES:  # the others would only repeat themselves
        items[:] = [test for test in items if uses_database(test) or "live_site" in test.fixturenames]
        items[:] = [test for test in items if not test.get_closest_marker("one_database")]


@pytest.fixture(autouse=True)
def _own_media_folder(request):
    """Rolled-back tests reuse ids, so they would find each other's files."""
    if uses_database(request.node):
        folder = request.getfixturevalue("tmp_path_factory").mktemp("media")
        request.getfixturevalue("settings").MEDIA_ROOT = folder


@pytest.fixture(scope="module")
def browser():
    from tests.support.browser import chromium

    with pytest.MonkeyPatch.context() as patch:
        # Playwright runs an event loop in this thread, which Django would take for async code.
        patch.setitem(os.environ, "DJANGO_ALLOW_ASYNC_UNSAFE", "1")
        with chromium() as instance:
            yield instance


@pytest.fixture
def new_page(browser):
    """`new_page(width=1280, javascript=True, **context_options)`: another person's browser."""
    from tests.support.browser import open_page

    faults = []
    yield lambda *args, **options: open_page(browser, faults, *args, **options)
    for context in browser.contexts:
        context.close()
    assert faults == []


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item):
    """Show the server's log beside a failure."""
    report = yield
    if report.failed:
        for value in getattr(item, "funcargs", {}).values():
            if type(value).__name__ == "Site" and value.log_file.exists():
                report.sections.append(("server log", value.log[-6000:]))
    return report


@pytest.fixture
def bells(monkeypatch):
    """What was sent to the broker, as (task, *ids, queue)."""
    from splitter.hosting import broker

    rung = []

    def send(task, *ids, queue="quick", expires=None):
        rung.append((task, *ids, queue))
        return True

    monkeypatch.setattr(broker, "send", send)
    return rung


@pytest.fixture(autouse=True)
def search_failures():
    """Fails a test in which a search failed. One that means it to must empty this list of log records."""
    records = []
    handler = logging.Handler(logging.ERROR)
    handler.emit = records.append
    logger = logging.getLogger("solver")
    logger.addHandler(handler)
    yield records
    logger.removeHandler(handler)
    if records:
        pytest.fail("\n".join(map(handler.format, records)), pytrace=False)
