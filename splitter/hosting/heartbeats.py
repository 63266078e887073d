"""Signs of life, and turns for work that one process should do on behalf of all."""

from __future__ import annotations

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import UTC, datetime, timedelta

from django.db import InterfaceError, OperationalError, connection
from django.utils import timezone

from splitter.models import Heartbeat

NEVER = datetime(2000, 1, 1, tzinfo=UTC)


def beat(name: str, at: datetime | None = None) -> None:
    Heartbeat.objects.bulk_create(
        [Heartbeat(name, at or timezone.now())],
        update_conflicts=True,
        unique_fields=["name"],
        update_fields=["seen_at"],
    )


def seen_within(name: str, seconds: float) -> bool:
    return Heartbeat.objects.filter(
        name=name, seen_at__gt=timezone.now() - timedelta(seconds=seconds)
    ).exists()


def take_turn(name: str, seconds: float) -> bool:
    """True for exactly one caller, once `name` has been quiet for that long."""
    if seen_within(name, seconds):
        return False
    now = timezone.now()
    Heartbeat.objects.bulk_create([Heartbeat(name, NEVER)], ignore_conflicts=True)
    quiet = Heartbeat.objects.filter(name=name, seen_at__lte=now - timedelta(seconds=seconds))
    return bool(quiet.update(seen_at=now))


def end_turn(name: str) -> None:
    beat(name, NEVER)


@contextmanager
def meanwhile(renew: Callable[[], object]) -> Iterator[None]:
    """Call `renew` every second, from a thread with a connection of its own."""
    ended = threading.Event()

    def keep_up() -> None:
        while not ended.wait(1):
            try:
                renew()
            except (OperationalError, InterfaceError):
                connection.close()  # the database may be back for the next time
        connection.close()

    if not connection.in_atomic_block:  # or it could only wait for us
        threading.Thread(target=keep_up, daemon=True).start()
    try:
        yield
    finally:
        ended.set()
