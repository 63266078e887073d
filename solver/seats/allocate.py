"""The steps of a seats run, in order. Fairness always wins; efficiency is reported as established."""

from __future__ import annotations

import random
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

from solver.budget import Budget, LimitReached
from solver.guard import Guard
from solver.problem import Problem
from solver.result import Proposal
from solver.seats.cohort import Cohort
from solver.seats.exhaust import Settled, exhaust
from solver.seats.market import Market
from solver.seats.pareto import room
from solver.seats.search import ParetoSearch
from solver.seats.start import draft, repair
from solver.seats.types import Bundle

ALWAYS_LISTED = 300_000  # problems with up to this many allocations are settled by listing them
LISTED_IF_NEEDED = 3_000_000  # and up to this many, if the market proves nothing
SEARCH_SHARE = 0.85  # of the time limit; the rest is kept for measuring the room


def solve_seats(
    problem: Problem, seed: int, whole_time: Budget, guard: Guard, on_better: Callable[[Proposal], None]
) -> Proposal:
    """A feasible EF1 allocation, Pareto optimal where that can be reached and proved in time."""
    budget = Budget(whole_time.seconds * SEARCH_SHARE, whole_time.report)
    lottery = random.Random(str(seed)).sample(range(problem.n), problem.n)
    cohort = Cohort.of(problem, lottery)

    def proposal(bundles: list[Bundle]) -> Proposal:
        return Proposal([list(bundle) for _, bundle in sorted(zip(lottery, bundles, strict=True))])

    def settle(settled: Settled) -> Proposal:
        found = proposal(settled.bundles)
        return replace(found, searched=not settled.room, room=settled.room or None, exhaustive=True)

    def hand_over(bundles: list[Bundle]) -> None:
        on_better(replace(proposal(bundles), cut_short=True))

    budget.report("Drawing a first fair allocation")
    start = repair(cohort, draft(cohort), lambda: not budget.expired())
    hand_over(start)
    if budget.expired():
        return replace(proposal(start), cut_short=True)
    one_each = cohort.rules.most_seats.max() <= 1
    if not one_each and (settled := exhaust(cohort, budget, ALWAYS_LISTED)):
        return settle(settled)

    try:
        search = ParetoSearch(Market(cohort, budget), start, hand_over)
    except LimitReached:
        return replace(proposal(start), cut_short=True)
    ended = False
    with guard.attempt("The search for a Pareto-optimal allocation"), suppress(LimitReached):
        (search.run_for_one_each if one_each else search.run)()
        ended = True
    if not ended:
        search.salvage(whole_time)
    if search.optimal:
        return replace(proposal(search.best), searched=True)
    if not one_each and (settled := exhaust(cohort, budget, LISTED_IF_NEEDED)):
        return settle(settled)

    whole_time.report("Measuring how much better it could be")
    search.market.budget = whole_time
    left = None
    with guard.attempt("Measuring the room"):
        left = room(search.market, search.best)
    return replace(proposal(search.best), searched=left == 0, room=left or None, cut_short=True)
