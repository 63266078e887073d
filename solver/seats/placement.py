"""One item each as an integer program, in which those who take their least valued item are pooled.

Someone who ranks 5 items of 100 values the other 95 alike. So one variable says that they take *any* item of
theirs, at their lowest value, and for all who could take the same items another counts how many go to each.
That can only understate a placement, and each placement can be stated in full, so the optimum is the same.
"""

from __future__ import annotations

import numpy as np

from solver.budget import Budget
from solver.seats.cohort import Cohort
from solver.seats.linear import Program
from solver.seats.offers import places
from solver.seats.types import Array, Bundle

ANY = -1  # in place of an item, or of a person
FAVOURED = 10  # of each person's items, the best so many get a row of their own
QUICKER = {  # with few switches, plain branching beats these by five times or more
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_allow_restart": False,
    "mip_pscost_minreliable": 0,
}


class PlacementProgram(Program):
    def __init__(self, cohort: Cohort, levels: Array, budget: Budget) -> None:
        """`levels` is people × items: 0 where the item is not for them, and equal where it is all one."""
        super().__init__(budget)
        self.cohort, usable = cohort, levels > 0
        lowest = usable & (levels == np.where(usable, levels, levels.max() + 1).min(axis=1, keepdims=True))
        keys = np.column_stack([cohort.tiers, usable])
        keys, self.pool_of = np.unique(keys, axis=0, return_inverse=True)
        pays = np.bincount(self.pool_of, lowest.sum(axis=1) - 1) > keys[:, 1:].sum(axis=1)
        pooled = np.flatnonzero(pays[self.pool_of])
        people, items = np.nonzero(usable & ~(lowest & pays[self.pool_of, None]))
        pools, pool_items = np.nonzero(keys[:, 1:] * pays[:, None])

        # For each variable but the switches: a person in an item, a person in a pool, or a pool in an item.
        self.people = np.concatenate([people, pooled, np.full(len(pools), ANY)])
        self.items = np.concatenate([items, np.full(len(pooled), ANY), pool_items])
        self.pools = np.concatenate([np.full(len(people), ANY), self.pool_of[pooled], pools])
        self.tiers = np.concatenate([cohort.tiers[people], cohort.tiers[pooled], keys[pools, 0]])
        # An item that is worth to its person what the variable is.
        self.like = np.concatenate([items, lowest[pooled].argmax(axis=1), pool_items])
        self._build(len(keys), np.flatnonzero(places(people, levels[people, items]) < FAVOURED))
        self._set(**QUICKER)
        self.only_counts = True

    def _build(self, pool_count: int, favoured: Array) -> None:
        capacity, size = self.cohort.capacity, self.cohort.size
        seats, least, switched = capacity.seats, capacity.least, np.flatnonzero(capacity.least)
        most_row, least_row, pool_row = size, size + len(seats), size + 2 * len(seats)
        self._add_rows(np.concatenate([np.ones(size), seats * (least == 0), np.zeros(len(seats))]))
        self._add_rows(np.zeros(pool_count), least=0)
        personal, seated, pooling = (
            np.flatnonzero(of != ANY) for of in (self.people, self.items, self.pools)
        )
        positions, rows = capacity.spread(self.items[seated])
        switches = len(self.people) + np.arange(len(switched))
        # That nobody is in an item more than it runs follows for whole numbers, but tightens the relaxation.
        tied = favoured[least[self.items[favoured]] > 0]
        tie_rows = pool_row + pool_count + np.arange(len(tied))
        self._add_rows(np.zeros(len(tied)))
        entries: list[tuple[Array, Array, Array | int]] = [
            (personal, self.people[personal], 1),
            (seated[positions], most_row + rows, 1),
            (seated[positions], least_row + rows, -1 * (least[rows] > 0)),
            (pooling, pool_row + self.pools[pooling], np.where(self.people[pooling] == ANY, -1, 1)),
            (switches, most_row + switched, -seats[switched]),
            (switches, least_row + switched, least[switched]),
            (tied, tie_rows, 1),
            (switches[np.searchsorted(switched, self.items[tied])], tie_rows, -1),
        ]
        parts = zip(*(np.broadcast_arrays(*entry) for entry in entries), strict=True)
        most = np.concatenate([np.where(self.people == ANY, size, 1), np.ones(len(switched))])
        self._add_columns(len(most), most, *map(np.concatenate, parts))

    def amounts(self, scores: Array) -> Array:
        """For each variable, given a score for each person and item."""
        return np.where(self.people == ANY, 0, scores[self.people, self.like])

    def require(self, amounts: Array, least: float) -> None:
        used = np.flatnonzero(amounts)
        self.only_counts &= len(np.unique(amounts[used])) <= 1
        self.highs.addRow(least, np.inf, len(used), used, amounts[used].astype(float))

    def choose(self, amounts: Array, gap: float, nodes: int) -> tuple[list[Bundle] | None, bool]:
        """The best placement found, and whether it is proved best to within `gap`."""
        self.highs.changeColsCost(len(amounts), np.arange(len(amounts)), amounts.astype(float))
        # While rows only count people, whole switches leave a flow, which tends to be whole by itself.
        for first in (len(amounts), 0) if self.only_counts else (0,):
            found, proved = self._run_whole(gap, nodes, first)
            solution = np.array(self.highs.getSolution().col_value[: len(amounts)])
            if not found or np.abs(solution - solution.round()).max() < 1e-6:
                break
        if not found:
            return None, False
        counts = solution.round().astype(int)
        chosen = np.repeat(np.arange(len(counts)), counts)
        held, people, items = np.full(self.cohort.size, ANY), self.people[chosen], self.items[chosen]
        held[people[people != ANY]] = items[people != ANY]
        pooled = people[items == ANY]  # in the lottery's order, to which a stable sort keeps
        held[pooled[np.argsort(self.pool_of[pooled], kind="stable")]] = items[people == ANY]
        return [() if item == ANY else (item,) for item in held.tolist()], proved
