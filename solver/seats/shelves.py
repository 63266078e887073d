"""People's wishes laid out for the schedule finder, and bounds on what the rest of them can add.

A score lies below each of its tangents, so a partial schedule is bounded by the best remaining group
maxima of slope·value − price that fit, tried at several slopes. For that, credits are rounded down to steps.
"""

from __future__ import annotations

import math
from itertools import chain
from statistics import median_low

import numpy as np

from solver.budget import LimitReached
from solver.seats.aim import Aim
from solver.seats.cohort import Cohort
from solver.seats.types import Array

MOST_CELLS = 100_000  # groups × steps on one set of shelves, to stay in the cache
STEPS_A_SEAT = 5  # how finely a limit is divided, at most


def all_shelves(cohort: Cohort) -> list[Shelves]:
    """Everyone who wishes for anything, in as many sets as memory asks for."""
    depths = np.array([len(groups) for groups in cohort.groups])
    people = np.argsort(-depths, kind="stable")[: np.count_nonzero(depths)]
    rules = cohort.rules
    fineness = 1 if rules.all_alike else STEPS_A_SEAT
    cells = depths[people] * (fineness * np.minimum(depths, rules.most_seats).max() + 1)
    if cells.max(initial=0) > 20 * fineness * MOST_CELLS:
        raise LimitReached
    typical = median_low(rules.sizes)
    step = math.gcd(*(size for size in rules.sizes if 20 * size > typical))  # token credits round to nothing
    sets = cells.cumsum() // MOST_CELLS
    return [Shelves(cohort, people[sets == which], step) for which in np.unique(sets)]


class Shelves:
    """Some people's groups, end to end. Each group ends with the blank, which stands for passing it by.

    People with more groups come first, so those who reach any depth are the first so many.
    """

    def __init__(self, cohort: Cohort, people: Array, step: int) -> None:
        self.people = people
        groups = [cohort.groups[person] for person in people]
        self.depths = np.array([len(own) for own in groups])
        self.reaching = np.searchsorted(-self.depths, -np.arange(self.depths[0])).tolist()
        self.first_group = self.depths.cumsum() - self.depths
        self.sizes = np.fromiter(map(len, chain(*groups)), dtype=np.int64) + 1
        self.starts = self.sizes.cumsum() - self.sizes
        wished = np.ones(self.sizes.sum(), dtype=bool)
        wished[self.starts + self.sizes - 1] = False
        self.items = np.full(len(wished), cohort.blank)
        self.items[wished] = np.fromiter(chain.from_iterable(chain(*groups)), dtype=np.int64)
        owner = np.repeat(np.arange(len(people)), self.depths)
        depth = np.arange(len(owner)) - self.first_group[owner]
        group = np.repeat(np.arange(len(owner)), self.sizes)
        self.credits = cohort.rules.size_array[self.items]
        self.values = cohort.ratios[people[owner[group]], self.items * wished] * wished

        # No more of a limit counts than could be used, and no more seats fit than of the lightest.
        heaviest = np.maximum.reduceat(self.credits, self.starts)
        self.limits = np.minimum(cohort.rules.limits[people], np.add.reduceat(heaviest, self.first_group))
        lightest = np.minimum.reduceat(np.where(wished, self.credits, heaviest[group]), self.starts)
        loads = np.full((len(people), self.depths[0]), self.limits.max() + 1, dtype=self.limits.dtype)
        loads[owner, depth] = lightest
        self.picks = (np.sort(loads, axis=1).cumsum(axis=1) <= self.limits[:, None]).sum(axis=1)
        self.most = np.bincount(owner, self.values[self.starts] * (depth < self.picks[owner]))
        self.step = step * np.maximum(-(-(self.limits // step) // (STEPS_A_SEAT * self.picks)), 1)
        self.most_steps = int((self.limits // self.step).max())
        self._sort_into_kinds(np.flatnonzero(wished), owner[group[wished]], depth[group[wished]])

    def _sort_into_kinds(self, options: Array, owner: Array, depth: Array) -> None:
        """A kind is the items of one group that take as many steps. Kinds are tabled by depth and steps."""
        steps = (self.credits[options] // self.step[owner]).astype(np.int64)
        runs, run = np.unique(depth * (self.most_steps + 1) + steps, return_inverse=True)
        self._runs: list[list[tuple[int, int]]] = [[] for _ in self.reaching]  # steps, and where they start
        starts, self._cells = [], 0
        for key in runs.tolist():
            layer, taken = divmod(key, self.most_steps + 1)
            self._runs[layer].append((taken, self._cells))
            starts.append(self._cells)
            self._cells += self.reaching[layer]
        cell = np.array(starts)[run] + owner
        order = np.argsort(cell, kind="stable")
        self._options, self._owners = options[order], owner[order]
        self._kinds, self._kind_starts = np.unique(cell[order], return_index=True)

    def gains_after(self, aim: Aim, prices: Array, slopes: Array) -> list[Array]:
        """For each depth, by slope, steps left and person: the intercept plus the most that later groups add.

        `slopes` has a column for each of these people.
        """
        gains = slopes.take(self._owners, axis=1) * self.values[self._options]
        gains -= prices[self.items[self._options]]
        best = np.full((len(slopes), 1, self._cells), -np.inf)
        best[:, 0, self._kinds] = np.maximum.reduceat(gains, self._kind_starts, axis=1)
        intercepts = aim.intercept(self.people, slopes, self.most)
        tables, after, height = [], np.zeros((len(slopes), self.most_steps + 1, 0)), self.most_steps + 1
        runs: list[tuple[int, int]] = []
        for count, own_runs in zip(self.reaching[::-1], self._runs[::-1], strict=True):
            table, deeper = np.empty((len(slopes), height, count)), after.shape[2]
            table[:, :, :deeper], table[:, :, deeper:] = after, intercepts[:, None, deeper:count]
            for steps, start in runs:
                taking = after[:, : height - steps] + best[:, :, start : start + deeper]
                np.maximum(table[:, steps:, :deeper], taking, out=table[:, steps:, :deeper])
            tables.append(table)
            after, runs = table, own_runs
        return tables[::-1]
