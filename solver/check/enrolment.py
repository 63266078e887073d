"""The checker's own word on how many may sit where: copies, pools and minimums."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from itertools import chain

from ..problem import Problem
from ..seat_terms import Pool


class Enrolment:
    """The seats taken in each group. An item is a group of its own, and the pools follow."""

    def __init__(self, problem: Problem, bundles: Iterable[Iterable[int]]) -> None:
        self._problem = problem
        own = [Pool((j,), problem.copies[j], problem.least[j]) for j in range(problem.m)]
        self._groups = own + problem.pools
        self._groups_of: list[list[int]] = [[] for _ in own]
        for index, group in enumerate(self._groups):
            for item in group.items:
                self._groups_of[item].append(index)
        self._taken = self._count(chain.from_iterable(bundles))

    def _count(self, items: Iterable[int]) -> Counter[int]:
        return Counter(chain.from_iterable(map(self._groups_of.__getitem__, items)))

    def _allows(self, index: int, count: int) -> bool:
        return not count or self._groups[index].least <= count <= self._groups[index].copies

    def faults(self) -> list[str]:
        faults = []
        for index, count in sorted(self._taken.items()):
            if not self._allows(index, count):
                items, copies, least = self._groups[index]
                name = ", ".join(self._problem.items[item] for item in items)
                name = name if index < self._problem.m else f"the pool of {name}"
                why = f"there are only {copies}" if count > copies else f"it needs at least {least}"
                faults.append(f"{name} is handed out {count} times, but {why}")
        return faults

    def allows(self, taken: Iterable[int], given_up: Iterable[int]) -> bool:
        """Whether the groups that this exchange touches would be in order after it."""
        change = self._count(taken)
        change.subtract(self._count(given_up))
        return all(self._allows(index, self._taken[index] + step) for index, step in change.items())

    def seat(self, items: Iterable[int]) -> bool:
        """Count these seats as taken too, and say whether there was room for them."""
        added = self._count(items)
        self._taken.update(added)
        return all(self._taken[index] <= self._groups[index].copies for index in added)

    def unseat(self, items: Iterable[int]) -> None:
        self._taken.subtract(self._count(items))
