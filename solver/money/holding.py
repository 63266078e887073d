"""Choosing the things to hold for bids: as few as will leave the rest free of envy.

Holding every thing that two people want always does, unless some are keepsakes. So hold ever more
of the most contested things until the envy ends, let go of those that were not needed, and then try
smaller sets in turn. Holding more can bring envy back, so no set is ruled out by another.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from itertools import combinations

import numpy as np

from ..budget import Budget
from ..problem import Problem
from ..result import Settlement
from .rated import open_to

# These limits trade holding fewer things against time. No guarantee rests on them.
MOST_TRIES = 40  # for letting go, and as many again for the smaller sets
MOST_SMALL_TRIES = 400  # every set of up to three in twelve things, and every set in eight
MOST_SMALL_COPIES = 12
LATE_TRIES = 12  # once the time is up, when a try is the market alone

Held = frozenset[int]


class Holding:
    """`attempt` gives the envy-free settlement with some things held, if it finds one."""

    def __init__(
        self, problem: Problem, attempt: Callable[[Held], Settlement | None], budget: Budget
    ) -> None:
        self.problem, self.attempt, self.budget = problem, attempt, budget
        wanted = open_to(problem, (), ()) & (np.array(problem.copies) > 0)
        self.values = problem.whole.astype(float) * wanted
        # A thing that only one person wants changes nobody's envy but theirs, and that for the better.
        contested = wanted.sum(axis=0) > 1
        contested[problem.keepsakes] = False
        self.order = self._most_contested_first(contested)
        small = np.array(problem.copies)[wanted.any(axis=0)].sum() <= MOST_SMALL_COPIES
        self.tries = self.tries_left = MOST_SMALL_TRIES if small else MOST_TRIES
        self.known: dict[Held, Settlement | None] = {}
        self.cut_short = False

    def fewest(self) -> Settlement | None:
        held = next((held for held in self._growing() if self._ends_envy(held)), None)
        if held:
            held = self._pruned(held)
        self.tries_left, self.cut_short = self.tries, False
        for rival in self._smallest_first():
            if (held and self._size(rival) >= self._size(held)) or not self._may_try(rival):
                break
            if self._ends_envy(rival):
                held = self._pruned(rival)
                break
        self.cut_short |= self.budget.expired()
        return self.known[held] if held else None

    def _most_contested_first(self, contested: np.ndarray) -> list[int]:
        """By the part that one copy is of its second-keenest person's total, without the things before it."""
        left = np.flatnonzero(contested)
        totals = self.values @ np.array(self.problem.copies, float)
        order: list[int] = []
        while len(left):
            parts = self.values[:, left] / totals.clip(1)[:, None]
            ranked = left[np.argsort(-np.partition(parts, -2, axis=0)[-2], kind="stable")]
            taken, left = np.split(ranked, [1 + len(order) // 4])
            order += taken.tolist()
            totals -= self.values[:, taken] @ np.array(self.problem.copies, float)[taken]
        return order

    def _growing(self) -> Iterator[Held]:
        count = 0
        while count < len(self.order):
            count += 1 + count // 3
            yield frozenset(self.order[:count])

    def _pruned(self, held: Held) -> Held:
        """Let go of things in ever smaller batches, the least contested first."""
        batch = len(held) // 2
        while batch:
            before = held
            items = sorted((item for item in reversed(self.order) if item in held), key=self._is_single)
            for first in range(0, len(items), batch):
                if rest := held.difference(items[first : first + batch]):
                    if not self._may_try(rest):
                        return held
                    held = rest if self._ends_envy(rest) else held
            if batch > 1 or held == before:
                batch //= 2
        return held

    def _smallest_first(self) -> Iterator[Held]:
        singles = [item for item in self.order if self._is_single(item)]
        lots = [item for item in self.order if not self._is_single(item)]
        for size in range(1, len(self.order) + 1):
            for count in range(min(size, len(lots)) + 1):
                for some_lots in combinations(lots, count) if size - count <= len(singles) else ():
                    yield from (frozenset(some + some_lots) for some in combinations(singles, size - count))

    def _is_single(self, item: int) -> bool:
        return self.problem.copies[item] == 1

    def _size(self, held: Held) -> tuple[int, int]:
        """A bid is for all the copies of a thing, so fewer such lots break a tie."""
        return len(held), sum(not self._is_single(item) for item in held)

    def _may_try(self, held: Held) -> bool:
        if held in self.known:
            return True
        if self.budget.expired():
            self.tries_left = min(self.tries_left, LATE_TRIES)
        self.tries_left -= 1
        self.cut_short |= self.tries_left < 0
        return self.tries_left >= 0

    def _ends_envy(self, held: Held) -> bool:
        if held not in self.known:
            self.budget.report("Looking for things to hold for bids")
            self.known[held] = self.attempt(held)
        return self.known[held] is not None
