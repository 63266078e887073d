"""Many people's schedules as arrays, which is how the market handles them."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from solver.seats.aim import Aim
from solver.seats.cohort import Cohort
from solver.seats.envy import padded
from solver.seats.types import Array, Bundle


@dataclass(frozen=True, eq=False)
class Offers:
    """A row a schedule: its person, its padded items, their relative total, and its score less its price."""

    people: Array
    items: Array
    totals: Array
    surplus: Array

    def __len__(self) -> int:
        return len(self.people)

    def __getitem__(self, rows: Array | slice) -> Offers:
        return Offers(self.people[rows], self.items[rows], self.totals[rows], self.surplus[rows])

    @classmethod
    def join(cls, parts: Sequence[Offers]) -> Offers:
        fields = zip(*((p.people, p.items, p.totals, p.surplus) for p in parts), strict=True)
        return cls(*map(np.concatenate, fields))

    @classmethod
    def of(
        cls, cohort: Cohort, bundles: Sequence[Bundle], length: int, people: Sequence[int] | None = None
    ) -> Offers:
        """These schedules, not yet priced. Without `people` they are an allocation, a row a person."""
        owners = np.arange(cohort.size) if people is None else np.array(people)
        return cls.of_items(cohort, owners, padded(cohort, bundles, length))

    @classmethod
    def of_items(cls, cohort: Cohort, people: Array, items: Array) -> Offers:
        totals = cohort.columns[items, people[:, None]].sum(axis=1) / cohort.tops[people]
        return cls(people, items, totals.astype(float), np.zeros(len(people)))

    def priced(self, aim: Aim, prices: Array) -> Offers:
        costs = np.append(prices, 0)[self.items].sum(axis=1)
        return replace(self, surplus=aim.score(self.people, self.totals) - costs)

    def best(self, people: int) -> Array:
        """Each person's highest surplus."""
        best = np.full(people, -np.inf)
        np.maximum.at(best, self.people, self.surplus)
        return best

    def distinct(self) -> Offers:
        """Without repeats, keeping the first of each and the order."""
        rows = np.column_stack([self.people, np.sort(self.items, axis=1)])
        keys = np.ascontiguousarray(rows).view(f"V{rows.itemsize * rows.shape[1]}").ravel()
        return self[np.sort(np.unique(keys, return_index=True)[1])]

    def bundles(self, cohort: Cohort) -> list[Bundle]:
        blank = cohort.blank
        return [tuple(item for item in row if item != blank) for row in np.sort(self.items, axis=1).tolist()]

    def exact_totals(self, cohort: Cohort) -> Array:
        return cohort.columns[self.items, self.people[:, None]].sum(axis=1)


def lacking(schedules: Array, others: Array, blank: int) -> Array:
    """Which seats of each padded schedule are not in the same row of `others`."""
    shift = np.arange(len(schedules))[:, None] * (blank + 1)  # so that only a row's own items match
    return (schedules < blank) & ~np.isin(schedules + shift, others + shift)


def places(people: Array, merit: Array) -> Array:
    """Each row's rank among the rows of the same person, from 0 for the greatest merit."""
    order = np.lexsort((-merit, people))
    ranks = np.empty(len(order), dtype=np.int64)
    ranks[order] = np.arange(len(order)) - np.searchsorted(people[order], people[order])
    return ranks
