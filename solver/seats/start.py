"""An EF1 allocation, which is always reachable: draft, drop seats until fair, then refill.

Dropping ends because the empty allocation is fair. Every refilling step keeps the allocation fair and
raises one person's total, so it can stop anywhere. Handing out a minimal envied set is the step of
Chaudhury, Kavitha, Mehlhorn and Sgouritsa, "A little charity guarantees almost envy-freeness".
"""

from __future__ import annotations

from collections.abc import Callable, Sequence

import numpy as np

from solver.seats.cohort import Cohort
from solver.seats.envy import enviers, objectors, unfair_pairs
from solver.seats.types import Bundle


class Seating:
    """Bundles, with the totals and free seats that follow from them."""

    def __init__(self, cohort: Cohort, bundles: Sequence[Bundle]) -> None:
        self.cohort = cohort
        self.bundles = list(bundles)
        self.own = cohort.utilities(bundles)
        self.free: list[int] = cohort.free_seats(bundles).tolist()

    def give(self, person: int, bundle: Bundle) -> None:
        for item in self.bundles[person]:
            self.free[item] += 1
        for item in bundle:
            self.free[item] -= 1
        self.bundles[person] = bundle
        self.own[person] = self.cohort.utility(person, bundle)

    def objections(self, person: int, bundle: Bundle) -> int:
        return len(objectors(self.cohort, self.own, bundle, person))


def draft(cohort: Cohort) -> list[Bundle]:
    """A snake draft, tier by tier. Of equally valued seats a person takes the one in least demand."""
    free = cohort.copies.tolist()
    demand = (cohort.ratios.sum(axis=0) / np.maximum(cohort.copies, 1)).tolist()
    chosen: list[list[int]] = [[] for _ in range(cohort.size)]
    barred = [0] * cohort.size
    for tier in np.unique(cohort.tiers):
        queue = np.flatnonzero(cohort.tiers == tier).tolist()
        while queue:
            served = []
            for person in queue:
                row = cohort.rows[person]
                open_ = [j for j in cohort.wishes[person] if free[j] and not barred[person] >> j & 1]
                if not open_:
                    continue
                item = min((j for j in open_ if row[j] == row[open_[0]]), key=demand.__getitem__)
                free[item] -= 1
                chosen[person].append(item)
                barred[person] |= cohort.rules.clashes[item] | 1 << item
                if cohort.rules.has_room(person, chosen[person]):
                    served.append(person)
            queue = served[::-1]
    return [tuple(sorted(bundle)) for bundle in chosen]


def trim(cohort: Cohort, bundles: Sequence[Bundle]) -> list[Bundle]:
    """The bundles with no section overfull. The last in priority, then in the lottery, give way."""
    seating = Seating(cohort, bundles)
    for person in np.argsort(cohort.tiers, kind="stable")[::-1].tolist():
        for item in seating.bundles[person]:
            if seating.free[item] < 0:
                seating.give(person, tuple(held for held in seating.bundles[person] if held != item))
    return seating.bundles


def repair(cohort: Cohort, bundles: Sequence[Bundle], carry_on: Callable[[], bool]) -> list[Bundle]:
    """A fair allocation close to these schedules. `carry_on` can end the refilling, never the dropping."""
    seating = Seating(cohort, trim(cohort, bundles))
    _drop_until_fair(seating)
    while _refill(seating, carry_on):
        pass
    return seating.bundles


def _drop_until_fair(seating: Seating) -> None:
    cohort = seating.cohort
    poorer = np.arange(cohort.size)  # only someone whose total fell can have a new complaint
    while len(poorer):
        poorer = np.unique(unfair_pairs(cohort, seating.bundles, poorer)[:, 1]).astype(np.int64)
        for person in poorer.tolist():
            while seating.objections(person, seating.bundles[person]):
                seating.give(person, _least_harmful_drop(seating, person))


def _least_harmful_drop(seating: Seating, person: int) -> Bundle:
    bundle = seating.bundles[person]
    return min(
        (tuple(item for item in bundle if item != dropped) for dropped in bundle),
        key=lambda rest: (seating.objections(person, rest), -seating.cohort.utility(person, rest)),
    )


def _refill(seating: Seating, carry_on: Callable[[], bool]) -> bool:
    """Offer the free seats to everyone once, by priority and then need. True if another pass may help."""
    cohort, changed = seating.cohort, False
    need = (seating.own / cohort.tops).astype(float)
    for turn, person in enumerate(np.lexsort((need, cohort.tiers)).tolist()):
        if turn % 256 == 255 and not carry_on():
            return False
        changed |= _take_one_seat(seating, person) or _take_a_schedule(seating, person)
    return changed and carry_on()


def _take_one_seat(seating: Seating, person: int) -> bool:
    cohort, held = seating.cohort, seating.bundles[person]
    row = cohort.rows[person]
    least = min(row[item] for item in held) if held and not cohort.rules.has_room(person, held) else 0
    for item in cohort.wishes[person]:
        if row[item] <= least:
            break
        if seating.free[item] and item not in held:
            bundle = cohort.rules.with_seat(person, row, held, item)
            gains = cohort.utility(person, bundle) > seating.own[person]
            if gains and not seating.objections(person, bundle):
                seating.give(person, bundle)
                return True
    return False


def _take_a_schedule(seating: Seating, person: int) -> bool:
    """If `person` prefers a schedule of free seats, give a minimal envied part of it to an envier."""
    cohort = seating.cohort
    free = [item for item in cohort.wishes[person] if seating.free[item]]
    bundle = cohort.rules.better_schedule(person, cohort.rows[person], free, int(seating.own[person]))
    if bundle is None:
        return False
    for item in sorted(bundle, key=cohort.rows[person].__getitem__):
        rest = tuple(other for other in bundle if other != item)
        if len(enviers(cohort, seating.own, rest)):
            bundle = rest
    # Nobody envies a proper part of it, so it is within each envier's limit and holds nothing they rate 0.
    seating.give(min(enviers(cohort, seating.own, bundle).tolist(), key=cohort.tiers.__getitem__), bundle)
    return True
