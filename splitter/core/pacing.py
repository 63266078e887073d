"""Large writes in short steps. SQLite has one writer at a time, so a long one would stop every group."""

from __future__ import annotations

import gc
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any, TypeVar

from django.db import connection
from django.db.models import QuerySet

from splitter.hosting import jobs
from splitter.models import Split

Row = TypeVar("Row")

LARGE = 20_000  # people times items, above which work on a split leaves the request
STEP_SECONDS = 0.02
PAUSE_SECONDS = 0.03  # a writer that has waited for one step looks again within this
MOST_AT_ONCE = 5_000


def is_large(split: Split) -> bool:
    return split.members.count() * max(split.items.count(), 10) > LARGE


@contextmanager
def undisturbed() -> Iterator[None]:
    """With a million values in memory, one garbage collection takes longer than many steps."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


def paced(rows: Sequence[Row], least: int, doing: str = "") -> Iterator[Sequence[Row]]:
    """Slices on which the caller's work takes about one step, with a pause after each.

    Inside a transaction there is nobody to pause for. `doing` is a code for the page that waits.
    """
    start, size = 0, MOST_AT_ONCE if connection.in_atomic_block else least
    while start < len(rows):
        if doing:
            jobs.report(doing, start, len(rows))
        began = time.monotonic()
        with undisturbed():
            yield rows[start : start + size]
        start += size
        if not connection.in_atomic_block:
            fitting = size * STEP_SECONDS / max(time.monotonic() - began, 1e-3)
            size = max(least, min(round(fitting), 2 * size, MOST_AT_ONCE))
            time.sleep(PAUSE_SECONDS)


def paced_rows(rows: QuerySet[Any], least: int, doing: str = "") -> Iterator[QuerySet[Any]]:
    """The same for stored rows, in the order in which they were written."""
    for ids in paced(sorted(rows.order_by().values_list("pk", flat=True)), least, doing):
        yield rows.model._base_manager.filter(pk__in=ids)
