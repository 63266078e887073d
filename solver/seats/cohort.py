"""A seats problem in the form that the methods work on: whole numbers and arrays."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

import numpy as np

from solver.errors import InputError
from solver.problem import Problem
from solver.seats.capacity import Capacity
from solver.seats.schedules import ScheduleRules
from solver.seats.types import Array, Bundle


@dataclass(frozen=True, eq=False)
class Cohort:
    """Each row of `values` is coprime, so the scale in which a person answered cannot matter."""

    values: Array  # people × items; Python integers where 64 bits could overflow
    units: list[Fraction]  # what 1 in a row of `values` is worth in the problem as given
    capacity: Capacity
    tiers: Array  # ranks from 0, the greatest priority
    rules: ScheduleRules

    @classmethod
    def of(cls, problem: Problem, order: Sequence[int] | None = None) -> Cohort:
        """The problem's people, in the given order."""
        if problem.limits is None:
            raise InputError("limits: missing, so this is not a seats problem")
        people = list(range(problem.n) if order is None else order)
        fits = problem.largest * problem.m * problem.n < 2**61
        return cls(
            values=problem.whole[people].astype(np.int64 if fits else object),
            units=[problem.units[person] for person in people],
            capacity=Capacity(problem),
            tiers=np.unique(problem.tiers, return_inverse=True)[1][people],
            rules=ScheduleRules([problem.limits[i] for i in people], problem.credits, problem.conflicts),
        )

    @property
    def size(self) -> int:
        return len(self.values)

    @property
    def blank(self) -> int:
        """The number of items, and so the index with which schedules are padded."""
        return self.capacity.items

    @cached_property
    def rows(self) -> list[list[int]]:
        return self.values.tolist()

    @cached_property
    def tops(self) -> Array:
        """Each person's best single value, or 1 if they value nothing."""
        return self.values.max(axis=1, initial=1)

    @cached_property
    def groups(self) -> list[list[list[int]]]:
        """Each person's wishes in groups, of which a schedule holds one item at most; all best first."""
        return [self.rules.groups(wishes) for wishes in self.wishes]

    @cached_property
    def contents(self) -> Array:
        """For each person, a total with which no schedule of another's could be unfair to them."""
        aside = (self.tiers == self.tiers.max()).tolist()  # with no lesser tier, the best seat is set aside
        people = zip(self.rows, self.groups, aside, self.rules.most_seats.tolist(), strict=True)
        totals = [
            sum(row[group[0]] for group in groups[first:][:most]) for row, groups, first, most in people
        ]
        return np.array(totals, dtype=self.values.dtype)

    @cached_property
    def ratios(self) -> Array:
        return (self.values / self.tops[:, None]).astype(float)

    @cached_property
    def columns(self) -> Array:
        """Items × people in the narrowest type that holds a total, then a row of zeros for padding."""
        most = max(map(sum, self.rows))
        kind = next((k for k in (np.int16, np.int32) if most <= np.iinfo(k).max), self.values.dtype)
        return np.ascontiguousarray(np.vstack([self.values.T, np.zeros(self.size, dtype=int)]), dtype=kind)

    @cached_property
    def wishes(self) -> list[list[int]]:
        """The items that each person could hold, best first."""
        usable = (self.values > 0) & (self.rules.size_array[:-1] <= self.rules.limits[:, None])
        usable &= self.capacity.can_run(usable.sum(axis=0))
        order = np.argsort(-np.where(usable, self.values, 0), axis=1, kind="stable")
        return [row[:count] for row, count in zip(order.tolist(), usable.sum(axis=1).tolist(), strict=True)]

    def utility(self, person: int, bundle: Iterable[int]) -> int:
        return sum(map(self.rows[person].__getitem__, bundle))

    def utilities(self, bundles: Sequence[Bundle]) -> Array:
        totals = [sum(map(row.__getitem__, bundle)) for row, bundle in zip(self.rows, bundles, strict=True)]
        return np.array(totals, dtype=self.values.dtype)
