"""The walk among fractionally Pareto-optimal allocations, led by the narrowest margins.

It runs in floats, so it only proposes.
"""

from __future__ import annotations

from collections import deque

import numpy as np

from ..budget import Budget
from ..result import ENVY_FREE
from .allowance import Allowance
from .instance import Allocation, Instance
from .walk import BAN_STEPS, MOST_MOVES, ROUNDING, WORK, Walk, step_work

PATIENCE = 80  # steps without a wider margin
SOFTNESS = 0.3  # margins within about this part of an average copy of the narrowest count too


class MarginWalk(Walk):
    def __init__(self, instance: Instance, start: Allocation, allowance: Allowance) -> None:
        super().__init__(instance, start, ENVY_FREE)
        # Added to a margin that does not count: with oneself, or of someone who values nothing.
        idle = np.array([not total for total in instance.totals])
        self.ignored = np.where(np.eye(self.n, dtype=bool) | idle[:, None], np.inf, 0)
        self.softness = SOFTNESS * self.n / sum(instance.copies)
        self.prices = np.array(allowance.prices, float) if allowance.room else np.zeros(instance.m)
        self.room = np.array([allowance.room.get(person, np.inf) for person in range(self.n)], float)

    def widest(self, budget: Budget, count: int) -> list[Allocation]:
        """The last few allocations that seemed wider than all before them, the widest first."""
        n, m = self.n, len(self.prices)
        banned_until = np.zeros((n, m), np.int64)
        records: deque[np.ndarray] = deque(maxlen=count)
        record, last = self._margins(self.worth).min(), 0
        for step in range(1, WORK // step_work(n, m) + 1):
            if step - last > PATIENCE or budget.expired():
                break
            taker, giver, good, copies = self._moves()
            if not len(taker):
                break
            margins = self._margins(self._after(taker, giver, good, copies)[0]).reshape(len(taker), -1)
            narrowest = margins.min(axis=1)
            # A soft minimum, so that a step which mends one of two narrow margins counts as progress.
            crowd = np.exp((narrowest[:, None] - margins) / self.softness).sum(axis=1)
            merit = narrowest - self.softness * np.log(crowd)
            if narrowest.max() > record + ROUNDING:
                move, record, last = narrowest.argmax(), narrowest.max(), step
            elif (free := banned_until[taker, good] < step).any():
                move = np.where(free, merit, -np.inf).argmax()
            else:
                move = self.random.integers(len(taker))
            self._move(taker[move], giver[move], good[move], copies[move])
            banned_until[giver[move], good[move]] = step + self.random.integers(*BAN_STEPS)
            if last == step:
                records.appendleft(self.held.copy())
        return [self._allocation(held) for held in records]

    def _margins(self, worth: np.ndarray) -> np.ndarray:
        seen = worth / self.shares
        return seen.diagonal(axis1=-2, axis2=-1)[..., None] - seen + self.ignored

    def _moves(self) -> tuple[np.ndarray, ...]:
        """Takers, givers, goods and copies, first where the taker's margin is narrow and the giver's wide."""
        taker, giver = np.nonzero(self._possible())
        if len(taker) > MOST_MOVES:
            margins = self._margins(self.worth)
            need = np.minimum(margins.min(axis=1)[taker], margins.min(axis=0)[giver])
            keep = np.argsort(need + self.softness * self.random.random(len(need)))[:MOST_MOVES]
            taker, giver = taker[keep], giver[keep]
        good = self.best[taker, giver]
        sizes = 2 ** np.arange(int(self.held[giver, good].max(initial=1)).bit_length())
        spare = self.room - self.held @ self.prices if self.prices.any() else self.room
        affordable = self.prices[good, None] * sizes <= spare[taker, None] + ROUNDING * self.room[taker, None]
        move, size = np.nonzero((sizes <= self.held[giver, good, None]) & affordable)
        return taker[move], giver[move], good[move], sizes[size]
