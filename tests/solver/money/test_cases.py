"""Small divisions with money, whose outcomes can be worked out on paper."""

from fractions import Fraction

import pytest

from solver import Problem, Result, solve
from solver.money import payments, rated_part


def test_a_piano_whose_price_no_bid_reaches_is_sold_and_makes_no_bill():
    values = [[1, 3], [0, 0], [0, 0]]
    result = solve(Problem(values, prices=[30_000, 90], bids=[[5_000, 0, 0], None], cash=9_000))
    assert (result.bundles, result.unassigned) == ([[1], [], []], [0])
    assert result.payments == [-2_940, -3_030, -3_030]


def test_the_winner_is_charged_the_next_bid_and_the_cash_is_used_first():
    money = {"prices": [30_000], "bids": [[36_000, 31_000, 0]], "cash": 9_000}
    result = solve(Problem([[0]] * 3, shares=["1/2", "1/4", "1/4"], **money))
    assert (result.prices, result.payments) == ([31_000], [11_000, -10_000, -10_000])


def test_a_bid_past_its_makers_limit_neither_wins_nor_sets_the_price():
    result = solve(Problem([[0], [0]], prices=[1_000], bids=[[3_000, 1_200]], most_to_pay=[100, None]))
    assert (result.bundles, result.withheld) == ([[], [0]], [[0], []])
    assert (result.prices, result.payments) == ([1_000], [-500, 500])


def test_a_bequest_counts_against_a_share_and_a_debt_is_shared():
    assert solve(Problem([[0], [3]], prices=[100], received=[600, 0], cash=-200)).payments == [350, -150]


@pytest.mark.parametrize("seed", range(4))
def test_a_bid_stands_if_letting_a_rated_thing_go_pays_for_it(seed):
    money = {"prices": [1_000, 1_000], "bids": [[5_000, 1_000], None], "most_to_pay": [0, None]}
    result = solve(Problem([[0, 1], [0, 1]], **money), seed=seed)
    assert (result.bundles, result.payments) == ([[0], [1]], [0, 0])


def test_a_sofa_that_outweighs_the_rest_is_held_for_bids():
    result = solve(Problem([[100, 3, 1], [100, 1, 3]]), hold_for_bids=True)
    assert (result.held_for_bids, result.unassigned, result.bundles) == ([0], [0], [[1], [2]])
    assert (result.fairness, result.payments) == ("envy-free", None)


def test_a_keepsake_is_not_held_and_nothing_else_is_held_in_vain():
    result = solve(Problem([[100, 3, 1], [100, 1, 3]], keepsakes=[0]), hold_for_bids=True)
    assert (result.held_for_bids, result.unassigned, result.fairness) == ([], [], "EFX")


def test_a_bid_is_for_one_copy_and_wins_them_all_whatever_the_values():
    result = solve(Problem([[0], [9]], copies=[6], bids=[["100/3", "50/3"]]))
    assert (result.bundles, result.prices, result.payments) == ([[0] * 6, []], [Fraction(50, 3)], [50, -50])


def test_a_bid_of_the_price_wins_unless_both_are_0():
    result = solve(Problem([[5, 5], [5, 5]], prices=[40, 0], bids=[[0, 40], [0, 0]]))
    assert (result.bundles, result.unassigned) == ([[], [0]], [1])


def test_each_tie_has_a_lot_of_its_own_which_the_seed_repeats():
    problem = Problem([[0, 0]] * 2, bids=[[7, 7]] * 2)
    draws = [[solve(problem, seed=seed).bundles[0] for seed in range(20)] for _ in range(2)]
    assert draws[0] == draws[1]
    assert set(map(tuple, draws[0])) == {(), (0,), (1,), (0, 1)}


def test_a_limit_that_a_bequest_passes_leaves_only_what_is_free():
    result = solve(Problem([[5, 5], [0, 0]], prices=[10, 0], received=[600, 0], most_to_pay=[0, None]))
    assert (result.bundles, result.withheld, result.payments) == ([[1], []], [[0], []], [300, -300])


def test_a_limit_takes_what_is_wanted_least_for_its_price():
    result = solve(Problem([[9, 2, 8], [0, 0, 0]], prices=[100] * 3, most_to_pay=[100, None]))
    assert (result.bundles[0], result.withheld[0], result.payments[0]) == ([0, 2], [1], 100)


def test_a_thing_withheld_on_the_way_comes_back_if_the_limit_then_allows():
    result = solve(Problem([[3, 3, 3], [0, 8, 8]], prices=[400, 100, 400], most_to_pay=[0, None]))
    assert (result.withheld, result.unassigned) == ([[2], []], [])


def test_a_result_has_money_only_if_its_problem_does():
    new = {"prices", "payments", "withheld", "held_for_bids"}
    assert not new & solve(Problem([[1]], keepsakes=[0])).to_json().keys()
    assert new - solve(Problem([[1]], cash=0)).to_json().keys() == {"held_for_bids"}


def test_payments_survive_json_exactly():
    result = solve(Problem([[1], [0], [0]], prices=[100]), hold_for_bids=True)
    assert result.to_json()["payments"] == ["200/3", "-100/3", "-100/3"]
    assert Result.from_json(result.to_json()) == result


def test_payments_follow_any_bundles():
    assert payments([[1, 1], [0]], [90, 15], [2, 1], 30, [0, 60]) == [-110, 80]


def test_the_rated_part_has_no_money_and_no_value_for_what_values_do_not_decide():
    problem = Problem([[2, 4, 6, 8], [1, 3, 5, 7]], bids=[[1, 2], None, None, None])
    rated = rated_part(problem, [[1], []], held=[2])
    assert (rated.to_json()["values"], rated.money) == ([[0, 0, 0, 8], [0, 3, 0, 7]], None)
