import re
from fractions import Fraction

import pytest

from solver import InputError, Problem

VALUES = [[1, 2], [3, 4]]
MONEY = {
    "prices": ["100/3", "12.5"],
    "bids": [None, [0, "20.25"]],
    "cash": -200,
    "received": ["-0.1", 600],
    "most_to_pay": [None, 0],
    "keepsakes": [0],
}


def test_amounts_are_exact_both_ways():
    problem = Problem(VALUES, **MONEY)
    assert problem.money.prices == [Fraction(100, 3), Fraction(25, 2)]
    assert MONEY.items() <= Problem.from_json(problem.dumps()).to_json().items()


def test_amounts_of_0_are_still_money_after_json():
    assert Problem.from_json(Problem(VALUES, cash=0).dumps()).money is not None


@pytest.mark.parametrize("key", MONEY)
def test_seats_have_no_money(key):
    with pytest.raises(InputError, match=f"^{key}: only goods .* a seats problem"):
        Problem(VALUES, limits=[1, 1], **{key: MONEY[key]})


@pytest.mark.parametrize(
    ("key", "given", "cause"),
    [
        ("prices", [1, -1], "prices, entry 2: -1 is negative"),
        ("prices", [1], "prices: has 1 entries for 2 items"),
        ("prices", ["1,200", 1], "prices, entry 1: '1,200' is not a number"),
        ("prices", [True, 1], "prices, entry 1: true is not a number"),
        ("prices", ["1e20/1e-20", 1], "is too large"),
        ("bids", [None, [1, "-1/3"]], "bids, row 2, entry 2: '-1/3' is negative"),
        ("bids", [[1], None], "bids, row 1: has 1 entries for 2 people"),
        ("bids", [5, None], "bids, row 1: expected a list"),
        ("cash", "-1e999999", "is too large"),
        ("cash", float("nan"), "cash: NaN is not a finite number"),
        ("received", ["1/0", 0], "received, entry 1: '1/0' divides by zero"),
        ("most_to_pay", [None, -5], "most_to_pay, entry 2: -5 is negative"),
        ("keepsakes", [2], "keepsakes, entry 1: 2 is not between 0 and 1"),
    ],
)
def test_a_bad_amount_is_refused_with_its_place_and_cause(key, given, cause):
    with pytest.raises(InputError, match=re.escape(cause)):
        Problem(VALUES, **{key: given})


def test_prices_whose_sum_would_be_enormous_to_write_are_refused():
    with pytest.raises(InputError, match="common denominator"):
        Problem([[1] * 100], prices=[Fraction(1, 10**25 + k) for k in range(100)])
