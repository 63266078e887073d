"""An EF1 allocation, which is always reachable: draft, drop seats until fair, then refill.

Dropping ends because the empty allocation is fair. Every refilling step keeps the allocation fair and
raises one person's total, so it can stop anywhere. Handing out a minimal envied set is the step of
Chaudhury, Kavitha, Mehlhorn and Sgouritsa, "A little charity guarantees almost envy-freeness".

Granting the claim of someone passed over raises their total and lowers only those of lesser tiers, and
nothing is cancelled twice, so going round again ends too.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from itertools import groupby

import numpy as np

from solver.seats.cohort import Cohort
from solver.seats.envy import enviers, unfair_pairs
from solver.seats.priority import claims, grant
from solver.seats.seating import Seating
from solver.seats.types import Bundle


def draft(cohort: Cohort) -> list[Bundle]:
    """A snake draft, tier by tier. Of equally valued seats a person takes the one in least demand."""
    capacity, rules = cohort.capacity, cohort.rules
    free = capacity.seats.tolist()
    crowding = capacity.by_row(cohort.ratios.sum(axis=0)) / np.maximum(capacity.seats, 1)
    demand = capacity.by_item(crowding, np.maximum).tolist()
    chosen: list[list[int]] = [[] for _ in range(cohort.size)]
    open_ = list(cohort.wishes)  # what each could still add, were there a seat
    for tier in np.unique(cohort.tiers):
        queue = np.flatnonzero(cohort.tiers == tier).tolist()
        while queue:
            for person in queue:
                row = cohort.rows[person]
                seats = (j for j in open_[person] if all(map(free.__getitem__, capacity.rows_of[j])))
                _, best = next(groupby(seats, row.__getitem__), (0, ()))
                if (item := min(best, key=demand.__getitem__, default=None)) is None:
                    open_[person] = []
                    continue
                for place in capacity.rows_of[item]:
                    free[place] -= 1
                chosen[person].append(item)
                barred, spare = rules.clashes[item] | 1 << item, rules.spare(person, chosen[person])
                open_[person] = [j for j in open_[person] if rules.sizes[j] <= spare and not barred >> j & 1]
            queue = [person for person in reversed(queue) if open_[person]]
    return [tuple(sorted(bundle)) for bundle in chosen]


def trim(cohort: Cohort, bundles: Sequence[Bundle]) -> list[Bundle]:
    """The bundles with nothing overfull. The last in priority, then in the lottery, give way."""
    seating = Seating(cohort, bundles)
    for person in np.argsort(cohort.tiers, kind="stable")[::-1].tolist():
        for item in seating.bundles[person]:
            if any(seating.taken[row] > seating.seats[row] for row in seating.rows_of[item]):
                seating.take_away(person, item)
    return seating.bundles


def repair(cohort: Cohort, bundles: Sequence[Bundle], carry_on: Callable[[], bool]) -> list[Bundle]:
    """A fair allocation close to these schedules. `carry_on` can end the refilling, and nothing else."""
    seating = Seating(cohort, trim(cohort, bundles))
    while True:
        _drop_until_fair(seating)
        while _cancel_what_is_short(seating):
            _drop_until_fair(seating)
        while _refill(seating, carry_on):
            pass
        if not _serve_in_order(seating):
            return seating.bundles


def _serve_in_order(seating: Seating) -> bool:
    granted = False
    for claim in claims(seating):
        grant(seating, claim)
        granted = True
    return granted


def _cancel_what_is_short(seating: Seating) -> bool:
    """Cancel for good what has too few, the emptiest first: its people may make up the numbers elsewhere."""
    rows, cancelled = np.flatnonzero(seating.least).tolist(), False
    while short := [row for row in rows if 0 < seating.taken[row] < seating.least[row]]:
        row = min(short, key=lambda row: seating.taken[row] / seating.least[row])
        seating.seats[row], cancelled = 0, True
        held = ((person, item) for person, bundle in enumerate(seating.bundles) for item in bundle)
        lost = [(person, item) for person, item in held if row in seating.rows_of[item]]
        for person, item in lost:
            seating.take_away(person, item)
        for person, _ in lost:
            _take_one_seat(seating, person)
    return cancelled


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
        key=lambda rest: (
            not seating.admits(person, rest),
            seating.objections(person, rest),
            -seating.cohort.utility(person, rest),
        ),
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
    for item in seating.hopes(person):
        if seating.taken[item] < seating.seats[item]:
            for bundle in seating.ways(person, item):
                if seating.admits(person, bundle) and not seating.objections(person, bundle):
                    seating.give(person, bundle)
                    return True
    return False


def _take_a_schedule(seating: Seating, person: int) -> bool:
    """If `person` prefers a schedule of free seats, give a minimal envied part of it to an envier."""
    cohort = seating.cohort
    free = seating.open_among(cohort.wishes[person])
    bundle = cohort.rules.better_schedule(person, cohort.rows[person], free, int(seating.own[person]))
    if bundle is None:
        return False
    for item in sorted(bundle, key=cohort.rows[person].__getitem__):
        rest = tuple(other for other in bundle if other != item)
        if len(enviers(cohort, seating.own, rest)):
            bundle = rest
    # Nobody envies a proper part of it, so it is within each envier's limit and holds nothing they rate 0.
    for taker in sorted(enviers(cohort, seating.own, bundle).tolist(), key=cohort.tiers.__getitem__):
        if seating.admits(taker, bundle) and not seating.objections(taker, bundle):
            seating.give(taker, bundle)
            return True
    return False
