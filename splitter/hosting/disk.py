"""Room on the disk. What would take much is refused early, so that ratings can still be saved."""

from __future__ import annotations

import errno
import os
import shutil
import time
from contextlib import suppress
from functools import lru_cache
from pathlib import Path

from django.conf import settings
from django.db import OperationalError, connection, transaction
from django.utils.translation import gettext as _

from splitter.models import Heartbeat

from . import heartbeats

ERASED = "erased"
RESERVE = 20 * 10**6
SECONDS_BETWEEN_COUNTS = 10


class DiskFull(Exception):
    def __str__(self) -> str:
        return _(
            "This site has no room left to store that, so it was not saved. What was saved before is safe. "
            "Please tell whoever runs the site, and try again later."
        )


def require_room(size: int = 0) -> None:
    if trouble(size):
        raise DiskFull


def trouble(size: int = 0) -> str:
    """Why that many more bytes should not be stored, in words for the host."""
    free = shutil.disk_usage(settings.DATA_DIR).free
    if free - size < RESERVE:
        return f"The data folder's disk has {free // 10**6} MB free."
    period = int(time.monotonic() // SECONDS_BETWEEN_COUNTS)
    if settings.DISK_BYTES and (used := _used(period)) + size > settings.DISK_BYTES:
        return f"The data take {used // 10**6} MB, and EVENHAND_DISK_MB is {settings.DISK_BYTES // 10**6}."
    return ""


def is_full(error: BaseException) -> bool:
    """Whether an error of a file or of either database comes from want of room."""
    if isinstance(error, OSError):
        return error.errno in (errno.ENOSPC, errno.EDQUOT)
    cause = error.__cause__ if isinstance(error, OperationalError) else None
    by_sqlite = getattr(cause, "sqlite_errorname", "")
    return (
        isinstance(error, DiskFull)
        or getattr(cause, "sqlstate", "") == "53100"
        or by_sqlite == "SQLITE_FULL"
        or (by_sqlite.startswith("SQLITE_IOERR") and not shutil.disk_usage(settings.DATA_DIR).free)
    )


@lru_cache(maxsize=1)
def _used(period: int) -> int:
    """Pages that SQLite has freed are room again, though its file does not shrink."""
    with connection.cursor() as cursor:
        if connection.vendor == "sqlite":
            cursor.execute("SELECT -freelist_count * page_size FROM pragma_freelist_count, pragma_page_size")
        else:
            cursor.execute("SELECT pg_database_size(current_database())")
        total = cursor.fetchone()[0]
    for folder, _folders, names in os.walk(settings.DATA_DIR):
        for name in names:
            with suppress(FileNotFoundError):
                total += Path(folder, name).stat().st_size
    return total


def note_erasure() -> None:
    """SQLite's write-ahead log keeps deleted text. It is emptied now, or else by the tick."""
    if connection.vendor == "sqlite":
        heartbeats.beat(ERASED)
        transaction.on_commit(empty_log, robust=True)


def empty_log() -> None:
    due = Heartbeat.objects.filter(name=ERASED).first()
    if due and not connection.in_atomic_block and _truncate_log():
        Heartbeat.objects.filter(name=ERASED, seen_at=due.seen_at).delete()


def _truncate_log() -> bool:
    with connection.cursor() as cursor:
        cursor.execute("PRAGMA wal_checkpoint(PASSIVE)")  # the long part, which holds up nobody
        cursor.execute("PRAGMA busy_timeout")
        (patience,) = cursor.fetchone()
        cursor.execute("PRAGMA busy_timeout = 40")  # writers wait behind the next statement
        try:
            cursor.execute("PRAGMA wal_checkpoint(TRUNCATE)")
            return not cursor.fetchone()[0]
        finally:
            cursor.execute(f"PRAGMA busy_timeout = {patience:d}")
