"""The whole promise, on seeded estates, by brute force."""

from collections import Counter
from fractions import Fraction

import pytest

from solver import Problem, solve, verify
from solver.money import limits
from tests.solver import brute
from tests.solver.money.brute import envious, random_estate


@pytest.fixture(scope="module")
def solved():
    estates = enumerate(map(random_estate, range(400)))
    return [(estate, solve(estate.problem(), seed=seed)) for seed, estate in estates]


def assert_money_is_right(estate, result):
    for item in estate.items:
        winners, price = (
            estate.sale(item, result.withheld) if estate.bids[item] else ([], estate.prices[item])
        )
        assert result.prices[item] == price
        if winners:
            assert any(result.bundles[i].count(item) == estate.copies[item] for i in winners)
        elif estate.bids[item]:
            assert result.unassigned.count(item) == estate.copies[item]
    assert result.payments == estate.payments(result.bundles, result.prices)
    assert not any(estate.over_limit(result.bundles, result.prices))


def test_sales_and_payments_follow_the_rules_and_no_limit_is_passed(solved):
    for estate, result in solved:
        assert_money_is_right(estate, result)


def test_no_envy_means_none_of_things_and_payments_together(solved):
    promised = [(estate, result) for estate, result in solved if result.fairness == "envy-free"]
    assert sum(not any(result.withheld) and any(estate.bids) for estate, result in promised) > 30
    for estate, result in promised:
        for rate in (0, Fraction(1, 100), 1, 10**9):
            assert not envious(estate, result, rate)


def test_the_two_words_are_true_of_what_is_left_to_the_values(solved):
    for estate, result in solved:
        rated = Problem(estate.ratings(result.withheld), copies=estate.copies, shares=estate.shares)
        bundles = [[j for j in bundle if not estate.bids[j]] for bundle in result.bundles]
        assert result.fairness == brute.fairness(rated, bundles) != "approximate"
        assert brute.is_pareto_optimal(rated, bundles)


def test_limits_change_nothing_unless_one_would_have_been_passed(solved):
    seen = Counter()
    for estate, result in solved:
        free = solve(estate.without_limits().problem(), seed=result.seed)
        passed = any(estate.over_limit(free.bundles, free.prices))
        assert any(result.withheld) == passed
        assert passed or result.bundles == free.bundles
        assert all(estate.most_to_pay[i] is not None for i in estate.people if result.withheld[i])
        seen[passed] += 1
    assert min(seen[True], seen[False]) > 100


def test_a_bid_falls_only_if_counting_it_passes_a_limit_with_every_rated_thing_given_up(solved):
    fallen = [(e, r, i, j) for e, r in solved for i in e.people for j in r.withheld[i] if e.bids[j]]
    assert len(fallen) > 100
    for estate, result, person, item in fallen:
        withheld = [set(items) for items in result.withheld]
        withheld[person].remove(item)
        # A bid that would only come second raises the winner's price, so the limit may be the winner's.
        assert any(estate.cannot_afford_bids(i, withheld) for i in estate.sale(item, withheld)[0])


def test_verify_finds_no_fault_in_true_results(solved):
    for estate, result in solved:
        assert verify(estate.problem(), result.to_json()).faults == []


@pytest.mark.parametrize("options", [{}, {"method": "market"}, {"time_limit": 0}])
def test_large_estates_keep_limits_in_every_answer_handed_over(options):
    for seed in range(6):
        estate, answers = random_estate(seed, items=(150, 200), bid_on=0.6), []
        answers.append(solve(estate.problem(), on_result=answers.append, **options))
        for result in answers:
            assert_money_is_right(estate, result)


def test_limits_hold_when_the_rounds_run_out(monkeypatch):
    monkeypatch.setattr(limits, "MOST_ROUNDS", 0)
    monkeypatch.setattr(limits, "MOST_SINGLE_STEPS", 0)
    for estate in map(random_estate, range(80)):
        assert_money_is_right(estate, solve(estate.problem()))
