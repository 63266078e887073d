"""Being asked to stop."""

from __future__ import annotations

import signal
from collections.abc import Callable


def catch(*numbers: int) -> Callable[[], bool]:
    """Returns a function that says whether one of these signals has come."""
    caught: set[int] = set()
    for number in numbers:
        # A second signal can interrupt the handler, so it must take no lock, as an Event would.
        signal.signal(number, lambda number, _: caught.add(number))
    return lambda: bool(caught)
