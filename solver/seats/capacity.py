"""How many may sit where. An item and a pool are both a *row*: at most `seats`, and nobody or `least`."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import chain

import numpy as np

from solver.problem import Problem
from solver.seats.types import Array, Bundle


class Capacity:
    """The rows of the items come first, in their order."""

    def __init__(self, problem: Problem) -> None:
        self.items, pools = problem.m, problem.pools
        beyond_demand = problem.n * np.array([1] * problem.m + [len(pool.items) for pool in pools]) + 1
        self.seats = np.minimum([*problem.copies, *(pool.copies for pool in pools)], beyond_demand)
        least = np.array([*problem.least, *(pool.least for pool in pools)])
        self.least = np.where(least > 1, least, 0)  # a least of 1 asks nothing
        self.rows_of = [[item] for item in range(problem.m)]
        for row, pool in enumerate(pools, problem.m):
            for item in pool.items:
                self.rows_of[item].append(row)
        self._counts = np.array([len(rows) for rows in self.rows_of])
        self._starts = self._counts.cumsum() - self._counts
        self._rows = np.array(list(chain(*self.rows_of)))

    def spread(self, items: Array) -> tuple[Array, Array]:
        """An entry for each row that each of `items` is in: the position in `items`, and the row."""
        if len(self._rows) == self.items:
            return np.arange(len(items)), items
        counts = self._counts[items]
        positions = np.repeat(np.arange(len(items)), counts)
        offsets = (self._starts[items] + counts - counts.cumsum())[positions]
        return positions, self._rows[np.arange(len(positions)) + offsets]

    def by_row(self, amounts: Array) -> Array:
        """An amount an item, added up in each row."""
        return np.bincount(self._rows, np.repeat(amounts, self._counts), len(self.seats))

    def by_item(self, amounts: Array, combine: np.ufunc = np.add) -> Array:
        """An amount a row, combined over the rows of each item."""
        return combine.reduceat(amounts[self._rows], self._starts)

    def taken(self, bundles: Iterable[Bundle]) -> Array:
        items = np.fromiter(chain.from_iterable(bundles), dtype=np.int64)
        return np.bincount(self.spread(items)[1], minlength=len(self.seats))

    def admits(self, bundles: Iterable[Bundle]) -> bool:
        taken = self.taken(bundles)
        return bool(((taken <= self.seats) & ((taken == 0) | (taken >= self.least))).all())

    def can_run(self, fans: Array) -> Array:
        """Whether each item could go to anyone, given how many people would have it."""
        most = np.minimum(self.seats, self.by_row(fans))
        return self.by_item(most >= np.maximum(self.least, 1), np.logical_and)
