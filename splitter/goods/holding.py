"""Finding the things that stand in the way of a result without envy."""

from __future__ import annotations

from collections.abc import Callable
from itertools import permutations
from typing import Any

import solver
from solver.money import rated_part


def solve(
    problem: solver.Problem, on_result: Callable[[solver.Result], None] | None = None, **options: Any
) -> solver.Result:
    """The solver holds nothing where a keepsake would leave envy anyway.

    But a dog that both want is no reason to hand one of them the car, so we then ask again without it.
    The bundles of a result that holds things are never shown.
    """
    result = solver.solve(problem, hold_for_bids=True, on_result=on_result, **options)
    if result.held_for_bids or not problem.keepsakes or not _has_envy_beyond_keepsakes(problem, result):
        return result
    data = problem.to_json()
    for row in data["values"]:
        for index in problem.keepsakes:
            row[index] = 0
    without = solver.solve(solver.Problem.from_json(data), hold_for_bids=True, **options)
    return without if without.held_for_bids else result


def _has_envy_beyond_keepsakes(problem: solver.Problem, result: solver.Result) -> bool:
    values, keepsakes = rated_part(problem, result.withheld or ()).whole.tolist(), set(problem.keepsakes)
    own = [sum(row[item] for item in bundle) for row, bundle in zip(values, result.bundles, strict=True)]
    return any(
        sum(values[one][item] for item in result.bundles[other] if item not in keepsakes)
        * problem.shares[one]
        > own[one] * problem.shares[other]
        for one, other in permutations(range(problem.n), 2)
    )
