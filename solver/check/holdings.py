"""Who holds what, by distinct item, and whether that obeys the problem's rules."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Iterator
from functools import cached_property
from itertools import chain

import numpy as np

from ..problem import Problem
from ..result import Bundles
from .enrolment import Enrolment
from .schedules import ScheduleDefinition


class Holdings:
    """Three parallel arrays sorted by person: `person[e]` holds `count[e]` copies of `item[e]`."""

    def __init__(self, problem: Problem, bundles: Bundles) -> None:
        self.problem, self.bundles = problem, [sorted(bundle) for bundle in bundles]
        runs = [run for person, bundle in enumerate(self.bundles) for run in _runs(person, bundle)]
        self.person, self.item, self.count = np.array(runs, np.int64).reshape(-1, 3).T.copy()
        self.served, self.starts = np.unique(self.person, return_index=True)
        self.left = np.array(problem.copies)
        np.subtract.at(self.left, self.item, self.count)
        # The narrowest type in which no bundle's total can overflow.
        reach = problem.largest * max(*map(len, bundles), 1)
        self.dtype: type = np.int32 if reach < 2**31 else np.int64 if reach < 2**63 else object
        self.value = problem.whole[self.person, self.item].astype(self.dtype)

    @cached_property
    def utilities(self) -> np.ndarray:
        """Each person's total, in the integers of `Problem.whole`."""
        totals: np.ndarray = np.zeros(self.problem.n, self.dtype)
        np.add.at(totals, self.person, self.value * self.count.astype(self.dtype))
        return totals

    @cached_property
    def schedules(self) -> ScheduleDefinition:
        """Seats only."""
        return ScheduleDefinition(self.problem)

    @cached_property
    def enrolment(self) -> Enrolment:
        """Seats only."""
        return Enrolment(self.problem, self.bundles)

    @property
    def unassigned(self) -> list[int]:
        return np.repeat(np.arange(self.problem.m), self.left).tolist()


def _runs(person: int, bundle: list[int]) -> Iterator[tuple[int, int, int]]:
    start = 0
    while start < len(bundle):
        end = bisect_right(bundle, bundle[start], start)
        yield person, bundle[start], end - start
        start = end


def shape_faults(problem: Problem, bundles: Bundles) -> list[str]:
    """Why `bundles` is not a list of this problem's items for each of its people."""
    if len(bundles) != problem.n:
        return [f"there are {len(bundles)} bundles for {problem.n} people"]
    return [
        f"{problem.people[person]} holds item {item}, but items are numbered 0 to {problem.m - 1}"
        for person, bundle in enumerate(bundles)
        for item in set(bundle)
        if not 0 <= item < problem.m
    ]


def rule_faults(held: Holdings) -> list[str]:
    """Copies, pools, minimums, limits and conflicts: what no allocation may break."""
    problem = held.problem
    if problem.is_seats:
        own = (held.schedules.faults(person, bundle) for person, bundle in enumerate(held.bundles))
        return [*held.enrolment.faults(), *chain.from_iterable(own)]
    return [
        f"{problem.items[j]} is handed out {problem.copies[j] - held.left[j]} times, "
        f"but there are only {problem.copies[j]}"
        for j in np.flatnonzero(held.left < 0)
    ]


def waste_faults(held: Holdings) -> list[str]:
    """What no method may do: hand over a thing valued at 0, or keep back a wanted good."""
    problem = held.problem
    faults = [
        f"{problem.people[held.person[e]]} holds {problem.items[held.item[e]]}, which they value at 0"
        for e in np.flatnonzero(held.value == 0)
    ]
    if not problem.is_seats and held.left.any():
        kept_back = np.flatnonzero((held.left > 0) & problem.wanted)
        faults += [f"{problem.items[item]} is wanted but unassigned" for item in kept_back]
    return faults


def usable_seat(held: Holdings) -> Bundles | None:
    """The allocation after someone takes a free seat, perhaps for ones they value less, if anyone can."""
    problem, free = held.problem, np.flatnonzero(held.left > 0)
    for person, bundle in enumerate(held.bundles):
        row = problem.whole[person].tolist()
        for item in free[problem.whole[person, free] > 0].tolist():
            better = with_seat(held, person, row, item)
            if better and held.enrolment.allows(better, bundle):
                return [*held.bundles[:person], better, *held.bundles[person + 1 :]]
    return None


def with_seat(held: Holdings, person: int, row: list[int], item: int) -> list[int] | None:
    """The best schedule of `item` and some of what a person holds, if they gain by it."""
    schedules, bundle = held.schedules, held.bundles[person]
    barred = schedules.clashes(item)
    kept = [j for j in bundle if j not in barred]
    gain = row[item] - sum(row[j] for j in bundle if j in barred)
    if gain <= 0 or item in bundle:
        return None
    if schedules.spare(person, [*kept, item]) < 0:
        spare = schedules.spare(person, [item])
        if spare < 0 or gain <= min(row[j] for j in kept):
            return None
        kept = schedules.best_part(row, kept, spare)
    return sorted([*kept, item]) if row[item] + sum(row[j] for j in kept) > held.utilities[person] else None
