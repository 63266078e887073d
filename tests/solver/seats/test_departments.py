"""Problems too big to list: the guarantees, repeatability, limits on time, and odd shapes."""

import itertools
from fractions import Fraction

import pytest

from solver import Problem, solve
from solver.budget import Budget
from tests.solver.seats import brute


def assert_fair(case, bundles):
    assert brute.is_feasible(case, bundles)
    assert brute.fairness(case, bundles) != "unfair"
    assert not brute.passed_over(case, bundles)


@pytest.mark.parametrize("supply", [0.3, 0.8, 2])
@pytest.mark.parametrize(("top", "tiers"), [(7, 1), (1000, 1), (7, 3), (7, 60)])
def test_a_department_comes_out_fair_and_pareto_optimal(supply, top, tiers):
    case = brute.department(1, supply=supply, top=top, tiers=tiers)
    result = solve(Problem(**case))
    assert_fair(case, result.bundles)
    assert (result.efficiency, result.cut_short) == ("searched", False)


@pytest.mark.parametrize("seed", range(6))
def test_a_department_with_every_rule_comes_out_fair_and_close_to_pareto_optimal(seed):
    case = brute.with_rules(brute.department(seed, students=45, tiers=1 + seed % 3), seed)
    result = solve(Problem(**case))
    assert_fair(case, result.bundles)
    assert (result.room or 0) <= sum(brute.totals(case, result.bundles)) / 50


def test_the_same_seed_repeats_and_another_draws_again():
    case = brute.department(2)
    problem = Problem(**case | {"values": case["values"][:10] * 6})  # alike, so there are ties to break
    first, again, other = (solve(problem, seed=seed).bundles for seed in (5, 5, 6))
    assert first == again != other


@pytest.mark.parametrize("factor", [1000, Fraction(1, 7)])
def test_scaling_ones_values_changes_nothing(factor):
    case = brute.department(3)
    scaled = [[value * factor for value in row] if i % 3 else row for i, row in enumerate(case["values"])]
    assert solve(Problem(**case | {"values": scaled})).bundles == solve(Problem(**case)).bundles


def test_no_time_at_all_still_gives_a_fair_result_that_says_so():
    for seed in range(40):
        case = brute.ruled_case(seed, people=(2, 30), items=(3, 10), seats=8)
        result = solve(Problem(**case), time_limit=0)
        assert_fair(case, result.bundles)
        assert result.cut_short


def test_the_result_is_fair_wherever_the_time_runs_out(monkeypatch):
    case = brute.department(4, tiers=2)
    words = []
    for allowed in (0, 3, 10, 30, 60, 100, 130, 160, 200, 10**6):
        calls = itertools.count()
        monkeypatch.setattr(Budget, "expired", lambda _, calls=calls, allowed=allowed: next(calls) >= allowed)
        result = solve(Problem(**case))
        assert_fair(case, result.bundles)
        assert result.efficiency == "searched" or (result.cut_short and result.room > 0)
        words.append(result.efficiency)
    assert (words[0], words[-1]) == ("unproven", "searched")


def test_the_start_and_each_better_allocation_are_handed_over():
    case, handed, phrases = brute.department(5), [], []
    final = solve(Problem(**case), on_result=handed.append, on_progress=phrases.append)
    for result in handed:
        assert_fair(case, result.bundles)
        assert result.cut_short
    assert handed[0].bundles != handed[-1].bundles == final.bundles
    assert len(set(phrases)) >= 4


@pytest.mark.parametrize("step", range(4))
def test_the_progress_callback_can_cancel(step):
    calls = itertools.count()

    def cancel(_):
        if next(calls) == step:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        solve(Problem(**brute.department(5)), on_progress=cancel)


ODD = {
    "nobody wants anything": {"values": [[0, 0]] * 50, "limits": [2] * 50},
    "nobody may take anything": {"values": [[1, 2]] * 50, "limits": [0] * 50},
    "there are no seats": {"values": [[1, 2]] * 50, "limits": [2] * 50, "copies": [0, 0]},
    "one seat": {"values": [[3]] * 50, "limits": [1] * 50},
    "seats and loads to spare": {"values": [[1, 2, 3]] * 50, "limits": [10**9] * 50, "copies": [10**6] * 3},
    "one student, many sections": {"values": [list(range(1, 200))], "limits": [40]},
    "long schedules": {"values": [[1 + (j * i) % 5 for j in range(20)] for i in (1, 2)], "limits": [14, 14]},
    "credits beyond 64 bits": {
        "values": [[3, 2, 2]] * 50,
        "copies": [20] * 3,
        "credits": [2 + Fraction(1, 10**25), 1, 1],
        "limits": [3] * 50,
    },
    "a minimum that cannot be met": {
        "values": [[2, 1]] * 50,
        "limits": [2] * 50,
        "copies": [60, 9],
        "least": [51, 0],
    },
    "values beyond 64 bits": {"values": [[10**25 + i, 3, 0] for i in range(50)], "limits": [2] * 50},
}


@pytest.mark.parametrize("case", ODD.values(), ids=ODD)
def test_odd_shapes_are_solved(case):
    result = solve(Problem(**case))
    assert_fair(case, result.bundles)
    assert result.efficiency == "searched"
