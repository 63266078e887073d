"""Algorithm 1 at ε = 0: swap along best-buy paths and raise prices until the market is price-EF1.

Price-EF1 says that some level of spending is reached by everyone, and exceeded by nobody once their
costliest good is set aside. The paper compares everyone with the least spender, whose spending creeps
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
from .state import MarketState, Number

# No proof bounds the steps at ε = 0, so a guard does. It grows with the size of the problem.
SPARE_STEPS = 1000
STEPS_EACH = 200  # for each person and good, times the binary digits of the most copies

# The rest decide how quickly a run ends and at which equilibrium, never whether it is price-EF1.
FEW_COPIES = 16  # so few can move singly
BATCH_RATIO = 8  # of one batch to the next, so the rounds grow with the logarithm of the copies
SMALLEST_BATCH = 4  # in copies of the cheapest plentiful good; below that, single copies do as well
FIRST_CLIMB_DIVISOR = 24  # of the median person's costliest good: a small step, as each next is half again
MOST_CLIMBS = 30  # then the level goes straight to the worst violator's


class Stalled(Exception):
    """The step guard ended the run."""


class Hierarchy(NamedTuple):
    """Those whom a least spender reaches by best-buy edges, as their prices rise together."""

    bids: np.ndarray  # each member's rate divided by the rise at which they joined; 0 for the rest
    paths: dict[int, tuple[int, int]]  # member -> (the member before, the good between them)
    inverse_rise: Number
    path_violator: int | None  # None: the rise alone lifts the least spender to the level


def reach_price_ef1(state: MarketState, copies: list[int], budget: Budget) -> None:
    steps_left = SPARE_STEPS + STEPS_EACH * (state.n + len(copies)) * max(copies).bit_length()
    for batch in batch_prices(state, copies):
        for level in levels(state, batch):
            for person in least_spenders(state, level):
                while state.rates[person] * state.worth[person] < level * state.nearly:
                    tree = hierarchy(state, person, level, batch)
                    raise_prices(state, tree)
                    if tree.path_violator is not None:
                        swap_along_path(state, tree, level)
                        level = lowered_level(state, level, batch)
                    budget.expired()  # lets the caller cancel; no time limit binds the market
                    if (steps_left := steps_left - 1) < 0:
                        raise Stalled


def batch_prices(state: MarketState, copies: list[int]) -> Iterator[Number]:
    """Copies move in batches: each sum of money yielded counts as one good. They shrink, and end with 0."""
    if plenty := [good for good, count in enumerate(copies) if count > FEW_COPIES]:
        cheapest = (state.by_good[plenty] * state.rates).max(axis=1).min()
        batch = state.spending().max()
        while (batch := batch / BATCH_RATIO) > SMALLEST_BATCH * cheapest:
            yield batch
    yield 0


def levels(state: MarketState, batch: Number) -> Iterator[Number]:
    """Rising levels of spending, until there is no violator.

    The first has as many people below it as violators above it. Later ones climb in growing steps,
    not straight to the worst violator's, who is usually relieved of a good on the way.
    """
    level: Number = 0
    step: Number = 0
    for climbs in range(2 * MOST_CLIMBS):  # a bound, as rounding could leave a last violator for ever
        spending, tops = state.spending(), np.maximum(state.rates * state.top, batch)
        rests = np.sort(spending - tops)[::-1]
        spending.sort()
        if spending[0] > 0 and spending[0] >= rests[0] * state.nearly:
            return
        if level:
            step = step + step / 2 or np.sort(tops)[state.n // 2] / FIRST_CLIMB_DIVISOR
            level = min(rests[0], max(level, spending[0]) + step) if climbs < MOST_CLIMBS else rests[0]
        else:
            after = min(int((spending < rests).sum()), state.n - 1)
            before = max(after - 1, 0)
            level = (min(spending[after], rests[before]) + max(spending[before], rests[after])) / 2
            level = level if level > 0 else spending[spending > 0][0]
        yield level


def lowered_level(state: MarketState, level: Number, batch: Number) -> Number:
    """The level, or the worst violator's if a swap has brought that lower, though not to half."""
    worst = (state.spending() - np.maximum(state.rates * state.top, batch)).max()
    return worst if level / 2 < worst < level else level


def least_spenders(state: MarketState, level: Number) -> list[int]:
    """Those who spend less than the level, lowest first."""
    spending = state.spending()
    return np.argsort(spending, kind="stable")[: (spending < level).sum()].tolist()


def hierarchy(state: MarketState, root: int, level: Number, batch: Number) -> Hierarchy:
    """Grow the hierarchy until a rise brings `root` to the level, or makes someone a path violator.

    Rises are kept as their inverses, which fall from 1, so that "never" is 0 rather than infinity.
    """
    rates, ratio, nearly = state.rates, state.ratio, state.nearly
    bids, offers, outside = rates * 0, rates * 0, 1 / rates
    paths: dict[int, tuple[int, int]] = {}
    joining, inverse_rise = [root], state.number(1)
    stop, violator = rates[root] * state.worth[root] / level, None
    while True:
        for person in joining:
            bids[person], outside[person] = rates[person] * inverse_rise, 0
            np.maximum(offers, ratio[person] * bids[person], out=offers)
        pull = offers * outside  # the inverse rise at which each outsider's goods become best buys
        nearest = pull[pull.argmax()]
        if stop >= min(nearest, inverse_rise) * nearly:
            return Hierarchy(bids, paths, min(stop, inverse_rise), violator)
        if nearest < inverse_rise * nearly:
            inverse_rise = nearest
        joining = (pull >= inverse_rise * nearly).nonzero()[0].tolist()
        for person in joining:
            before = int((ratio[:, person] * bids).argmax())
            good = state.best.item(before, person)
            paths[person] = before, good
            if (reached := path_violation(state, person, good, batch) * inverse_rise / level) > stop:
                stop, violator = reached, person
                if stop >= inverse_rise:
                    return Hierarchy(bids, paths, inverse_rise, violator)


def path_violation(state: MarketState, person: int, good: int, batch: Number) -> Number:
    """Spending without the good on the path. At the level or above, this makes a path violator."""
    rest = state.number(state.utilities[person] - state.values.item(person, good))
    rest *= state.rates[person] / state.shares[person]
    if batch:  # a whole batch must be spare, or half, so that someone with little can still be asked
        return min(rest, max(state.rates[person] * state.worth[person] - batch, rest / 2))
    return rest


def raise_prices(state: MarketState, tree: Hierarchy) -> None:
    np.maximum(state.rates, tree.bids / tree.inverse_rise, out=state.rates)


def swap_along_path(state: MarketState, tree: Hierarchy, level: Number) -> None:
    """Pass goods from the path violator towards the root, for as long as each giver keeps the level."""
    path, person = [], tree.path_violator
    while person in tree.paths:
        taker, good = tree.paths[person]
        path.append((person, taker, good))
        person = taker
    wanted, passes_on = [], 0
    for giver, taker, good in reversed(path):  # no more copies than each taker needs
        short = level - state.rates[taker] * state.worth[taker] + passes_on
        held = state.bundles[giver][good]
        wanted.append(1 if held == 1 else min(held, max(1, ceil(short / state.cost(taker, good)))))
        passes_on = wanted[-1] * state.cost(giver, good)
    touched = [path[0][0]]
    for (giver, taker, good), count in zip(path, reversed(wanted), strict=True):
        spare = state.rates[giver] * state.worth[giver] - level * state.nearly**2
        count = min(count, floor(spare / state.cost(giver, good)))
        if giver == path[0][0]:
            count = max(count, 1)
        if count < 1:
            break
        state.add(giver, good, -count)
        state.add(taker, good, count)
        touched.append(taker)
    for person in touched:
        state.refresh(person)
