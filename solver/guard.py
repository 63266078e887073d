"""What becomes of a search that fails: it is logged, the run goes on, and the result says so."""

from __future__ import annotations

import logging
from collections.abc import Iterator
from contextlib import contextmanager

from .budget import Budget

logger = logging.getLogger(__name__)


class Guard:
    """The one place where the solver outlives an exception that it did not expect."""

    def __init__(self, budget: Budget) -> None:
        self.budget, self.failed = budget, False

    @contextmanager
    def attempt(self, step: str) -> Iterator[None]:
        """Run a step that the answer can do without. What the caller's callbacks raise passes through."""
        try:
            yield
        except Exception as error:
            if self.budget.cancelled:
                raise
            self.record(step, error)

    def record(self, step: str, error: Exception) -> None:
        self.failed = True
        logger.error("%s failed", step, exc_info=error)
