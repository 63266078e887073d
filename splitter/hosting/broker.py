"""Ringing the broker. A bell that goes unheard is never an error, because the tick rings again."""

from __future__ import annotations

import logging
import sqlite3
import time
from contextlib import closing, suppress

from django.conf import settings

from splitter.celery import QUEUES, QUICK, app, open_broker_file

logger = logging.getLogger(__name__)

PAUSE_SECONDS = 3
_paused_until = 0.0


def send(task: str, *ids: object, queue: str = QUICK, expires: float | None = None) -> bool:
    """Ask a worker to run `splitter.tasks.<task>(*ids)`. Returns whether the broker took the message."""
    global _paused_until
    if time.monotonic() < _paused_until:  # one caller waits for a frozen broker, not each in turn
        return False
    try:
        with app.connection_for_write() as connection:
            app.send_task(
                f"splitter.tasks.{task}",
                ids,
                queue=queue,
                expires=expires,
                connection=connection,
                ignore_result=True,
            )
    except Exception as error:
        _paused_until = time.monotonic() + PAUSE_SECONDS
        logger.warning("The broker did not take %s, which will be sent again: %s", task, error)
        return False
    return True


def fault() -> str:
    """Why the broker is of no use, in words that anyone may read. Empty if it works."""
    try:
        with app.connection_for_write() as connection:
            for queue in QUEUES:
                connection.default_channel.queue_declare(queue, durable=True, auto_delete=False)
    except Exception as error:
        if not settings.REDIS_URL:
            return "The embedded broker's file cannot be used."
        if "CERTIFICATE_VERIFY_FAILED" in str(error):  # the cause comes wrapped twice, as text
            return "The certificate of Redis is not trusted, or is for another host."
        return "Redis does not answer, or refuses us."
    return ""


def prepare() -> None:
    """Make the embedded broker's tables before the workers race to, in a new file if the old is damaged."""
    if settings.REDIS_URL:
        return
    try:
        with closing(open_broker_file()) as file:
            sound = file.execute("PRAGMA quick_check").fetchone() == ("ok",)
    except sqlite3.DatabaseError as error:
        sound = isinstance(error, sqlite3.OperationalError)  # only busy
    if not sound:
        settings.BROKER_FILE.unlink()
    fault()


def prune() -> None:
    """The embedded transport marks a delivered message and never deletes it."""
    if settings.BROKER_FILE.exists():
        with closing(open_broker_file()) as file, suppress(sqlite3.OperationalError), file:
            file.execute("DELETE FROM kombu_message WHERE NOT visible")
