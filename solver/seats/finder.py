"""The schedules that people would choose at given prices: a branch and bound, run for everyone at once.

A person's wishes are dealt into groups whose members all clash, and the search takes at most one item
from each group in turn, within the bounds of `shelves.py`. On average `width` branches a person stay
open. The bounds of those cut off are kept, so the ceilings hold whatever the width.
"""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from solver.seats.aim import Aim
from solver.seats.cohort import Cohort
from solver.seats.offers import Offers
from solver.seats.shelves import Shelves, all_shelves
from solver.seats.types import Array

# Multiples of the slope at a person's present total. The first rules out most, so it is tried first.
SLOPES = np.array([1, 0.4, 0.7, 1.4, 2, 4, 10, 100])
ROUGH_SLOPES = np.array([1, 0.6, 2.5])  # enough where no ceiling is wanted
TIE = 1e-9  # surpluses closer than this count as equal
MOST_SEATS = 4_000_000  # in all open branches together, which bounds memory


class ScheduleFinder:
    def __init__(self, cohort: Cohort, tick: Callable[[], None]) -> None:
        self.rules, self.tick, self.blank = cohort.rules, tick, cohort.blank
        self.shelves = all_shelves(cohort)
        self.length = max((int(own.picks.max()) for own in self.shelves), default=1)  # of a padded schedule

    def search(
        self,
        aim: Aim,
        prices: Array,
        totals: Array,
        beat: Array,
        width: int,
        every: bool = False,
        slopes: Array = SLOPES,
    ) -> tuple[Offers, Array]:
        """Non-empty schedules whose surplus exceeds `beat`, and a ceiling a person on those not listed.

        With `every`, all such schedules are wanted; otherwise each one found raises the bar.
        `totals` only steers the bounds: the nearer to those of the best schedules, the quicker.
        """
        bar, cut_off = beat.copy(), np.full(len(beat), -np.inf)
        tangents = slopes[:, None] * aim.slope(np.arange(len(beat)), np.maximum(totals, 0.5))
        nobody = np.zeros(0, dtype=np.int64)
        found = [Offers(nobody, np.zeros((0, self.length), dtype=np.int32), totals[:0], totals[:0])]
        for shelves in self.shelves:
            found += self._search(
                shelves, aim, prices, tangents[:, shelves.people], bar, cut_off, width, every
            )
        return Offers.join(found), np.maximum(bar, cut_off) + TIE

    def _search(
        self,
        shelves: Shelves,
        aim: Aim,
        prices: Array,
        slopes: Array,
        bar: Array,
        cut_off: Array,
        width: int,
        every: bool,
    ) -> list[Offers]:
        """A row is an open branch. `who` counts among the people of these shelves."""
        most_rows = min(width * max(len(shelves.people), 100), MOST_SEATS // self.length)
        who, left, spare = np.arange(len(shelves.people)), shelves.picks, shelves.limits
        total, cost, costs = np.zeros(len(who)), np.zeros(len(who)), np.append(prices, 0)[shelves.items]
        chosen = np.full((len(who), self.length), self.blank, dtype=np.int32)
        found: list[Offers] = []
        for depth, after in enumerate(shelves.gains_after(aim, prices, slopes)):
            self.tick()
            group = shelves.first_group[who] + depth
            sizes = shelves.sizes[group]
            parent = np.repeat(np.arange(len(who)), sizes)
            option = np.arange(len(parent)) + (shelves.starts[group] + sizes - sizes.cumsum())[parent]
            who, spare = who[parent], spare[parent] - shelves.credits[option]
            total, cost = total[parent] + shelves.values[option], cost[parent] + costs[option]

            cell = (np.maximum(spare, 0) // shelves.step[who]).astype(np.int64, copy=False) * after.shape[
                2
            ] + who
            after, needed = after.reshape(len(slopes), -1), bar[shelves.people][who] + TIE + cost
            rows = np.flatnonzero((after[0][cell] + slopes[0][who] * total > needed) & (spare >= 0))
            bound = (after.take(cell[rows], axis=1) + slopes.take(who[rows], axis=1) * total[rows]).min(
                axis=0
            )
            hopeful = bound > needed[rows]
            rows, bound = rows[hopeful], bound[hopeful]
            item, chosen = shelves.items[option[rows]], chosen.take(parent[rows], axis=0)
            clear = self.rules.clear_of(item, chosen)
            rows, bound, item, chosen = rows[clear], bound[clear], item[clear], chosen.compress(clear, axis=0)
            who, spare, total, cost, left = (
                who[rows],
                spare[rows],
                total[rows],
                cost[rows],
                left[parent[rows]],
            )

            new, person = np.flatnonzero(item < self.blank), shelves.people[who]
            left[new] -= 1
            chosen[new, left[new]] = item[new]
            surplus = aim.score(person[new], total[new]) - cost[new]
            good = (surplus > bar[person[new]] + TIE) & (total[new] >= aim.floors[person[new]])
            offers = Offers(person[new[good]], chosen[new[good]], total[new[good]], surplus[good])
            if every:  # keep the list finite too: what is left out counts as cut off
                offers = Offers.join([*found, offers])
                found = [offers[_within(most_rows, offers.people, offers.surplus, bar, cut_off)]]
            else:
                np.maximum.at(bar, offers.people, offers.surplus)
                found.append(offers)

            bound -= cost
            live = np.flatnonzero(
                (bound > bar[person] + TIE) & (left > 0) & (shelves.depths[who] > depth + 1)
            )
            if not len(live):
                break
            live = live[_within(most_rows, person[live], bound[live], bar, cut_off)]
            who, spare, total, cost, left = who[live], spare[live], total[live], cost[live], left[live]
            chosen = chosen.take(live, axis=0)
        return found


def _within(most_rows: int, people: Array, merit: Array, bar: Array, cut_off: Array) -> Array:
    """Which rows to keep: `most_rows`, shared evenly. The best merit a person loses goes in `cut_off`."""
    if len(people) <= most_rows:
        return np.ones(len(people), dtype=bool)
    # One integer a row sorts several times quicker: the person, the lead over the bar to 4 digits, the row.
    lead = (merit - bar[people]).astype(np.float32).view(np.int32).astype(np.int64) >> 11
    keys = np.sort(people << 46 | (2**20 - 1 - lead) << 26 | np.arange(len(people)))
    counts = np.bincount(people)
    ranks = np.arange(len(keys)) - np.repeat(counts.cumsum() - counts, counts)
    share = max(1, np.searchsorted(np.bincount(ranks).cumsum(), most_rows, side="right"))
    kept = np.zeros(len(keys), dtype=bool)
    kept[keys[ranks < share] & 2**26 - 1] = True
    np.maximum.at(cut_off, people[~kept], merit[~kept])
    return kept
