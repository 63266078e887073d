"""The schedules that people would choose at given prices: a branch and bound, run for everyone at once.

A person's wishes are dealt into groups whose members all clash, and the search takes at most one item
from each group in turn. A score lies below each of its tangents, so a branch is bounded by the best
remaining group maxima of slope·value − price that fit, tried at several slopes. For that bound credits are
rounded down to a few steps. On average `width` branches a person stay open. The bounds of those cut off
are kept, so the ceilings hold whatever the width.
"""

from __future__ import annotations

import math
from bisect import bisect_right
from collections.abc import Callable
from functools import reduce
from itertools import accumulate, pairwise
from statistics import median_low
from typing import NamedTuple

import numpy as np

from solver.budget import LimitReached
from solver.seats.aim import Aim
from solver.seats.cohort import Cohort
from solver.seats.offers import Offers, places
from solver.seats.types import Array

SLOPES = np.array([0.4, 0.7, 1, 1.4, 2, 4, 10, 100])  # multiples of the slope at a person's present total
TIE = 1e-9  # surpluses closer than this count as equal
MOST_CELLS = 400_000  # groups × steps in one block of people, which bounds memory
STEPS_A_SEAT = 5  # how finely a limit is divided for the bounds, at most


class _Shopper(NamedTuple):
    groups: list[list[int]]
    picks: int  # the most seats that they can hold
    limit: int  # no more than they could use
    step: int  # the credits in one step of their bounds


class ScheduleFinder:
    def __init__(self, cohort: Cohort, tick: Callable[[], None]) -> None:
        self.rules, self.tick = cohort.rules, tick
        sizes = cohort.rules.sizes
        typical = median_low(sizes)
        step = math.gcd(*(size for size in sizes if 20 * size > typical))  # a token credit rounds to nothing
        shoppers = [_shopper(cohort, person, step) for person in range(cohort.size)]
        self.length = max(1, *(shopper.picks for shopper in shoppers))  # of a padded schedule
        self.blank = cohort.blank
        steps = [shopper.limit // shopper.step for shopper in shoppers]
        depths = np.array([len(shopper.groups) for shopper in shoppers])
        if (depths * steps).max() > 5 * MOST_CELLS:
            raise LimitReached
        block_of = np.cumsum(depths + 1) * (max(steps) + 1) // MOST_CELLS
        self.blocks = [
            _Block(cohort, np.flatnonzero(block_of == block), shoppers) for block in np.unique(block_of)
        ]

    def search(
        self, aim: Aim, prices: Array, totals: Array, beat: Array, width: int, every: bool = False
    ) -> tuple[Offers, Array]:
        """Non-empty schedules whose surplus exceeds `beat`, and a ceiling a person on those not listed.

        With `every`, all such schedules are wanted; otherwise each one found raises the bar.
        `totals` only steers the bounds: the nearer to those of the best schedules, the quicker.
        """
        bar, cut_off = beat.copy(), np.full(len(beat), -np.inf)
        slopes = aim.slope(np.arange(len(beat)), np.maximum(totals, 0.5))[:, None] * SLOPES
        found = []
        for block in self.blocks:
            found += self._search(block, aim, prices, slopes, bar, cut_off, width, every)
        return Offers.join(found), np.maximum(bar, cut_off) + TIE

    def _search(
        self,
        block: _Block,
        aim: Aim,
        prices: Array,
        slopes: Array,
        bar: Array,
        cut_off: Array,
        width: int,
        every: bool,
    ) -> list[Offers]:
        ahead = block.gains_ahead(aim, prices, slopes)
        most_rows = min(width * max(len(block.people), 100), MOST_CELLS * 10 // self.length)
        group, left, spare = block.first_group, block.picks, block.limits
        total, cost = np.zeros(len(group)), np.zeros(len(group))
        chosen = np.full((len(group), self.length), self.blank, dtype=np.int32)
        found = [Offers(group[:0], chosen[:0], total[:0], cost[:0])]
        while len(group):
            self.tick()
            person = block.owner[group]
            steps = (spare // block.step[group]).astype(np.int64, copy=False)
            bound = reduce(np.minimum, (ahead[group, steps] + slopes[person] * total[:, None]).T) - cost
            live = np.flatnonzero((bound > bar[person] + TIE) & (left > 0) & (block.sizes[group] > 0))
            live = live[_within(most_rows, person[live], bound[live], cut_off)]
            sizes = block.sizes[group[live]]
            parent = np.repeat(live, sizes)
            option = np.arange(len(parent)) + np.repeat(
                block.starts[group[live]] + sizes - sizes.cumsum(), sizes
            )
            fits = self.rules.clear_of(block.items[option], chosen[parent]) & (
                block.credits[option] <= spare[parent]
            )
            parent, option = parent[fits], option[fits]

            rows, new = np.concatenate([live, parent]), slice(len(live), None)
            group, left, spare = group[rows] + 1, left[rows], spare[rows]
            total, cost, chosen = total[rows], cost[rows], chosen[rows]
            left[new] -= 1
            spare[new] -= block.credits[option]
            total[new] += block.values[option]
            cost[new] += prices[block.items[option]]
            chosen[np.arange(len(live), len(rows)), left[new]] = block.items[option]

            person = person[parent]
            offers = Offers(person, chosen[new], total[new], aim.score(person, total[new]) - cost[new])
            offers = offers[(offers.surplus > bar[person] + TIE) & (offers.totals >= aim.floors[person])]
            if every:  # keep the list finite too: what is left out counts as cut off
                offers = Offers.join([found.pop(), offers])
                offers = offers[_within(most_rows, offers.people, offers.surplus, cut_off)]
            else:
                np.maximum.at(bar, offers.people, offers.surplus)
            found.append(offers)
        return found


def _within(most_rows: int, people: Array, merit: Array, cut_off: Array) -> Array:
    """Which rows to keep: `most_rows`, shared evenly. The best merit a person loses goes in `cut_off`."""
    if len(people) <= most_rows:
        return np.ones(len(people), dtype=bool)
    ranks = places(people, merit)
    kept = ranks < max(1, np.partition(ranks, most_rows)[most_rows])
    np.maximum.at(cut_off, people[~kept], merit[~kept])
    return kept


class _Block:
    """Some people's groups, end to end. Each person's run of groups closes with an empty one."""

    def __init__(self, cohort: Cohort, people: Array, shoppers: list[_Shopper]) -> None:
        mine, kind = [shoppers[person] for person in people], cohort.rules.limits.dtype
        flat = [group for shopper in mine for group in (*shopper.groups, [])]
        self.people, self.depths = people, np.array([len(shopper.groups) for shopper in mine])
        self.picks = np.array([shopper.picks for shopper in mine])
        self.limits = np.array([shopper.limit for shopper in mine], dtype=kind)
        self.step = np.repeat(np.array([shopper.step for shopper in mine], dtype=kind), self.depths + 1)
        self.first_group = np.cumsum(self.depths + 1) - self.depths - 1
        self.most_steps = int((self.limits // self.step[self.first_group]).max())
        self.owner = np.repeat(people, self.depths + 1)
        self.sizes = np.array([len(group) for group in flat])
        self.starts = self.sizes.cumsum() - self.sizes
        self.items = np.array([item for group in flat for item in group], dtype=np.int64)
        self.credits = cohort.rules.size_array[self.items]
        self.wisher = np.repeat(self.owner, self.sizes)
        self.values = cohort.ratios[self.wisher, self.items]
        best = [[group[0] for group in shopper.groups[: shopper.picks]] for shopper in mine]
        self.most = np.array(
            [cohort.ratios[person, top].sum() for person, top in zip(people, best, strict=True)]
        )
        self._sort_into_kinds()

    def _sort_into_kinds(self) -> None:
        """A kind is the items of one group that take as many steps. A layer is the kinds of one depth."""
        group: Array = np.repeat(np.arange(len(self.sizes)), self.sizes)
        depth = group - np.repeat(self.first_group, self.depths + 1)[group]
        steps = (self.credits // self.step[group]).astype(np.int64)
        self.by_kind = np.lexsort((group, steps, -depth))
        keys = np.column_stack([depth, steps, group])[self.by_kind]
        self.kind_starts = np.flatnonzero(np.diff(keys, axis=0, prepend=-1).any(axis=1))
        keys = keys[self.kind_starts]
        edges = [*np.flatnonzero(np.diff(keys[:, :2], axis=0, prepend=-1).any(axis=1)).tolist(), len(keys)]
        self.layers: dict[int, list[tuple[int, slice, Array]]] = {}
        for first, end in pairwise(edges):
            run = int(keys[first, 1]), slice(first, end), keys[first:end, 2]
            self.layers.setdefault(int(keys[first, 0]), []).append(run)

    def gains_ahead(self, aim: Aim, prices: Array, slopes: Array) -> Array:
        """By group, steps left and slope: the tangent's intercept plus the most that those steps can add."""
        gains = slopes[self.wisher] * self.values[:, None] - prices[self.items][:, None]
        best = np.maximum.reduceat(gains[self.by_kind], self.kind_starts)
        ahead = np.empty((len(self.sizes), self.most_steps + 1, len(SLOPES)))
        intercepts = aim.intercept(self.people[:, None], slopes[self.people], self.most[:, None])
        ahead[self.first_group + self.depths] = intercepts[:, None]
        for depth, runs in self.layers.items():
            group = self.first_group[self.depths > depth] + depth
            ahead[group] = ahead[group + 1]
            for steps, kinds, offering in runs:
                taking = ahead[offering + 1, : self.most_steps + 1 - steps] + best[kinds, None]
                ahead[offering, steps:] = np.maximum(ahead[offering, steps:], taking, out=taking)
        return ahead


def _shopper(cohort: Cohort, person: int, step: int) -> _Shopper:
    groups, size = _groups(cohort, person), cohort.rules.sizes.__getitem__
    limit = min(cohort.rules.spare(person, ()), sum(max(map(size, group)) for group in groups))
    picks = bisect_right(list(accumulate(sorted(min(map(size, group)) for group in groups))), limit)
    return _Shopper(groups, picks, limit, step * max(1, -(-(limit // step) // (STEPS_A_SEAT * picks or 1))))


def _groups(cohort: Cohort, person: int) -> list[list[int]]:
    """A person's wishes as groups of mutually clashing items; groups and their members best first."""
    groups: list[list[int]] = []
    admits: list[int] = []
    for item in cohort.wishes[person]:
        for place, mask in enumerate(admits):
            if mask >> item & 1:
                groups[place].append(item)
                admits[place] &= cohort.rules.clashes[item]
                break
        else:
            groups.append([item])
            admits.append(cohort.rules.clashes[item])
    return groups
