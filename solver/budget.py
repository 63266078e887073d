"""The caller's time limit and progress callback, as the methods see them."""

from __future__ import annotations

import math
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TypeVar

T = TypeVar("T")


class LimitReached(Exception):
    """A search met a limit on time, work or size."""


class Budget:
    def __init__(
        self, seconds: float | None = None, on_progress: Callable[[str], None] | None = None
    ) -> None:
        self.started = self._reported = time.perf_counter()
        self.seconds = math.inf if seconds is None else seconds
        self._on_progress = on_progress
        self._text = ""
        self.cancelled = False

    @property
    def spent(self) -> float:
        return time.perf_counter() - self.started

    @property
    def left(self) -> float:
        return self.seconds - self.spent

    @contextmanager
    def halved(self) -> Iterator[None]:
        """Run a step on half of the time that is left, so that the next has some."""
        seconds, self.seconds = self.seconds, self.spent + self.left / 2
        try:
            yield
        finally:
            self.seconds = seconds

    def report(self, text: str) -> None:
        """Name the step that begins. The callback may raise to cancel."""
        self._text, self._reported = text, time.perf_counter()
        if self._on_progress:
            self.call(self._on_progress, text)

    def call(self, callback: Callable[[T], None], argument: T) -> None:
        """Run one of the caller's callbacks, noting if it raises: that is no fault of a search."""
        self.cancelled = True
        callback(argument)
        self.cancelled = False

    def expired(self) -> bool:
        """Call this often: it also gives the callback a chance to cancel, once a second."""
        if time.perf_counter() - self._reported > 1:
            self.report(self._text)
        return self.left <= 0
