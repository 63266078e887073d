"""The checker's own word on what a schedule is. Nothing else in the checker counts a load."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import combinations

import numpy as np

from ..numbers import coprime, number_text
from ..problem import Problem


class ScheduleDefinition:
    """Credits within a person's limit, no two seats in one item, and no two that conflict."""

    def __init__(self, problem: Problem) -> None:
        assert problem.limits is not None
        self._problem, self._given = problem, problem.limits
        # In whole numbers: a sum of whole credits is within a limit if it is within its whole part.
        self._credits, unit = coprime(problem.credits)
        everything = sum(self._credits)
        whole = {limit: min(limit // unit, everything) for limit in set(problem.limits)}
        self._limits = [whole[limit] for limit in problem.limits]
        kind = np.int64 if everything < 2**62 else object
        self._limit_array, self._credit_array = (
            np.array(self._limits, kind),
            np.array([*self._credits, 0], kind),
        )
        self._conflicts = set(problem.conflicts)
        self._clashes: list[set[int]] = [set() for _ in range(problem.m)]
        for a, b in problem.conflicts:
            self._clashes[a].add(b)
            self._clashes[b].add(a)

    def faults(self, person: int, bundle: Sequence[int]) -> list[str]:
        """Why `bundle` is no schedule for this person."""
        problem, faults = self._problem, []
        name, items = problem.people[person], problem.items
        if self.spare(person, bundle) < 0:
            load, limit = sum(problem.credits[item] for item in bundle), self._given[person]
            what = "items" if set(problem.credits) == {1} else "credits"
            faults.append(
                f"{name} holds {number_text(load)} {what}, over their limit of {number_text(limit)}"
            )
        if len(set(bundle)) < len(bundle):
            faults.append(f"{name} holds two seats in one item")
        if self._conflicts:
            pairs = self._conflicts.intersection(combinations(sorted(set(bundle)), 2))
            faults += [f"{name} holds {items[a]} and {items[b]}, which conflict" for a, b in pairs]
        return faults

    def fits(self, person: int, bundle: Sequence[int]) -> bool:
        return not self.faults(person, bundle)

    def spare(self, person: int, bundle: Iterable[int]) -> int:
        """What `bundle` leaves of a person's limit, in whole units; negative if it is over."""
        return self._limits[person] - sum(self._credits[item] for item in bundle)

    def within(self, spare: int, items: Iterable[int]) -> list[int]:
        """Those of `items` that each fit into `spare`."""
        return [item for item in items if self._credits[item] <= spare]

    def clashes(self, item: int) -> set[int]:
        return self._clashes[item]

    def parts_that_fit(self, person: int, items: Sequence[int]) -> Iterable[tuple[int, ...]]:
        """By trying every subset. The methods below find the best of them quickly."""
        parts = (part for size in range(len(items) + 1) for part in combinations(items, size))
        return (part for part in parts if self.fits(person, part))

    def best_part(self, row: list[int] | dict[int, int], items: Iterable[int], spare: int) -> list[int]:
        """The part of `items` that is worth most by `row` and fits into `spare`, clashes aside."""
        # For each load, the best part; a part is dropped once a lighter one is worth as much.
        parts: dict[int, tuple[int, list[int]]] = {0: (0, [])}
        for item in filter(row.__getitem__, items):
            for load, (total, part) in list(parts.items()):
                heavier = load + self._credits[item]
                if heavier <= spare and total + row[item] > parts.get(heavier, (0,))[0]:
                    parts[heavier] = total + row[item], [*part, item]
            record = -1
            for load in sorted(parts):
                if parts[load][0] > record:
                    record = parts[load][0]
                else:
                    del parts[load]
        return parts[max(parts)][1]

    def ceiling(self, row: Sequence[int], ranked: list[int], spare: int) -> int:
        """No part of `ranked` (best first) that fits into `spare` is worth more."""
        lightest = min((self._credits[item] for item in ranked), default=1)
        return sum(row[item] for item in ranked[: spare // lightest])

    def best_totals(self, people: np.ndarray, items: np.ndarray, ranked: np.ndarray) -> np.ndarray:
        """The total of `best_part` for many people, given a row of items and of values for each, best first.

        Taking seats in order until one does not fit is best if no part has more seats than that. Only
        the other rows are worked out one by one.
        """
        limits, credits = self._limit_array[people, None], self._credit_array[items] * (ranked > 0)
        taken = credits.cumsum(axis=1) <= limits
        totals = (ranked * taken).sum(axis=1)
        most = (np.sort(credits, axis=1).cumsum(axis=1) <= limits).sum(axis=1) - (ranked == 0).sum(axis=1)
        doubtful = np.flatnonzero((taken & (ranked > 0)).sum(axis=1) < most)
        known: dict[tuple[int, ...], int] = {}
        cases = np.hstack([limits[doubtful], credits[doubtful], ranked[doubtful]]).tolist()
        for at, case in zip(doubtful.tolist(), map(tuple, cases), strict=True):
            if case not in known:
                row = dict(zip(items[at].tolist(), ranked[at].tolist(), strict=True))
                known[case] = sum(row[j] for j in self.best_part(row, row, case[0]))
            totals[at] = known[case]
        return totals
