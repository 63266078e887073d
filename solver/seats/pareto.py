"""Whether an allocation can be bettered for someone at no cost to anyone, and by how much at most."""

from __future__ import annotations

import math
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction

import numpy as np

from solver.budget import LimitReached
from solver.seats.aim import Aim, floors_at, relative
from solver.seats.cohort import Cohort
from solver.seats.envy import objectors
from solver.seats.market import SMALL, Clearing, Market
from solver.seats.offers import Offers
from solver.seats.types import Bundle

MOST_LISTED = 12_000  # schedules in the integer program that settles the question
MOST_NODES = 500


@dataclass(frozen=True)
class Finding:
    better: list[Bundle] | None = None  # a Pareto improvement, checked in whole numbers
    optimal: bool = False


def improve(market: Market, clearing: Clearing, bundles: list[Bundle], fairly: bool = False) -> Finding:
    """Look for a Pareto improvement; with `fairly`, only for one that keeps a fair allocation fair."""
    cohort = market.cohort
    base, own = Offers.of(cohort, bundles, market.finder.length), cohort.utilities(bundles)
    if slack(cohort, clearing, bundles) < 0:
        return Finding(optimal=True)
    aim = replace(clearing.aim, floors=floors_at(cohort, own))
    clearing = market.clear(aim, market.program(base, clearing.offers, aim.floors))
    spare = slack(cohort, clearing, bundles)
    if spare < 0:
        return Finding(optimal=True)
    if not fairly and (better := _if_better(cohort, bundles, market.make_whole(clearing, base))):
        return Finding(better)

    # An improvement's regrets add up to `spare` at most, so it can only use these schedules.
    listed, complete = market.within(
        clearing, spare + SMALL, max(4 * MOST_LISTED // max(cohort.size, 100), 3)
    )
    listed = listed[listed.exact_totals(cohort) >= own[listed.people]]
    listed = Offers.join([base, listed]).distinct()[len(base) :]
    if len(listed) > MOST_LISTED:
        listed, complete = clearing.varied(listed, base, MOST_LISTED // 4), False
    if fairly:  # totals only rise, so a schedule that nobody objects to now is safe
        holders = zip(listed.people.tolist(), listed.bundles(cohort), strict=True)
        safe = np.array([not len(objectors(cohort, own, b, person)) for person, b in holders], dtype=bool)
        listed, complete = listed[safe], complete and bool(safe.all())
    # Count the people who gain. HiGHS then meets no number but 0, 1, −1 and seat counts.
    program = market.program(base, listed)
    program.score(1.0 * (program.offers.exact_totals(cohort) > own[program.offers.people]))
    chosen, proved = program.choose(0.5, MOST_NODES)
    better = _if_better(cohort, bundles, chosen)
    unmoved = chosen is not None and bool((chosen.exact_totals(cohort) == own).all())
    return Finding(better, optimal=complete and proved and unmoved)


def slack(cohort: Cohort, clearing: Clearing, bundles: list[Bundle]) -> float:
    """The bound on the aim, less the least that a Pareto improvement would score. Below 0, there is none."""
    own, people = cohort.utilities(bundles), np.arange(cohort.size)
    score = float(clearing.aim.score(people, relative(cohort, own)).sum())
    return clearing.bound - score - clearing.aim.least_gain(cohort, own)


def room(market: Market, bundles: list[Bundle]) -> Fraction | None:
    """The most that a Pareto improvement could add, in the problem's units. None if time was too short."""
    cohort = market.cohort
    base, own = Offers.of(cohort, bundles, market.finder.length), cohort.utilities(bundles)
    tops = [unit * top for unit, top in zip(cohort.units, cohort.tops.tolist(), strict=True)]
    scale = max(tops) / 100
    aim = Aim(np.array([float(top / scale) for top in tops]), floors_at(cohort, own), linear=True)
    bound = math.inf
    with suppress(LimitReached):
        for clearing in market.rounds(aim, market.program(base, base[:0])):
            bound = min(bound, clearing.bound)
    if bound == math.inf:
        return None
    total = sum(unit * mine for unit, mine in zip(cohort.units, own.tolist(), strict=True))
    step = Fraction(  # every gain is a multiple of this
        math.gcd(*(unit.numerator for unit in cohort.units)), math.lcm(*(u.denominator for u in cohort.units))
    )
    return (Fraction(bound) * scale - total) // step * step


def _if_better(cohort: Cohort, bundles: list[Bundle], chosen: Offers | None) -> list[Bundle] | None:
    if chosen is None:
        return None
    other = chosen.bundles(cohort)
    gains = cohort.utilities(other) - cohort.utilities(bundles)
    return other if gains.min() >= 0 and gains.max() > 0 and cohort.capacity.admits(other) else None
