"""Keeping everyone within the most that they will pay.

While someone is over, withhold a little from them and divide again. A round withholds a rated thing
or drops a bid, and a person has rated things back only when a bid of theirs falls, so the rounds end.
Then whatever turns out to have been withheld needlessly is given back.
"""

from __future__ import annotations

from collections.abc import Callable, Collection
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from ..budget import Budget
from ..problem import Problem
from ..result import FAIRNESS, Result, Settlement
from .accounts import Accounts, Withheld, payments
from .auction import Auction
from .cuts import bids_to_drop, things_to_drop, things_to_drop_for_good
from .rated import Divide, Effort, rated_part

# These limits trade withholding less against time. No guarantee rests on them.
MOST_ROUNDS = 30  # then people keep only what they could afford all together
LATE_ROUNDS = 8  # the same, once the time is up
MOST_SEARCHES = 3  # on a large problem, whose rounds are otherwise the market's
MOST_COPIES_TO_SEARCH = 12  # up to here a search costs little more than the market, so every round has one
MOST_SINGLE_STEPS = 30  # then bids fall for everyone at once, and ever faster once the time is up
MOST_GIVEN_BACK = 4  # rated things; each try is another division


class Draft(NamedTuple):
    accounts: Accounts
    rated: Result

    @property
    def level(self) -> int:
        return FAIRNESS.index(self.rated.fairness)


class Limits:
    def __init__(
        self,
        problem: Problem,
        auction: Auction,
        held: Collection[int],
        divide: Divide,
        effort: Effort,
        budget: Budget,
        announce: Callable[[Settlement], None] | None = None,
    ) -> None:
        self.problem, self.auction, self.held, self.terms = problem, auction, held, auction.terms
        self.divide, self.effort, self.budget, self.announce = divide, effort, budget, announce
        self.free = self._accounts((frozenset(),) * problem.n)
        self.small = np.array(problem.copies)[self.free.fans > 0].sum() <= MOST_COPIES_TO_SEARCH
        self.divisions: dict[tuple[Withheld, Effort], Result] = {}
        self.refused: Result | None = None  # the division without limits, once it has passed one
        self.fairest: Draft | None = None  # of those met on the way that pass no limit
        self.rounds = 0

    def settle(self, unlimited: Result | None = None) -> Settlement:
        """`unlimited` is the division with nothing withheld, if the caller has it already."""
        if unlimited:
            self.divisions[self.free.withheld, self.effort] = unlimited
        draft = self._draft(self.free, self.effort)
        if self.free.over(draft.rated.bundles):
            self.refused, self.fairest = draft.rated, None
            self.budget.report("Keeping payments within limits")
            draft = self._with_things_back(self._with_bids_back(self._withhold(draft)))
        return self._settlement(draft)

    def _withhold(self, draft: Draft) -> Draft:
        """From a draft made with full effort to one that passes no limit."""
        searches = 0
        while over := draft.accounts.over(draft.rated.bundles):
            if searches >= MOST_SEARCHES and self.fairest:
                rated = replace(self.fairest.rated, cut_short=True)
                return self.fairest._replace(rated=rated)
            accounts = self._tightened(draft, over)
            draft = self._draft(accounts, self.effort if self.small else Effort.MARKET)
            if not self.small and not accounts.over(draft.rated.bundles):
                draft, searches = self._draft(accounts, self.effort), searches + 1
        return draft

    def _tightened(self, draft: Draft, over: dict[int, Fraction]) -> Accounts:
        self.rounds += 1
        if (accounts := self._without_bids_too_dear(draft.accounts)) is not draft.accounts:
            return accounts
        if self._out_of_rounds():
            return self._safe_for(accounts, over)
        bundles = draft.rated.bundles
        return self._plus(accounts, {i: things_to_drop(accounts, i, bundles[i], over[i]) for i in over})

    def _out_of_rounds(self) -> bool:
        return self.rounds > (LATE_ROUNDS if self.budget.expired() else MOST_ROUNDS)

    def _without_bids_too_dear(self, accounts: Accounts) -> Accounts:
        """One person at a time, since a fallen bid lowers what the next bidder pays, and the total."""
        steps, margin = 0, 1
        while True:
            steps += 1
            if steps > MOST_SINGLE_STEPS and self.budget.expired():
                margin *= 2
            withheld = list(accounts.withheld)
            for person in sorted(accounts.room, key=accounts.room.__getitem__):
                if dropped := bids_to_drop(accounts, person, margin):
                    # Rated things were given up to afford these bids, so they come back.
                    withheld[person] = self._bids_among(withheld[person]) | dropped
                    if steps <= MOST_SINGLE_STEPS:
                        break
            if tuple(withheld) == accounts.withheld:
                return accounts
            accounts = self._accounts(tuple(withheld))

    def _safe_for(self, accounts: Accounts, people: Collection[int]) -> Accounts:
        """Withhold so much that no division puts these people over."""
        while any((more := {i: things_to_drop_for_good(accounts, i) for i in people}).values()):
            accounts = self._without_bids_too_dear(self._plus(accounts, more))
        return accounts

    def _with_bids_back(self, draft: Draft) -> Draft:
        """A bid that fell may be affordable after all, once the bid that set its price has fallen too."""
        tried: set[tuple[int, int]] = set()
        while not self._out_of_rounds():
            fallen = self._fallen(draft.accounts)
            hopeful = (bid for bid in sorted(fallen - tried) if self._could_stand(draft.accounts, *bid))
            if not (bid := next(hopeful, None)):
                break
            tried.add(bid)
            accounts = self._minus(draft.accounts, *bid)
            if not any(bids_to_drop(accounts, person) for person in accounts.room):
                other = self._withhold(self._draft(accounts, self.effort))
                if self._fallen(other.accounts) < fallen:
                    draft, tried = other, set()
        return draft

    def _could_stand(self, accounts: Accounts, person: int, item: int) -> bool:
        """Whether a fallen bid, if it counted, would be within its maker's own limit."""
        fallen = accounts.fallen(item)
        before, after = self.auction.sale(item, fallen), self.auction.sale(item, fallen - {person})
        if not after or after.winner != person or not after.price:
            return True
        added = after.price - before.price if before else after.price
        more = (after.price - accounts.part[person] * added) * self.problem.copies[item]
        return more <= accounts.room[person] and more <= accounts.room_for_bids(person)

    def _with_things_back(self, draft: Draft) -> Draft:
        withheld = draft.accounts.withheld
        things = [
            (i, item) for i, items in enumerate(withheld) for item in items if item not in self.terms.bids
        ]
        if len(things) > MOST_GIVEN_BACK:
            return draft
        for thing in sorted(things, key=lambda thing: -self.terms.prices[thing[1]]):
            if self.budget.expired():
                break
            accounts = self._minus(draft.accounts, *thing)
            if not self.small and accounts.over(self._draft(accounts, Effort.MARKET).rated.bundles):
                continue
            other = self._draft(accounts, self.effort)
            if other.level >= draft.level and not accounts.over(other.rated.bundles):
                draft = other
        return draft

    def _draft(self, accounts: Accounts, effort: Effort) -> Draft:
        def note(rated: Result) -> None:
            self._note(Draft(accounts, rated))

        key = tuple(items.difference(self.terms.bids) for items in accounts.withheld), effort
        if key not in self.divisions:
            self.divisions[key] = self.divide(rated_part(self.problem, key[0], self.held), effort, note)
        return Draft(accounts, self.divisions[key])

    def _note(self, draft: Draft) -> None:
        """Keep an answer of a search, in case its last one passes a limit."""
        if self.refused and not any(draft.accounts.withheld):
            return  # it would have envy that nothing withheld accounts for
        if (self.fairest and draft.level < self.fairest.level) or draft.accounts.over(draft.rated.bundles):
            return
        self.fairest = draft
        if self.announce:
            self.announce(self._settlement(draft))

    def _settlement(self, draft: Draft) -> Settlement:
        accounts, terms = draft.accounts, self.terms
        bundles = accounts.with_sales(draft.rated.bundles)
        return Settlement(
            replace(draft.rated, bundles=bundles),
            sorted(self.held),
            accounts.prices,
            payments(bundles, accounts.prices, self.problem.shares, terms.cash, terms.received),
            [sorted(items) for items in accounts.withheld],
            self.free.with_sales(self.refused.bundles) if self.refused else None,
        )

    def _accounts(self, withheld: Withheld) -> Accounts:
        return Accounts(self.problem, self.auction, withheld, self.held)

    def _plus(self, accounts: Accounts, more: dict[int, set[int]]) -> Accounts:
        return self._accounts(
            tuple(items.union(more.get(i, ())) for i, items in enumerate(accounts.withheld))
        )

    def _minus(self, accounts: Accounts, person: int, item: int) -> Accounts:
        withheld = list(accounts.withheld)
        withheld[person] -= {item}
        return self._accounts(tuple(withheld))

    def _bids_among(self, items: frozenset[int]) -> frozenset[int]:
        return items.intersection(self.terms.bids)

    def _fallen(self, accounts: Accounts) -> set[tuple[int, int]]:
        return {(i, item) for i, items in enumerate(accounts.withheld) for item in self._bids_among(items)}
