"""Barman, Krishnamurthy and Vaish: the theorems against brute force, and the second appendix's examples."""

import math
import random
from fractions import Fraction

import pytest

from solver import InputError, Problem, SolveError, solve, verify
from solver.budget import Budget
from solver.check import assess
from solver.goods import paper
from tests.solver import brute


def small_problem(seed, largest, people=(2, 4), items=(1, 6)):
    rng = random.Random(seed)
    n, m = rng.randint(*people), rng.randint(*items)
    return Problem(
        [[rng.choice([0, *rng.choices(range(1, largest + 1), k=4)]) for _ in range(m)] for _ in range(n)]
    )


def test_theorem_1_its_epsilon_gives_ef1_and_pareto_optimality():
    problems = [small_problem(seed, 1000, people=(2, 2), items=(2, 8)) for seed in range(40)]
    problems += [small_problem(seed, 2, people=(3, 3), items=(2, 4)) for seed in range(25)]
    for problem in problems:
        result = solve(problem, "paper", epsilon="theorem")
        assert brute.fairness(problem, result.bundles) != "approximate"
        assert brute.is_pareto_optimal(problem, result.bundles)


def test_theorem_1s_epsilon_may_be_too_small_for_a_float():
    problem = Problem([[1000, 999] + [1] * 8, [1, 1, 1000, 1000] + [1] * 6, [1] * 4 + [900] * 3 + [2] * 3])
    result = solve(problem, "paper", epsilon="theorem")
    assert result.epsilon == Fraction(1, 14 * 10**3 * 1000**4)
    assert 1 + float(result.epsilon) == 1
    assert result.fairness != "approximate"


def test_theorem_2_an_ef1_and_fractionally_pareto_optimal_allocation_exists():
    for seed in range(150):
        problem = brute.random_problem(seed, shares=False, items=(1, 5))
        result = solve(problem, "market", seed)
        assert brute.fairness(problem, result.bundles) != "approximate"
        assert brute.supports(problem, result.bundles, result.multipliers)
        assert brute.is_pareto_optimal(problem, result.bundles)


@pytest.mark.parametrize("method", ["paper", "market"])
def test_theorem_3_nash_welfare_is_within_1_45_of_the_best(method):
    for seed in range(80):
        problem = small_problem(seed, 30, people=(2, 3))
        result = solve(problem, method, seed)
        assert brute.highest_nash_welfare(problem, result.bundles) <= 1.45 * result.nash_welfare


def test_theorem_3_is_the_bound_reported_where_it_is_tighter():
    values = [[900, 5, 5], [900, 5, 5]]
    assert solve(Problem(values), "market").nash_bound == pytest.approx(math.e ** (1 / math.e))
    assert solve(Problem(values, shares=[11, 10]), "market").nash_bound > 2


@pytest.mark.parametrize("method", ["paper", "market", "best"])
def test_the_reported_nash_welfare_and_its_bound_hold(method):
    bounded = 0
    for seed in range(60):
        problem = brute.random_problem(seed, items=(1, 5), shares=method != "paper")
        result = solve(problem, method, seed, epsilon="1/20" if method == "paper" else None)
        totals = brute.utilities(brute.rows(problem), result.bundles)
        assert result.nash_welfare == pytest.approx(brute.nash_welfare(problem, totals))
        if result.nash_welfare:
            assert (
                brute.highest_nash_welfare(problem, result.bundles) <= result.nash_bound * result.nash_welfare
            )
            bounded += 1
    assert bounded > 40


@pytest.mark.parametrize("epsilon", [Fraction(1, 2), Fraction(1, 10), Fraction(1, 600)])
def test_any_epsilon_gives_7_epsilon_ef1_and_epsilon_pareto_optimality(epsilon):
    for seed in range(60):
        problem = small_problem(seed, 50, items=(1, 5))
        result = solve(problem, "paper", seed, epsilon=epsilon)
        assert brute.fairness(problem, result.bundles, slack=1 + 7 * epsilon) != "approximate"
        assert brute.is_pareto_optimal(problem, result.bundles, slack=1 + epsilon)
        assert verify(problem, result).ok


def test_on_powers_of_1_plus_epsilon_the_result_is_3_epsilon_ef1_and_an_equilibrium():
    epsilon = Fraction(1, 10)
    for seed in range(60):
        values = brute.rows(small_problem(seed, 30, items=(6, 10)))
        market = paper.FisherMarket([[value + 1 for value in row] for row in values], epsilon, Budget())
        paper.algorithm_1(market)
        rounded = Problem([[(1 + epsilon) ** row[j] * 10**10 for j in sorted(row)] for row in market.v])
        bundles = [sorted(bundle) for bundle in market.x]
        assert brute.fairness(rounded, bundles, slack=1 + 3 * epsilon) != "approximate"
        assert all(set(bundle) <= set(market.mbb(i)) for i, bundle in enumerate(bundles))


def test_values_are_rounded_up_to_powers_of_1_plus_epsilon():
    market = paper.FisherMarket([[1, 0, 2, 3, 4, 100], [1] * 6], Fraction(1, 2), Budget())
    assert market.v[0] == {0: 0, 2: 2, 3: 3, 4: 4, 5: 12}


def test_build_hierarchy_lists_people_by_their_distance():
    market = paper.FisherMarket(
        [[4, 4, 1, 0], [0, 4, 4, 0], [0, 0, 4, 0], [0, 0, 0, 4]], Fraction(1, 2), Budget()
    )
    market.owner = [0, 1, 2, 3]
    assert paper.build_hierarchy(market, 0) == [[0], [1], [2]]
    assert paper.build_hierarchy(market, 2) == [[2]]


def identical_values(seed):
    rng = random.Random(seed)
    return Problem([[rng.choice([1, 2, 3, rng.randint(1, 40)]) for _ in range(5)]] * rng.randint(2, 3))


def test_lemma_1_with_identical_values_all_that_the_checker_calls_ef1_is_close_to_the_best():
    limit, far_and_unfair = math.exp(1 / math.e), 0
    for seed in range(12):
        problem = identical_values(seed)
        results = [assess(problem, bundles) for bundles in brute.allocations(problem) if all(bundles)]
        highest = brute.highest_nash_welfare(problem, results[0].bundles)
        for result in results:
            if result.fairness == "approximate":
                far_and_unfair += highest > limit * result.nash_welfare
            else:
                assert highest / result.nash_welfare <= result.nash_bound <= limit + 1e-6
    assert far_and_unfair


@pytest.mark.parametrize("epsilon", [Fraction(1, 28), Fraction(1, 600)])
def test_lemma_1_bounds_the_papers_method_which_is_7_epsilon_ef1(epsilon):
    for seed in range(25):
        problem = identical_values(seed)
        result = solve(problem, "paper", seed, epsilon=epsilon)
        highest = brute.highest_nash_welfare(problem, result.bundles)
        assert highest <= math.exp((1 + 7 * epsilon) / math.e) * result.nash_welfare


@pytest.mark.parametrize("method", ["paper", "market"])
def test_a_hall_violator_is_solved_among_the_people_of_a_maximum_matching(method):
    result = solve(Problem([[9, 0, 0, 0, 0], [7, 0, 0, 0, 0], [10, 5, 6, 7, 0], [0] * 5]), method)
    assert sorted(result.bundles[:2]) == [[], [0]]
    assert (result.bundles[2:], result.unassigned, result.fairness) == ([[1, 2, 3], []], [4], "EFX")


def test_under_halls_condition_everyone_ends_up_spending():
    assert solve(Problem([[9, 9, 9], [1, 1, 0], [1, 0, 0]]), "paper").bundles == [[2], [1], [0]]


def test_two_least_spenders_that_overtake_each_other_meet_the_time_limit():
    problem = Problem([[1, 0, 0, 0], [0, 1, 0, 0], [0, 0, 1000, 999]])
    with pytest.raises(SolveError, match=r"did not finish in 0\.05 s"):
        solve(problem, "paper", epsilon="theorem", time_limit=0.05)
    assert solve(problem, "market").fairness == "envy-free"


def test_the_papers_method_refuses_shares_and_seats():
    with pytest.raises(InputError, match="needs equal shares"):
        solve(Problem([[1], [1]], shares=[1, 2]), "paper")
    with pytest.raises(InputError, match="seats problem"):
        solve(Problem([[1], [1]], limits=[1, 1]), "paper")


def test_utility_maximisation_does_not_imply_best_buys():
    values, prices, budgets = [[100, 50, 1], [1, 99, 100]], [70, 60, 50], [130, 50]
    bundles, subsets = [[0, 1], [2]], [[j for j in range(3) if mask >> j & 1] for mask in range(8)]
    for row, budget, bundle in zip(values, budgets, bundles, strict=True):
        affordable = [subset for subset in subsets if sum(prices[j] for j in subset) <= budget]
        assert max(affordable, key=lambda subset, row=row: sum(row[j] for j in subset)) == bundle
    claim = {"bundles": bundles, "efficiency": "certified", "multipliers": ["70/100", "50/100"]}
    verdict = verify(Problem(values), claim)
    assert verdict.faults == ["the multipliers give Item 2 to Person 2, but Person 1 holds it"]
    assert verdict.prices not in (None, prices)  # other prices do support it


def test_no_fractionally_pareto_optimal_allocation_need_come_within_1_44():
    third, delta, c = Fraction(1, 3), Fraction(1, 10**4), 10**4
    problem = Problem([[c, c, *(third if i == j else third - delta for j in range(3))] for i in range(3)])
    results = [assess(problem, bundles) for bundles in brute.allocations(problem)]
    priced = [result for result in results if result.efficiency == "certified"]
    assert all(any(set(bundle) <= {2 + i} for i, bundle in enumerate(r.bundles)) for r in priced)
    assert 1.44 < max(r.nash_welfare for r in results) / max(r.nash_welfare for r in priced) < 1.45

    verdict = verify(problem, {"bundles": [[0], [1], [2, 3, 4]]})  # Pareto optimal, but not fractionally
    assert (verdict.ok, verdict.pareto_optimal, verdict.prices) == (True, True, None)
    assert brute.dominates(brute.gains(problem, verdict.trade), [0, 0, 0])


def test_an_ef1_allocation_can_be_worthless():
    problem = Problem([[int(i == j) for j in range(4)] for i in range(4)])
    shifted = assess(problem, [[1], [2], [3], [0]])
    assert (shifted.fairness, shifted.efficiency, shifted.nash_welfare) == ("EFX", "unproven", 0)
    assert solve(problem, "paper").bundles == [[0], [1], [2], [3]]


def test_every_rounding_of_the_spending_restricted_outcome_violates_ef1():
    a, b, c = "3/4", "0.7", "2/3"
    problem = Problem(
        [
            [a, 0, 0, a, 0, 0, 0],
            [0, a, 0, a, 0, 0, 0],
            [0, 0, a, a, 0, 0, 0],
            [b, b, b, b, c, 0, c],
            [b, b, b, b, 0, c, c],
        ]
    )
    for gets_fourth in (0, 1, 2):
        for gets_last in (3, 4):
            bundles = [[0], [1], [2], [4], [5]]
            bundles[gets_fourth].append(3)
            bundles[gets_last].append(6)
            assert assess(problem, bundles).fairness == "approximate"
    assert brute.fairness(problem, solve(problem, "market").bundles) != "approximate"


def test_approximate_nash_welfare_need_be_neither_ef1_nor_pareto_optimal():
    n = 4
    common = [2 ** (n - 1)] * (2 * n - 2)
    problem = Problem([[*common, 0, 0]] * (n - 1) + [[*common, 1, 2**n - 1]])
    near = [[0, 1, 7], [2, 3], [4, 5], [6]]
    assert solve(problem).nash_welfare == pytest.approx(2**n)
    assert assess(problem, near).nash_welfare == pytest.approx(2 ** (n - 1))
    verdict = verify(problem, {"bundles": near})
    assert (verdict.fairness, verdict.improvement) == ("approximate", [[0, 1], [2, 3], [4, 5], [6, 7]])
