"""A way to EFX when some goods are outsized: they outweigh a share, as a house does in an estate.

Whoever holds such a good is envied, so under EFX they may hold nothing else that the envier values.
Prices seldom support that, which puts it out of the walk's reach. Here each takes that good alone
and the market divides the rest among the rest. The allocation may be dominated, so it only proposes.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import chain, islice

from ..budget import Budget
from ..errors import SolveError
from ..result import EFX
from .instance import Allocation, Instance
from .market import market_proposals
from .walk import Walk

MOST_OFFERS = 3  # the market's division of the rest, then what the walk makes of it


def outsized_goods_apart(instance: Instance, start: Allocation, budget: Budget) -> Iterator[Allocation]:
    outsized = _envied_for_one_good(instance, start)
    others = [person for person in range(instance.n) if person not in outsized]
    if not outsized or not others:
        return
    copies = list(instance.problem.copies)
    for good in outsized.values():
        copies[instance.goods[good]] -= 1
    rest = Instance(instance.problem.part([instance.people[person] for person in others], copies), seed=0)
    if not rest.m:
        return
    if not (proposal := next(market_proposals(rest, budget), None)):
        raise SolveError("the market did not settle on the goods that are not outsized")
    place = {item: good for good, item in enumerate(instance.goods)}
    first = rest.allocation(proposal.bundles)
    for found in islice(chain([first], Walk(rest, first, EFX).allocations(budget)), MOST_OFFERS):
        allocation: Allocation = [
            {outsized[person]: 1} if person in outsized else {} for person in range(instance.n)
        ]
        for position, held in zip(rest.people, found, strict=True):
            allocation[others[position]] = {place[rest.goods[good]]: count for good, count in held.items()}
        for item in place.keys() - set(rest.goods):  # of no use to the others
            if copies[item]:
                held = allocation[next(person for person in outsized if instance.values[person, place[item]])]
                held[place[item]] = held.get(place[item], 0) + copies[item]
        yield allocation


def _envied_for_one_good(instance: Instance, allocation: Allocation) -> dict[int, int]:
    """Each person whose best good alone is envied by someone, and that good."""
    own, weights = instance.utilities(allocation), instance.weights
    best = {k: max(held, key=instance.values[k].__getitem__) for k, held in enumerate(allocation) if held}
    return {
        k: good
        for k, good in best.items()
        if any(v * weights[i] > own[i] * weights[k] for i, v in enumerate(instance.values[:, good].tolist()))
    }
