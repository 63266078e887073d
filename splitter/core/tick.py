"""The one periodic job. Its schedule is kept in the database, so any number of launchers may run it."""

from __future__ import annotations

import logging
import threading
from collections.abc import Callable

from django.conf import settings
from django.db import InterfaceError, OperationalError, connection

from splitter.celery import QUEUES
from splitter.hosting import broker, disk, heartbeats, jobs, outbox, throttle

from . import deadlines, deleting, holds, retention, signing_in, solving

logger = logging.getLogger(__name__)

TICK = "tick"
PULSE_SECONDS = 10
SILENT_SECONDS = 45  # after which /healthz calls a worker or the tick down
TIDY_SECONDS = 600


def tick() -> None:
    """Do whatever is due. A chore that fails does not keep the others from their turn."""
    chores: list[Callable[[], object]] = [solving.sweep, deadlines.tick, outbox.sweep]
    chores += [jobs.sweep, holds.sweep, deleting.sweep, disk.empty_log]
    if heartbeats.take_turn("pulse", PULSE_SECONDS):
        chores.append(_pulse)
    if heartbeats.take_turn("tidy", TIDY_SECONDS):
        chores += [
            deadlines.reconsider_stalled,
            retention.expire_examples,
            retention.sweep,
            outbox.give_up_on_old_letters,
            throttle.forget_old_tallies,
            jobs.forget_old,
            signing_in.forget_old,
            broker.prune,
        ]
    for chore in chores:
        try:
            chore()
        except Exception:
            logger.exception("%s.%s failed.", chore.__module__, chore.__name__)


def keep_ticking(stop: threading.Event) -> None:
    starting = True
    while not stop.is_set():
        try:
            if starting:
                heartbeats.end_turn("pulse")  # so that new workers are heard from at once
                starting = False
            if heartbeats.take_turn(TICK, 0.9 * settings.TICK_SECONDS):
                tick()
        except (OperationalError, InterfaceError) as error:
            logger.warning("The tick cannot reach the database: %s", " ".join(str(error).split()))
            connection.close()
        except Exception:
            logger.exception("The tick failed.")
        stop.wait(settings.TICK_SECONDS)


def _pulse() -> None:
    """A worker counts as alive when a message gets through to it, or while it renews a lease."""
    for queue in QUEUES:
        broker.send("pulse", queue, queue=queue, expires=SILENT_SECONDS)
