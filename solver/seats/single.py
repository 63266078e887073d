"""One item each. EF1 says nothing then, so place as many as possible, and take the highest Nash welfare.

Each tier gets its best in turn, which later tiers must keep. Values count as they were given, as they do
in the Nash welfare that is reported. Logarithms are floats, so products are compared to about 9 digits.
"""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from solver.budget import LimitReached
from solver.numbers import ln
from solver.seats.envy import unfair_pairs
from solver.seats.market import Market
from solver.seats.offers import Offers
from solver.seats.placement import PlacementProgram
from solver.seats.types import Array, Bundle

SCALE, TIE = 1e4, 1e-9  # scores are magnified, so that a tie is well above HiGHS's tolerances
CLEAR = 1e-6  # a difference of scores that no tie or tolerance could hide
MOST_NODES = 20_000


class OneEach:
    def __init__(self, market: Market) -> None:
        self.market, self.cohort = market, market.cohort
        cohort = self.cohort
        self.levels = np.zeros(cohort.values.shape, dtype=np.int64)  # each person's values, by rank from 1
        self.logs = np.zeros(cohort.values.shape)
        self.least_gain = np.inf  # in the logarithm, by any change of item
        for person, wishes in enumerate(cohort.wishes):
            distinct, ranks = np.unique(cohort.values[person, wishes], return_inverse=True)
            logs = np.log(distinct.astype(float)) + ln(cohort.units[person])
            self.levels[person, wishes], self.logs[person, wishes] = ranks + 1, logs[ranks]
            self.least_gain = np.diff(logs).min(initial=self.least_gain)
        self.guarded: set[tuple[int, int]] = set()

    @property
    def offers(self) -> Offers:
        people, items = np.nonzero(self.levels)
        return Offers.join([self.market.nothing, Offers.of_items(self.cohort, people, items[:, None])])

    @property
    def is_pareto_optimal(self) -> bool:
        """Of what `place` gave. An improvement would place one more, or clearly raise some tier's product."""
        logs = self.logs[self.levels > 0]
        return not self.guarded and (not logs.size or self.least_gain > CLEAR * max(np.ptp(logs), 1))

    def place(self) -> list[Bundle]:
        """The best placement. Raises LimitReached if it could not be shown to be that."""
        while True:
            bundles = self._best()
            # Only a minimum can keep someone from a seat that a lesser tier then gets.
            pairs = unfair_pairs(self.cohort, bundles).tolist()
            if not (envied := {(person, bundles[holder][0]) for person, holder, _ in pairs} - self.guarded):
                return bundles
            self.guarded |= envied

    def _best(self) -> list[Bundle]:
        cohort, market = self.cohort, self.market
        bundles: list[Bundle] = [()] * cohort.size
        reached: list[tuple[Array, float]] = []
        for scores, told_apart in self._aims():
            told_apart[[person for person, _ in self.guarded]] = True
            levels = np.where(told_apart[:, None], self.levels, self.levels > 0)
            program = PlacementProgram(cohort, levels, market.budget)
            for person, item in sorted(self.guarded):
                program.require(self._no_envy(program, person, item), 0)
            for earlier, least in reached:
                program.require(program.amounts(earlier), least)
            chosen, proved = program.choose(program.amounts(scores), SCALE * TIE, MOST_NODES)
            if chosen is not None:
                bundles, market.latest = chosen, Offers.of(cohort, chosen, market.finder.length)
            if chosen is None or not proved:
                raise LimitReached
            total = sum(scores[person, bundle[0]] for person, bundle in enumerate(bundles) if bundle)
            reached.append((scores, total - SCALE * TIE))
        return bundles

    def _aims(self) -> Iterator[tuple[Array, Array]]:
        """Tier by tier, scores for being placed and then for the logarithm, and whose values matter yet."""
        tiers, usable = self.cohort.tiers, self.levels > 0
        for tier in np.unique(tiers[usable.any(axis=1)]):
            placed = usable & (tiers == tier)[:, None]
            yield SCALE * placed, tiers < tier
            if spread := np.ptp(self.logs[placed]):  # with the number placed fixed, only differences count
                yield SCALE * (self.logs - self.logs[placed].min()) / spread * placed, tiers <= tier

    def _no_envy(self, program: PlacementProgram, person: int, item: int) -> Array:
        """A row: if a lesser tier has any of `item`, this person has something as good."""
        own = self.levels[person]
        content = (program.people == person) & (own[program.like] >= own[item])
        lesser = (program.tiers > self.cohort.tiers[person]) & (program.items == item)
        return float(self.cohort.capacity.seats[item]) * content - lesser
