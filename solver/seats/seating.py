"""An allocation that is changed one person at a time, and what stands in the way of a change."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence

from solver.seats.cohort import Cohort
from solver.seats.envy import objectors
from solver.seats.types import Bundle

Change = dict[int, int]  # for each row of the capacity, the seats taken less those given up


class Seating:
    """Bundles, with the totals and the counts of seats that follow from them."""

    def __init__(self, cohort: Cohort, bundles: Sequence[Bundle]) -> None:
        self.cohort, self.rows_of = cohort, cohort.capacity.rows_of
        self.bundles = list(bundles)
        self.own = cohort.utilities(bundles)
        self.taken: list[int] = cohort.capacity.taken(bundles).tolist()
        self.seats: list[int] = cohort.capacity.seats.tolist()
        self.least: list[int] = cohort.capacity.least.tolist()

    def change(self, old: Bundle, new: Bundle) -> Change:
        change: Change = {}
        for items, others, step in ((new, old, 1), (old, new, -1)):
            for item in items:
                if item not in others:
                    for row in self.rows_of[item]:
                        change[row] = change.get(row, 0) + step
        return change

    def give(self, person: int, bundle: Bundle) -> None:
        for row, step in self.change(self.bundles[person], bundle).items():
            self.taken[row] += step
        self.bundles[person] = bundle
        self.own[person] = self.cohort.utility(person, bundle)

    def take_away(self, person: int, item: int) -> None:
        self.give(person, tuple(held for held in self.bundles[person] if held != item))

    def open_among(self, items: Iterable[int]) -> list[int]:
        """Those that one more person could have."""
        least, taken, seats, rows_of = self.least, self.taken, self.seats, self.rows_of
        free = [item for item in items if taken[item] < seats[item]]
        return [item for item in free if all(least[row] <= taken[row] < seats[row] for row in rows_of[item])]

    def overfills(self, change: Change) -> bool:
        return any(step > 0 and self.taken[row] + step > self.seats[row] for row, step in change.items())

    def starts_too_small(self, change: Change) -> bool:
        return any(not self.taken[row] and 0 < step < self.least[row] for row, step in change.items())

    def leaves_too_few(self, change: Change) -> bool:
        return any(step < 0 < self.taken[row] + step < self.least[row] for row, step in change.items())

    def allows(self, change: Change) -> bool:
        return not (self.overfills(change) or self.starts_too_small(change) or self.leaves_too_few(change))

    def admits(self, person: int, bundle: Bundle) -> bool:
        return self.allows(self.change(self.bundles[person], bundle))

    def objections(self, person: int, bundle: Bundle) -> int:
        return len(objectors(self.cohort, self.own, bundle, person))

    def ways(self, person: int, item: int) -> Iterator[Bundle]:
        """The schedules by which a person gains if they take `item`, keeping some of what they hold."""
        return self.cohort.rules.ways(person, self.cohort.rows[person], self.bundles[person], item)

    def hopes(self, person: int) -> Iterator[int]:
        """The items, best first, short of those that plainly could not raise a person's total."""
        cohort, held = self.cohort, self.bundles[person]
        row, sizes, spare = cohort.rows[person], cohort.rules.sizes, cohort.rules.spare(person, held)
        worst = min((row[item] for item in held), default=0)
        for item in cohort.wishes[person]:
            if row[item] <= worst and spare < cohort.rules.lightest:
                return
            if item not in held and (row[item] > worst or sizes[item] <= spare):
                yield item
