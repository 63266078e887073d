"""The `market` method: a price-EF1 equilibrium, hence EF1 and fractionally Pareto optimal."""

from __future__ import annotations

import decimal
from collections.abc import Iterator
from fractions import Fraction

import numpy as np

from ..budget import Budget
from ..result import Proposal
from .equilibrium import Stalled, reach_price_ef1
from .instance import Instance
from .start import starting_rates
from .state import DECIMAL_DIGITS, DECIMALS, FLOATS, FRACTIONS, Arithmetic, MarketState


def market_proposals(instance: Instance, budget: Budget) -> Iterator[Proposal]:
    """The market's answer, found in ever finer arithmetic for as long as the caller asks for another.

    Rounded numbers only choose the allocation; its multipliers are always exact. A near tie that they
    get wrong makes the checker refuse the proposal, and the last run, in fractions, gets none wrong.
    """
    if not instance.m:
        yield Proposal([[] for _ in instance.people], [Fraction(1)] * instance.n)
        return
    for arithmetic in (FLOATS, DECIMALS, FRACTIONS):
        if proposal := run_market(instance, arithmetic, budget):
            yield proposal


def run_market(instance: Instance, arithmetic: Arithmetic, budget: Budget) -> Proposal | None:
    served = instance.served
    values = instance.values if len(served) == instance.n else instance.values[served]
    weights = [instance.weights[person] for person in served]
    start = starting_rates(values, instance.copies, weights)
    try:
        with np.errstate(all="raise"), decimal.localcontext(decimal.Context(prec=DECIMAL_DIGITS)):
            state = MarketState(values, instance.copies, weights, start, arithmetic)
            reach_price_ef1(state, instance.copies, budget)
            rates = state.exact_rates()
    except (Stalled, ArithmeticError):  # prices along a chain of people can outgrow a float
        if budget.cancelled:
            raise
        return None
    if rates is None:
        return None
    known = dict(zip(served, rates, strict=True))
    too_low_to_win = min(rates) / instance.problem.largest
    return Proposal(
        instance.bundles(instance.with_unserved(state.bundles)),
        instance.multipliers([known.get(person, too_low_to_win) for person in range(instance.n)]),
    )
