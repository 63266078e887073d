"""Whether multipliers support an allocation.

They do when each item sits with someone whose multiplied value for it is highest. The allocation
then maximises a weighted sum of utilities, so it is fractionally Pareto optimal.
`supported_by_definition` says that in Fractions, and `certificate_faults` decides the same quickly.
"""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from math import lcm

import numpy as np

from ..problem import Problem
from ..result import Bundles
from .fairness import BLOCK
from .holdings import Holdings

VALUE_BITS = 31  # of a value that the quick pass keeps
PRODUCT_BITS = 61  # of a rate times a value; rounding both up still leaves it inside an int64


def supported_by_definition(problem: Problem, bundles: Bundles, multipliers: list[Fraction]) -> bool:
    if min(multipliers) <= 0:
        return False
    for item, copies in enumerate(problem.copies):
        bids = [multiplier * problem.value(person, item) for person, multiplier in enumerate(multipliers)]
        price = max(bids)
        holders = [person for person, bundle in enumerate(bundles) for held in bundle if held == item]
        if any(bids[holder] < price for holder in holders) or (price > 0 and len(holders) < copies):
            return False
    return True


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
    """Multipliers for the values as given, turned into rates: multipliers for `Problem.whole`."""
    return [x if unit == 1 else x * unit for x, unit in zip(multipliers, held.problem.units, strict=True)]


def outbids(held: Holdings, rates: list[Fraction]) -> Iterator[tuple[int, int]]:
    """Each rival, and entry of `held`, where the rival's rate times value beats the holder's."""
    top = np.array([rate.numerator for rate in rates], object)
    bottom = np.array([rate.denominator for rate in rates], object)
    price_top, price_bottom = top[held.person] * held.value.astype(object), bottom[held.person]
    for rival, entry in _possible_outbids(held, rates):
        bid_top = top[rival] * held.problem.whole[rival, held.item[entry]].astype(object)
        beats = bid_top * price_bottom[entry] > price_top[entry] * bottom[rival]
        yield from zip(rival[beats].tolist(), entry[beats].tolist(), strict=True)


def _possible_outbids(held: Holdings, rates: list[Fraction]) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    """Rivals and entries, a block at a time. It clears nearly every pair, in 64-bit integers.

    The rival's rate and value are rounded up and the holder's down, so no true outbid is cleared.
    """
    problem = held.problem
    value_bits = min(problem.largest.bit_length(), VALUE_BITS)
    dropped = problem.largest.bit_length() - value_bits
    rate_down, rate_up = _fixed_point(rates, PRODUCT_BITS - value_bits)
    least_price = rate_down[held.person] * (held.value >> dropped).astype(np.int64)
    step = max(1, BLOCK // max(1, len(held.item)))
    for first in range(0, problem.n, step):
        rows = slice(first, first + step)
        values = problem.whole[rows].take(held.item, axis=1)
        value_up = (-(-values >> dropped)).astype(np.int64) if dropped else values
        row, entry = np.divmod(np.flatnonzero(value_up * rate_up[rows, None] > least_price), len(held.item))
        others = held.person[entry] != row + first
        yield row[others] + first, entry[others]


def _fixed_point(rates: list[Fraction], bits: int) -> tuple[np.ndarray, np.ndarray]:
    """The rates times one common factor, rounded down and rounded up, to at most 2**bits."""
    factor = 2**bits / max(rates)
    if (common := _common_denominator(rates, bits)) and common < factor:
        factor = Fraction(common)  # nothing is rounded, so ties are cleared too
    top = np.array([rate.numerator for rate in rates], object) * factor.numerator
    bottom = np.array([rate.denominator for rate in rates], object) * factor.denominator
    return (top // bottom).astype(np.int64), (-(-top // bottom)).astype(np.int64)


def _common_denominator(rates: list[Fraction], bits: int) -> int | None:
    """None if it has more than `bits` bits."""
    common = 1
    for denominator in {rate.denominator for rate in rates}:
        if (common := lcm(common, denominator)) >> bits:
            return None
    return common
