"""The pruned search for a Pareto improvement of seats. `domination.py` has the definition."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import chain
from typing import NamedTuple

from ..budget import LimitReached
from ..result import Bundles
from .enrolment import Enrolment
from .holdings import Holdings

ITEMS_A_STEP = 16  # filtering this many counts as one more step


class Option(NamedTuple):
    """A schedule worth at least the one that its person holds."""

    schedule: list[int]
    gains: bool


def better_seats(held: Holdings, steps: int) -> Bundles | None:
    """An improvement, or None if there is none. Raises LimitReached if `steps` are too few to tell."""
    search = OptionSearch(held, steps)
    options = [list(search.options(person)) for person in range(held.problem.n)]
    if not any(option.gains for option in chain.from_iterable(options)):
        return None
    return search.combine(options, [], gained=False)


class OptionSearch:
    def __init__(self, held: Holdings, steps: int) -> None:
        self.held, self.copies, self.steps = held, held.problem.copies, steps
        self.seated = Enrolment(held.problem, [])
        self.has_minimums = any(held.problem.least) or any(pool.least for pool in held.problem.pools)

    def options(self, person: int) -> Iterator[Option]:
        """A schedule that gains is extended only if a minimum may need it: else that only takes seats."""
        definition = self.held.schedules
        row, floor = self.held.problem.whole[person].tolist(), int(self.held.utilities[person])
        liked = sorted((j for j, value in enumerate(row) if value and self.copies[j]), key=lambda j: -row[j])
        stack: list[tuple[list[int], int, list[int]]] = [
            ([], 0, definition.within(definition.spare(person, []), liked))
        ]
        while stack:
            schedule, total, open_ = stack.pop()
            if total >= floor:
                yield Option(schedule, total > floor)
            if total > floor and not self.has_minimums:
                continue
            if total + definition.ceiling(row, open_, definition.spare(person, schedule)) < floor:
                continue
            for position, j in enumerate(open_):
                self._spend(1 + len(open_) // ITEMS_A_STEP)
                barred = definition.clashes(j)
                rest = [other for other in open_[position + 1 :] if other not in barred]
                longer = [*schedule, j]
                stack.append(
                    (longer, total + row[j], definition.within(definition.spare(person, longer), rest))
                )

    def combine(self, options: list[list[Option]], chosen: Bundles, gained: bool) -> Bundles | None:
        """`chosen` and an option for each later person, so that the seats suffice and someone gains."""
        if len(chosen) == len(options):
            return [sorted(schedule) for schedule in chosen] if gained and not self.seated.faults() else None
        for schedule, gains in options[len(chosen)]:
            self._spend(1)
            if self.seated.seat(schedule) and (
                better := self.combine(options, [*chosen, schedule], gained or gains)
            ):
                return better
            self.seated.unseat(schedule)
        return None

    def _spend(self, steps: int) -> None:
        self.steps -= steps
        if self.steps < 0:
            raise LimitReached
