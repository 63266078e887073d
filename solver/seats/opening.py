"""A first guess at the market's outcome, so that the simplex method has little left to do.

People choose among known schedules by a softmax of their surplus, each price moves against its section's
excess demand, and the softmax sharpens. The time is linear in the number of people, which the simplex
method's is not. No guarantee rests on the guess.
"""

from __future__ import annotations

import numpy as np

from solver.seats.aim import Aim
from solver.seats.cohort import Cohort
from solver.seats.finder import ROUGH_SLOPES, ScheduleFinder
from solver.seats.offers import Offers, places
from solver.seats.start import trim
from solver.seats.types import Array, Bundle

SOFTEST, SHARPENING = 0.1, 0.6  # the first stage's softness, as a share of a person's weight, and the ratio
STEPS, MOMENTUM = 15, 0.8
NEAR = 3.5  # times the last softness: schedules within this of their person's best are handed on


def opening(cohort: Cohort, finder: ScheduleFinder, aim: Aim, start: list[Bundle]) -> tuple[Offers, Offers]:
    """A feasible allocation near the best, and the schedules that come close to replacing its own."""
    nothing = Offers.of(cohort, [()] * cohort.size, finder.length)
    known = Offers.join([Offers.of(cohort, start, finder.length), nothing]).distinct()
    capacity = cohort.capacity
    prices, totals = np.zeros(len(capacity.seats)), known.totals[: cohort.size]
    known = known.priced(aim, capacity.by_item(prices))
    stages = max(4, cohort.size.bit_length() - 3)  # the more people, the dearer a poor guess
    for softness in SOFTEST * SHARPENING ** np.arange(stages):
        best = known.best(cohort.size)
        found, _ = finder.search(aim, capacity.by_item(prices), totals, best, 3, slopes=ROUGH_SLOPES)
        known = Offers.join([known, found[places(found.people, found.surplus) < 2]])
        prices, chances = _adjust(cohort, known, aim, prices, softness * aim.weights[known.people])
        totals = np.bincount(known.people, known.totals * chances)
        known = known.priced(aim, capacity.by_item(prices))
        finder.tick()
    noise = np.random.default_rng(0).gumbel(size=len(known))  # people are in lottery order already
    drawn = known[places(known.people, np.log(chances) + noise) == 0]
    base = trim(cohort, drawn[np.argsort(drawn.people)].bundles(cohort))
    near = known.surplus >= (known.best(cohort.size) - NEAR * softness * aim.weights)[known.people]
    return Offers.of(cohort, base, finder.length), known[near]


def _adjust(cohort: Cohort, known: Offers, aim: Aim, prices: Array, softness: Array) -> tuple[Array, Array]:
    """Better prices for the rows of the capacity, and the chance that each known schedule is chosen."""
    capacity, size = cohort.capacity, len(prices)
    offers, slots = np.nonzero(known.items < cohort.blank)
    positions, rows = capacity.spread(known.items[offers, slots])
    offers, scores = offers[positions], aim.score(known.people, known.totals)
    # An item in several rows feels all of their prices move, so each moves that much less.
    stiffness = np.bincount(positions)[positions] / softness[offers]
    step, move = None, np.zeros(size)
    for _ in range(STEPS):
        surplus = scores - np.bincount(offers, prices[rows], len(known))
        best = np.full(cohort.size, -np.inf)
        np.maximum.at(best, known.people, surplus)
        chances = np.exp(np.maximum((surplus - best[known.people]) / softness, -50))
        chances /= np.bincount(known.people, chances)[known.people]
        seats = chances[offers]
        wanted = np.bincount(rows, seats, size) + 1e-30
        if step is None:
            step = wanted / (np.bincount(rows, seats * stiffness, size) + 1e-30 / softness.min())
        excess = np.clip(np.log(wanted / (capacity.seats + 1e-9)), -1, 1)
        move = np.maximum(step * excess + MOMENTUM * move * (move * excess > 0), -prices)
        prices = prices + move
    return prices, chances
