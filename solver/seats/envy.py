"""Who envies whom, in whole numbers.

Another's bundle is worth its best part that fits. Within a tier a person may envy it until some one item
is dropped; they may not envy a person of lesser priority at all, and may envy one of greater priority.
A bundle's *claim* on a person is the least total they need for these rules to hold.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import chain

import numpy as np

from solver.seats.cohort import Cohort
from solver.seats.types import Array, Bundle

BLOCK = 4_000_000  # seats × people compared at once


def padded(cohort: Cohort, bundles: Sequence[Bundle], least: int = 1) -> Array:
    """Bundles as equal rows, filled out with an item that nobody values."""
    width = max(least, max(map(len, bundles), default=0))
    table, sizes = (
        np.full((len(bundles), width), cohort.blank),
        np.fromiter(map(len, bundles), dtype=np.int64),
    )
    table[np.arange(width) < sizes[:, None]] = np.fromiter(chain.from_iterable(bundles), dtype=np.int64)
    return table


def worths(cohort: Cohort, table: Array, people: Array, above: Array | None = None) -> tuple[Array, Array]:
    """Each padded bundle's worth to each person (bundles × people): whole, and without its best item."""
    return cohort.rules.worths(people, table, np.ascontiguousarray(cohort.columns[:, people]), above)


def unfair_pairs(cohort: Cohort, bundles: Sequence[Bundle], people: Array | None = None) -> Array:
    """Rows of (envier, holder, claim) that break the rules, for enviers among `people` (by default, all)."""
    own, table = cohort.utilities(bundles).astype(cohort.columns.dtype), padded(cohort, bundles)
    people = np.arange(cohort.size) if people is None else people
    people = people[own[people] < cohort.contents[people]]
    keys = zip(cohort.tiers.tolist(), bundles, strict=True)
    distinct = np.array(list({key: holder for holder, key in enumerate(keys)}.values()))
    found = [np.zeros((0, 3), dtype=np.int64)]
    step = max(8, BLOCK // table.size)
    for first in range(0, len(people), step):
        block = people[first : first + step]
        block = block[_claims(cohort, table, distinct, block, own).max(axis=0) > own[block]]
        if len(block):
            claims = _claims(cohort, table, slice(None), block, own)
            holders, places = np.nonzero(claims > own[block])
            found.append(np.column_stack([block[places], holders, claims[holders, places]]))
    return np.vstack(found)


def _claims(cohort: Cohort, table: Array, holders: Array | slice, people: Array, own: Array) -> Array:
    whole, less_one = worths(cohort, table[holders], people, own[people])
    if not cohort.tiers.any():
        return less_one
    theirs, mine = cohort.tiers[holders, None], cohort.tiers[people]
    return whole * (theirs > mine) + less_one * (theirs == mine)


def enviers(cohort: Cohort, own: Array, bundle: Bundle) -> Array:
    """The people who would rather have the best part of `bundle` than their own total."""
    people = np.flatnonzero(cohort.columns[list(bundle)].sum(axis=0) > own)
    if not len(people):
        return people
    return people[_worths_of(cohort, bundle, people, own)[0] > own[people]]


def objectors(cohort: Cohort, own: Array, bundle: Bundle, holder: int) -> Array:
    """The other people to whom it would be unfair that `holder` had `bundle`."""
    seen, gap = cohort.columns[list(bundle)], cohort.tiers[holder] - cohort.tiers
    at_most = seen.sum(axis=0) - seen.max(axis=0, initial=0) * (gap == 0)
    people = np.flatnonzero((at_most > own) & (gap >= 0))
    people = people[people != holder]
    if not len(people):
        return people
    return people[np.where(gap[people] > 0, *_worths_of(cohort, bundle, people, own)) > own[people]]


def _worths_of(cohort: Cohort, bundle: Bundle, people: Array, own: Array) -> tuple[Array, Array]:
    whole, less_one = worths(cohort, np.array([bundle]), people, own[people])
    return whole[0], less_one[0]
