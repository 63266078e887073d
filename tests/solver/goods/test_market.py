import random
import sys
from collections import Counter
from fractions import Fraction
from math import prod

import numpy as np
import pytest

from solver import Problem, solve
from solver.budget import Budget
from solver.check import confirm
from solver.goods import equilibrium, market
from solver.goods.instance import Instance
from solver.goods.state import DECIMALS, FLOATS, FRACTIONS
from tests.solver import brute


def assert_price_ef1_equilibrium(problem, result):
    assert result.efficiency == "certified"
    assert brute.supports(problem, result.bundles, result.multipliers)
    spending, rests = [], [0]
    for i, bundle in enumerate(result.bundles):
        if bundle:
            rate = result.multipliers[i] / problem.shares[i]
            spending.append(rate * problem.utility(i, bundle))
            rests.append(spending[-1] - rate * max(problem.value(i, j) for j in set(bundle)))
    assert max(rests) <= min(spending, default=0)


@pytest.mark.parametrize("copies", [(), (0, 1, 1, 2, 30, 200)])
def test_the_market_ends_in_a_price_ef1_equilibrium(copies):
    for seed in range(200):
        problem = brute.random_problem(seed, people=(1, 8), items=(1, 20), copies=copies)
        result = solve(problem, "market", seed)
        assert_price_ef1_equilibrium(problem, result)
        assert result.fairness != "approximate"
        handed_out = Counter(result.unassigned + [j for bundle in result.bundles for j in bundle])
        assert [handed_out[j] for j in range(problem.m)] == problem.copies


@pytest.mark.parametrize("arithmetic", [DECIMALS, FRACTIONS], ids=["decimals", "fractions"])
def test_each_finer_arithmetic_settles_by_itself(arithmetic):
    for seed in range(60):
        problem = brute.random_problem(seed, people=(2, 6), items=(4, 12), copies=(1, 1, 1, 3, 40))
        proposal = market.run_market(Instance(problem, seed), arithmetic, Budget())
        assert_price_ef1_equilibrium(problem, confirm(problem, proposal))


@pytest.mark.parametrize("low", [1, 990])
def test_a_large_market_is_certified_in_floats(low, runs):
    problem = Problem(np.random.default_rng(low).integers(low, 1001, (40, 400)))
    assert_price_ef1_equilibrium(problem, solve(problem, "market"))
    assert runs == [(FLOATS, True)]


@pytest.fixture
def runs(monkeypatch):
    """The arithmetic of each run of the market, and whether it made a proposal."""
    seen, run_market = [], market.run_market

    def watched(instance, arithmetic, budget):
        proposal = run_market(instance, arithmetic, budget)
        seen.append((arithmetic, proposal is not None))
        return proposal

    monkeypatch.setattr(market, "run_market", watched)
    return seen


def test_prices_that_outgrow_a_float_are_found_in_decimals(runs):
    problem = Problem([[{i: 1, i + 1: 10**20}.get(j, 0) for j in range(20)] for i in range(20)])
    result = solve(problem, "market")
    assert_price_ef1_equilibrium(problem, result)
    assert max(result.multipliers) / min(result.multipliers) > sys.float_info.max
    assert runs == [(FLOATS, False), (DECIMALS, True)]


def test_a_near_tie_that_floats_misjudge_is_refused_and_settled_in_decimals(runs):
    problem = Problem([[10**17 + 1, 10**17], [10**17, 10**17 + 1]])
    result = solve(problem, "market")
    assert (result.bundles, result.search_failed) == ([[0], [1]], False)
    assert runs == [(FLOATS, True), (DECIMALS, True)]


@pytest.mark.parametrize("tastes", [10, 1])
def test_steps_grow_with_distinct_items_not_with_copies(monkeypatch, tastes):
    steps, raise_prices = Counter(), equilibrium.raise_prices
    values = np.tile(np.random.default_rng(1).integers(1, 1000, (tastes, 8)), (10 // tastes, 1))
    for copies in (100, 100_000):
        monkeypatch.setattr(
            equilibrium, "raise_prices", lambda *a, c=copies: (steps.update([c]), raise_prices(*a))
        )
        solve(Problem(values, copies=[copies] * 5 + [1] * 3), "market")
    assert 0 < steps[100_000] < 10 * steps[100]


def test_when_not_all_can_be_served_the_matching_has_the_highest_normalised_product():
    def merit(values, bundles):
        parts = [
            Fraction(u, sum(row))
            for u, row in zip(brute.utilities(values, bundles), values, strict=True)
            if u
        ]
        return len(parts), prod(parts)

    for seed in range(80):
        rng = random.Random(seed)
        values = [
            [rng.choice([0, rng.randint(1, 20), rng.randint(1, 20)]) for _ in range(3)] for _ in range(6)
        ]
        problem = Problem(values)
        best = max(merit(values, bundles) for bundles in brute.allocations(problem))
        assert merit(values, solve(problem, "market", seed).bundles) == best


@pytest.mark.parametrize("method", ["market", "best"])
def test_scaling_ones_values_gains_nothing_and_a_seed_repeats(method):
    for seed in range(30):
        problem = brute.random_problem(seed)
        values = brute.rows(problem)
        values[0] = [value * Fraction(1001, 8) for value in values[0]]
        scaled = Problem(values, shares=problem.shares)
        assert solve(scaled, method, seed).bundles == solve(problem, method, seed).bundles


@pytest.mark.parametrize("method", ["market", "best", "paper"])
@pytest.mark.parametrize("row", [[9], [9, 2, 1]])
def test_the_lottery_favours_no_place_in_the_list(method, row):
    draws = (solve(Problem([row] * 3), method, seed).bundles for seed in range(120))
    wins = Counter(bundles.index([0]) for bundles in draws)
    assert all(25 <= wins[person] <= 55 for person in range(3))


def test_one_person_gets_all_they_value():
    result = solve(Problem([[3, 0, 1]], copies=[2, 2, 1]))
    assert (result.bundles, result.unassigned, result.fairness) == ([[0, 0, 2]], [1, 1], "envy-free")
