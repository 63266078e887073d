"""`solve`: choose a method, and let nothing out that the checker has not passed."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

from .budget import Budget
from .check import confirm
from .errors import InputError, SolveError
from .goods.best import FairerSearch, highest_nash_welfare
from .goods.instance import Instance
from .goods.market import market_proposals
from .goods.paper import paper, read_epsilon
from .goods.subsets import ALWAYS_FINISHED
from .guard import Guard
from .numbers import exact, shown, whole_number
from .problem import Problem
from .result import MOST_SEED, Proposal, Result
from .seats import solve_seats

METHODS = ("best", "market", "paper")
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
) -> Result:
    """Divide the items. `seed` is the lottery that breaks ties.

    `time_limit` ends a search, never the market, whose answer then stands. `on_result` receives each
    checked answer that a search may yet improve on. `on_progress` is told of each step, and may raise
    to cancel. If a search fails, that is logged and the best checked answer is marked `search_failed`.
    Raises InputError for bad arguments, and SolveError if no answer passes the checker.
    """
    _check_method(problem, method, epsilon)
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

    instance = Instance(problem, seed)
    budget.report("Finding prices")
    if method == "paper":
        budget.seconds = PAPER_SECONDS if time_limit is None else time_limit
        epsilon = read_epsilon(instance, epsilon)
        result = confirm(problem, paper(instance, epsilon, budget), approximate=True)
        return stamped(replace(result, epsilon=epsilon))

    result = _market(instance, budget, guard)
    if method == "best":
        announce(result)
        if time_limit is None and (
            instance.n > ALWAYS_FINISHED[0] or sum(instance.copies) > ALWAYS_FINISHED[1]
        ):
            budget.seconds = SEARCH_SECONDS
        check = partial(confirm, problem, approximate=True)
        result = FairerSearch(instance, result, check, announce, budget).run(guard)
    return stamped(result)


def _check_method(problem: Problem, method: str, epsilon: object) -> None:
    if method not in METHODS:
        raise InputError(f"method: {shown(method)} is not one of {', '.join(METHODS)}")
    if epsilon is not None and method != "paper":
        raise InputError("epsilon: only the method 'paper' has one")
    if problem.is_seats and method == "paper":
        raise InputError("method: 'paper' divides goods, and limits make this a seats problem")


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
