"""The state of a market: who holds what, at which prices. Everyone holds only their best buys.

Prices come from one rate λ_i a person. A good's price is its holder's rate times their value for it, and
no one else's rate times value is higher. Spending is divided by share throughout.
"""

from __future__ import annotations

from collections.abc import Callable
from decimal import Decimal
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from .instance import Allocation

Number = Any  # a float, Decimal or Fraction, as the Arithmetic says


class Arithmetic(NamedTuple):
    number: Callable[[Any], Number]
    tolerance: Number  # numbers this close, relatively, are taken to be tied

    def array(self, numbers: Any) -> np.ndarray:
        if self.number is float:
            return np.array(numbers, float, order="C")
        return np.frompyfunc(self.number, 1, 1)(np.array(numbers, object, order="C"))


DECIMAL_DIGITS = 76
FLOATS = Arithmetic(float, 2.0**-44)
DECIMALS = Arithmetic(Decimal, Decimal(10) ** (6 - DECIMAL_DIGITS))
FRACTIONS = Arithmetic(Fraction, Fraction(0))


class MarketState:
    def __init__(
        self,
        values: np.ndarray,
        copies: list[int],
        weights: list[int],
        start: np.ndarray,
        arithmetic: Arithmetic,
    ) -> None:
        self.values, self.weights, self.n = values, weights, len(values)
        self.number, self.nearly = arithmetic.number, 1 - arithmetic.tolerance
        self.by_good = arithmetic.array(values.T)
        self.shares = arithmetic.array(weights) / self.number(max(weights))
        self.rates = arithmetic.array(start)
        self.bundles: Allocation = [{} for _ in range(self.n)]
        self.utilities = [0] * self.n  # exact, whatever the arithmetic
        # ratio[i, k] is the highest v_ij / v_kj among k's goods, and best[i, k] is that good.
        self.ratio = arithmetic.array(np.zeros((self.n, self.n), np.int8))
        self.best = np.zeros((self.n, self.n), np.int32)
        # Utility, and the value of the best good held, over share. Times the rate, they are money.
        self.worth, self.top = arithmetic.array([0] * self.n), arithmetic.array([0] * self.n)
        self._everyone = np.arange(self.n)
        self._deal(copies)

    def _deal(self, copies: list[int]) -> None:
        """Phase 1: each good to its highest bidder. Tied goods go, costliest first, to the lowest spender."""
        bids = self.by_good * self.rates
        prices, winner = bids.max(axis=1), bids.argmax(axis=1)
        tied = bids >= (prices * self.nearly)[:, None]
        contested = tied.sum(axis=1) > 1
        cost = prices * np.array(copies, prices.dtype)
        spending = self.worth.copy()
        np.add.at(spending, winner[~contested], cost[~contested] / self.shares[winner[~contested]])
        for good in np.flatnonzero(contested)[np.argsort(-cost[contested], kind="stable")].tolist():
            bidders = tied[good].nonzero()[0]
            winner[good] = person = bidders[spending[bidders].argmin()]
            spending[person] += cost[good] / self.shares[person]
        worth = self.values[winner, np.arange(len(winner))].tolist()
        for good, person in enumerate(winner.tolist()):
            self.bundles[person][good] = copies[good]
            self.utilities[person] += copies[good] * worth[good]
        for person in range(self.n):
            self.refresh(person)

    def spending(self) -> np.ndarray:
        return self.rates * self.worth

    def cost(self, holder: int, good: int) -> Number:
        """What one copy of a best buy adds to this person's spending."""
        return self.rates[holder] * self.by_good[good, holder] / self.shares[holder]

    def add(self, person: int, good: int, count: int) -> None:
        """Give or, if `count` is negative, take. Call `refresh` afterwards."""
        bundle = self.bundles[person]
        bundle[good] = bundle.get(good, 0) + count
        if not bundle[good]:
            del bundle[good]
        self.utilities[person] += count * self.values.item(person, good)
        self.worth[person] = self.number(self.utilities[person]) / self.shares[person]

    def refresh(self, holder: int) -> None:
        """Recompute what depends on which goods this person holds. A bundle never becomes empty."""
        if not self.bundles[holder]:
            return
        goods = np.array(list(self.bundles[holder]))
        seen = self.by_good.take(goods, axis=0)
        own = seen[:, holder : holder + 1]
        ratios = seen / own
        best = ratios.argmax(axis=0)
        self.ratio[:, holder], self.best[:, holder] = ratios[best, self._everyone], goods[best]
        self.top[holder] = own[own.argmax(), 0] / self.shares[holder]
        self.worth[holder] = self.number(self.utilities[holder]) / self.shares[holder]

    def exact_rates(self) -> list[Fraction] | None:
        """The least exact rates at which all spend 1 or more, or None unless they are price-EF1.

        Each rate is forced either by that floor or by one rival's bid. The working numbers say which;
        the rate itself is then a product of exact ratios.
        """
        if not all(self.utilities):
            return None
        needed, forced_by = 1 / self.worth, np.full(self.n, -1)
        waiting = 1 / self.rates  # as in Dijkstra's method, settle the largest relative rise first
        rates: dict[int, Fraction] = {}
        for _ in range(self.n):
            person = int((needed * waiting).argmax())
            waiting[person] = 0
            if (rival := int(forced_by[person])) < 0:
                rates[person] = Fraction(self.weights[person], self.utilities[person])
            else:
                good = self.best.item(rival, person)
                rates[person] = rates[rival] * Fraction(
                    self.values.item(rival, good), self.values.item(person, good)
                )
            bids = needed[person] * self.ratio[person]
            higher = bids > needed
            needed[higher], forced_by[higher] = bids[higher], person
        for person, bundle in enumerate(self.bundles):
            rest = self.utilities[person] - max(self.values.item(person, good) for good in bundle)
            if rates[person] * rest > self.weights[person]:
                return None
            if rates[person] * self.utilities[person] < self.weights[person]:
                return None
        return [rates[person] for person in range(self.n)]
