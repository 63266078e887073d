"""Algorithm 1 at ε = 0: swap along best-buy paths and raise prices until the outcome is price-EF1.

Price-EF1 says that some level of spending is reached by everyone, and exceeded by nobody once their
dearest good is set aside. The paper compares everyone with the least spender, whose spending creeps
up. Here they are compared with a level that stays put while those below it are lifted, which keeps
two invariants: nobody who has reached the level falls below it, and nobody becomes a violator. So
once the level is the worst violator's, one pass over the least spenders ends the run.
"""

from __future__ import annotations

from collections.abc import Iterator
from math import ceil, floor
from typing import NamedTuple

import numpy as np

from ..budget import Budget
from .outcome import Number, Outcome

MOST_CLIMBS = 30


class Stalled(Exception):
    """The step guard ended the run."""


class Hierarchy(NamedTuple):
    """Those whom a least spender reaches by best-buy edges, as their prices rise together."""

    bids: np.ndarray  # each member's rate divided by the rise at which they joined; 0 for the rest
    paths: dict[int, tuple[int, int]]  # member -> (the member before, the good between them)
    inverse_rise: Number
    path_violator: int | None  # None: the rise alone lifts the least spender to the level


def reach_price_ef1(outcome: Outcome, copies: list[int], budget: Budget) -> None:
    steps_left = 1000 + 200 * (outcome.n + len(copies)) * max(copies).bit_length()
    for lot in lots(outcome, copies):
        for level in levels(outcome, lot):
            for person in least_spenders(outcome, level):
                while outcome.rates[person] * outcome.worth[person] < level * outcome.nearly:
                    tree = hierarchy(outcome, person, level, lot)
                    raise_prices(outcome, tree)
                    if tree.path_violator is not None:
                        swap_along_path(outcome, tree, level)
                        level = enough(outcome, level, lot)
                    budget.expired()  # lets the caller cancel; no time limit binds the market
                    if (steps_left := steps_left - 1) < 0:
                        raise Stalled


def lots(outcome: Outcome, copies: list[int]) -> Iterator[Number]:
    """Shrinking sums of money that count as one good, so that copies move in bulk. The last is 0."""
    if plenty := [good for good, count in enumerate(copies) if count > 16]:
        cheapest = (outcome.by_good[plenty] * outcome.rates).max(axis=1).min()
        lot = outcome.spending().max()
        while (lot := lot / 8) > 4 * cheapest:
            yield lot
    yield 0


def levels(outcome: Outcome, lot: Number) -> Iterator[Number]:
    """Rising levels of spending, until there is no violator.

    The first has as many people below it as violators above it. Later ones climb in growing steps,
    not straight to the worst violator's, who is usually relieved of a good on the way.
    """
    level: Number = 0
    step: Number = 0
    for climbs in range(2 * MOST_CLIMBS):  # a bound, as rounding could leave a last violator for ever
        spending, tops = outcome.spending(), np.maximum(outcome.rates * outcome.top, lot)
        rests = np.sort(spending - tops)[::-1]
        spending.sort()
        if spending[0] > 0 and spending[0] >= rests[0] * outcome.nearly:
            return
        if level:
            step = step + step / 2 or np.sort(tops)[outcome.n // 2] / 24
            level = min(rests[0], max(level, spending[0]) + step) if climbs < MOST_CLIMBS else rests[0]
        else:
            after = min(int((spending < rests).sum()), outcome.n - 1)
            before = max(after - 1, 0)
            level = (min(spending[after], rests[before]) + max(spending[before], rests[after])) / 2
            level = level if level > 0 else spending[spending > 0][0]
        yield level


def enough(outcome: Outcome, level: Number, lot: Number) -> Number:
    """The level, or the worst violator's if a swap has brought that lower."""
    worst = (outcome.spending() - np.maximum(outcome.rates * outcome.top, lot)).max()
    return worst if level / 2 < worst < level else level


def least_spenders(outcome: Outcome, level: Number) -> list[int]:
    """Those who spend less than the level, lowest first."""
    spending = outcome.spending()
    return np.argsort(spending, kind="stable")[: (spending < level).sum()].tolist()


def hierarchy(outcome: Outcome, root: int, level: Number, lot: Number) -> Hierarchy:
    """Grow the hierarchy until a rise brings `root` to the level, or makes someone a path violator.

    Rises are kept as their inverses, which fall from 1, so that "never" is 0 rather than infinity.
    """
    rates, ratio, nearly = outcome.rates, outcome.ratio, outcome.nearly
    bids, offers, outside = rates * 0, rates * 0, 1 / rates
    paths: dict[int, tuple[int, int]] = {}
    joining, now = [root], outcome.number(1)
    stop, violator = rates[root] * outcome.worth[root] / level, None
    while True:
        for person in joining:
            bids[person], outside[person] = rates[person] * now, 0
            np.maximum(offers, ratio[person] * bids[person], out=offers)
        pull = offers * outside  # the inverse rise at which each outsider's goods become best buys
        nearest = pull[pull.argmax()]
        if stop >= min(nearest, now) * nearly:
            return Hierarchy(bids, paths, min(stop, now), violator)
        if nearest < now * nearly:
            now = nearest
        joining = (pull >= now * nearly).nonzero()[0].tolist()
        for person in joining:
            before = int((ratio[:, person] * bids).argmax())
            good = outcome.best.item(before, person)
            paths[person] = before, good
            if (reached := path_violation(outcome, person, good, lot) * now / level) > stop:
                stop, violator = reached, person
                if stop >= now:
                    return Hierarchy(bids, paths, now, violator)


def path_violation(outcome: Outcome, person: int, good: int, lot: Number) -> Number:
    """Spending without the good on the path. At the level or above, this makes a path violator."""
    rest = outcome.number(outcome.utilities[person] - outcome.values.item(person, good))
    rest *= outcome.rates[person] / outcome.shares[person]
    if lot:  # a whole lot must be spare, or half, so that someone with little can still be asked
        return min(rest, max(outcome.rates[person] * outcome.worth[person] - lot, rest / 2))
    return rest


def raise_prices(outcome: Outcome, tree: Hierarchy) -> None:
    np.maximum(outcome.rates, tree.bids / tree.inverse_rise, out=outcome.rates)


def swap_along_path(outcome: Outcome, tree: Hierarchy, level: Number) -> None:
    """Pass goods from the path violator towards the root, for as long as each giver keeps the level."""
    path, person = [], tree.path_violator
    while person in tree.paths:
        taker, good = tree.paths[person]
        path.append((person, taker, good))
        person = taker
    wanted, passes_on = [], 0
    for giver, taker, good in reversed(path):  # no more copies than each taker needs
        short = level - outcome.rates[taker] * outcome.worth[taker] + passes_on
        held = outcome.bundles[giver][good]
        wanted.append(1 if held == 1 else min(held, max(1, ceil(short / outcome.cost(taker, good)))))
        passes_on = wanted[-1] * outcome.cost(giver, good)
    touched = [path[0][0]]
    for (giver, taker, good), count in zip(path, reversed(wanted), strict=True):
        spare = outcome.rates[giver] * outcome.worth[giver] - level * outcome.nearly**2
        count = min(count, floor(spare / outcome.cost(giver, good)))
        if giver == path[0][0]:
            count = max(count, 1)
        if count < 1:
            break
        outcome.add(giver, good, -count)
        outcome.add(taker, good, count)
        touched.append(taker)
    for person in touched:
        outcome.refresh(person)
