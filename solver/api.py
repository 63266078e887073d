"""`solve`: choose a method, and let nothing out that the checker has not passed."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from itertools import compress
from typing import Any

from .budget import Budget
from .check import confirm, confirm_settlement
from .errors import InputError, SolveError
from .goods.allowance import UNLIMITED, Allowance
from .goods.best import FairerSearch, highest_nash_welfare
from .goods.instance import Instance
from .goods.margin import WiderSearch
from .goods.market import market_proposals
from .goods.paper import paper, read_epsilon
from .goods.subsets import ALWAYS_FINISHED
from .guard import Guard
from .money.rated import Effort, rated_part
from .money.settle import Settler
from .numbers import exact, shown, whole_number
from .problem import Problem
from .result import ENVY_FREE, FAIRNESS, MOST_SEED, Proposal, Result, Settlement
from .seats import solve_seats

METHODS = ("best", "market", "paper")
PREFERENCES = ("nash", "margin")
SEARCH_SECONDS = 9  # the defaults for `time_limit`
PAPER_SECONDS = 30
FALLBACK_SECONDS = 60
KEPT_PROPOSALS = 3  # of seats, besides the first, to fall back on; each lists everyone's schedule


def solve(
    problem: Problem,
    method: str = "best",
    seed: int = 0,
    time_limit: float | None = None,
    epsilon: Any = None,
    on_result: Callable[[Result], None] | None = None,
    on_progress: Callable[[str], None] | None = None,
    hold_for_bids: bool = False,
    prefer: str = "nash",
) -> Result:
    """Divide the items. `seed` is the lottery that breaks ties.

    `time_limit` ends a search, never the market, whose answer then stands. `on_result` receives each
    checked answer that a search may yet improve on. `on_progress` is told of each step, and may raise
    to cancel. If a search fails, that is logged and the best checked answer is marked `search_failed`.
    `hold_for_bids` sets aside as few items as it can so that the rest is divided without envy.
    `prefer` chooses among envy-free allocations: by Nash welfare, or by the widest smallest margin.
    Raises InputError for bad arguments, and SolveError if no answer passes the checker.
    """
    _check_method(problem, method, epsilon, hold_for_bids)
    _check_preference(problem, method, prefer)
    seed = whole_number(seed, "seed", -MOST_SEED, MOST_SEED)
    if time_limit is not None and (time_limit := float(exact(time_limit, "time limit", 300))) < 0:
        raise InputError(f"time limit: {time_limit:g} is negative")
    budget = Budget(time_limit, on_progress)
    guard = Guard(budget)

    def stamped(result: Result) -> Result:
        if guard.failed:
            result = replace(result, search_failed=True, cut_short=False, exhaustive=False)
        name = "best" if problem.is_seats else method
        return replace(result, method=name, seed=seed, seconds=round(budget.spent, 6))

    def announce(result: Result) -> None:
        if on_result:
            budget.call(on_result, stamped(replace(result, cut_short=True)))

    if problem.is_seats:
        return stamped(_seats(problem, seed, budget, guard, announce if on_result else None))

    budget.report("Finding prices")
    if time_limit is None:
        budget.seconds = _default_seconds(problem, method) * (2 if hold_for_bids else 1)
    divide = partial(_goods, method, seed, epsilon, budget, guard)
    widen = partial(_widen, seed, budget, guard)

    def to_widen(result: Result) -> bool:
        return prefer == "margin" and result.fairness == FAIRNESS[ENVY_FREE]

    if problem.money is None and not hold_for_bids:
        result = divide(problem, Effort.FULL, announce)
        return stamped(widen(problem, result, UNLIMITED, announce) if to_widen(result) else result)

    def checked(settlement: Settlement) -> Result:
        result = confirm_settlement(problem, settlement, approximate=method == "paper")
        return replace(result, held_for_bids=settlement.held_for_bids) if hold_for_bids else result

    settler = Settler(problem, seed, divide, budget)
    hand_over = (lambda settlement: announce(checked(settlement))) if on_result else None
    found = settler.holding_for_bids(hand_over, guard) if hold_for_bids else settler.outright(hand_over)
    return stamped(checked(settler.widened(found, widen, hand_over) if to_widen(found.division) else found))


def _default_seconds(problem: Problem, method: str) -> float:
    if method != "best":
        return PAPER_SECONDS if method == "paper" else math.inf
    rated = rated_part(problem, ()) if problem.money else problem
    copies = sum(compress(rated.copies, rated.wanted.tolist()))
    return SEARCH_SECONDS if problem.n > ALWAYS_FINISHED[0] or copies > ALWAYS_FINISHED[1] else math.inf


def _goods(
    method: str,
    seed: int,
    epsilon: Any,
    budget: Budget,
    guard: Guard,
    problem: Problem,
    effort: Effort,
    announce: Callable[[Result], None],
) -> Result:
    instance = Instance(problem, seed)
    if method == "paper":
        epsilon = read_epsilon(instance, epsilon)
        result = confirm(problem, paper(instance, epsilon, budget), approximate=True)
        return replace(result, epsilon=epsilon)
    result = _market(instance, budget, guard)
    if method == "market" or effort is Effort.MARKET:
        return result
    announce(result)
    search = FairerSearch(instance, result, partial(confirm, problem, approximate=True), announce, budget)
    return search.run(guard) if effort is Effort.FULL else search.glance()


def _widen(
    seed: int,
    budget: Budget,
    guard: Guard,
    problem: Problem,
    first: Result,
    allowance: Allowance,
    announce: Callable[[Result], None],
) -> Result:
    check = partial(confirm, problem)
    return WiderSearch(Instance(problem, seed), first, allowance, check, announce, budget).run(guard)


def _check_preference(problem: Problem, method: str, prefer: str) -> None:
    if prefer not in PREFERENCES:
        raise InputError(f"prefer: {shown(prefer)} is not one of {', '.join(PREFERENCES)}")
    if prefer == "margin" and problem.is_seats:
        raise InputError("prefer: 'margin' is for goods, and limits make this a seats problem")
    if prefer == "margin" and method != "best":
        raise InputError("prefer: only the method 'best' looks for the widest margin")


def _check_method(problem: Problem, method: str, epsilon: object, hold_for_bids: bool) -> None:
    if method not in METHODS:
        raise InputError(f"method: {shown(method)} is not one of {', '.join(METHODS)}")
    if epsilon is not None and method != "paper":
        raise InputError("epsilon: only the method 'paper' has one")
    if problem.is_seats and method == "paper":
        raise InputError("method: 'paper' divides goods, and limits make this a seats problem")
    if hold_for_bids and problem.is_seats:
        raise InputError("hold for bids: only goods can be held, and limits make this a seats problem")
    if hold_for_bids and method != "best":
        raise InputError("hold for bids: only the method 'best' looks for a division without envy")


def _market(instance: Instance, budget: Budget, guard: Guard) -> Result:
    cause = SolveError("the market did not settle")
    for proposal in market_proposals(instance, budget):
        try:
            return confirm(instance.problem, proposal)
        except SolveError as error:  # rounding may misjudge a near tie; the next proposal uses more digits
            cause = error
    guard.record("The market", cause)
    result = confirm(instance.problem, highest_nash_welfare(instance, Budget(FALLBACK_SECONDS)))
    if result.efficiency == "unproven":
        raise SolveError("the market did not settle, and the fallback was not shown to be Pareto optimal")
    return result


def _seats(
    problem: Problem, seed: int, budget: Budget, guard: Guard, announce: Callable[[Result], None] | None
) -> Result:
    """The method's last proposal, or if that fails, the latest before it that the checker passes."""
    earlier: list[Proposal] = []

    def hand_over(proposal: Proposal) -> None:
        if announce:
            announce(confirm(problem, proposal))
        earlier.append(proposal)
        del earlier[1:-KEPT_PROPOSALS]

    with guard.attempt("The allocation of seats"):
        return confirm(problem, solve_seats(problem, seed, budget, guard, hand_over))
    for proposal in reversed(earlier):
        with guard.attempt("An earlier allocation of seats"):
            return confirm(problem, proposal)
    raise SolveError("the search failed before it had an allocation that the checker passes")
