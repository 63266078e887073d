"""Prices at which everyone's best schedules fit the seats, by column generation.

For any prices, the price of all seats that have a positive one plus everyone's best surplus is an upper
bound on the aim over all feasible allocations. That bound is computed here, outside HiGHS. At the best
prices it meets a fractional allocation in which at most one person an item has a mixed schedule.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from solver.budget import Budget, LimitReached
from solver.seats.aim import Aim
from solver.seats.cohort import Cohort
from solver.seats.finder import ScheduleFinder
from solver.seats.offers import Offers, lacking, places
from solver.seats.program import SeatsProgram
from solver.seats.types import Array

NARROW, WIDE, WIDEST = 3, 150, 2000  # search widths: while prices are rough, to finish, and if that is loose
MOST_ROUNDS = 300
ROUNDING = 800  # alternatives offered when fractions are made whole
SMALL = 1e-6
MARGIN = 1e-11  # added to bounds, relative to their terms: 100,000 times a float's rounding


@dataclass(frozen=True, eq=False)
class Clearing:
    """Prices, a fractional allocation, and a ceiling on each person's surplus at those prices."""

    aim: Aim
    prices: Array
    offers: Offers
    fractions: Array
    ceilings: Array
    bound: float

    @property
    def totals(self) -> Array:
        return np.bincount(self.offers.people, self.offers.totals * self.fractions)

    @property
    def looseness(self) -> float:
        """How much of the bound is owed to branches that the search cut off, or schedules not yet listed."""
        return float((self.ceilings - self.offers.best(len(self.ceilings))).sum())

    def varied(self, offers: Offers, base: Offers, most: int) -> Offers:
        """The `most` changes from `base` that cost least, with any one exchange of seats listed only twice.

        In a large cohort hundreds of people are indifferent to the same exchange, and would fill the list.
        """
        offers = Offers.join([base, offers]).distinct()[len(base) :]
        codes = np.append(np.random.default_rng(0).integers(2**40, size=len(self.prices)), 0)
        exchanges = codes[offers.items].sum(axis=1) - codes[base.items].sum(axis=1)[offers.people]
        regrets = np.round(self.ceilings[offers.people] - offers.surplus, 6)
        moved = lacking(offers.items, base.items[offers.people], len(self.prices)).sum(axis=1)
        repeats = places(exchanges, -regrets)
        return offers[np.lexsort((moved, regrets, repeats >= 2))[:most]]

    def likeliest(self) -> Offers:
        """Each person's largest fraction. Together these may overfill a few sections."""
        used = np.flatnonzero(self.fractions > SMALL)
        chosen = self.offers[used[places(self.offers.people[used], self.fractions[used]) == 0]]
        return chosen[np.argsort(chosen.people)]


class Market:
    def __init__(self, cohort: Cohort, budget: Budget) -> None:
        self.cohort, self.budget = cohort, budget
        self.finder = ScheduleFinder(cohort, self._tick)
        self.nothing = Offers.of(cohort, [()] * cohort.size, self.finder.length)
        self.latest: Offers | None = None  # its last answer, fair or not, in case the search is stopped

    def _tick(self) -> None:
        if self.budget.expired():
            raise LimitReached

    def program(self, base: Offers, others: Offers, floors: Array | None = None) -> SeatsProgram:
        program = SeatsProgram(self.cohort, base, self.budget)
        others = Offers.join([base, others]).distinct()[len(base) :]
        program.add(others if floors is None else others[others.totals >= floors[others.people]])
        return program

    def clear(self, aim: Aim, program: SeatsProgram) -> Clearing:
        """Maximise `aim`, adding to `program`, whose base is feasible and whose schedules meet the floors."""
        return deque(self.rounds(aim, program), maxlen=1)[0]

    def rounds(self, aim: Aim, program: SeatsProgram) -> Iterator[Clearing]:
        """The steps of `clear`. Each one's bound holds."""
        few, width = self.cohort.size // 200, NARROW
        negligible = aim.least_gain(self.cohort, program.base.exact_totals(self.cohort)) / 8
        for _ in range(MOST_ROUNDS):
            program.score(aim.score(program.offers.people, program.offers.totals))
            prices, fractions = program.relax()
            clearing, wanted = self._ask(aim, prices, program.offers, fractions, width)
            if width == NARROW and len(wanted) <= few:
                clearing, wanted = self._ask(aim, prices, program.offers, fractions, WIDE)
            width = WIDE if len(wanted) <= 20 * few else NARROW
            if not len(wanted) and clearing.looseness > 1e-3:
                clearing, wanted = self._ask(aim, prices, program.offers, fractions, WIDEST)
            self.latest = clearing.likeliest()
            program.add(wanted)
            yield clearing
            if not len(wanted) or clearing.looseness < negligible:
                return

    def _ask(
        self, aim: Aim, row_prices: Array, offers: Offers, fractions: Array, width: int
    ) -> tuple[Clearing, Offers]:
        """How things stand at these prices, and schedules that people prefer to all of `offers`."""
        capacity = self.cohort.capacity
        prices = capacity.by_item(row_prices)
        offers = offers.priced(aim, prices)
        listed = offers.best(self.cohort.size)
        may_go_without = aim.floors <= 0
        totals = np.bincount(offers.people, offers.totals * fractions)
        beat = np.where(may_go_without, np.maximum(listed, 0), listed)
        found, ceilings = self.finder.search(aim, prices, totals, beat, width)
        found = Offers.join([found, self.nothing[may_go_without]])
        found = found[found.surplus > listed[found.people] + SMALL]
        bound = float(np.maximum(row_prices, 0) @ capacity.seats + ceilings.sum())
        bound += MARGIN * float(np.abs(row_prices) @ capacity.seats + aim.weights.sum())
        clearing = Clearing(aim, prices, offers, fractions, ceilings, bound)
        return clearing, found[places(found.people, found.surplus) < 2]

    def within(self, clearing: Clearing, regret: float, width: int) -> tuple[Offers, bool]:
        """Schedules within `regret` of their person's ceiling, and whether the list is complete."""
        aim, beat = clearing.aim, clearing.ceilings - regret
        found, ceilings = self.finder.search(aim, clearing.prices, clearing.totals, beat, width, every=True)
        found = Offers.join([found, self.nothing[(aim.floors <= 0) & (beat <= 0)]])
        return found, bool((ceilings <= beat + 2e-9).all())

    def make_whole(self, clearing: Clearing, base: Offers | None = None) -> Offers | None:
        """A whole allocation near the fractional one. With floors, `base` is one that meets them."""
        used = clearing.offers[clearing.fractions > SMALL]
        mixed = clearing.offers[(clearing.fractions > SMALL) & (clearing.fractions < 1 - SMALL)]
        if not len(mixed) and self.cohort.capacity.admits(clearing.likeliest().bundles(self.cohort)):
            return clearing.likeliest()
        base = clearing.likeliest() if base is None else base
        near = Offers.join([clearing.offers, self.within(clearing, 0.05, NARROW)[0]])
        theirs = near[np.isin(near.people, mixed.people)]
        near = Offers.join([clearing.varied(some, base, ROUNDING // 2) for some in (theirs, near)])
        spare = [self.nothing[np.unique(mixed.people)], *self._less_one(mixed)]  # so that some choice fits
        program = self.program(base, Offers.join([used, near, *spare]), clearing.aim.floors)
        program.score(clearing.aim.score(program.offers.people, program.offers.totals))
        gap = clearing.aim.least_gain(self.cohort, base.exact_totals(self.cohort)) / 2  # enough for a proof
        return program.choose(max(gap, 1e-4), 30)[0]

    def _less_one(self, offers: Offers) -> list[Offers]:
        smaller = []
        for slot in range(self.finder.length):
            items = offers.items.copy()
            items[:, slot] = self.finder.blank
            smaller.append(Offers.of_items(self.cohort, offers.people, items))
        return smaller
