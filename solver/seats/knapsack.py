"""The most value that fits a limit of credits, exactly.

Only parts that no lighter part outdoes are kept (Nemhauser and Ullmann), so the work does not depend on
how finely credits are divided.
"""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np

from solver.seats.types import Array, Bundle

UNPRUNED = 12  # parts a case, on average, below which pruning costs more than it saves
BATCH = 200_000  # cases × seats worked on at once, which bounds memory


def best_choice(seats: Iterable[tuple[int, int, int]], limit: int) -> Bundle:
    """The best of these (item, value, credits) that fit together."""
    parts: list[tuple[int, int, Bundle]] = [(0, 0, ())]  # credits, the total negated, items
    for item, value, size in seats:
        grown = [(load + size, loss - value, (*part, item)) for load, loss, part in parts]
        merged, parts = sorted(parts + grown), []
        for entry in merged:
            if entry[0] <= limit and (not parts or entry[1] < parts[-1][1]):
                parts.append(entry)
    return parts[-1][2]


def best_totals(values: Array, sizes: Array, limits: Array) -> Array:
    """The total of the best choice in many cases, each a row of `values` and `sizes` with its limit."""
    best = np.zeros(len(limits), dtype=values.dtype)
    step = max(1, BATCH // values.shape[1] ** 2)
    for first in range(0, len(limits), step):
        case = np.arange(first, min(first + step, len(limits)))
        left, total, most = limits[case], best[case], UNPRUNED * len(case)
        for value, size in zip(values.T, sizes.T, strict=True):
            grown = np.flatnonzero((value[case] > 0) & (size[case] <= left))
            theirs = case[grown]
            case = np.concatenate([case, theirs])
            left = np.concatenate([left, left[grown] - size[theirs]])
            total = np.concatenate([total, total[grown] + value[theirs]])
            if len(case) > most:
                kept = _not_outdone(case, left, total)
                case, left, total, most = case[kept], left[kept], total[kept], max(most, 2 * len(kept))
        np.maximum.at(best, case, total)
    return best


def without_best(values: Array, sizes: Array, limits: Array) -> Array:
    """The least that `best_totals` can be once one seat is gone."""
    order = np.argsort(-values, axis=1, kind="stable")
    values, sizes = np.take_along_axis(values, order, 1), np.take_along_axis(sizes, order, 1)
    # Losing a seat hurts no more than losing one that is as good and as light.
    matters = values > 0
    matters[:, 1:] &= sizes[:, 1:] < np.minimum.accumulate(sizes, axis=1)[:, :-1]
    cases, gone = np.nonzero(matters)
    rests = values[cases]
    rests[np.arange(len(cases)), gone] = 0
    least = values.sum(axis=1, dtype=values.dtype)
    np.minimum.at(least, cases, best_totals(rests, sizes[cases], limits[cases]))
    return least


def _not_outdone(case: Array, left: Array, total: Array) -> Array:
    ranks = np.unique(total, return_inverse=True)[1]
    order = np.lexsort((-ranks, -left, case))
    keys = (case * len(case) + ranks)[order]
    return order[np.append(True, keys[1:] > np.maximum.accumulate(keys)[:-1])]
