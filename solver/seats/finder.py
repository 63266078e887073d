"""The schedules that people would choose at given prices: a branch and bound, run for everyone at once.

A person's wishes are dealt into groups whose members all clash, and the search takes at most one item
from each group in turn. A score lies below each of its tangents, so a branch is bounded by the best
remaining group maxima of slope·value − price, tried at several slopes. On average `width` branches a
person stay open. The bounds of those cut off are kept, so the ceilings hold whatever the width.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import reduce

import numpy as np

from solver.budget import LimitReached
from solver.seats.aim import Aim
from solver.seats.cohort import Cohort
from solver.seats.offers import Offers, places
from solver.seats.types import Array

SLOPES = np.array([0.4, 0.7, 1, 1.4, 2, 4, 10, 100])  # multiples of the slope at a person's present total
TIE = 1e-9  # surpluses closer than this count as equal
MOST_CELLS = 400_000  # groups × picks in one block of people, which bounds memory


class ScheduleFinder:
    def __init__(self, cohort: Cohort, tick: Callable[[], None]) -> None:
        self.rules, self.tick = cohort.rules, tick
        groups = [_groups(cohort, person) for person in range(cohort.size)]
        picks = np.minimum(cohort.rules.most_seats, [len(own) for own in groups])
        self.length = max(1, int(picks.max()))  # of a padded schedule
        self.blank = len(cohort.copies)
        if max(len(own) * int(most) for own, most in zip(groups, picks, strict=True)) > 5 * MOST_CELLS:
            raise LimitReached
        block_of = np.cumsum([len(own) + 1 for own in groups]) * (self.length + 1) // MOST_CELLS
        self.blocks = [
            _Block(cohort, np.flatnonzero(block_of == block), groups, picks) for block in np.unique(block_of)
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
        group, left = block.first_group, block.picks
        total, cost = np.zeros(len(group)), np.zeros(len(group))
        chosen = np.full((len(group), self.length), self.blank, dtype=np.int32)
        found = [Offers(group[:0], chosen[:0], total[:0], cost[:0])]
        while len(group):
            self.tick()
            person = block.owner[group]
            bound = reduce(np.minimum, (ahead[group, left] + slopes[person] * total[:, None]).T) - cost
            live = np.flatnonzero((bound > bar[person] + TIE) & (left > 0) & (block.sizes[group] > 0))
            live = live[_within(most_rows, person[live], bound[live], cut_off)]
            sizes = block.sizes[group[live]]
            parent = np.repeat(live, sizes)
            option = np.arange(len(parent)) + np.repeat(
                block.starts[group[live]] + sizes - sizes.cumsum(), sizes
            )
            fits = self.rules.fits(block.items[option], chosen[parent])
            parent, option = parent[fits], option[fits]

            rows, new = np.concatenate([live, parent]), slice(len(live), None)
            group, left, total, cost, chosen = (
                group[rows] + 1,
                left[rows],
                total[rows],
                cost[rows],
                chosen[rows],
            )
            left[new] -= 1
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

    def __init__(self, cohort: Cohort, people: Array, groups: list[list[list[int]]], picks: Array) -> None:
        ended: list[list[list[int]]] = [[*groups[person], []] for person in people]
        flat = [group for own in ended for group in own]
        self.depths = np.array([len(groups[person]) for person in people])
        self.people, self.picks = people, picks[people]
        self.first_group = np.cumsum(self.depths + 1) - self.depths - 1
        self.owner = np.repeat(people, self.depths + 1)
        self.sizes = np.array([len(group) for group in flat])
        self.starts = self.sizes.cumsum() - self.sizes
        self.items = np.array([item for group in flat for item in group], dtype=np.int64)
        self.wisher = np.repeat(self.owner, self.sizes)
        self.values = cohort.ratios[self.wisher, self.items]
        best = [[group[0] for group in groups[person][: picks[person]]] for person in people]
        self.most = np.array(
            [cohort.ratios[person, top].sum() for person, top in zip(people, best, strict=True)]
        )

    def gains_ahead(self, aim: Aim, prices: Array, slopes: Array) -> Array:
        """By group, picks left and slope: the tangent's intercept plus the most those picks can add."""
        best = np.zeros((len(self.sizes), len(SLOPES)))
        gains = slopes[self.wisher] * self.values[:, None] - prices[self.items][:, None]
        best[self.sizes > 0] = np.maximum.reduceat(gains, self.starts[self.sizes > 0])
        intercepts = aim.intercept(self.people[:, None], slopes[self.people], self.most[:, None])
        ahead = np.repeat(intercepts, self.depths + 1, axis=0)[:, None].repeat(self.picks.max() + 1, axis=1)
        for depth in range(self.depths.max() - 1, -1, -1):
            group = self.first_group[self.depths > depth] + depth
            after = ahead[group + 1]
            ahead[group, 1:] = np.maximum(after[:, 1:], after[:, :-1] + best[group, None])
        return ahead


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
