"""`solve`: choose a method, and let nothing out that the checker has not passed."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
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
from .numbers import exact, shown, whole_number
from .problem import Problem
from .result import MOST_SEED, Proposal, Result
from .seats import solve_seats

METHODS = ("best", "market", "paper")
SEARCH_SECONDS = 9  # the defaults for `time_limit`
PAPER_SECONDS = 30
FALLBACK_SECONDS = 60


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
    to cancel. Raises InputError for bad arguments and SolveError if a method fails.
    """
    _check_method(problem, method, epsilon)
    seed = whole_number(seed, "seed", -MOST_SEED, MOST_SEED)
    if time_limit is not None and (time_limit := float(exact(time_limit, "time limit", 300))) < 0:
        raise InputError(f"time limit: {time_limit:g} is negative")
    budget = Budget(time_limit, on_progress)

    def stamped(result: Result) -> Result:
        name = "best" if problem.is_seats else method
        return replace(result, method=name, seed=seed, seconds=round(budget.spent, 6))

    def announce(result: Result) -> None:
        if on_result:
            budget.call(on_result, stamped(replace(result, cut_short=True)))

    def check_and_announce(proposal: Proposal) -> None:
        if on_result:
            announce(confirm(problem, proposal))

    if problem.is_seats:
        proposal = solve_seats(
            problem, seed=seed, time_limit=time_limit, on_result=check_and_announce, on_progress=budget.report
        )
        return stamped(confirm(problem, proposal))

    instance = Instance(problem, seed)
    budget.report("Finding prices")
    if method == "paper":
        budget.seconds = PAPER_SECONDS if time_limit is None else time_limit
        epsilon = read_epsilon(instance, epsilon)
        result = confirm(problem, paper(instance, epsilon, budget), approximate=True)
        return stamped(replace(result, epsilon=epsilon))

    result = _market(instance, budget)
    if method == "best":
        announce(result)
        if time_limit is None and (
            instance.n > ALWAYS_FINISHED[0] or sum(instance.copies) > ALWAYS_FINISHED[1]
        ):
            budget.seconds = SEARCH_SECONDS
        result = FairerSearch(
            instance, result, partial(confirm, problem, approximate=True), announce, budget
        ).run()
    return stamped(result)


def _check_method(problem: Problem, method: str, epsilon: object) -> None:
    if method not in METHODS:
        raise InputError(f"method: {shown(method)} is not one of {', '.join(METHODS)}")
    if epsilon is not None and method != "paper":
        raise InputError("epsilon: only the method 'paper' has one")
    if problem.is_seats and method == "paper":
        raise InputError("method: 'paper' divides goods, and limits make this a seats problem")


def _market(instance: Instance, budget: Budget) -> Result:
    for proposal in market_proposals(instance, budget):
        with suppress(SolveError):  # rounding misjudged a near tie; the next proposal uses more digits
            return confirm(instance.problem, proposal)
    result = confirm(instance.problem, highest_nash_welfare(instance, Budget(FALLBACK_SECONDS)))
    if result.efficiency == "unproven":
        raise SolveError("the market did not settle, and the fallback was not shown to be Pareto optimal")
    return result
