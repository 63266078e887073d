"""Who is served when not everyone can be (the paper's Hall corner case).

The people of any maximum matching will do for EF1 and Pareto optimality. This picks the matching
with the highest product of normalised values, so a scarce thing goes to someone who cares for it.
"""

from __future__ import annotations

import numpy as np


def servable(values: np.ndarray, copies: list[int]) -> list[int]:
    """The rows of `values` to serve. Earlier rows win ties. Every column has a copy."""
    likes = np.asarray(values > 0)
    holds, crowded = maximum_matching(likes, copies)
    rivals = np.flatnonzero(crowded & likes.any(axis=1))
    served = np.flatnonzero(~crowded).tolist()
    if len(rivals):
        units = np.sort(holds[rivals][holds[rivals] >= 0])
        worth = values[rivals].astype(float)
        with np.errstate(divide="ignore"):
            cost = -np.log(worth[:, units] / (worth * copies).sum(axis=1, keepdims=True))
        served += rivals[_cheapest_rows(np.ascontiguousarray(cost.T)) >= 0].tolist()
    return sorted(served)


def one_each(values: np.ndarray, copies: list[int]) -> list[int]:
    """Each person's item, or -1: as many served as can be, then the highest product. Earlier rows win ties.

    Each row counts in proportion to its best item, so no larger number buys a place.
    """
    n, units = len(values), np.repeat(np.arange(len(copies)), np.minimum(copies, len(values)))
    with np.errstate(divide="ignore"):
        cost = -np.log(values / values.max(axis=1, keepdims=True).clip(1e-300))[:, units]
    unserved = np.full((n, n), np.inf)
    np.fill_diagonal(unserved, 1 + n * cost[np.isfinite(cost)].max(initial=0) - np.arange(n) * 1e-9)
    row_of, items = _cheapest_rows(np.hstack([cost, unserved])), [-1] * n
    for unit in np.flatnonzero(row_of[: len(units)] >= 0):
        items[row_of[unit]] = int(units[unit])
    return items


def maximum_matching(likes: np.ndarray, copies: list[int]) -> tuple[np.ndarray, np.ndarray]:
    """Each person's item or -1, and who is in a Hall violator: left out by some maximum matching."""
    n, m = likes.shape
    holds, left = np.full(n, -1), np.array(copies)
    crowded, in_stock = np.zeros(n, bool), np.ones(m, bool)
    for start in range(n):
        seen, asked_by, queue = {start}, np.full(m, -1), [start]
        for person in queue:
            free = likes[person] & in_stock
            if free[item := int(free.argmax())]:
                left[item] -= 1
                in_stock[item] = left[item] > 0
                while item >= 0:  # pass items back along the augmenting path
                    holds[person], item = item, holds[person]
                    person = asked_by[item]
                break
            fresh = likes[person] & (asked_by < 0)
            asked_by[fresh] = person
            holders = set(np.flatnonzero(fresh[holds] & (holds >= 0) & ~crowded).tolist()) - seen
            seen |= holders
            queue += sorted(holders)
        else:
            crowded[queue] = True  # no later path can get through these people either
    return holds, crowded


def _cheapest_rows(cost: np.ndarray) -> np.ndarray:
    """Each column's row, or -1, in a cheapest assignment of every row (the Hungarian method)."""
    rows, columns = cost.shape
    row_of, row_dual, column_dual = np.full(columns, -1), np.zeros(rows), np.zeros(columns)
    for start in range(rows):
        distance, came_from = np.full(columns, np.inf), np.full(columns, -1)
        done = np.zeros(columns, bool)
        row, column, reach = start, -1, 0.0
        while row >= 0:
            through = cost[row] - column_dual + (reach - row_dual[row])
            nearer = (through < distance) & ~done
            distance[nearer], came_from[nearer] = through[nearer], column
            waiting = np.where(done, np.inf, distance)
            nearest = np.flatnonzero(waiting <= waiting.min() + 1e-12)
            column = int(nearest[(row_of[nearest] < 0).argmax()])  # a free column ends the search
            done[column], reach, row = True, distance[column], row_of[column]
        passed = done & (row_of >= 0)
        row_dual[row_of[passed]] += reach - distance[passed]
        column_dual[passed] -= reach - distance[passed]
        row_dual[start] = reach
        while column >= 0:
            previous = came_from[column]
            row_of[column] = row_of[previous] if previous >= 0 else start
            column = previous
    return row_of
