"""What a schedule is: seats that do not clash, within a person's load. Only this module counts a load.

The checker has a definition of its own, in `check/schedules.py`.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import cached_property, reduce
from itertools import accumulate

import numpy as np

from solver.seats.types import Array, Bundle

MOST_STEPS = 400  # the best schedule is NP-hard to find, and no guarantee rests on finding it


class ScheduleRules:
    """Wherever a method takes a `row`, it is that person's value for each item."""

    def __init__(self, limits: Array, conflicts: Iterable[tuple[int, int]], items: int) -> None:
        self._limits = np.minimum(limits, items)
        self._limit_of: list[int] = self._limits.tolist()
        self.clashes = [0] * items  # for each item, a bit for each item that it conflicts with
        for one, other in conflicts:
            self.clashes[one] |= 1 << other
            self.clashes[other] |= 1 << one

    @property
    def most_seats(self) -> Array:
        """For each person, a length that none of their schedules exceeds."""
        return self._limits

    def has_room(self, person: int, bundle: Sequence[int]) -> bool:
        """Whether the person's load admits one more seat."""
        return len(bundle) < self._limit_of[person]

    def clashing(self, item: int, bundle: Iterable[int]) -> list[int]:
        return [held for held in bundle if self.clashes[item] >> held & 1]

    def fits(self, items: Array, schedules: Array) -> Array:
        """Whether each item can join the padded schedule in the same row, which is under `most_seats`."""
        row_of, table = self._clash_bits
        bits, rows = table.ravel(), row_of[items] * table.shape[1]
        clashes = reduce(np.bitwise_or, (bits[rows + (held >> 3)] >> (held & 7) for held in schedules.T))
        return clashes & 1 == 0

    @cached_property
    def _clash_bits(self) -> tuple[Array, Array]:
        """A row of bits for each distinct set of clashes, and before it, which row is each item's."""
        masks = list(dict.fromkeys([0, *self.clashes]))
        row_of = {mask: row for row, mask in enumerate(masks)}
        packed = b"".join(mask.to_bytes(len(self.clashes) // 8 + 1, "little") for mask in masks)
        table = np.frombuffer(packed, dtype=np.uint8).reshape(len(masks), -1)
        return np.array([row_of[mask] for mask in self.clashes]), table

    def best_part(self, person: int, ranked: Sequence[int]) -> Sequence[int]:
        """The best part that fits of someone's schedule, given in this person's order, best first."""
        return ranked[: self._limit_of[person]]

    def worth(self, people: Array | slice, seen: Array, without_best: Array | bool = False) -> Array:
        """The total of one bundle's best part to each of `people`, whose values are the columns of `seen`."""
        ranked = np.sort(seen, axis=0)[::-1]
        place = np.arange(len(seen))[:, None] - without_best
        return (ranked * ((place >= 0) & (place < self._limits[people]))).sum(axis=0)

    def worths(self, people: Array | slice, slots: list[Array]) -> tuple[Array, Array]:
        """`worth` for many bundles, whole and without the best. Each slot is a table of bundles × people."""
        ranked, limits = _descending(slots), self._limits[people]
        whole, less_one = np.zeros_like(ranked[0]), np.zeros_like(ranked[0])
        for place, value in enumerate(ranked):
            whole += value * (place < limits)
            if place:
                less_one += value * (place <= limits)
        return whole, less_one

    def with_seat(self, person: int, row: list[int], bundle: Bundle, item: int) -> Bundle:
        """`bundle` with `item`, less whatever clashes with it or, at the limit, its least valued item."""
        kept = [held for held in bundle if not self.clashes[item] >> held & 1]
        if kept and not self.has_room(person, kept):
            kept.remove(min(kept, key=row.__getitem__))
        return tuple(sorted([*kept, item]))

    def better_schedule(self, person: int, row: list[int], items: Sequence[int], beat: int) -> Bundle | None:
        """The best schedule from `items` (best first) that a short search finds, if worth over `beat`."""
        limit = self._limit_of[person]
        running = [0, *accumulate(row[item] for item in items)]
        best = None
        stack: list[tuple[int, Bundle, int, int]] = [(0, (), 0, 0)]
        for _ in range(MOST_STEPS + limit):
            if not stack:
                break
            place, chosen, total, barred = stack.pop()
            if total > beat:
                best, beat = chosen, total
            while place < len(items) and barred >> items[place] & 1:
                place += 1
            end = min(len(items), place + limit - len(chosen))
            if total + running[end] - running[place] > beat:
                item = items[place]
                stack.append((place + 1, chosen, total, barred))
                stack.append((place + 1, (*chosen, item), total + row[item], barred | self.clashes[item]))
        return None if best is None else tuple(sorted(best))

    def every_schedule(self, person: int, items: Iterable[int], most: int) -> list[Bundle] | None:
        """The person's schedules from `items`, the empty one first. None if `items` take them past `most`."""
        limit = self._limit_of[person]
        menu: list[tuple[Bundle, int]] = [((), 0)]
        for item in sorted(items):
            menu += [
                ((*bundle, item), barred | self.clashes[item])
                for bundle, barred in menu
                if len(bundle) < limit and not barred >> item & 1
            ]
            if len(menu) > most:
                return None
        return [bundle for bundle, _ in menu]


def _descending(slots: list[Array]) -> list[Array]:
    """Sort across the arrays, position by position."""
    if len(slots) > 12:
        return list(np.sort(slots, axis=0)[::-1])
    ranked: list[Array] = []
    for value in slots:  # for short bundles, an insertion sort of whole arrays is several times quicker
        for place, other in enumerate(ranked):
            ranked[place], value = np.maximum(other, value), np.minimum(other, value)
        ranked.append(value)
    return ranked
