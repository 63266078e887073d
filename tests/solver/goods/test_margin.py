import itertools
import random
from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest

from solver import InputError, Problem, solve, verify
from solver.goods import margin, subsets
from tests.solver import brute
from tests.solver.money.brute import random_estate

# The highest Nash welfare leaves the first person with no margin at all.
NARROW = Problem([[3, 2, 1], [1, 5, 6]])


def smallest_margin(problem, bundles):
    values, margins = brute.rows(problem), []
    for i, k in itertools.permutations(range(problem.n), 2):
        if total := sum(value * copies for value, copies in zip(values[i], problem.copies, strict=True)):
            own, other = (Fraction(sum(values[i][j] for j in bundles[p])) / problem.shares[p] for p in (i, k))
            margins.append((own - other) / total)
    return min(margins, default=0)


def merit(problem, bundles):
    welfare = brute.nash_welfare(problem, brute.utilities(brute.rows(problem), bundles))
    return smallest_margin(problem, bundles), welfare


def best_merit(problem, acceptable=lambda _: True):
    """Of the envy-free, Pareto-optimal allocations; None if there are none."""
    values, everything = brute.rows(problem), list(brute.allocations(problem))
    totals = {brute.utilities(values, bundles) for bundles in everything}
    fair = (b for b in everything if brute.fairness(problem, b, values=values) == "envy-free" and acceptable(b))
    for found, bundles in sorted(((merit(problem, b), b) for b in fair), reverse=True):
        own = brute.utilities(values, bundles)
        if not any(brute.dominates(other, own) for other in totals):
            return found[0], pytest.approx(found[1], rel=1e-9)


def untimed(result):
    return replace(result, seconds=0)


@pytest.mark.parametrize(
    "sizes",
    [
        {"people": (2, 3), "items": (4, 6)},
        {"people": (4, 4), "items": (5, 5)},
        {"people": (2, 3), "items": (2, 3), "copies": (0, 1, 2, 4)},
    ],
    ids=["few people", "few items", "copies"],
)
def test_the_margin_agrees_with_exhaustive_search(sizes):
    widened = 0
    for seed in range(60):
        problem = brute.random_problem(seed, **sizes)
        result, nash = solve(problem, seed=seed, prefer="margin"), solve(problem, seed=seed)
        if best := best_merit(problem):
            assert merit(problem, result.bundles) == best
            assert brute.is_pareto_optimal(problem, result.bundles)
            assert (result.fairness, result.cut_short) == ("envy-free", False)
            widened += best[0] > smallest_margin(problem, nash.bundles)
        else:
            assert untimed(result) == untimed(nash)
    assert widened
