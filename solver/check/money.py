"""Whether sales, payments, limits and things held for bids follow the rules, in plain Fractions."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from fractions import Fraction
from functools import cached_property

import numpy as np

from ..numbers import number_text
from ..problem import Problem
from ..result import Bundles
from ..terms import Terms


def list_faults(problem: Problem, withheld: Bundles, for_bids: list[int]) -> list[str]:
    """Why these are not lists of this problem's items."""
    if problem.is_seats and for_bids:
        return ["seats cannot be held for bids"]
    if problem.money is None and any(withheld):
        return ["something is withheld in a problem without money"]
    if len(withheld) != problem.n:
        return [f"withheld has {len(withheld)} entries for {problem.n} people"]
    return [
        f"{key} must list items from 0 to {problem.m - 1}, each once"
        for key, items in [("held_for_bids", for_bids), *(("withheld", items) for items in withheld)]
        if len(set(items)) < len(items) or not all(0 <= item < problem.m for item in items)
    ]


def holding_faults(problem: Problem, bundles: Bundles, for_bids: list[int]) -> Iterator[str]:
    handed_out, keepsakes = set().union(*bundles), set(problem.keepsakes)
    for item in for_bids:
        if item in keepsakes:
            yield f"{problem.items[item]} is a keepsake, but is held for bids"
        if problem.money and item in problem.money.bids:
            yield f"{problem.items[item]} has bids already, but is held for bids"
        if item in handed_out:
            yield f"{problem.items[item]} is held for bids, but is handed out too"


def left_to_values(
    problem: Problem, bundles: Bundles, withheld: Bundles, for_bids: list[int]
) -> tuple[Problem, Bundles]:
    """The problem and the bundles that `fairness` and `efficiency` speak of."""
    with_bids = problem.money.bids if problem.money else {}
    counted = np.ones((problem.n, problem.m), bool)
    for person, items in enumerate(withheld):
        counted[person, [*items, *for_bids, *with_bids]] = False
    return problem.counting_only(counted), [[j for j in bundle if j not in with_bids] for bundle in bundles]


class Books:
    """The prices and payments that the rules give for these bundles."""

    def __init__(self, problem: Problem, terms: Terms, bundles: Bundles, withheld: Bundles) -> None:
        self.problem, self.terms, self.withheld = problem, terms, [set(items) for items in withheld]
        self.counts = [Counter(bundle) for bundle in bundles]
        self.prices = list(terms.prices)
        self.highest: dict[int, list[int]] = {}  # for each item that sells, who may win it
        for item, bids in terms.bids.items():
            live = [Fraction(0) if item in own else bid for bid, own in zip(bids, self.withheld, strict=True)]
            *_, second, top = sorted([Fraction(0), *live])
            if top > 0 and top >= terms.prices[item] and problem.copies[item]:
                self.highest[item] = [person for person, bid in enumerate(live) if bid == top]
                self.prices[item] = max(second, terms.prices[item])

    @cached_property
    def charged(self) -> list[Fraction]:
        return [self.cost(counts) for counts in self.counts]

    def cost(self, counts: dict[int, int]) -> Fraction:
        priced = (self.prices[item] if n == 1 else self.prices[item] * n for item, n in counts.items())
        return sum(priced, Fraction(0))

    def payment(self, person: int, charged: Fraction, handed_out: Fraction) -> Fraction:
        """For someone whose things cost `charged`, when everyone's cost `handed_out`."""
        return self.terms.received[person] + charged - self._parts[person] * (self._money + handed_out)

    @cached_property
    def _parts(self) -> list[Fraction]:
        everyone = sum(self.problem.shares)
        return [share / everyone for share in self.problem.shares]

    @cached_property
    def _money(self) -> Fraction:
        return self.terms.cash + sum(self.terms.received)

    @cached_property
    def payments(self) -> list[Fraction]:
        handed_out = sum(self.charged, Fraction(0))
        return [self.payment(person, charged, handed_out) for person, charged in enumerate(self.charged)]

    def sale_faults(self) -> Iterator[str]:
        for item in self.terms.bids:
            name, holders = self.problem.items[item], [i for i, own in enumerate(self.counts) if item in own]
            if item not in self.highest:
                if holders:
                    yield f"{name} is handed out, but no bid that counts reaches its price"
            elif all(self.counts[person][item] != self.problem.copies[item] for person in self.highest[item]):
                yield f"{name} does not go whole to its highest bidder"

    def limit_faults(self) -> Iterator[str]:
        for person, most in enumerate(self.terms.most_to_pay):
            if most is not None and self.payments[person] > most and self.charged[person]:
                amounts = f"{number_text(self.payments[person])}, above their limit of {number_text(most)}"
                yield f"{self.problem.people[person]} pays {amounts}"

    def figure_faults(self, prices: list[Fraction] | None, payments: list[Fraction] | None) -> Iterator[str]:
        """Where a result's own figures, if it has them, differ."""
        for what, names, given, due in (
            ("price", self.problem.items, prices, self.prices),
            ("payment", self.problem.people, payments, self.payments),
        ):
            if given is not None and len(given) != len(due):
                yield f"there are {len(given)} {what}s, but there should be {len(due)}"
            elif given is not None and given != due:
                yield from (
                    f"the {what} of {name} is given as {number_text(theirs)} but is {number_text(ours)}"
                    for name, theirs, ours in zip(names, given, due, strict=True)
                    if theirs != ours
                )
