"""The caller's time limit and progress callback, as the methods see them."""

from __future__ import annotations

import math
import time
from collections.abc import Callable


class Budget:
    def __init__(
        self, seconds: float | None = None, on_progress: Callable[[str], None] | None = None
    ) -> None:
        self.started = self._reported = time.perf_counter()
        self.seconds = math.inf if seconds is None else seconds
        self._on_progress = on_progress
        self._text = ""

    @property
    def spent(self) -> float:
        return time.perf_counter() - self.started

    @property
    def left(self) -> float:
        return self.seconds - self.spent

    def report(self, text: str) -> None:
        """Name the step that begins. The callback may raise to cancel."""
        self._text, self._reported = text, time.perf_counter()
        if self._on_progress:
            self._on_progress(text)

    def expired(self) -> bool:
        """Call this often: it also gives the callback a chance to cancel, once a second."""
        if time.perf_counter() - self._reported > 1:
            self.report(self._text)
        return self.left <= 0
