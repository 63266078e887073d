"""Exact search over every allocation of a few goods, with bundles as bit masks.

People choose bundles in turn. Two tables over subsets prune the choice: the most Nash welfare that
the remaining people can get from the remaining goods, and the least envy that any way of sharing those
out causes each person already served. Values are replaced by their ranks, so fairness and Pareto
optimality are decided exactly whatever their size. Only Nash welfare is compared in floats.
"""

from __future__ import annotations

from collections import Counter
from functools import lru_cache

import numpy as np

from ..budget import Budget, LimitReached
from ..result import EFX, ENVY_FREE
from .instance import Allocation, Instance

ALWAYS_FINISHED = 5, 12  # people and copies
WORK = 60_000_000  # partial allocations looked at for one class, above that size
CHUNK = 200_000
NEVER = 2**15 - 1  # a rank that no bundle has


def small_enough(instance: Instance) -> bool:
    units = sum(instance.copies)
    return units <= 14 and instance.n <= 60 and instance.n**2 * 3**units <= 125_000_000


@lru_cache(maxsize=2)
def _splits(units: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Every way to cut a set in two, grouped by set: the part, the rest, and where each group starts."""
    part = rest = np.zeros(1, np.int16)
    for bit in range(units):
        part = np.concatenate([part, part | 1 << bit, part])
        rest = np.concatenate([rest, rest, rest | 1 << bit])
    order = np.argsort(part | rest, kind="stable")
    return part[order], rest[order], np.concatenate([[0], np.bincount(part | rest).cumsum()])


def over_subsets(combine: np.ufunc, row: np.ndarray, empty: int) -> np.ndarray:
    table = np.array([empty], row.dtype)
    for value in row:
        table = np.concatenate([table, combine(table, value)])
    return table


class SubsetSearch:
    def __init__(self, instance: Instance, budget: Budget) -> None:
        self.instance, self.budget, self.n = instance, budget, instance.n
        self.goods = [good for good, copies in enumerate(instance.copies) for _ in range(copies)]
        self.everything = 2 ** len(self.goods) - 1
        self.part, self.rest, self.starts = _splits(len(self.goods))
        fits = instance.problem.largest * len(self.goods) * max(instance.weights) < 2**62
        self.rows = instance.values[:, self.goods].astype(np.int64 if fits else object)
        self.totals = [over_subsets(np.add, row, 0) for row in self.rows]
        self.ladders = [np.unique(totals) for totals in self.totals]
        pairs = zip(self.ladders, self.totals, strict=True)
        self.rank = np.array([np.searchsorted(ladder, totals) for ladder, totals in pairs], np.int16)
        self.allowed = [over_subsets(np.minimum, row, 1) > 0 for row in self.rows]  # nothing valued at 0
        self.scores = [
            np.where(self.allowed[i], instance.score(i, self.totals[i].astype(float)), -np.inf)
            for i in range(self.n)
        ]
        self.ceilings = {self.n - 1: self.scores[-1]}  # the most that people i, i+1, ... can score from a set
        for i in range(self.n - 2, 0, -1):
            sums = self.scores[i][self.part] + self.ceilings[i + 1][self.rest]
            self.ceilings[i] = np.maximum.reduceat(sums, self.starts[:-1])
        self.found: list[int] = []
        self.dominators: list[np.ndarray] = []
        unlimited = self.n <= ALWAYS_FINISHED[0] and len(self.goods) <= ALWAYS_FINISHED[1]
        self.work_limit = np.inf if unlimited else WORK

    def best(self, level: int, to_beat: float) -> tuple[Allocation | None, bool]:
        """The Pareto-optimal allocation of this class with the best score, and whether the search ended."""
        self.work, self.to_beat, self.found = self.work_limit, to_beat, []
        finished = True
        try:
            self._tabulate_envy(level)
            self._extend(np.zeros((0, 1), np.int16), np.array([self.everything], np.int16), np.zeros(1))
        except LimitReached:
            finished = False
        held = [Counter(g for bit, g in enumerate(self.goods) if mask >> bit & 1) for mask in self.found]
        return [dict(counts) for counts in held] or None, finished

    def _spend(self, work: int) -> None:
        self.work -= work
        if self.work < 0 or self.budget.expired():
            raise LimitReached

    def _tabulate_envy(self, level: int) -> None:
        """need[i][k][S]: the rank i must hold if k holds S. later[i][k][S]: if k, k+1, ... share S."""
        weights = self.instance.weights
        self.need: list[list[np.ndarray]] = []
        self.later: list[dict[int, np.ndarray]] = []
        for i, (row, totals) in enumerate(zip(self.rows, self.totals, strict=True)):
            rest = totals
            if level == EFX:
                most = totals[-1] + 1
                least = over_subsets(np.minimum, np.where(row > 0, row, most), most)
                rest = totals - np.where(totals > 0, least, 0)
            elif level < ENVY_FREE:
                rest = totals - over_subsets(np.maximum, row, 0)
            ranks = {
                w: np.searchsorted(self.ladders[i] * w, rest * weights[i] + self._lead(i, w))
                for w in set(weights)
            }
            need = [
                np.where(ok, ranks[w], NEVER).astype(np.int16)
                for ok, w in zip(self.allowed, weights, strict=True)
            ]
            later = {self.n - 1: need[-1]}
            for k in range(self.n - 2, i, -1):
                self._spend(0)
                worst = np.maximum(need[k].take(self.part), later[k + 1].take(self.rest))
                later[k] = np.minimum.reduceat(worst, self.starts[:-1])
            self.need.append(need)
            self.later.append(later)

    def _lead(self, person: int, weight: int) -> int:
        """How far ahead of a bundle of this weight a person must be, times both their weights."""
        return 0

    def _promising(self, scores: np.ndarray) -> np.ndarray:
        return scores > self.to_beat + (1e-13 * (1 + abs(self.to_beat)) if self.to_beat > -np.inf else 0)

    def _extend(self, held: np.ndarray, left: np.ndarray, score: np.ndarray) -> None:
        """Give the next person each subset of what is left. `held` has a row for each earlier person."""
        k = len(held)
        if k == self.n - 1:
            self._consider(np.vstack([held, left]), score + self.scores[k][left])
            return
        sizes = np.diff(self.starts)[left]
        state = np.repeat(np.arange(len(left)), sizes)
        split = np.arange(len(state)) + (self.starts[left] - sizes.cumsum() + sizes)[state]
        self._spend(len(state) + 5000)
        part, left = self.part[split], self.rest[split]
        keep = np.flatnonzero(self.rank[k][part] >= self.later[k][k + 1][left])
        keep = keep[
            self._promising(
                score[state[keep]] + self.scores[k][part[keep]] + self.ceilings[k + 1][left[keep]]
            )
        ]
        for i in range(k):
            theirs = held[i][state[keep]]
            owed = np.maximum(self.need[i][k][part[keep]], self.later[i][k + 1][left[keep]])
            keep = keep[
                (self.rank[i][theirs] >= owed) & (self.rank[k][part[keep]] >= self.need[k][i][theirs])
            ]
        held, left = np.vstack([held[:, state[keep]], part[keep]]), left[keep]
        score = score[state[keep]] + self.scores[k][held[k]]
        hopeful = np.ones(len(left), bool)
        for later in range(k + 1, self.n):  # even all that is left must be enough for each person to come
            for i in range(k + 1):
                hopeful &= self.rank[later][left] >= self.need[later][i][held[i]]
        bound = score + self.ceilings[k + 1][left]
        order = np.flatnonzero(hopeful)[np.argsort(-bound[hopeful], kind="stable")]
        chunk = 2000  # the best few first, since any find prunes the others
        while len(order := order[self._promising(bound[order])]):
            count = 1 + np.searchsorted(np.diff(self.starts)[left[order[:chunk]]].cumsum(), chunk)
            first, order = order[:count], order[count:]
            self._extend(held[:, first], left[first], score[first])
            chunk = min(4 * chunk, CHUNK)

    def _consider(self, held: np.ndarray, score: np.ndarray) -> None:
        """Keep the first Pareto-optimal one of these allocations, which are fair and come best first."""
        ranks = np.take_along_axis(self.rank, held.astype(np.intp), axis=1).T
        alive, known = np.flatnonzero(self._promising(score)), len(self.dominators)
        while len(alive):
            if known:
                known -= 1
                better = self.dominators[known]
            elif (found := self._dominator(ranks[alive[0]])) is not None:
                self.dominators.append(better := found)
            else:
                self.to_beat, self.found = score[alive[0]], held[:, alive[0]].tolist()
                return
            alive = alive[(ranks[alive] > better).any(axis=1) | (ranks[alive] == better).all(axis=1)]

    def _dominator(self, floor: np.ndarray) -> np.ndarray | None:
        """The ranks in an allocation that is better for someone and worse for no one, if there is one."""
        masks = np.arange(self.everything + 1)
        used, gained, steps = np.zeros(1, np.intp), np.zeros(1, bool), []
        for i in range(self.n):
            enough = self.rank[i] >= floor[i]
            minimal = enough.copy()  # bundles with nothing to spare; anything spare is left over instead
            for bit in range(len(self.goods)):
                minimal.reshape(-1, 2, 1 << bit)[:, 1] &= ~enough.reshape(-1, 2, 1 << bit)[:, 0]
            bundles = masks[minimal]
            self._spend(len(used) * len(bundles) // 8 + 3000)
            before, choice = np.nonzero((used[:, None] & bundles) == 0)
            gains = gained[before] | (self.rank[i][bundles] > floor[i])[choice]
            union = used[before] | bundles[choice]
            way = np.full(len(masks), -1)  # one way to use each set of goods, with a gain if any has one
            way[union] = np.arange(len(union))
            way[union[gains]] = np.flatnonzero(gains)
            way = way[way >= 0]
            used, gained = union[way], gains[way]
            steps.append((before[way], bundles[choice[way]]))
        improving = np.flatnonzero(gained | (used != self.everything))
        if not len(improving):
            return None
        state = improving[0]
        spare, better = self.everything & ~used[state], floor.copy()
        for i in reversed(range(self.n)):
            state, bundle = steps[i][0][state], steps[i][1][state]
            better[i] = self.rank[i][bundle | spare]
            spare &= ~sum(1 << bit for bit in np.flatnonzero(self.rows[i] > 0).tolist())
        return better
