"""Algorithm 1 of Barman, Krishnamurthy and Vaish, "Finding Fair and Efficient Allocations", as printed.

Read it beside section 4 of the paper. Values are rounded up to powers of 1+ε, and both values and
prices are held as integer exponents, so bang per buck is exact. Sums of prices are Decimals with
enough digits for ε. The result is 7ε-EF1 and ε-PO, and EF1 and PO at Theorem 1's ε.
"""

from __future__ import annotations

import decimal
from decimal import Decimal
from fractions import Fraction
from functools import cache
from math import ceil, floor

from ..budget import Budget
from ..errors import InputError, SolveError
from ..numbers import exact, shown
from ..result import Proposal
from .instance import Allocation, Instance

DEFAULT_EPSILON = Fraction(1, 600)
MOST_VALUES = 2_000_000  # people times copies: the paper knows no copies, so each is a good of its own
INFINITY = Decimal("Infinity")


def read_epsilon(instance: Instance, epsilon: object) -> Fraction:
    if epsilon is None:
        return DEFAULT_EPSILON
    if epsilon == "theorem":
        largest = int(instance.values.max()) if instance.m else 1
        return Fraction(1, 14 * max(1, sum(instance.copies)) ** 3 * largest**4)
    if not 0 < (number := exact(epsilon, "epsilon", 100)) < 1:
        raise InputError(f"epsilon: {shown(epsilon)} is not between 0 and 1")
    return number


def paper(instance: Instance, epsilon: Fraction, budget: Budget) -> Proposal:
    """Run Algorithm 1 on the ε-rounded instance, among the people of a maximum matching."""
    if len(set(instance.weights)) > 1:
        raise InputError("shares: the method 'paper' needs equal shares; 'market' and 'best' take any")
    if instance.n * sum(instance.copies) > MOST_VALUES:
        raise InputError(f"the method 'paper' takes at most {MOST_VALUES:,} people times copies")
    goods = [good for good, copies in enumerate(instance.copies) for _ in range(copies)]
    allocation: Allocation = [{} for _ in instance.served]
    if goods:
        digits = 2 * len(str(ceil(1 / epsilon))) + len(str(instance.problem.largest)) + 40
        with decimal.localcontext(decimal.Context(prec=digits, Emax=decimal.MAX_EMAX)):
            market = FisherMarket(instance.values[instance.served][:, goods].tolist(), epsilon, budget)
            algorithm_1(market)
        for held, bundle in zip(allocation, market.x, strict=True):
            for j in bundle:
                held[goods[j]] = held.get(goods[j], 0) + 1
    return Proposal(instance.bundles(instance.with_unserved(allocation)))


class FisherMarket:
    """An outcome (x, p). `v[i][j]` and `p[j]` are exponents of 1+ε; `v[i]` omits goods valued at 0."""

    def __init__(self, values: list[list[int]], epsilon: Fraction, budget: Budget) -> None:
        self.budget = budget
        self.epsilon = Decimal(epsilon.numerator) / epsilon.denominator
        self.log_base = (1 + self.epsilon).ln()
        self.noise = Decimal(10) ** (-decimal.getcontext().prec // 2 - 10)  # far below ε, far above rounding
        self.power = cache(lambda exponent: (1 + self.epsilon) ** exponent)
        rounded_up = cache(self._rounded_up)
        self.v = [{j: rounded_up(value) for j, value in enumerate(row) if value} for row in values]
        self.agents = range(len(values))
        # Phase 1: a welfare-maximising allocation, with each good priced at its owner's value.
        goods = range(len(values[0]))
        self.owner = [max(self.agents, key=lambda i: self.v[i].get(j, -1)) for j in goods]
        self.x = [{j for j in goods if self.owner[j] == i} for i in self.agents]
        self.p = [self.v[self.owner[j]][j] for j in goods]

    def _rounded_up(self, value: int) -> int:
        self.keep_time()
        return ceil(Decimal(value).ln() / self.log_base - self.noise)

    def keep_time(self) -> None:
        if self.budget.expired():
            raise SolveError(
                f"the method 'paper' did not finish in {self.budget.seconds:g} s, as its steps grow with "
                "1/epsilon; use a larger epsilon, a longer time limit or the method 'market'"
            )

    def exceeds(self, a: Decimal, b: Decimal) -> bool:
        """a > b, where equal sums that were rounded differently must not count."""
        return a > b * (1 + self.noise * self.epsilon)

    def spending(self, i: int, without: int | None = None) -> Decimal:
        return sum((self.power(p) for p in sorted(self.p[j] for j in self.x[i] if j != without)), Decimal(0))

    def spending_up_to_one(self, k: int) -> Decimal:
        return self.spending(k, without=max(self.x[k], key=self.p.__getitem__, default=None))

    def bang_per_buck(self, i: int) -> int:
        return max(v - self.p[j] for j, v in self.v[i].items())

    def mbb(self, i: int) -> list[int]:
        best = self.bang_per_buck(i)
        return [j for j, v in self.v[i].items() if v - self.p[j] == best]

    def is_3_epsilon_price_ef1(self) -> bool:
        allowed = (1 + 3 * self.epsilon) * self.spending(least_spender(self))
        return not any(self.exceeds(self.spending_up_to_one(k), allowed) for k in self.agents)


def algorithm_1(market: FisherMarket) -> None:
    while not market.is_3_epsilon_price_ef1():
        market.keep_time()
        # Phase 2: remove price envy within the hierarchy.
        i = least_spender(market)
        hierarchy = build_hierarchy(market, i)
        if swap := path_violator(market, hierarchy):
            predecessor, j = swap
            market.x[market.owner[j]].remove(j)
            market.x[predecessor].add(j)
            market.owner[j] = predecessor
        # Phase 3: raise prices.
        elif not raise_prices(market, i, {h for level in hierarchy for h in level}):
            return


def least_spender(market: FisherMarket) -> int:
    return min(market.agents, key=market.spending)


def build_hierarchy(market: FisherMarket, i: int) -> list[list[int]]:
    """Algorithm 2: level ℓ+1 holds the new owners of level ℓ's maximum bang per buck goods."""
    levels, seen = [[i]], {i}
    while level := {market.owner[j] for h in levels[-1] for j in market.mbb(h)} - seen:
        levels.append(sorted(level))
        seen |= level
    return levels


def path_violator(market: FisherMarket, hierarchy: list[list[int]]) -> tuple[int, int] | None:
    """The last edge (h_{ℓ-1}, j) of a path to an ε-path-violator of the lowest level ℓ."""
    allowed = (1 + market.epsilon) * market.spending(hierarchy[0][0])
    for below, level in zip(hierarchy, hierarchy[1:], strict=False):  # noqa: RUF007
        for predecessor in below:
            for j in market.mbb(predecessor):
                if (h := market.owner[j]) in level and market.exceeds(market.spending(h, without=j), allowed):
                    return predecessor, j
    return None


def raise_prices(market: FisherMarket, i: int, members: set[int]) -> bool:
    """Raise the hierarchy's prices by α = min(α1, α2, α3). False if α = α2, which ends the run.

    The α are held as exponents of 1+ε. The prices after a rise by α2 are never used, so not stored.
    """
    outsiders = [k for k in market.agents if k not in members]
    alpha_1: Decimal | int = INFINITY  # until a new agent joins the hierarchy
    for h in members:
        outside = [v - market.p[j] for j, v in market.v[h].items() if market.owner[j] not in members]
        alpha_1 = min(alpha_1, market.bang_per_buck(h) - max(outside)) if outside else alpha_1
    alpha_2: Decimal = INFINITY  # until the outcome is price-EF1
    alpha_3: Decimal | int = INFINITY  # until the least spender changes
    if least := market.spending(i):
        alpha_2 = (max(map(market.spending_up_to_one, outsiders)) / least).ln() / market.log_base
        alpha_3 = (
            floor((min(map(market.spending, outsiders)) / least).ln() / market.log_base + market.noise) + 1
        )
    alpha = min(alpha_1, alpha_3)
    if alpha_2 <= alpha + market.noise:
        return False
    for h in members:
        for j in market.x[h]:
            market.p[j] += int(alpha)
    return True
