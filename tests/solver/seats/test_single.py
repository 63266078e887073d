"""One item each: as many placed as possible, then the highest Nash welfare."""

import math
import random
from collections import Counter

from solver import Problem, solve
from tests.solver.seats import brute


def merit(case, bundles):
    totals = list(zip(brute.tiers_of(case), brute.totals(case, bundles), strict=True))
    served = (
        [total for own, total in totals if own == tier and total] for tier in sorted(set(case["tiers"]))
    )
    return [(len(placed), math.prod(placed)) for placed in served]


def test_each_tier_in_turn_has_the_most_placed_and_then_the_highest_product():
    for seed in range(150):
        case = brute.with_rules(
            brute.random_case(seed, people=(3, 5), items=(3, 4), seats=3), seed, ("pools", "least")
        )
        rng = random.Random(seed)
        case["values"] = [[value and rng.randint(1, 9) for value in row] for row in case["values"]]
        case["limits"] = [1] * len(case["limits"])
        fair = [bundles for bundles in brute.allocations(case) if brute.fairness(case, bundles) != "unfair"]
        result = solve(Problem(**case), seed=seed)
        assert merit(case, result.bundles) == max(merit(case, bundles) for bundles in fair), seed


def test_one_pupil_takes_a_second_choice_so_that_a_topic_runs():
    problem = Problem([[3, 1], [3, 1], [3, 2], [1, 3]], copies=[3, 3], least=[2, 2], limits=[1] * 4)
    result = solve(problem)
    assert (result.bundles, result.efficiency) == ([[0], [0], [1], [1]], "searched")


def test_placing_one_more_outweighs_any_value():
    assert solve(Problem([[10**9, 1], [1, 0]], limits=[1, 1])).bundles == [[1], [0]]


def test_nearly_equal_values_are_told_apart_in_every_tier():
    values = [[10**7 + (3 * person + item) % 5 for item in range(5)] for person in range(5)]
    result = solve(Problem(values, limits=[1] * 5, tiers=[0, 0, 1, 1, 2]))
    assert [row[item] for row, (item,) in zip(values, result.bundles, strict=True)] == [10**7 + 4] * 5


def test_pooling_those_who_take_any_item_loses_nothing():
    """Most of each row is one low value, as on the site, and some items are closed to some."""
    for seed in range(30):
        rng = random.Random(seed)
        people, items = rng.randint(5, 6), 4
        values = [[rng.choice((1, 2))] * items for _ in range(people)]
        for row in values:
            row[rng.randrange(2)] = rng.choice((row[0], 20, 40))
            row[3] *= rng.random() < 0.8
        case = {
            "values": values,
            "limits": [1] * people,
            "copies": [rng.randint(1, 4) for _ in range(items)],
            "tiers": [int(seed % 3 == 0 and rng.random() < 0.7) for _ in range(people)],
        }
        case["least"] = [rng.randint(0, most) for most in case["copies"]]
        result = solve(Problem(**case), seed=seed)
        ranked = sorted(brute.allocations(case), key=lambda bundles: merit(case, bundles), reverse=True)
        best = next(bundles for bundles in ranked if brute.fairness(case, bundles) != "unfair")
        assert merit(case, result.bundles) == merit(case, best), seed


def test_the_lottery_gives_equal_people_an_equal_chance():
    problem = Problem([[60, 2, 2, 2]] * 4, limits=[1] * 4)
    winners = Counter(solve(problem, seed=seed).bundles.index([0]) for seed in range(200))
    assert min(winners[person] for person in range(4)) > 30
