"""Mending a published allocation after a change, so that nobody whom the change spared is worse off.

Seats are given one at a time: first to those who lost one, then to the rest; in each case tier by tier, in
turns, by lottery. Someone gives seats up only for one that they value above all of those together.
"""

from __future__ import annotations

import heapq
import random
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from solver.check import assess
from solver.problem import Problem
from solver.result import Result


@dataclass(frozen=True)
class Start:
    """`held` may no longer fit. Items of one kind stand in for each other, as two labs of a lecture do.

    Newcomers and those who lose a seat may take any free one. Others may take only what is `opened`, or is
    given up on the way.
    """

    held: Sequence[Sequence[int]]
    kinds: Sequence[int]  # for each item
    lost: Sequence[Sequence[int]]  # for each person, the kinds of their seats that are gone already
    newcomers: Collection[int] = ()
    opened: Collection[int] = ()


def reseat(problem: Problem, start: Start, seed: int) -> Result:
    """The result says which words still hold: it need not be EF1. What misses its least stays empty."""
    lottery = random.Random(str(seed)).sample(range(problem.n), problem.n)
    order = sorted(lottery, key=problem.tiers.__getitem__)
    minimums: list[tuple[Sequence[int], int]] = [
        ((item,), least) for item, least in enumerate(problem.least) if least
    ]
    minimums += [(pool.items, pool.least) for pool in problem.pools if pool.least]
    shut: set[int] = set()
    while True:
        bundles = _seat(_Hall(problem, start.opened, shut), start, order, problem.tiers)
        taken = Counter(item for bundle in bundles for item in bundle)
        fills = ((sum(taken[item] for item in items) / least, items) for items, least in minimums)
        if not (short := [(fill, items) for fill, items in fills if 0 < fill < 1]):
            return assess(problem, bundles)
        shut.update(min(short)[1])


def _seat(hall: _Hall, start: Start, order: Sequence[int], tiers: Sequence[int]) -> list[list[int]]:
    # In this order, so where seats are too few the last lose theirs.
    gone = {person: hall.keep(person, start.held[person]) for person in order}
    owed = [0] * len(order)
    for person in order:
        for kind in (*start.lost[person], *(start.kinds[item] for item in gone[person])):
            owed[person] += not hall.replace(
                person, [i for i in hall.wishes[person] if start.kinds[i] == kind]
            )
    unbound = {*start.newcomers, *(person for person in order if owed[person])}
    place, turns = {person: at for at, person in enumerate(order)}, [0] * len(order)
    queue: list[tuple[bool, int, int, int, int]] = []
    waiting: set[int] = set()

    def call(people: Iterable[int]) -> None:
        for person in set(people) - waiting:
            waiting.add(person)
            heapq.heappush(queue, (owed[person] <= 0, tiers[person], turns[person], place[person], person))

    call(order)
    while queue:
        waiting.remove(person := heapq.heappop(queue)[-1])
        if (freed := hall.improve(person, person in unbound)) is not None:
            owed[person] -= 1
            turns[person] += 1
            call([person, *(fan for item in freed for fan in hall.fans[item])])
    return [sorted(bundle) for bundle in hall.bundles]


class _Hall:
    """Who sits where. A stock is an item's own seats, or a pool's."""

    def __init__(self, problem: Problem, opened: Collection[int], shut: Collection[int]) -> None:
        assert problem.limits is not None
        self.credits, self.limits, self.opened = problem.credits, problem.limits, set(opened)
        self.wishes = [{int(item): int(row[item]) for item in np.flatnonzero(row)} for row in problem.whole]
        self.fans = defaultdict(list)
        for person, wishes in enumerate(self.wishes):
            for item in wishes:
                self.fans[item].append(person)
        self.rivals = defaultdict(set)
        for one, other in problem.conflicts:
            self.rivals[one].add(other)
            self.rivals[other].add(one)
        self.members = [*((item,) for item in range(problem.m)), *(pool.items for pool in problem.pools)]
        self.free = [0 if item in shut else copies for item, copies in enumerate(problem.copies)]
        self.free += [pool.copies for pool in problem.pools]
        self.stocks = defaultdict(list)
        for stock, items in enumerate(self.members):
            for item in items:
                self.stocks[item].append(stock)
        self.bundles: list[set[int]] = [set() for _ in range(problem.n)]

    def keep(self, person: int, items: Sequence[int]) -> list[int]:
        """Seat someone as before, best first, as far as that fits. Returns the wanted items that do not."""
        wishes, lost = self.wishes[person], []
        for item in sorted(items, key=lambda item: -wishes.get(item, 0)):
            if item not in wishes or not self.replace(person, [item]):
                lost += [item] * (item in wishes)
                self.opened.update(self._sharing([item]))
        return lost

    def replace(self, person: int, items: Iterable[int]) -> bool:
        """Give the first of these that is free and fits as it is."""
        for item in items:
            if (
                item not in self.bundles[person]
                and self._in_the_way(person, item) == []
                and self._has_seat(item, [])
            ):
                self._take(person, item, 1)
                return True
        return False

    def improve(self, person: int, unbound: bool) -> set[int] | None:
        """Make the best single move. Returns the items that it left room in, or None if there is no move."""
        wishes, best, move = self.wishes[person], 0, None
        for item, value in wishes.items():
            if value > best and item not in self.bundles[person] and (unbound or item in self.opened):
                gone = self._in_the_way(person, item)
                gain = 0 if gone is None else value - sum(wishes[other] for other in gone)
                if gone is not None and gain > best and self._has_seat(item, gone):
                    best, move = gain, (item, gone)
        if move is None:
            return None
        for other in move[1]:
            self._take(person, other, -1)
        self._take(person, move[0], 1)
        self.opened |= (freed := self._sharing(move[1]))
        return freed

    def _in_the_way(self, person: int, item: int) -> list[int] | None:
        """What must go for an item to fit: its rivals, and then the least wanted. None if it never fits."""
        bundle, wishes = self.bundles[person], self.wishes[person]
        gone, kept = bundle & self.rivals[item], bundle - self.rivals[item]
        over = self.credits[item] + sum(self.credits[other] for other in kept) - self.limits[person]
        if self.credits[item] > self.limits[person]:
            return None
        if over <= 0:
            return sorted(gone)
        several: list[int] = []
        by_value = sorted(kept, key=lambda other: (wishes[other], other))
        while sum(self.credits[other] for other in several) < over:
            several.append(by_value[len(several)])
        ways = [several, *([other] for other in by_value if self.credits[other] >= over)]
        return [*sorted(gone), *min(ways, key=lambda way: sum(wishes[other] for other in way))]

    def _has_seat(self, item: int, gone: Sequence[int]) -> bool:
        return all(
            self.free[stock] + sum(stock in self.stocks[other] for other in gone) > 0
            for stock in self.stocks[item]
        )

    def _take(self, person: int, item: int, seats: int) -> None:
        self.bundles[person] ^= {item}
        for stock in self.stocks[item]:
            self.free[stock] -= seats

    def _sharing(self, items: Iterable[int]) -> set[int]:
        return {other for item in items for stock in self.stocks[item] for other in self.members[stock]}
