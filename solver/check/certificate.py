"""Whether multipliers support an allocation, decided in integers.

They do when each item sits with someone whose multiplied value for it is highest. The allocation
then maximises a weighted sum of utilities, so it is fractionally Pareto optimal.
"""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction

import numpy as np

from .fairness import BLOCK
from .holdings import Holdings


def certificate_faults(held: Holdings, multipliers: list[Fraction] | None) -> list[str]:
    problem = held.problem
    if problem.is_seats or multipliers is None or len(multipliers) != problem.n or min(multipliers) <= 0:
        return ["'certified' needs a goods problem and one positive multiplier for each person"]
    if held.left.any() and (kept_back := np.flatnonzero((held.left > 0) & problem.wanted)).size:
        return [f"no multipliers support leaving {problem.items[kept_back[0]]} unassigned"]
    for rival, entry in outbids(held, for_whole(held, multipliers)):
        holder, item = problem.people[held.person[entry]], problem.items[held.item[entry]]
        return [f"the multipliers give {item} to {problem.people[rival]}, but {holder} holds it"]
    return []


def for_whole(held: Holdings, multipliers: list[Fraction]) -> list[Fraction]:
    """Multipliers for the values as given, turned into multipliers for `Problem.whole`."""
    return [x if unit == 1 else x * unit for x, unit in zip(multipliers, held.problem.units, strict=True)]


def outbids(held: Holdings, rates: list[Fraction]) -> Iterator[tuple[int, int]]:
    """Each person, and entry of `held`, where rate times whole value beats the holder's.

    One pass in 62-bit fixed point, rounded against the holder, clears nearly every pair. The rest
    are cross-multiplied in full.
    """
    problem = held.problem
    top = np.array([rate.numerator for rate in rates], object)
    bottom = np.array([rate.denominator for rate in rates], object)
    dropped = max(0, problem.largest.bit_length() - 31)
    bits = 61 - problem.largest.bit_length() + dropped
    highest = max(rates)
    scaled, divisor = top * (highest.denominator << bits), bottom * highest.numerator
    if max(bottom) < 1 << bits and 0 < (common := _common_denominator(bottom, bits)) * highest < 1 << bits:
        scaled, divisor = top * common, bottom  # nothing is rounded, so ties are cleared too
    above, below = (-(-scaled // divisor)).astype(np.int64), (scaled // divisor).astype(np.int64)

    floor = below[held.person] * (held.value >> dropped).astype(np.int64)
    price_top, price_bottom = top[held.person] * held.value.astype(object), bottom[held.person]
    step = max(1, BLOCK // max(1, len(held.item)))
    for first in range(0, problem.n, step):
        seen = problem.whole[first : first + step].take(held.item, axis=1)
        ceiling = (-(-seen >> dropped)).astype(np.int64) if dropped else seen
        row, entry = np.divmod(
            np.flatnonzero(ceiling * above[first : first + step, None] > floor), len(floor)
        )
        others = held.person[entry] != row + first
        row, entry = row[others], entry[others]
        person = row + first
        bid = top[person] * seen[row, entry].astype(object) * price_bottom[entry]
        beats = bid > price_top[entry] * bottom[person]
        yield from zip(person[beats].tolist(), entry[beats].tolist(), strict=True)


def _common_denominator(denominators: np.ndarray, bits: int) -> int:
    """Their least common multiple, or 0 if it has more than `bits` bits."""
    common = 1
    for denominator in set(denominators):
        common *= Fraction(common, denominator).denominator
        if common >> bits:
            return 0
    return common
