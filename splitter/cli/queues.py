"""Points out a worker that runs but hears nothing, as when a process has died holding its pool's lock."""

from __future__ import annotations

import time
from collections import Counter

from django.db import Error as DatabaseError
from django.db import connection

from splitter.core.tick import PULSE_SECONDS
from splitter.hosting import broker
from splitter.hosting.heartbeats import seen_within

from .supervisor import Child, Group

MOST_MISSED = 4


def keep_watching(workers: list[Child]) -> None:
    """In a thread of its own, since a frozen database must not hold up the supervisor."""
    missed: Counter[Group] = Counter()
    while True:
        time.sleep(PULSE_SECONDS)
        try:
            missed = look(workers, missed)
        except DatabaseError:
            connection.close()
            missed.clear()


def look(workers: list[Child], missed: Counter[Group]) -> Counter[Group]:
    """Counts the pulses that each has missed in a row, while nothing else stood in their way."""
    lately = 2 * PULSE_SECONDS
    silent = {
        child: group for child in workers if (group := child.group) and not seen_within(child.role, lately)
    }
    if not silent or not seen_within("pulse", lately) or broker.fault():
        return Counter()
    missed = Counter({group: missed[group] + 1 for group in silent.values()})
    for child, group in silent.items():
        if missed[group] >= MOST_MISSED:
            child.deaf = group
    return missed
