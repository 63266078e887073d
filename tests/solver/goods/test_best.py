import json
import math
import random
from pathlib import Path

import numpy as np
import pytest

from solver import Problem, solve, verify
from solver.check import words
from solver.goods import best, subsets
from solver.goods.instance import Instance
from tests.solver import brute
from tests.solver.brute import IMPROVABLE

CASES = json.loads(Path(__file__).with_name("cases.json").read_text())


def merit(problem, values, bundles):
    """Class, people served, then weighted log Nash welfare of normalised values."""
    everything = [sum(v * c for v, c in zip(row, problem.copies, strict=True)) for row in values]
    parts = zip(problem.shares, brute.utilities(values, bundles), everything, strict=True)
    logs = [share * math.log(utility / total) for share, utility, total in parts if utility]
    return brute.CLASSES.index(brute.fairness(problem, bundles, values=values)), len(logs), sum(logs)


def best_merit(problem):
    values, everything = brute.rows(problem), list(brute.allocations(problem))
    totals = {brute.utilities(values, bundles) for bundles in everything}
    for found, bundles in sorted(((merit(problem, values, b), b) for b in everything), reverse=True):
        own = brute.utilities(values, bundles)
        if not any(brute.dominates(other, own) for other in totals):
            return found


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["why"])
def test_known_hard_cases(case):
    problem = Problem.from_json(case["problem"])
    result, market = solve(problem), solve(problem, "market")
    assert (
        brute.fairness(problem, result.bundles)
        == result.fairness
        == case["best_fairness_with_pareto_optimality"]
    )
    assert verify(problem, result).pareto_optimal
    assert brute.fairness(problem, market.bundles) == market.fairness != "approximate"
    assert brute.supports(problem, market.bundles, market.multipliers)


@pytest.mark.parametrize(
    "sizes",
    [
        {"people": (2, 3), "items": (2, 6)},
        {"people": (4, 5), "items": (2, 4)},
        {"people": (2, 3), "items": (2, 3), "copies": (0, 1, 2, 4)},
    ],
    ids=["few people", "few items", "copies"],
)
def test_best_agrees_with_exhaustive_search(sizes):
    for seed in range(100):
        problem = brute.random_problem(seed, **sizes)
        result = solve(problem, seed=seed)
        assert merit(problem, brute.rows(problem), result.bundles) == pytest.approx(
            best_merit(problem), abs=1e-9
        )
        assert brute.is_pareto_optimal(problem, result.bundles)
        assert (result.exhaustive, result.cut_short) == (True, False)


def test_with_shares_ef1_may_be_the_best_there_is():
    problem = Problem([[92, 96, 15, 1], [6, 8, 1, 4]], shares=[7, 5])
    result = solve(problem)
    assert (result.fairness, result.exhaustive) == ("EF1", True)
    assert merit(problem, brute.rows(problem), result.bundles) == best_merit(problem)


def test_five_people_and_twelve_items_are_searched_to_the_end(monkeypatch):
    monkeypatch.setattr(subsets, "WORK", 0)
    for seed in range(8):
        problem = brute.random_problem(seed, people=(5, 5), items=(12, 12))
        result = solve(problem)
        assert (result.exhaustive, result.cut_short) == (True, False)
        assert verify(problem, result).pareto_optimal


def test_the_integer_programs_claim_only_what_the_exact_search_confirms(monkeypatch):
    problems = [
        IMPROVABLE,
        *(brute.random_problem(s, (2, 3), (3, 6), copies=(1, 1, 1, 2)) for s in range(50)),
    ]
    exact = [solve(problem) for problem in problems]
    monkeypatch.setattr(best, "small_enough", lambda _: False)
    monkeypatch.setattr(words, "STEPS", 0)  # so that `searched` rests on HiGHS alone
    for problem, expected in zip(problems, exact, strict=True):
        result = solve(problem)
        assert verify(problem, result).pareto_optimal
        assert result.exhaustive or problem.largest > 100_000
        assert result.fairness == expected.fairness or result.cut_short


def test_the_walk_ends_envy_in_a_large_problem_and_keeps_a_certificate():
    rng = np.random.default_rng(1)
    problem = Problem(rng.integers(1, 200, 300) * rng.choice([2, 3], (4, 300), p=[0.995, 0.005]))
    result = solve(problem)
    assert solve(problem, "market").fairness != result.fairness == "envy-free"
    assert brute.supports(problem, result.bundles, result.multipliers)


def test_whoever_gets_the_house_gets_nothing_else():
    rng = np.random.default_rng(0)
    worth = np.r_[45_000_000, rng.integers(100, 20_000, 300)]
    problem = Problem((worth * rng.uniform(0.7, 1.4, (3, 301))).astype(int))
    result = solve(problem)
    assert [0] in result.bundles
    assert (result.fairness, result.efficiency, result.exhaustive) == ("EFX", "searched", True)
    assert verify(problem, result).pareto_optimal


def test_a_house_is_set_apart_whatever_the_digits_and_whoever_wants_the_rest():
    small = [[0, *(f"{k * j % 7 + 1}e-30" for j in range(20))] for k in (1, 2, 3)]
    result = solve(Problem([[*row, "9e29", int(k == 0)] for k, row in enumerate(small)]))
    assert (result.fairness, result.unassigned) == ("EFX", [0])
    assert any(set(bundle) - {22} == {21} for bundle in result.bundles)


def test_envy_is_called_unavoidable_only_when_it_is():
    proofs = 0
    for seed in range(200):
        problem = brute.random_problem(seed, people=(2, 3), items=(1, 4), copies=(1, 1, 2))
        if (instance := Instance(problem, seed)).m and best.envy_is_unavoidable(instance):
            proofs += 1
            assert all(brute.fairness(problem, b) != "envy-free" for b in brute.allocations(problem))
    assert proofs > 40


def test_a_search_that_meets_its_work_limit_claims_nothing(monkeypatch):
    monkeypatch.setattr(subsets, "WORK", 0)
    rng = random.Random(0)
    result = solve(Problem([[100 + rng.randint(0, 9) for _ in range(8)] for _ in range(6)]))
    assert (result.cut_short, result.exhaustive, result.efficiency) == (True, False, "certified")


def test_with_no_time_the_markets_answer_stands():
    result, market = solve(IMPROVABLE, time_limit=0), solve(IMPROVABLE, "market")
    assert (result.bundles, result.efficiency) == (market.bundles, "certified")
    assert (result.cut_short, result.exhaustive) == (True, False)


def test_the_markets_answer_is_handed_over_before_the_search():
    events = []
    result = solve(IMPROVABLE, on_result=events.append, on_progress=events.append)
    first = events[1]
    assert events[0::2][:2] == ["Finding prices", "Looking for the best envy-free allocation"]
    assert (first.bundles, first.cut_short) == (solve(IMPROVABLE, "market").bundles, True)
    assert first.fairness != result.fairness == "envy-free"


def test_progress_can_cancel_a_search():
    def cancel(text):
        if text.startswith("Looking"):
            raise LookupError

    with pytest.raises(LookupError):
        solve(IMPROVABLE, on_progress=cancel)
