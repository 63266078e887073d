"""Small problems, settled by listing every feasible allocation. Only whole numbers decide."""

from __future__ import annotations

import math
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from solver.budget import Budget
from solver.result import APPROXIMATE, EF1, EFX, ENVY_FREE
from solver.seats.cohort import Cohort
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
    ranks = np.empty_like(table)
    for person, own in enumerate(totals):
        if budget.expired():
            return None
        ladder = np.unique(
            np.array(own, dtype=cohort.values.dtype)
        )  # ranks compare as totals do, and are small
        ranks[person] = np.searchsorted(ladder, np.array(own, dtype=ladder.dtype))[table[person]]
        for other, menu in enumerate(menus):
            if other != person and cohort.tiers[other] >= cohort.tiers[person]:
                needs = np.array(
                    [_needs(cohort, person, other, bundle) for bundle in menu], dtype=ladder.dtype
                )
                met = np.searchsorted(ladder, needs.T).astype(np.int16)[:, table[other]] <= ranks[person]
                levels = np.minimum(levels, met.sum(axis=0, dtype=np.int8))
    merit = _merit(cohort, totals, table)
    order = np.lexsort((*merit, -levels))
    waiting = order[levels[order] > APPROXIMATE]
    while len(waiting):
        if budget.expired():
            return None
        above = _dominating(ranks, waiting[0])
        if not len(above):
            return Settled(
                [menu[row] for menu, row in zip(menus, table[:, waiting[0]], strict=True)], Fraction(0)
            )
        top = ranks[
            :, [above[ranks[:, above].sum(axis=0).argmax()]]
        ]  # itself undominated, so it rules out many
        waiting = waiting[(ranks[:, waiting] > top).any(axis=0) | (ranks[:, waiting] == top).all(axis=0)]
    best = np.lexsort((-levels, -ranks.sum(axis=0), *merit, levels == APPROXIMATE))[0]
    worth = sum(
        np.array([total * unit for total in own], dtype=object)[
            table[person, [best, *_dominating(ranks, best)]]
        ]
        for person, (own, unit) in enumerate(zip(totals, cohort.units, strict=True))
    )
    bundles = [menu[row] for menu, row in zip(menus, table[:, best], strict=True)]
    return Settled(bundles, np.max(worth) - np.min(worth))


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


def _needs(cohort: Cohort, person: int, holder: int, bundle: Bundle) -> list[int]:
    """The least total at which `person` is content with another's bundle, for EF1, EFX and no envy."""
    value, best_part = cohort.rows[person].__getitem__, cohort.rules.best_part
    seen = sorted(filter(value, bundle), key=value, reverse=True)
    parts = {EF1: seen[1:], EFX: seen[:-1], ENVY_FREE: seen}
    has_priority = cohort.tiers[person] < cohort.tiers[holder]
    return [sum(map(value, best_part(person, seen if has_priority else part))) for part in parts.values()]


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
    fans = np.bincount(
        np.array([item for wishes in cohort.wishes for item in wishes], dtype=int),
        minlength=len(cohort.copies),
    )
    scarce = {
        item: row
        for row, item in enumerate(np.flatnonzero((fans > cohort.copies) & (cohort.copies > 0)).tolist())
    }
    most = min(most, 10 * MOST_CELLS // max(len(scarce), 1))
    table = np.zeros((0, 1), dtype=np.int16)
    free = cohort.copies[list(scarce)].astype(np.int8)[:, None]
    for menu in menus:
        tables, frees, count = [], [], 0
        for index, bundle in enumerate(menu):
            rows = [scarce[item] for item in bundle if item in scarce]
            fits = np.flatnonzero(free[rows].all(axis=0))
            count += len(fits)
            if count > most or budget.expired():
                return None
            tables.append(np.vstack([table[:, fits], np.full(len(fits), index, dtype=np.int16)]))
            frees.append(free[:, fits])
            frees[-1][rows] -= 1
        table, free = np.hstack(tables), np.hstack(frees)
    return table
