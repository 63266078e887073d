"""Small problems, settled by listing every feasible allocation. Only whole numbers decide."""

from __future__ import annotations

import math
from collections import Counter
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from solver.budget import Budget
from solver.result import APPROXIMATE, ENVY_FREE
from solver.seats.cohort import Cohort
from solver.seats.envy import padded, worths
from solver.seats.priority import claims
from solver.seats.seating import Seating
from solver.seats.types import Array, Bundle

MOST_SCHEDULES = 20_000  # of all people together
MOST_CELLS = 12_000_000  # allocations × people
MOST_PEOPLE = 40


@dataclass(frozen=True)
class Settled:
    bundles: list[Bundle]
    room: Fraction  # 0 when Pareto optimal


def exhaust(cohort: Cohort, budget: Budget, most: int) -> Settled | None:
    """Of the Pareto-optimal allocations the fairest, then the best in Nash welfare, if one is fair at all.

    Otherwise the best fair one. None if there are more than `most` allocations, or the time runs out.
    """
    menus = all_schedules(cohort) if cohort.size <= MOST_PEOPLE else None
    table = None if menus is None else _allocations(cohort, menus, budget, most)
    if menus is None or table is None:
        return None
    totals = [[cohort.utility(person, bundle) for bundle in menu] for person, menu in enumerate(menus)]
    levels = np.full(table.shape[1], ENVY_FREE, dtype=np.int8)
    ranks, needs = np.empty_like(table), [_needs(cohort, holder, menu) for holder, menu in enumerate(menus)]
    for person, own in enumerate(totals):
        if budget.expired():
            return None
        ladder = np.unique(
            np.array(own, dtype=cohort.values.dtype)
        )  # ranks compare as totals do, and are small
        ranks[person] = np.searchsorted(ladder, np.array(own, dtype=ladder.dtype))[table[person]]
        for other in range(cohort.size):
            if other != person and cohort.tiers[other] >= cohort.tiers[person]:
                steps = np.searchsorted(ladder, needs[other][:, :, person].astype(ladder.dtype))
                met = steps.astype(np.int16)[:, table[other]] <= ranks[person]
                levels = np.minimum(levels, met.sum(axis=0, dtype=np.int8))
    merit = _merit(cohort, totals, table)

    def bundles_at(allocation: int) -> list[Bundle]:
        return [menu[row] for menu, row in zip(menus, table[:, allocation], strict=True)]

    def in_order(allocation: int) -> bool:
        return not any(claims(Seating(cohort, bundles_at(allocation))))

    order = np.lexsort((*merit, -levels))
    waiting = order[levels[order] > APPROXIMATE]
    while len(waiting):
        if budget.expired():
            return None
        if not in_order(waiting[0]):
            waiting = waiting[1:]
            continue
        above = _dominating(ranks, waiting[0])
        if not len(above):
            return Settled(bundles_at(waiting[0]), Fraction(0))
        top = ranks[:, [above[ranks[:, above].sum(axis=0).argmax()]]]  # undominated, so it rules out many
        waiting = waiting[(ranks[:, waiting] > top).any(axis=0) | (ranks[:, waiting] == top).all(axis=0)]
    best = next(filter(in_order, np.lexsort((-levels, -ranks.sum(axis=0), *merit, levels == APPROXIMATE))))
    worth = sum(
        np.array([total * unit for total in own], dtype=object)[
            table[person, [best, *_dominating(ranks, best)]]
        ]
        for person, (own, unit) in enumerate(zip(totals, cohort.units, strict=True))
    )
    return Settled(bundles_at(best), np.max(worth) - np.min(worth))


def _merit(cohort: Cohort, totals: list[list[int]], table: Array) -> list[Array]:
    """Keys for `lexsort`, best first: tier by tier, the number served and then their Nash welfare."""
    keys: list[Array] = []
    for tier in range(cohort.tiers.max(), -1, -1):
        logs, served = np.zeros(table.shape[1]), np.zeros(table.shape[1], dtype=np.int8)
        for person in np.flatnonzero(cohort.tiers == tier):
            logs += np.array([math.log(total or 1) for total in totals[person]])[table[person]]
            served += table[person] > 0  # the first schedule on a menu is the empty one
        keys += [-np.round(logs, 9), -served]
    return keys


def _dominating(ranks: Array, allocation: int) -> Array:
    mine = ranks[:, [allocation]]
    rivals = np.flatnonzero((ranks >= mine).all(axis=0))
    return rivals[(ranks[:, rivals] > mine).any(axis=0)]


def _needs(cohort: Cohort, holder: int, menu: list[Bundle]) -> Array:
    """For EF1, EFX and no envy: the least total at which each is content with a schedule (menu × people)."""
    table, people = padded(cohort, menu), np.arange(cohort.size)
    whole, without_best = worths(cohort, table, people)
    without_any = np.zeros_like(whole)
    for slot, items in enumerate(table.T):
        rest = np.where(np.arange(table.shape[1]) == slot, cohort.blank, table)
        without_any = np.maximum(without_any, worths(cohort, rest, people)[0] * (cohort.columns[items] > 0))
    return np.where(cohort.tiers < cohort.tiers[holder], whole, np.array([without_best, without_any, whole]))


def all_schedules(cohort: Cohort, most: int = MOST_SCHEDULES) -> list[list[Bundle]] | None:
    """Every schedule of every person, unless there are too many."""
    menus = []
    for person, wishes in enumerate(cohort.wishes):
        if (menu := cohort.rules.every_schedule(person, wishes, most)) is None:
            return None
        most -= len(menu)
        menus.append(menu)
    return menus


def _allocations(cohort: Cohort, menus: list[list[Bundle]], budget: Budget, most: int) -> Array | None:
    """People × allocations: the index of each person's schedule in their menu."""
    most = min(most, MOST_CELLS // cohort.size)
    capacity = cohort.capacity
    demand = capacity.taken(map(tuple, cohort.wishes))
    binding = np.flatnonzero((demand > capacity.seats) | ((demand > 0) & (capacity.least > 0)))
    place_of = {row: place for place, row in enumerate(binding.tolist())}
    most = min(most, 5 * MOST_CELLS // max(len(binding), 1))
    table = np.zeros((0, 1), dtype=np.int16)
    seats = np.minimum(capacity.seats, demand)[binding, None].astype(np.int16)
    free = seats
    for menu in menus:
        tables, frees, count = [], [], 0
        for index, bundle in enumerate(menu):
            used = Counter(
                place_of[row] for item in bundle for row in capacity.rows_of[item] if row in place_of
            )
            rows, amounts = list(used), np.array(list(used.values()), dtype=np.int16)[:, None]
            fits = np.flatnonzero((free[rows] >= amounts).all(axis=0))
            count += len(fits)
            if count > most or budget.expired():
                return None
            tables.append(np.vstack([table[:, fits], np.full(len(fits), index, dtype=np.int16)]))
            frees.append(free[:, fits])
            frees[-1][rows] -= amounts
        table, free = np.hstack(tables), np.hstack(frees)
    return table[:, ((free == seats) | (seats - free >= capacity.least[binding, None])).all(axis=0)]
