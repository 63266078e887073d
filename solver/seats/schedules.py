"""What a schedule is: seats that do not clash, within a person's load. Only this module counts a load.

The checker has a definition of its own, in `check/schedules.py`.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from functools import cached_property
from itertools import accumulate

import numpy as np

from solver.numbers import coprime
from solver.seats import knapsack
from solver.seats.types import Array, Bundle

MOST_STEPS = 400  # the best schedule is NP-hard to find, and no guarantee rests on finding it
MOST_WAYS = 4096  # of taking one seat; that is all of them for schedules of up to 12 seats


class ScheduleRules:
    """Wherever a method takes a `row`, it is that person's value for each item.

    `sizes` and `limits` are the credits and their limits, as whole numbers in one unit.
    """

    def __init__(
        self,
        limits: Sequence[int | Fraction],
        credits: Sequence[int | Fraction],
        conflicts: Iterable[tuple[int, int]],
    ) -> None:
        self.sizes, unit = coprime(credits)
        items, everything, self.lightest = len(credits), sum(self.sizes), min(self.sizes)
        whole = {limit: min(limit // unit, everything) for limit in set(limits)}
        self._limit_of = [whole[limit] for limit in limits]
        kind = np.int32 if everything < 2**30 else np.int64 if everything < 2**62 else object
        self.limits = np.array(self._limit_of, dtype=kind)
        self.size_array = np.array([*self.sizes, 0], dtype=kind)  # the last is for padding
        # For each person, a length that none of their schedules exceeds.
        self.most_seats = np.searchsorted(np.sort(self.size_array[:-1]).cumsum(), self.limits, side="right")
        self.all_alike = everything == items  # then counting seats is counting credits
        self.clashes = [0] * items  # for each item, a bit for each item that it conflicts with
        for one, other in conflicts:
            self.clashes[one] |= 1 << other
            self.clashes[other] |= 1 << one

    def spare(self, person: int, bundle: Iterable[int]) -> int:
        """What `bundle` leaves of a person's limit; negative if it is over."""
        return self._limit_of[person] - sum(map(self.sizes.__getitem__, bundle))

    def clashing(self, item: int, bundle: Iterable[int]) -> list[int]:
        return [held for held in bundle if self.clashes[item] >> held & 1]

    def groups(self, items: Iterable[int]) -> list[list[int]]:
        """The items dealt, in order, into groups whose members all clash."""
        groups: list[list[int]] = []
        admits: list[int] = []
        clashing = 0  # with the first of some group
        for item in items:
            for place, mask in enumerate(admits if clashing >> item & 1 else ()):
                if mask >> item & 1:
                    groups[place].append(item)
                    admits[place] = mask & self.clashes[item]
                    break
            else:
                groups.append([item])
                admits.append(self.clashes[item])
                clashing |= self.clashes[item]
        return groups

    def clear_of(self, items: Array, schedules: Array) -> Array:
        """Whether each item is clear of clashes with the padded schedule in the same row."""
        row_of, table = self._clash_bits
        bits, rows = table.ravel(), row_of[items] * table.shape[1]
        held = np.ascontiguousarray(schedules.T)
        return np.bitwise_or.reduce(bits.take(rows + (held >> 3)) >> (held & 7).astype(np.uint8)) & 1 == 0

    @cached_property
    def _clash_bits(self) -> tuple[Array, Array]:
        """A row of bits for each distinct set of clashes, and before it, which row is each item's."""
        masks = list(dict.fromkeys([*self.clashes, 0]))
        row_of = {mask: row for row, mask in enumerate(masks)}
        packed = b"".join(mask.to_bytes(len(self.clashes) // 8 + 1, "little") for mask in masks)
        table = np.frombuffer(packed, dtype=np.uint8).reshape(len(masks), -1)
        return np.array([row_of[mask] for mask in (*self.clashes, 0)]), table

    def best_part(self, row: list[int], items: Iterable[int], spare: int) -> Bundle:
        """The best part of a schedule that fits into `spare`."""
        ranked = sorted(filter(row.__getitem__, items), key=row.__getitem__, reverse=True)
        if self.all_alike:
            return tuple(ranked[:spare])
        return knapsack.best_choice(((item, row[item], self.sizes[item]) for item in ranked), spare)

    def worths(
        self, people: Array, table: Array, columns: Array, above: Array | None = None
    ) -> tuple[Array, Array]:
        """The total of each padded bundle's best part (bundles × people): whole, and with one seat gone.

        `columns` is items × `people`. The seat is the one whose loss lowers the total most. A total
        that does not exceed a person's entry in `above` may be overstated, up to that entry.
        """
        slots = [columns[slot] for slot in table.T]
        ranked, most = _descending(slots), self.most_seats[people]
        whole, less_one = np.zeros_like(ranked[0]), np.zeros_like(ranked[0])
        for place, value in enumerate(ranked):
            whole += value * (place < most)
            if place:
                less_one += value * (place <= most)
        if self.all_alike:
            return whole, less_one
        # So far only seats were counted, which is exact wherever all that a person wants fits.
        sizes, limits = self.size_array[table], self.limits[people]
        loads = sum(size[:, None] * (slot > 0) for size, slot in zip(sizes.T, slots, strict=True))
        over = loads > limits
        for totals, exact in ((whole, knapsack.best_totals), (less_one, knapsack.without_best)):
            bundles, places = np.nonzero(over if above is None else over & (totals > above))
            if len(bundles):
                values = columns[table[bundles], places[:, None]]
                totals[bundles, places] = exact(values, sizes[bundles], limits[places])
        return whole, less_one

    def ways(self, person: int, row: list[int], bundle: Bundle, item: int) -> Iterator[Bundle]:
        """The schedules of `item` and part of `bundle` that are worth more than `bundle`, the best first."""
        barred, kept, gain = self.clashes[item], [], row[item]
        for held in bundle:
            if barred >> held & 1:
                gain -= row[held]
            else:
                kept.append(held)
        spare = self._limit_of[person] - self.sizes[item]
        if gain <= 0 or spare < 0:
            return
        excess = -self.spare(person, (*kept, item))
        best = kept if excess <= 0 else self.best_part(row, kept, spare)
        if sum(row[held] for held in kept if held not in best) >= gain:
            return
        yield (first := tuple(sorted([*best, item])))
        kept.sort(key=row.__getitem__)
        drops: list[tuple[int, Bundle, int, int]] = [(0, (), gain, excess)]
        for start, gone, gain, excess in drops:  # it grows as it is read, so fewer drops come first
            if excess <= 0 and (way := tuple(sorted({*kept, item}.difference(gone)))) != first:
                yield way
            for place, held in enumerate(kept[start:], start + 1):
                if row[held] >= gain or len(drops) >= MOST_WAYS:
                    break
                drops.append((place, (*gone, held), gain - row[held], excess - self.sizes[held]))

    def better_schedule(self, person: int, row: list[int], items: Sequence[int], beat: int) -> Bundle | None:
        """The best schedule from `items` (best first) that a short search finds, if worth over `beat`."""
        sizes, lightest = self.sizes, min(map(self.sizes.__getitem__, items), default=1)
        running = [0, *accumulate(row[item] for item in items)]
        best = None
        stack: list[tuple[int, Bundle, int, int, int]] = [(0, (), 0, 0, self._limit_of[person])]
        for _ in range(MOST_STEPS + int(self.most_seats[person])):
            if not stack:
                break
            place, chosen, total, barred, spare = stack.pop()
            if total > beat:
                best, beat = chosen, total
            if spare < lightest:
                continue
            while place < len(items) and (barred >> items[place] & 1 or sizes[items[place]] > spare):
                place += 1
            end = min(len(items), place + spare // lightest)
            if total + running[end] - running[place] > beat:
                item = items[place]
                stack.append((place + 1, chosen, total, barred, spare))
                barred |= self.clashes[item]
                stack.append((place + 1, (*chosen, item), total + row[item], barred, spare - sizes[item]))
        return None if best is None else tuple(sorted(best))

    def every_schedule(self, person: int, items: Iterable[int], most: int) -> list[Bundle] | None:
        """The person's schedules from `items`, the empty one first. None if `items` take them past `most`."""
        menu: list[tuple[Bundle, int, int]] = [((), 0, self._limit_of[person])]
        for item in sorted(items):
            menu += [
                ((*bundle, item), barred | self.clashes[item], spare - self.sizes[item])
                for bundle, barred, spare in menu
                if self.sizes[item] <= spare and not barred >> item & 1
            ]
            if len(menu) > most:
                return None
        return [bundle for bundle, _, _ in menu]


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
