"""The checker's own word on what a schedule is. Nothing else in the checker counts a load."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Sequence
from itertools import combinations

import numpy as np

from ..problem import Problem


class ScheduleDefinition:
    """At most a person's limit of seats, no two in one item, and no two that conflict."""

    def __init__(self, problem: Problem) -> None:
        assert problem.limits is not None
        self._problem, self._limits, self._limit_array = problem, problem.limits, np.array(problem.limits)
        self._conflicts = set(problem.conflicts)
        self._clashes: list[set[int]] = [set() for _ in range(problem.m)]
        for a, b in problem.conflicts:
            self._clashes[a].add(b)
            self._clashes[b].add(a)

    def faults(self, person: int, bundle: Sequence[int]) -> list[str]:
        """Why `bundle` is no schedule for this person."""
        name, items, limit = self._problem.people[person], self._problem.items, self._limits[person]
        faults = []
        if len(bundle) > limit:
            faults.append(f"{name} holds {len(bundle)} items, over their limit of {limit}")
        if len(set(bundle)) < len(bundle):
            faults.append(f"{name} holds two seats in one item")
        if self._conflicts:
            pairs = self._conflicts.intersection(combinations(sorted(set(bundle)), 2))
            faults += [f"{name} holds {items[a]} and {items[b]}, which conflict" for a, b in pairs]
        return faults

    def fits(self, person: int, bundle: Sequence[int]) -> bool:
        return not self.faults(person, bundle)

    def has_room(self, person: int, schedule: Collection[int]) -> bool:
        """Whether the person's load admits one more seat."""
        return len(schedule) < self._limits[person]

    def clashes(self, item: int) -> set[int]:
        return self._clashes[item]

    def parts_that_fit(self, person: int, items: Sequence[int]) -> Iterable[tuple[int, ...]]:
        """By trying every subset. The methods below find the best of them quickly."""
        parts = (part for size in range(len(items) + 1) for part in combinations(items, size))
        return (part for part in parts if self.fits(person, part))

    def best_part(self, person: int, ranked: list[int], beside: Collection[int] = ()) -> list[int]:
        """The best of `ranked` (best first) that the load admits `beside` other seats, clashes aside."""
        return ranked[: self._limits[person] - len(beside)]

    def best_totals(self, people: np.ndarray, ranked: np.ndarray) -> np.ndarray:
        """The total of `best_part` for many people, given a row of values for each, best first."""
        limits = self._limit_array[people, None]
        ranked = ranked[:, : limits.max()]
        return (ranked * (np.arange(ranked.shape[1]) < limits)).sum(axis=1)
