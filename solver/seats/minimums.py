"""Which items and pools run, where some need a least number of people.

The market ignores minimums. So take the emptiest row that falls short, clear once with it cancelled and
once with people drawn in to fill it, and keep the better. That is a good guess, and nothing is claimed of it.
"""

from __future__ import annotations

import numpy as np

from solver.seats.aim import Aim
from solver.seats.market import SMALL, Clearing, Market
from solver.seats.program import SeatsProgram
from solver.seats.types import Array

PRESSURE = 20  # times the greatest weight: more than anyone's aim gains by a seat


def clear_with_minimums(market: Market, aim: Aim, program: SeatsProgram) -> Clearing:
    """`Market.clear`, leaving in `program` a decision on each row that fell short."""
    least, price = market.cohort.capacity.least, PRESSURE * float(aim.weights.max())
    clearing, decided = market.clear(aim, program), np.zeros(len(least), dtype=bool)
    while True:
        taken = _taken(market, clearing)
        short = np.flatnonzero((taken > SMALL) & (taken < least - SMALL) & ~decided)
        if not len(short):
            return clearing
        row = int(short[np.argmin(taken[short] / least[short])])
        decided[row] = True
        program.lean(row, -price)
        cancelled = market.clear(aim, program)
        program.lean(row, price)
        clearing = market.clear(aim, program)
        after = _taken(market, clearing)
        fills = after[row] > least[row] - SMALL and (after >= np.minimum(taken, least) - SMALL)[decided].all()
        if not fills or _score(clearing) < _score(cancelled):
            program.lean(row, -price)
            clearing = cancelled


def _taken(market: Market, clearing: Clearing) -> Array:
    items, cohort = clearing.offers.items, market.cohort
    counts = np.bincount(items.ravel(), np.repeat(clearing.fractions, items.shape[1]), cohort.blank + 1)
    return cohort.capacity.by_row(counts[:-1])


def _score(clearing: Clearing) -> float:
    return float(clearing.aim.score(clearing.offers.people, clearing.offers.totals) @ clearing.fractions)
