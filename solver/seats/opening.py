"""A first guess at the market's outcome, so that the simplex method has little left to do.

People choose among known schedules by a softmax of their surplus, each price moves against its section's
excess demand, and the softmax sharpens. The time is linear in the number of people, which the simplex
method's is not. No guarantee rests on the guess.
"""

from __future__ import annotations

import numpy as np

from solver.seats.aim import Aim
from solver.seats.cohort import Cohort
from solver.seats.finder import ScheduleFinder
from solver.seats.offers import Offers, places
from solver.seats.start import trim
from solver.seats.types import Array, Bundle

SOFTNESS = 0.1 * 0.7 ** np.arange(10)  # of each stage, as a share of a person's weight
STEPS = 30
NEAR = 0.03  # schedules within this share of a person's weight of their best are handed on


def opening(cohort: Cohort, finder: ScheduleFinder, aim: Aim, start: list[Bundle]) -> tuple[Offers, Offers]:
    """A feasible allocation near the best, and the schedules that come close to replacing its own."""
    nothing = Offers.of(cohort, [()] * cohort.size, finder.length)
    known = Offers.join([Offers.of(cohort, start, finder.length), nothing]).distinct()
    prices, totals = np.zeros(len(cohort.capacity.seats)), known.totals[: cohort.size]
    for softness in SOFTNESS:
        known = known.priced(aim, cohort.capacity.by_item(prices))
        found, _ = finder.search(aim, cohort.capacity.by_item(prices), totals, known.best(cohort.size), 3)
        known = Offers.join([known, found[places(found.people, found.surplus) < 2]])
        prices, chances = _adjust(cohort, known, aim, prices, softness * aim.weights[known.people])
        totals = np.bincount(known.people, known.totals * chances)
        finder.tick()
    known = known.priced(aim, cohort.capacity.by_item(prices))
    noise = np.random.default_rng(0).gumbel(size=len(known))  # people are in lottery order already
    drawn = known[places(known.people, np.log(chances + 1e-300) + noise) == 0]
    base = trim(cohort, drawn[np.argsort(drawn.people)].bundles(cohort))
    near = known.surplus >= (known.best(cohort.size) - NEAR * aim.weights)[known.people]
    return Offers.of(cohort, base, finder.length), known[near]


def _adjust(cohort: Cohort, known: Offers, aim: Aim, prices: Array, softness: Array) -> tuple[Array, Array]:
    """Better prices for the rows of the capacity, and the chance that each known schedule is chosen."""
    rows, slots = np.nonzero(known.items < cohort.blank)
    items, scores = known.items[rows, slots], aim.score(known.people, known.totals)
    capacity = cohort.capacity
    crowd = capacity.by_row(np.array([len(own) for own in capacity.rows_of])) / np.maximum(
        capacity.by_row(np.ones(cohort.blank)), 1
    )
    for _ in range(STEPS):
        surplus = scores - np.bincount(rows, capacity.by_item(prices)[items], len(known))
        best = np.full(cohort.size, -np.inf)
        np.maximum.at(best, known.people, surplus)
        chances = np.exp(np.maximum((surplus - best[known.people]) / softness, -50))
        chances /= np.bincount(known.people, chances)[known.people]
        wanted = capacity.by_row(np.bincount(items, chances[rows], cohort.blank)) + 1e-30
        response = capacity.by_row(np.bincount(items, (chances / softness)[rows], cohort.blank))
        step = wanted / (response + 1e-30 / softness.min()) / crowd.clip(1)
        prices = np.maximum(prices + step * np.clip(np.log(wanted / (capacity.seats + 1e-9)), -1, 1), 0)
    return prices, chances
