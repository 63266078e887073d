"""One item each. EF1 says nothing then, so place as many as possible, and take the highest Nash welfare.

Each tier gets its best in turn, which later tiers must keep. Values count as they were given, as they do
in the Nash welfare that is reported. Logarithms are floats, so products are compared to about 9 digits.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import chain

import numpy as np

from solver.budget import LimitReached
from solver.numbers import ln
from solver.seats.envy import unfair_pairs
from solver.seats.market import Market
from solver.seats.offers import Offers
from solver.seats.types import Array, Bundle

SCALE, TIE = 1e4, 1e-9  # scores are magnified, so that a tie is well above HiGHS's tolerances
MOST_NODES = 20_000


class OneEach:
    def __init__(self, market: Market) -> None:
        self.market, self.cohort = market, market.cohort
        wishes = self.cohort.wishes
        people = np.repeat(np.arange(self.cohort.size), [len(own) for own in wishes])
        items = np.fromiter(chain(*wishes), dtype=np.int64)
        self.offers = Offers.join([market.nothing, Offers.of_items(self.cohort, people, items[:, None])])
        self.totals = self.offers.exact_totals(self.cohort)

    def place(self) -> list[Bundle]:
        """The best placement. Raises LimitReached if it could not be shown to be that."""
        guarded: set[tuple[int, int]] = set()
        while True:
            bundles = self._best(sorted(guarded))
            # Only a minimum can keep someone from a seat that a lesser tier then gets.
            pairs = unfair_pairs(self.cohort, bundles).tolist()
            if not (envied := {(person, bundles[holder][0]) for person, holder, _ in pairs} - guarded):
                return bundles
            guarded |= envied

    def _best(self, guarded: list[tuple[int, int]]) -> list[Bundle]:
        cohort, nothing = self.cohort, self.market.nothing
        program = self.market.program(nothing, self.offers)
        for person, item in guarded:
            program.require(self._no_envy(person, item), 0)
        bundles = nothing.bundles(cohort)
        for scores in self._aims():
            program.score(SCALE * scores)
            chosen, proved = program.choose(SCALE * TIE, MOST_NODES, relax_first=True)
            if chosen is not None:
                bundles, self.market.latest = chosen.bundles(cohort), chosen
            if chosen is None or not proved:
                raise LimitReached
            held = self.offers.items[:, 0] == chosen.items[self.offers.people, 0]
            program.require(SCALE * scores, SCALE * (scores[held].sum() - TIE))
        return bundles

    def _aims(self) -> Iterator[Array]:
        """A score for each offer: tier by tier, for being placed and then for the logarithm of the value."""
        cohort, people = self.cohort, self.offers.people
        units = np.array([ln(unit) for unit in cohort.units])
        logs = np.log(np.maximum(self.totals, 1).astype(float)) + units[people]
        for tier in np.unique(cohort.tiers[people[self.totals > 0]]):
            placed = (cohort.tiers[people] == tier) & (self.totals > 0)
            yield 1.0 * placed
            if spread := np.ptp(logs[placed]):  # with the number placed fixed, only differences count
                yield (logs - logs[placed].min()) / spread * placed

    def _no_envy(self, person: int, item: int) -> Array:
        """A row: if a lesser tier has any of `item`, this person has something as good."""
        cohort, people = self.cohort, self.offers.people
        content = (people == person) & (self.totals >= cohort.rows[person][item])
        lesser = (cohort.tiers[people] > cohort.tiers[person]) & (self.offers.items[:, 0] == item)
        return float(cohort.capacity.seats[item]) * content - lesser
