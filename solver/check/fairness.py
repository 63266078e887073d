"""The strongest fairness class that an allocation is in.

`level_by_definition` says what that is, in Fractions, and `fairness` decides the same quickly.
"""

from __future__ import annotations

from fractions import Fraction
from itertools import permutations
from typing import NamedTuple

import numpy as np

from ..problem import Problem
from ..result import APPROXIMATE, EF1, EFX, ENVY_FREE, Bundles
from .holdings import Holdings
from .schedules import ScheduleDefinition

BLOCK = 1 << 18  # table entries handled at once, to stay in the cache


def level_by_definition(problem: Problem, bundles: Bundles) -> int:
    pairs = permutations(range(problem.n), 2)
    return min((_pair_level(problem, bundles, i, k) for i, k in pairs), default=ENVY_FREE)


def _pair_level(problem: Problem, bundles: Bundles, i: int, k: int) -> int:
    """How person i stands towards person k."""

    def envies(bundle: list[int]) -> bool:
        own = problem.utility(i, bundles[i])
        return _worth(problem, i, bundle) / problem.shares[k] > own / problem.shares[i]

    theirs = bundles[k]
    if problem.tiers[k] < problem.tiers[i] or not envies(theirs):
        return ENVY_FREE
    if problem.tiers[k] > problem.tiers[i]:
        return APPROXIMATE
    less_one = [theirs[:at] + theirs[at + 1 :] for at, item in enumerate(theirs) if problem.value(i, item)]
    ended = [not envies(rest) for rest in less_one]
    return EFX if all(ended) else EF1 if any(ended) else APPROXIMATE


def _worth(problem: Problem, person: int, bundle: list[int]) -> Fraction:
    if not problem.is_seats:
        return problem.utility(person, bundle)
    parts = ScheduleDefinition(problem).parts_that_fit(person, bundle)
    return max(problem.utility(person, list(part)) for part in parts)


class Fairness(NamedTuple):
    level: int  # an index into FAIRNESS
    witness: tuple[int, int] | None = None  # who envies whom too much for the next class


def fairness(held: Holdings) -> Fairness:
    if not len(held.served):
        return Fairness(ENVY_FREE)
    return _seats(held) if held.problem.is_seats else _goods(held)


def _goods(held: Holdings) -> Fairness:
    problem, found = held.problem, Fairness(ENVY_FREE)
    small = (
        held.dtype is not object and problem.largest * int(held.count.sum()) * max(problem.weights) < 2**63
    )
    weights = np.array(problem.weights, np.int64 if small else object)
    step = max(1, BLOCK // len(held.item))
    for first in range(0, problem.n, step):
        rows = slice(first, first + step)
        seen = problem.whole[rows].take(held.item, axis=1)
        if held.dtype is object:
            seen = seen.astype(object)
        totals = seen if held.count.max() == 1 else seen * held.count
        worth = np.add.reduceat(totals, held.starts, axis=1)
        own = held.utilities[rows, None] * weights[held.served]
        for level in range(found.level, APPROXIMATE, -1):
            rest = worth
            if level == EFX:  # a bundle of zeros goes negative here, which is no envy either
                rest = worth - np.minimum.reduceat(np.where(seen > 0, seen, problem.largest), held.starts, 1)
            elif level == EF1:
                rest = worth - np.maximum.reduceat(seen, held.starts, axis=1)
            envy = rest * weights[rows, None] > own
            if not envy.any():
                break
            i, k = np.argwhere(envy)[0]
            found = Fairness(level - 1, (first + int(i), int(held.served[k])))
    return found


def _seats(held: Holdings) -> Fairness:
    """Compare everyone with each distinct bundle of their own tier or one of lesser priority."""
    problem, found = held.problem, Fairness(ENVY_FREE)
    holders = {(problem.tiers[k], *sorted(held.bundles[k])): k for k in held.served.tolist()}
    owner = np.array(list(holders.values()))
    width = max(map(len, holders)) - 1
    table = np.array([[*key[1:], *[problem.m] * (width + 1 - len(key))] for key in holders])
    tiers = np.array(problem.tiers)
    step = max(1, BLOCK // len(table))
    for first in range(0, problem.n, step):
        rows = slice(first, first + step)
        own = held.utilities[rows]
        columns: np.ndarray = np.zeros((problem.m + 1, len(own)), held.dtype)  # the last pads short bundles
        columns[:-1] = problem.whole[rows].T
        total = columns[table[:, 0]]
        top = total.copy()
        for position in table.T[1:]:
            seen = columns[position]
            total += seen
            np.maximum(top, seen, out=top)
        # Limits only lower a bundle's worth, so pairs that pass without them need no sorting.
        gap = tiers[owner, None] - tiers[rows]
        rest = total - top if found.level == EF1 else total
        k, i = np.nonzero(((gap == 0) & (rest > own)) | ((gap > 0) & (total > own)))
        if not len(k):
            continue
        levels = seat_levels(held, first + i, table[k], columns[table[k], i[:, None]])
        levels[(gap[k, i] > 0) & (levels < ENVY_FREE)] = APPROXIMATE
        worst = levels.argmin()
        if levels[worst] < found.level:
            found = Fairness(int(levels[worst]), (first + int(i[worst]), int(owner[k[worst]])))
        if found.level == APPROXIMATE:
            break
    return found


def seat_levels(held: Holdings, enviers: np.ndarray, items: np.ndarray, seen: np.ndarray) -> np.ndarray:
    """The class of each pair, from the other's seats and the envier's values for them, a row a pair."""
    order = np.argsort(-seen, axis=1, kind="stable")
    items, ranked = np.take_along_axis(items, order, 1), np.take_along_axis(seen, order, 1)
    own, levels = held.utilities[enviers], np.full(len(enviers), ENVY_FREE)
    envious = np.flatnonzero(held.schedules.best_totals(enviers, items, ranked) > own)
    some_end, all_end = np.zeros(len(own), bool), np.ones(len(own), bool)
    for gone in range(ranked.shape[1]):
        pairs = envious[(ranked[envious, gone] > 0) & (all_end | ~some_end)[envious]]
        rest = (np.delete(table[pairs], gone, axis=1) for table in (items, ranked))
        ended = held.schedules.best_totals(enviers[pairs], *rest) <= own[pairs]
        some_end[pairs] |= ended
        all_end[pairs] &= ended
    levels[envious] = np.select([all_end[envious], some_end[envious]], [EFX, EF1], APPROXIMATE)
    return levels
