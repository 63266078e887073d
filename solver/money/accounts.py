"""Payments, and how much room each person's limit leaves."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from fractions import Fraction

import numpy as np

from ..problem import Problem
from ..result import Bundles
from .auction import Auction
from .rated import open_to

Withheld = tuple[frozenset[int], ...]  # the items kept from each person
Amount = Fraction | int


def payments(
    bundles: Sequence[Sequence[int]],
    prices: Sequence[Amount],
    shares: Sequence[Amount],
    cash: Amount,
    received: Sequence[Amount],
) -> list[Fraction]:
    """What brings each person to exactly their share of the total. Positive pays in."""
    counted = [
        before + cost(prices, Counter(bundle).items())
        for before, bundle in zip(received, bundles, strict=True)
    ]
    for_one_share = Fraction(cash + sum(counted)) / sum(shares)
    return [own - share * for_one_share for own, share in zip(counted, shares, strict=True)]


def cost(prices: Sequence[Amount], counts: Iterable[tuple[int, int]]) -> Fraction:
    """Summed for each denominator apart, which is many times faster than adding Fractions."""
    tops: dict[int, int] = {}
    for item, count in counts:
        top, bottom = prices[item].as_integer_ratio()
        tops[bottom] = tops.get(bottom, 0) + top * count
    return sum((Fraction(top, bottom) for bottom, top in tops.items()), Fraction(0))


class Accounts:
    """What follows from the things withheld and held, however the rest is divided.

    No wanted thing is left over, so that includes the total.
    """

    def __init__(self, problem: Problem, auction: Auction, withheld: Withheld, held: Collection[int]) -> None:
        self.problem, self.auction, self.withheld, terms = problem, auction, withheld, auction.terms
        self.wanted = open_to(problem, withheld, held)
        self.fans = self.wanted.sum(axis=0)
        self.prices = list(terms.prices)
        self.won: list[list[int]] = [[] for _ in withheld]
        for item in auction.ranking:
            if sale := auction.sale(item, self.fallen(item)):
                self.won[sale.winner].append(item)
                self.prices[item] = sale.price
        self.spent = [self.whole_cost(items) for items in self.won]
        rated = self.whole_cost(np.flatnonzero(self.fans).tolist())
        total = terms.cash + sum(terms.received) + sum(self.spent) + rated
        everyone = sum(problem.weights)
        self.part = [Fraction(weight, everyone) for weight in problem.weights]
        self.room = {  # what each person with a limit may still spend on rated things
            person: most + self.part[person] * total - terms.received[person] - self.spent[person]
            for person, most in enumerate(terms.most_to_pay)
            if most is not None
        }

    def fallen(self, item: int) -> set[int]:
        return {person for person in self.auction.ranking[item] if item in self.withheld[person]}

    def whole_cost(self, items: Iterable[int]) -> Fraction:
        return cost(self.prices, ((item, self.problem.copies[item]) for item in items))

    def over(self, bundles: Bundles) -> dict[int, Fraction]:
        """By how much each passes their limit with these rated things, unless all theirs are free."""
        costs = {person: cost(self.prices, Counter(bundles[person]).items()) for person in self.room}
        return {
            person: rated - self.room[person]
            for person, rated in costs.items()
            if rated > self.room[person] and (rated or self.spent[person])
        }

    def room_for_bids(self, person: int) -> Fraction:
        """The room with every rated thing given up. Those that nobody else wants then leave the total."""
        alone = np.flatnonzero(self.wanted[person] & (self.fans == 1)).tolist()
        return self.room[person] - self.part[person] * self.whole_cost(alone)

    def relief(self, person: int, item: int, count: int) -> Fraction:
        """How much less a person pays if the copies that they have of an item are withheld."""
        price = self.prices[item]
        if item in self.auction.ranking:
            resale = self.auction.sale(item, {*self.fallen(item), person})
            lost = price - resale.price if resale else price
        elif self.fans[item] == 1:
            lost = price
        else:
            return price * count
        return (price - self.part[person] * lost) * count

    def with_sales(self, bundles: Bundles) -> Bundles:
        copies = self.problem.copies
        return [
            sorted([*bundle, *(item for item in won for _ in range(copies[item]))])
            for bundle, won in zip(bundles, self.won, strict=True)
        ]
