"""Fairness as constraints, for problems on which changing weights does not settle.

Maximise the aim over listed schedules. If the answer is unfair, add a row for each offending pair; if it
is fair but dominated, add a row against everything that its dominator dominates. Neither kind of row
shuts out an allocation that is fair and Pareto optimal, so with all schedules listed this finds one or
shows that there is none. Rows hold ranks of totals, which are small, never the totals themselves.
"""

from __future__ import annotations

import numpy as np

from solver.seats.aim import Aim
from solver.seats.envy import unfair_pairs, worths
from solver.seats.market import Market
from solver.seats.offers import Offers
from solver.seats.priority import claims
from solver.seats.seating import Seating
from solver.seats.types import Bundle

MOST_NODES = 200
MOST_WORK = 100_000  # variables and pivots, summed over the programs solved
GAP = 0.02  # any fair answer will do, so the aim need not be maximised closely


class FairProgram:
    def __init__(self, market: Market, aim: Aim, base: Offers, others: Offers) -> None:
        self.cohort, self.program = market.cohort, market.program(base, others)
        self.offers = self.program.offers
        self.totals = self.offers.exact_totals(self.cohort)
        self.program.score(aim.score(self.offers.people, self.offers.totals))
        self.work = 0

    def propose(self) -> list[Bundle] | None:
        """A fair allocation that has not been ruled out. None if there is none, or the work limit is met."""
        while self.work < MOST_WORK:
            chosen, _ = self.program.choose(GAP, MOST_NODES)
            self.work += 500 + self.program.variables + self.program.pivots
            if chosen is None:
                break
            bundles = chosen.bundles(self.cohort)
            pairs = unfair_pairs(self.cohort, bundles)
            if not len(pairs):
                if not any(claims(Seating(self.cohort, bundles))):
                    return bundles
                held = (self.offers.items == chosen.items[self.offers.people]).all(axis=1)
                self.program.require(1.0 * ~held, 1)  # someone is passed over, so something must change
            for person, holder, _ in pairs.tolist():
                self._be_fair(person, holder)
        return None

    def rule_out(self, dominator: list[Bundle]) -> None:
        """From now on someone must do better than under `dominator`, or everyone as well."""
        theirs, people = self.cohort.utilities(dominator)[self.offers.people], self.cohort.size
        self.program.require(people * (self.totals > theirs) + 1.0 * (self.totals >= theirs), people)

    def _be_fair(self, person: int, holder: int) -> None:
        mine, theirs = self.offers.people == person, self.offers.people == holder
        whole, less_one = worths(self.cohort, self.offers.items[theirs], np.array([person]))
        needs = less_one if self.cohort.tiers[person] == self.cohort.tiers[holder] else whole
        ladder = np.unique(needs)
        row = np.zeros(len(self.offers))
        row[mine] = np.searchsorted(ladder, self.totals[mine], side="right")
        row[theirs] = -np.searchsorted(ladder, needs[:, 0], side="right")
        self.program.require(row, 0)
