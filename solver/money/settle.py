"""From a problem with money, or one whose things may be held for bids, to a settlement."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction

from ..budget import Budget
from ..goods.allowance import UNLIMITED, Allowance
from ..guard import Guard
from ..problem import Problem
from ..result import ENVY_FREE, FAIRNESS, Result, Settlement
from .accounts import Accounts, payments
from .auction import Auction
from .holding import Held, Holding
from .limits import Limits
from .rated import Divide, Effort, Widen, rated_part


class Settler:
    def __init__(self, problem: Problem, seed: int, divide: Divide, budget: Budget) -> None:
        self.problem, self.divide, self.budget = problem, divide, budget
        self.auction = Auction(problem.money, problem.copies, seed) if problem.money else None

    def outright(self, announce: Callable[[Settlement], None] | None) -> Settlement:
        """With nothing held."""
        if self.auction:
            limits = Limits(self.problem, self.auction, (), self.divide, Effort.FULL, self.budget, announce)
            return limits.settle()

        def hand_over(result: Result) -> None:
            if announce:
                announce(Settlement(result, []))

        return Settlement(self.divide(self.problem, Effort.FULL, hand_over), [])

    def holding_for_bids(self, announce: Callable[[Settlement], None] | None, guard: Guard) -> Settlement:
        with self.budget.halved():
            outright = self.outright(announce)
        if not _is_envy_free(outright.division):
            with guard.attempt("The search for things to hold for bids"):
                holding = Holding(self.problem, self._envy_free_without, self.budget)
                found = holding.fewest() or outright
                # If the first search was cut short, holding nothing might have done.
                cut_short = holding.cut_short or outright.division.cut_short
                return replace(found, division=replace(found.division, cut_short=cut_short))
        return outright

    def widened(
        self, found: Settlement, widen: Widen, announce: Callable[[Settlement], None] | None
    ) -> Settlement:
        """Only the rated things move, and within the limits, so nothing more is held or withheld."""
        problem, held = self.problem, found.held_for_bids
        withheld = tuple(map(frozenset, found.withheld or ()))
        accounts = Accounts(problem, self.auction, withheld, held) if self.auction else None

        def settled(rated: Result) -> Settlement:
            if not accounts:
                return replace(found, division=rated)
            bundles, terms = accounts.with_sales(rated.bundles), accounts.auction.terms
            owed = payments(bundles, accounts.prices, problem.shares, terms.cash, terms.received)
            return replace(found, division=replace(rated, bundles=bundles), payments=owed)

        def hand_over(rated: Result) -> None:
            if announce:
                announce(settled(rated))

        first, allowance = found.division, UNLIMITED
        if accounts:
            bids = accounts.auction.terms.bids
            first = replace(first, bundles=[[j for j in own if j not in bids] for own in first.bundles])
            # Someone who is past their limit already may still have what is free.
            room = {person: max(room, Fraction(0)) for person, room in accounts.room.items()}
            allowance = Allowance(accounts.prices, room)
        return settled(widen(rated_part(problem, withheld, held), first, allowance, hand_over))

    def _envy_free_without(self, held: Held) -> Settlement | None:
        """The rest must be free of envy both without the limits and with them.

        Held things are missing from the total, so a limit that binds now may not once they have bids.
        The solve that follows then divides exactly this rest, and begins with these same steps.
        """
        rest = self.divide(rated_part(self.problem, (), held), Effort.ENVY_FREE, lambda _: None)
        if not _is_envy_free(rest):
            return None
        if not self.auction:
            return Settlement(rest, sorted(held))
        limits = Limits(self.problem, self.auction, held, self.divide, Effort.ENVY_FREE, self.budget)
        found = limits.settle(rest)
        return found if _is_envy_free(found.division) else None


def _is_envy_free(result: Result) -> bool:
    return result.fairness == FAIRNESS[ENVY_FREE]
