import json

import pytest

from solver import InputError, solve
from solver.receipt import goods_receipt, verify_receipt
from tests.solver import brute
from tests.solver.money.brute import random_estate

MONEY = {"prices": [1000, 200], "cash": 100, "received": [0, 0], "bids": [1500, None], "most_to_pay": 350}


def anas(bundles=([0], [1]), **changes):
    return goods_receipt(0, [7, 0], ["Ana", "Ben"], ["Piano", "Rug"], None, bundles, "f", MONEY | changes)


def test_receipts_agree_with_the_result():
    for seed in range(60):
        estate = random_estate(seed)
        problem, words = estate.problem(), []
        result = solve(problem)
        for i, row in enumerate(estate.values):
            money = {"prices": result.prices, "cash": estate.cash, "received": estate.received}
            money |= {"most_to_pay": estate.most_to_pay[i], "withheld": result.withheld[i]}
            money["bids"] = [
                bids[i] if bids and n else None for bids, n in zip(estate.bids, estate.copies, strict=True)
            ]
            receipt = goods_receipt(
                i, row, problem.people, problem.items, estate.shares, result.bundles, "f", money
            )
            verdict = verify_receipt(json.dumps(receipt))
            assert (verdict.faults, receipt["payments"]) == ([], result.to_json()["payments"])
            words.append(verdict.fairness)
        assert min(words, key=brute.CLASSES.index) == result.fairness


@pytest.mark.parametrize(
    ("changes", "fault"),
    [
        ({"bids": [999, None]}, "you hold Piano at 1000, which is more than your bid of 999"),
        ({"bundles": [[], [0, 1]]}, "Ben holds Piano at 1000, which is less than your bid of 1500"),
        ({"bundles": [[], [1]]}, "Piano went to nobody, although your bid of 1500 reaches its price"),
        ({"most_to_pay": 349}, "you pay 350, which is more than your limit of 349"),
        (
            {"most_to_pay": None, "withheld": [1]},
            "something was withheld from you, although you set no limit",
        ),
    ],
)
def test_a_receipt_is_made_for_any_bundles_and_verifying_it_names_what_was_not_honoured(changes, fault):
    assert verify_receipt(anas()).faults == []
    assert verify_receipt(anas(**changes)).faults == [fault]


@pytest.mark.parametrize("edit", [{"payments": [300, -400]}, {"money": MONEY | {"prices": [900, 200]}}])
def test_an_edited_payment_or_price_shows(edit):
    assert (
        verify_receipt(anas() | edit).faults[0] == "payments do not follow from the receipt's other numbers"
    )


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"bid": []}, "unknown key 'bid'"),
        ({"prices": [-1, 0]}, "negative"),
        ({"withheld": [2]}, "between 0 and 1"),
    ],
)
def test_malformed_money_is_refused(changes, cause):
    with pytest.raises(InputError, match=cause):
        anas(**changes)
