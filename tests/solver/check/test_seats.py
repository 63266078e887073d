"""The checker under credits, pools, minimums and tiers, against brute force."""

import random
from collections import Counter

import pytest

from solver import InputError, Problem, verify
from solver.check import assess
from solver.check.fairness import level_by_definition
from solver.check.holdings import Holdings
from solver.check.priority import passed_over
from tests.solver.seats import brute


def test_the_words_for_any_allocation_are_those_of_the_definitions():
    seen = Counter()
    for seed in range(150):
        case, rng = brute.with_rules(brute.random_case(seed, people=(2, 3)), seed), random.Random(seed)
        problem, outcomes = Problem(**case), brute.Outcomes(case)
        ranked = sorted(outcomes.allocations, key=lambda bundles: -sum(outcomes.totals(bundles)))
        for bundles in (rng.choice(ranked), rng.choice(ranked[:4])):
            result = assess(problem, [list(bundle) for bundle in bundles])
            level = brute.CLASSES.index(brute.fairness(case, bundles))
            assert result.fairness == ["approximate", *brute.CLASSES[1:]][level], seed
            assert level_by_definition(problem, result.bundles) == level, seed
            assert (result.efficiency == "searched") == (not outcomes.room(bundles)), seed
            assert (result.room or 0) >= outcomes.room(bundles), seed
            assert verify(problem, {"bundles": result.bundles}).pareto_optimal == (not result.room), seed
            claim = passed_over(Holdings(problem, result.bundles))
            assert not claim or brute.passed_over(case, bundles), seed
            seen.update([result.fairness, result.efficiency, bool(claim)])
    assert len(seen) == 8


def test_the_item_that_ends_envy_need_not_be_the_best():
    values, credits = [[5, 4, 4, 5], [1] * 4], [4, 2, 2, 4]
    assert assess(Problem(values, credits=credits, limits=[4, 8]), [[3], [0, 1, 2]]).fairness == "EF1"


@pytest.mark.parametrize(
    ("rules", "fault"),
    [
        ({"credits": [2, "1.5"]}, "Person 1 holds 3.5 credits, over their limit of 3.25"),
        ({"least": [0, 2]}, "B is handed out 1 times, but it needs at least 2"),
        (
            {"pools": [{"items": [0, 1], "copies": 2}]},
            "the pool of A, B is handed out 3 times, but there are only 2",
        ),
        (
            {"pools": [{"items": [0, 1], "copies": 9, "least": 4}]},
            "the pool of A, B is handed out 3 times, but it needs at least 4",
        ),
    ],
)
def test_each_broken_rule_is_named(rules, fault):
    problem = Problem([[1, 1]] * 2, items=["A", "B"], copies=[2, 2], limits=["3.25", 2], **rules)
    assert verify(problem, {"bundles": [[0, 1], [0]]}).faults == [fault]
    with pytest.raises(InputError, match=fault):
        assess(problem, [[0, 1], [0]])


def test_someone_passed_over_is_a_fault():
    problem = Problem([[30, 30, 0], [0, 1, 1], [0, 1, 1]], limits=[2, 2, 2], tiers=[1, 2, 2])
    (fault,) = verify(problem, {"bundles": [[0], [1], [2]]}).faults
    assert fault.startswith("Person 1 was passed over: a lesser tier holds Item 2")
    assert verify(problem, {"bundles": [[0, 1], [], [2]]}).ok
