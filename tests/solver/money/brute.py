"""Seeded estates, and the rules of money by their definitions. Nothing here calls the checker."""

import itertools
import random
from dataclasses import asdict, dataclass, replace
from fractions import Fraction

from solver import Problem
from tests.solver import brute


@dataclass(frozen=True)
class Estate:
    values: list
    copies: list
    shares: list
    prices: list
    bids: list
    cash: Fraction
    received: list
    most_to_pay: list

    @property
    def people(self):
        return range(len(self.values))

    @property
    def items(self):
        return range(len(self.copies))

    def problem(self, **more):
        return Problem(**asdict(self), **more)

    def without_limits(self):
        return replace(self, most_to_pay=[None for _ in self.people])

    def ratings(self, withheld):
        """What is left to the values."""
        return [
            [0 if self.bids[j] or j in own else row[j] for j in self.items]
            for row, own in zip(self.values, withheld, strict=True)
        ]

    def sale(self, item, withheld):
        """Who may win an item with bids, and its price."""
        offers = [0 if item in own else bid for bid, own in zip(self.bids[item], withheld, strict=True)]
        top, second, *_ = sorted([*offers, 0], reverse=True)
        if not (top and top >= self.prices[item] and self.copies[item]):
            return [], self.prices[item]
        return [i for i in self.people if offers[i] == top], max(second, self.prices[item])

    def payments(self, bundles, prices):
        own = [self.received[i] + sum(prices[j] for j in bundles[i]) for i in self.people]
        return [own[i] - self.shares[i] * (self.cash + sum(own)) / sum(self.shares) for i in self.people]

    def over_limit(self, bundles, prices):
        bills = zip(self.payments(bundles, prices), self.most_to_pay, bundles, strict=True)
        return [most is not None and bill > most and any(prices[j] for j in own) for bill, most, own in bills]

    def cannot_afford_bids(self, person, withheld):
        """Whether winning bids, ties included, pass the limit with every rated thing given up."""
        ratings, prices, bundles = self.ratings(withheld), list(self.prices), [[] for _ in self.people]
        for item in self.items:
            takers = [i for i in self.people if i != person and ratings[i][item]]
            if self.bids[item]:
                takers, prices[item] = self.sale(item, withheld)
            if takers:
                bundles[person if person in takers else takers[0]] += [item] * self.copies[item]
        return self.over_limit(bundles, prices)[person]


def random_estate(seed, people=(2, 4), items=(1, 6), bid_on=0.35):
    rng = random.Random(seed)
    n, m, top = rng.randint(*people), rng.randint(*items), rng.choice([4, 50, 3000])

    def amount():
        return Fraction(rng.randint(0, top), rng.choice([1, 1, 1, 3]))

    return Estate(
        values=[[rng.choice([0, 1, 3, 8, 20]) for _ in range(m)] for _ in range(n)],
        copies=[rng.choice([0, 1, 1, 1, 1, 1, 1, 2]) for _ in range(m)],
        shares=[rng.choice([1, 2, Fraction(7, 2)]) for _ in range(n)] if seed % 3 == 0 else [1] * n,
        prices=[rng.choice([0, amount(), amount()]) for _ in range(m)],
        bids=[[2 * amount() for _ in range(n)] if rng.random() < bid_on else None for _ in range(m)],
        cash=rng.choice([Fraction(0), amount(), -amount()]),
        received=[rng.choice([0, 0, 0, amount(), -amount()]) for _ in range(n)],
        most_to_pay=[rng.choice([None, 0, amount()]) for _ in range(n)],
    )


def envious(estate, result, rate):
    """Who prefers another's things and payment, share for share, if a point of rating is worth `rate`.

    A rated thing is worth its price and its rating, one with bids is worth the bid, and a thing
    withheld from someone is worth its price to them.
    """

    def lot(i, k):
        worth = estate.received[k] - result.payments[k]
        for j in result.bundles[k]:
            if j in result.withheld[i]:
                worth += result.prices[j]
            else:
                worth += (
                    estate.bids[j][i] if estate.bids[j] else estate.prices[j] + rate * estate.values[i][j]
                )
        return worth / estate.shares[k]

    return {i for i, k in itertools.permutations(estate.people, 2) if lot(i, k) > lot(i, i)}


def can_be_envy_free(problem, held):
    """Whether some division of the rest is both envy-free and Pareto optimal."""
    copies = [0 if item in held else count for item, count in enumerate(problem.copies)]
    values = brute.rows(problem)
    rest = Problem(values, copies=copies, shares=problem.shares)
    divisions = [(bundles, brute.utilities(values, bundles)) for bundles in brute.allocations(rest)]
    return any(
        brute.fairness(rest, bundles, values=values) == "envy-free"
        and not any(brute.dominates(other, totals) for _, other in divisions)
        for bundles, totals in divisions
    )
