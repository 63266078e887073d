import logging

import pytest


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
