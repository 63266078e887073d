"""The pruned search for a Pareto improvement of goods. `domination.py` has the definition."""

from __future__ import annotations

from collections.abc import Iterator
from operator import add, gt, mul
from typing import NamedTuple

import numpy as np

from ..budget import LimitReached
from ..result import Bundles
from .holdings import Holdings
from .prices import prices_or_trade

MOST_UNITS = 300
MOST_VALUES_TO_PIN = 100_000


def priced_but_for_pinned_goods(held: Holdings) -> bool:
    """A good is pinned if all else together could not make it up to its holder, as with a house.

    No improvement moves such a good, so if prices support the other goods, there is no improvement.
    """
    problem = held.problem
    if problem.n * problem.m > MOST_VALUES_TO_PIN:
        return False
    values, copies = problem.whole.astype(object), np.array(problem.copies, object)
    bundles, needs = [list(bundle) for bundle in held.bundles], held.utilities.tolist()
    pinned = True
    while pinned:
        pinned = False
        for person, bundle in enumerate(bundles):
            best = max(set(bundle), key=values[person].__getitem__, default=None)
            if (
                best is not None
                and copies[best] == 1
                and values[person] @ copies - values[person, best] < needs[person]
            ):
                bundle.remove(best)
                copies[best], pinned = 0, True
                needs[person] -= values[person, best]
    if copies.tolist() == problem.copies:
        return False
    rest = problem.part(list(range(problem.n)), copies.tolist())
    return prices_or_trade(Holdings(rest, bundles))[0] is not None


class Partial(NamedTuple):
    """An allocation of the first few units."""

    needs: tuple[int, ...]  # what each person still lacks to match the bundle that they hold, in bids
    gained: bool  # someone has more than they need
    owners: tuple[int, ...]  # of the units handed out


def better_goods(held: Holdings, steps: int) -> Bundles | None:
    """An improvement, or None if there is none. Raises LimitReached if `steps` are too few to tell."""
    problem = held.problem
    goods = [j for j in np.flatnonzero(problem.wanted).tolist() if problem.copies[j]]
    if not goods:
        return None
    handout = Handout(held, goods)
    stack, seen = [handout.start], set()
    while stack:
        partial = stack.pop()
        if (steps := steps - 1) < 0:
            raise LimitReached
        if handout.is_hopeless(partial):
            continue
        if len(partial.owners) < len(handout.units):
            for after in handout.extensions(partial):
                if (state := (len(after.owners), after.needs, after.gained)) not in seen:
                    seen.add(state)
                    stack.append(after)
        elif better := handout.completed(partial):
            return better
    return None


class Handout:
    """Hands out one copy, a unit, at a time. The good with the most copies goes last, all at once.

    Values are measured as bids: each person's times a positive rate, which changes none of their
    comparisons. A unit's price is its highest bid, so no unit meets more need than its price.
    """

    def __init__(self, held: Holdings, goods: list[int]) -> None:
        problem = held.problem
        self.last = max(goods, key=problem.copies.__getitem__)
        self.last_copies = problem.copies[self.last]
        if sum(problem.copies[j] for j in goods) - self.last_copies > MOST_UNITS:
            raise LimitReached
        rates = _tight_rates(held, goods)
        self.bids = bids = {j: list(map(mul, rates, problem.whole[:, j].tolist())) for j in goods}
        self.start = Partial(tuple(map(mul, rates, held.utilities.tolist())), False, ())
        units = (j for j in goods if j != self.last for _ in range(problem.copies[j]))
        self.units = sorted(units, key=lambda j: -max(bids[j]))
        # Keenest last, so that the stack tries them first.
        self.takers = {
            j: sorted((i for i, bid in enumerate(bids[j]) if bid), key=bids[j].__getitem__) for j in goods
        }
        # By the number of units handed out: each person's bids for all the rest, and its price.
        self.bids_left = [[bid * self.last_copies for bid in bids[self.last]]]
        self.price_left = [max(self.bids_left[0])]
        for j in reversed(self.units):
            self.bids_left.insert(0, list(map(add, self.bids_left[0], bids[j])))
            self.price_left.insert(0, self.price_left[0] + max(bids[j]))

    def is_hopeless(self, partial: Partial) -> bool:
        """All that is left cannot meet one person's need, or everyone's with a gain of at least 1."""
        needs, gained, owners = partial
        return (
            any(map(gt, needs, self.bids_left[len(owners)]))
            or sum(needs) + (not gained) > self.price_left[len(owners)]
        )

    def extensions(self, partial: Partial) -> Iterator[Partial]:
        """The next unit with each who values it, unless the rest could then not meet the needs."""
        needs, gained, owners = partial
        good = self.units[len(owners)]
        must_meet = sum(needs) - self.price_left[len(owners) + 1]
        for i in self.takers[good]:
            bid = self.bids[good][i]
            if (met := min(needs[i], bid)) >= must_meet:
                yield Partial(
                    (*needs[:i], needs[i] - met, *needs[i + 1 :]), gained or bid > met, (*owners, i)
                )

    def completed(self, partial: Partial) -> Bundles | None:
        """Each takes the fewest copies of the last good that meet their need, and the keenest the rest."""
        needs, gained, owners = partial
        bids = self.bids[self.last]
        counts = [-(-need // bid) if need else 0 for need, bid in zip(needs, bids, strict=True)]
        if (spare := self.last_copies - sum(counts)) < 0:
            return None
        counts[self.takers[self.last][-1]] += spare
        if not gained and not any(map(gt, map(mul, counts, bids), needs)):
            return None
        bundles = [[self.last] * count for count in counts]
        for good, owner in zip(self.units, owners, strict=True):
            bundles[owner].append(good)
        return [sorted(bundle) for bundle in bundles]


def _tight_rates(held: Holdings, goods: list[int]) -> list[int]:
    """Whole rates that make the bound tight. Any positive ones are sound, so floats may choose them."""
    values = held.problem.whole[:, goods].astype(float) * [held.problem.copies[j] for j in goods]
    own = held.utilities.astype(float)
    rates = np.where(own > 0, 1 / np.maximum(own, 1), 1e-3 / (1 + values.sum(axis=1)))
    best, least = rates, np.inf
    for step in range(60):
        bids = values * rates[:, None]
        if (gap := bids.max(axis=0).sum() / (rates @ own + 1e-300)) < least:
            best, least = rates, gap
        shares = (bids / bids.max(axis=0)) ** (4 + step)
        won = (values * shares / shares.sum(axis=0)).sum(axis=1)
        rates = rates * np.where(own > 0, (own / (won + 1e-9)).clip(0.5, 2) ** (1 / (4 + step)), 1)
    return [round(rate) for rate in (best / best.min() * 2**20).tolist()]
