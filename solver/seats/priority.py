"""Tiers are served in order: nobody could gain, fairly, by a seat that a lesser tier holds.

The seat may be in the item itself or in a pool of it. Fairly means that nobody of the taker's tier or a
greater one could object, and that nothing is left running with too few.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from solver.seats.seating import Seating
from solver.seats.types import Bundle

Seat = tuple[int, int]  # a person, and an item that they hold


class Claim(NamedTuple):
    person: int
    bundle: Bundle
    displaced: list[Seat]


def claims(seating: Seating) -> Iterator[Claim]:
    """A claim for each person who is passed over, greater tiers first. Each may be granted as it comes."""
    tiers: list[int] = seating.cohort.tiers.tolist()
    if not (last := max(tiers)):
        return
    order = np.argsort(tiers, kind="stable").tolist()
    sitting: dict[int, list[Seat]] = defaultdict(list)  # by row, the first to give way last
    for person in order:
        for item in seating.bundles[person]:
            for row in seating.rows_of[item]:
                sitting[row].append((person, item))

    for person in order:
        if tiers[person] == last:
            return
        for item in seating.hopes(person):
            rows = [sitting[row] for row in seating.rows_of[item]]
            if any(seats and tiers[seats[-1][0]] > tiers[person] for seats in rows) and (
                claim := _claim(seating, person, item, sitting)
            ):
                yield claim
                break


def grant(seating: Seating, claim: Claim) -> None:
    for holder, item in claim.displaced:
        seating.take_away(holder, item)
    seating.give(claim.person, claim.bundle)


def _claim(seating: Seating, person: int, item: int, sitting: dict[int, list[Seat]]) -> Claim | None:
    tiers = seating.cohort.tiers
    for bundle in seating.ways(person, item):
        change, displaced = seating.change(seating.bundles[person], bundle), []
        for row in seating.rows_of[item]:
            if change[row] <= 0 or seating.taken[row] + change[row] <= seating.seats[row]:
                continue
            # Whoever holds the item itself makes room in all of its rows at once.
            for holder, held in (*reversed(sitting[item]), *reversed(sitting[row])):
                if tiers[holder] > tiers[person] and held in seating.bundles[holder]:
                    freed = {other: change.get(other, 0) - 1 for other in seating.rows_of[held]}
                    if (holder, held) not in displaced and not seating.leaves_too_few(freed):
                        displaced.append((holder, held))
                        change |= freed
                        break
        if seating.allows(change) and not seating.objections(person, bundle):
            return Claim(person, bundle, displaced)
    return None
