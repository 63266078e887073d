import json

import pytest

from solver import InputError, solve
from solver.receipt import after_swaps, goods_receipt, seats_receipt, verify_receipt
from tests.solver import brute


def bens(bundles=([0, 1], [1, 2]), shares=None):
    return goods_receipt(1, ["40.5", 30, 0], ["Ana", "Ben"], ["Piano", "Chair", "Rug"], shares, bundles, "f1")


def test_a_receipt_shows_the_arithmetic():
    receipt = bens()
    assert (receipt["own_total"], receipt["fairness"]) == (30, "EF1")
    assert receipt["comparisons"] == [{"person": 0, "worth": "70.5", "without_best": 30, "fairness": "EF1"}]
    assert bens(shares=["3/4", "1/4"])["fairness"] == "envy-free"


def test_the_weakest_receipt_is_the_results_fairness():
    for seed in range(60):
        problem = brute.random_problem(seed, copies=(1, 1, 3))
        result = solve(problem, "market")
        receipts = [
            goods_receipt(i, row, problem.people, problem.items, problem.shares, result.bundles, "f")
            for i, row in enumerate(brute.rows(problem))
        ]
        verdicts = [verify_receipt(json.dumps(receipt, sort_keys=True)) for receipt in receipts]
        assert all(verdict.ok for verdict in verdicts)
        assert min((verdict.fairness for verdict in verdicts), key=brute.CLASSES.index) == result.fairness


@pytest.mark.parametrize(
    "change",
    [
        {"values": [41, 30, 0]},
        {"values": ["40.5", 30, "0.1"]},
        {"bundles": [[0, 1, 2], [1]]},
        {"shares": [2, 2]},
        {"people": ["Ann", "Ben"]},
        {"person": 0},
        {"own_total": 31},
        {"fairness": "envy-free"},
        {"comparisons": []},
        {"fingerprint": "f2"},
        {"fingerprint": "f1, after swap 1"},
        {"owed": 500},
        {"payments": None},
    ],
)
def test_any_edit_shows(change):
    assert verify_receipt(bens()).ok
    assert not verify_receipt(bens() | change).ok


def test_another_spelling_of_an_accent_is_no_edit():
    receipt = goods_receipt(0, [1], ["Zo\u00eb"], ["Rug"], None, [[0]], "f")
    assert verify_receipt(receipt | {"people": ["Zoe\u0308"]}).ok


def test_after_a_swap_an_unmet_bid_is_noted_and_is_no_fault():
    def verdict(swaps):
        money, fingerprint = {"prices": [100], "bids": [150]}, after_swaps("f", swaps)
        return verify_receipt(
            goods_receipt(0, [0], ["Ana", "Ben"], ["Piano"], None, [[], [0]], fingerprint, money)
        )

    unmet = ["Ben holds Piano at 100, which is less than your bid of 150"]
    assert (verdict(0).faults, verdict(0).given_up) == (unmet, [])
    assert (verdict(2).faults, verdict(2).given_up) == ([], unmet)


def test_an_honest_receipt_of_an_unfair_result_is_a_fault():
    assert verify_receipt(bens([[0, 1, 1], [2]])).faults == [
        "one comparison shows more envy than the guarantee allows"
    ]


@pytest.mark.parametrize(
    ("row", "fairness"),
    [
        ({"worth": 10, "without_best": 4, "tier": "lesser"}, "envy-free"),
        ({"worth": 11, "without_best": 10, "count": 7}, "EF1"),
        ({"worth": 15, "without_best": "10.5"}, "approximate"),
        ({"worth": 11, "without_best": 4, "tier": "lesser"}, "approximate"),
    ],
)
def test_a_students_receipt_is_judged_from_totals_alone(row, fairness):
    receipt = seats_receipt(10, [row | {"name": "Dana"}], "f")
    verdict = verify_receipt(json.dumps(receipt))
    assert (verdict.fairness, verdict.ok) == (fairness, fairness != "approximate")
    assert "Dana" not in json.dumps(receipt)
    assert not verify_receipt(receipt | {"own_total": 99}).ok


@pytest.mark.parametrize(
    ("change", "cause"),
    [({"receipt": None}, "not a receipt"), ({"person": 2}, "person: 2"), ({"bundles": [[9], []]}, "bundles")],
)
def test_a_malformed_receipt_is_bad_input(change, cause):
    with pytest.raises(InputError, match=cause):
        verify_receipt(bens() | change)
