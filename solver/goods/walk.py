"""A local search for less envy that never leaves the fractionally Pareto-optimal allocations.

Person i may take k's good j whenever some supporting prices make j a best buy for i. That is so when no
longer chain of ratios from i to k multiplies to more than v_ij / v_kj. The walk takes the step that
leaves the least envy, and does not undo a recent one. It runs in floats, so it only proposes.
"""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ..budget import Budget
from ..result import EFX
from .instance import Allocation, Instance

LOG_ZERO = -1e9  # finite, so that differences of logarithms are never NaN
ROUNDING = 1e-13  # smaller differences are taken for a float's error
WORK = 5_000_000  # about a second, in the units of `step_work`
STEPS_PER_VALUE = 5  # so that a small problem does not spend all of WORK going round
MOST_MOVES = 60  # weighed in one step; each needs its own table of envy
PERCENT_WEIGHED = 80  # of the possible moves; leaving some out breaks cycles
URGENCY = 0.3  # the head start of a move that touches envy, in a draw from 0 to 1
BAN_STEPS = 2, 12  # the range of a ban on undoing a move; a fixed length could fall in step with a cycle


def step_work(n: int, m: int) -> int:
    """What a step counts as: numpy's overhead, the tables of envy, Floyd-Warshall and a pass over goods."""
    return 1000 + 3 * n * n + n**3 // 50 + m // 4


class Walk:
    def __init__(self, instance: Instance, start: Allocation, level: int) -> None:
        self.level, self.n = level, instance.n
        self.random = np.random.default_rng(0)  # the instance is shuffled already
        values = instance.values.astype(float)
        self.logs = np.where(values > 0, np.log(values.clip(1)), LOG_ZERO)
        self.values = values / np.array(instance.totals, float).clip(1)[:, None]
        self.shares = np.array(instance.weights, float) / float(sum(instance.weights))
        self.held = np.zeros(values.shape, np.int64)
        for person, bundle in enumerate(start):
            self.held[person, list(bundle)] = list(bundle.values())
        self.ratio, self.best = np.full((self.n, self.n), LOG_ZERO), np.zeros((self.n, self.n), np.intp)
        # As i sees k's bundle: its worth, and its two lowest positive values (1 stands for none).
        self.worth, self.lowest, self.second = (np.zeros((self.n, self.n)) for _ in range(3))
        for person in range(self.n):
            self._refresh(person)

    def allocations(self, budget: Budget, most_steps: int = WORK) -> Iterator[Allocation]:
        """Each allocation on the way that seems to be in the class. A shorter walk takes the same way."""
        n, m = self.n, len(self.held.T)
        steps = min(STEPS_PER_VALUE * n * m, WORK // step_work(n, m), most_steps)
        banned_until = np.zeros(self.held.shape, np.int64)
        pressure = np.ones((self.n, self.n))  # envy that persists counts for more and more
        for step in range(1, steps + 1):
            envy = self._envy(self.worth[None], self.lowest[None])[0]
            if not envy.any():
                yield self._allocation(self.held)
            pressure += envy > 0
            taker, giver = self._steps(envy, banned_until < step)
            if budget.expired():
                return
            if not len(taker):
                continue
            good = self.best[taker, giver]
            # From one copy to all that the giver holds, and most often few.
            count = np.ceil(self.held[giver, good] ** self.random.random(len(good)) ** 2 - 0.5).astype(int)
            after = self._envy(*self._after(taker, giver, good, count))
            # The root favours ending one pair's envy over easing several.
            move = (np.sqrt(after) * pressure).sum(axis=(1, 2)).argmin()
            banned_until[giver[move], good[move]] = step + self.random.integers(*BAN_STEPS)
            self._move(taker[move], giver[move], good[move], count[move])

    @staticmethod
    def _allocation(held: np.ndarray) -> Allocation:
        return [{j: int(row[j]) for j in np.flatnonzero(row).tolist()} for row in held]

    def _move(self, taker: int, giver: int, good: int, count: int) -> None:
        self.held[taker, good] += count
        self.held[giver, good] -= count
        self._refresh(taker)
        self._refresh(giver)

    def _refresh(self, holder: int) -> None:
        goods = self.random.permutation(np.flatnonzero(self.held[holder]))  # so that ties fall at random
        seen = self.values[:, goods]
        self.worth[:, holder] = (seen * self.held[holder, goods]).sum(axis=1)
        if self.level == EFX:
            twice = np.hstack([seen, seen[:, self.held[holder, goods] > 1], np.ones((self.n, 2))])
            low = np.partition(np.where(twice > 0, twice, 1), 1, axis=1)
            self.lowest[:, holder], self.second[:, holder] = low[:, 0], low[:, 1]
        self.ratio[:, holder] = LOG_ZERO
        if len(goods):
            ratios = self.logs[:, goods] - self.logs[holder, goods]
            self.ratio[:, holder], self.best[:, holder] = ratios.max(axis=1), goods[ratios.argmax(axis=1)]
        self.ratio[holder, holder] = 0

    def _envy(self, worth: np.ndarray, lowest: np.ndarray) -> np.ndarray:
        own = worth.diagonal(axis1=1, axis2=2) / self.shares
        return ((worth - lowest) / self.shares - own[:, :, None] - ROUNDING).clip(0)

    def _possible(self) -> np.ndarray:
        """For each taker and giver, whether some prices support passing the good in `best`."""
        chain = self.ratio.copy()
        for via in range(self.n):  # Floyd-Warshall
            np.maximum(chain, chain[:, via, None] + chain[via] - ROUNDING, out=chain)
        return (self.ratio >= chain) & (self.ratio > LOG_ZERO / 2) & ~np.eye(self.n, dtype=bool)

    def _steps(self, envy: np.ndarray, permitted: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Takers and givers of the steps to weigh, favouring those that touch envy."""
        taker, giver = np.nonzero(self._possible() & np.take_along_axis(permitted, self.best, axis=1))
        urgent = envy.sum(axis=1)[taker] + envy.sum(axis=0)[giver] > 0
        keep = np.argsort(self.random.random(len(taker)) - URGENCY * urgent)
        keep = keep[: min(MOST_MOVES, max(1, len(keep) * PERCENT_WEIGHED // 100))]
        return taker[keep], giver[keep]

    def _after(
        self, taker: np.ndarray, giver: np.ndarray, good: np.ndarray, count: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray]:
        moves, seen = np.arange(len(good)), self.values[:, good].T
        worth = np.repeat(self.worth[None], len(good), axis=0)
        worth[moves, :, taker] += seen * count[:, None]
        worth[moves, :, giver] -= seen * count[:, None]
        if self.level != EFX:
            return worth, self.lowest[None]
        lowest = np.repeat(self.lowest[None], len(good), axis=0)
        lowest[moves, :, taker] = np.minimum(lowest[moves, :, taker], np.where(seen > 0, seen, 1))
        was = lowest[moves, :, giver]
        lowest[moves, :, giver] = np.where(seen == was, self.second[:, giver].T, was)
        return worth, lowest
