"""Small problems against brute force, by listing and then with listing switched off."""

import json
from pathlib import Path

import pytest

from solver import Problem, solve
from solver.seats import allocate
from tests.solver.seats import brute

CASES = json.loads(Path(__file__).with_name("cases.json").read_text())
STAR = CASES[0]["problem"]  # no allocation of it is both EF1 and Pareto optimal


@pytest.fixture
def market_only(monkeypatch):
    monkeypatch.setattr(allocate, "exhaust", lambda *_: None)


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["why"])
def test_known_cases_reach_the_best_fairness_that_is_pareto_optimal(case):
    result, best = solve(Problem(**case["problem"])), case["best_fairness_with_pareto_optimality"]
    assert brute.fairness(case["problem"], result.bundles) == result.fairness
    assert result.room == (brute.Outcomes(case["problem"]).room(result.bundles) or None)
    assert result.efficiency == ("searched" if best else "unproven")
    assert brute.Outcomes(case["problem"]).best_fairness() == (best or "unfair")
    assert result.fairness in ([best] if best else ["EF1", "EFX"])


def test_small_problems_are_solved_exactly():
    for seed in range(200):
        case = brute.ruled_case(seed)
        result, outcomes = solve(Problem(**case), seed=seed), brute.Outcomes(case)
        assert brute.is_feasible(case, result.bundles), seed
        assert brute.fairness(case, result.bundles) == result.fairness, seed
        assert not brute.passed_over(case, result.bundles), seed
        if all(
            len(schedule) < 2 for i in range(len(case["limits"])) for schedule in brute.schedules(case, i)
        ):
            assert (result.room or 0) >= outcomes.room(result.bundles), seed
            continue  # with one item each, the number placed comes before the class
        assert (result.room or 0) == outcomes.room(result.bundles), seed
        assert outcomes.best_fairness() == (
            result.fairness if result.efficiency == "searched" else "unfair"
        ), seed


def test_the_market_claims_only_what_brute_force_confirms(market_only):
    searched = 0
    for seed in range(200, 350):
        case = brute.ruled_case(seed)
        result = solve(Problem(**case), seed=seed)
        assert not brute.passed_over(case, result.bundles), seed
        assert brute.is_feasible(case, result.bundles), seed
        assert brute.fairness(case, result.bundles) == result.fairness, seed
        assert (result.room or 0) >= brute.Outcomes(case).room(result.bundles), seed
        searched += result.efficiency == "searched"
    assert searched >= 140


def test_fairness_wins_in_the_market_too_and_room_is_in_the_given_units(market_only):
    case = STAR | {"values": [["0.5"] * 4, [30] * 4]}
    result = solve(Problem(**case))
    assert sorted(map(len, result.bundles)) == [1, 2]
    assert result.efficiency == "unproven"
    gains_a_seat = max(range(2), key=lambda person: len(result.bundles[person]))
    assert result.room >= brute.total(case, gains_a_seat, [1])


def test_the_earlier_tier_is_served_first():
    result = solve(Problem([[9, 8, 1], [9, 8, 1]], limits=[2, 2], tiers=[1, 0]))
    assert result.bundles == [[2], [0, 1]]


@pytest.mark.parametrize("time_limit", [0, None])
@pytest.mark.parametrize("listing", [True, False])
def test_a_first_tier_is_served_even_if_the_second_then_has_too_few_seats(request, listing, time_limit):
    if not listing:
        request.getfixturevalue("market_only")
    problem = Problem([[30, 30, 0], [0, 1, 1], [0, 1, 1]], limits=[2, 2, 2], tiers=[1, 2, 2])
    assert solve(problem, time_limit=time_limit).bundles[0] == [0, 1]


def test_a_lesser_tier_gives_way_in_a_pool_too(market_only):
    values, pools = [[1, 30, 0], [0, 0, 1]], [{"items": [0, 2], "copies": 1}]
    assert solve(Problem(values, limits=[2, 2], tiers=[1, 2], pools=pools)).bundles == [[0, 1], []]


def test_two_small_courses_beat_one_large_one():
    assert solve(Problem([[5, 3, 3]], credits=[4, 2, 2], limits=[4])).bundles == [[1, 2]]


def test_a_section_is_filled_rather_than_cancelled_where_that_serves_more(market_only):
    values = [[3, 2, 1]] * 6
    problem = Problem(values, copies=[4, 4, 6], least=[3, 3, 0], limits=[2] * 6, conflicts=[[0, 1]])
    assert sorted(solve(problem).bundles) == [[0, 2]] * 3 + [[1, 2]] * 3


def test_the_lottery_and_not_the_listing_breaks_ties():
    problem = Problem([[5], [5], [5]], limits=[1, 1, 1])
    winners = [solve(problem, seed=seed).bundles.index([0]) for seed in range(90)]
    assert all(20 <= winners.count(person) <= 40 for person in range(3))
