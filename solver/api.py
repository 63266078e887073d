"""`solve`: choose a method, and let nothing out that the checker has not passed."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from importlib import import_module

from .budget import Budget
from .check import confirm
from .goods.market import market
from .problem import Problem
from .result import Proposal, Result


def solve(
    problem: Problem,
    method: str = "best",
    seed: int = 0,
    time_limit: float | None = None,
    epsilon: object = None,
    on_result: Callable[[Result], None] | None = None,
    on_progress: Callable[[str], None] | None = None,
) -> Result:
    budget = Budget(time_limit, on_progress)

    def checked(proposal: Proposal) -> Result:
        return replace(confirm(problem, proposal), method=method, seed=seed, seconds=round(budget.spent, 6))

    def interim(proposal: Proposal) -> None:
        if on_result:
            on_result(checked(replace(proposal, cut_short=True)))

    if problem.is_seats:
        solve_seats = import_module("solver.seats").solve_seats
        return checked(
            solve_seats(
                problem, seed=seed, time_limit=time_limit, on_result=interim, on_progress=budget.report
            )
        )
    budget.report("Finding prices")
    proposal = market(problem, seed)
    interim(proposal)
    return checked(proposal)
