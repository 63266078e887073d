import json

import pytest

from solver import Problem, solve
from solver.receipt import goods_receipt, seats_receipt
from splitter.cli import main

PROBLEM = {"people": ["Ana", "Ben"], "items": ["Piano", "Rug"], "values": [[6, 1], [2, 3]]}


@pytest.fixture
def verify(tmp_path, capsys):
    def run(*documents):
        paths = [tmp_path / f"{position}.json" for position in range(len(documents))]
        for path, document in zip(paths, documents, strict=True):
            path.write_text(json.dumps(document))
        return main(["verify", *map(str, paths)]), *capsys.readouterr()

    return run


def test_a_true_result_passes_and_a_false_claim_is_status_1(verify):
    result = solve(Problem.from_json(PROBLEM)).to_json()
    assert verify(PROBLEM, result)[0] == 0
    status, out, _ = verify(PROBLEM, result | {"multipliers": ["1", "9"]})
    assert (status, out.splitlines()[0]) == (1, "Fault: the multipliers give Piano to Ben, but Ana holds it")


def test_bundles_alone_get_supporting_prices(verify):
    status, out, _ = verify(PROBLEM, {"bundles": [[0], [1]]})
    assert status == 0
    assert out.endswith("Multipliers:\n  Ana: 1/6\n  Ben: 1/3\nSupporting prices:\n  Piano: 1\n  Rug: 1\n")


def test_a_wasteful_allocation_gets_the_trade(verify):
    status, out, _ = verify(PROBLEM, {"bundles": [[1], [0]]})
    assert status == 1
    assert "Piano from Ben" in out
    assert "Rug from Ana" in out
    assert out.endswith("  Ana: Piano\n  Ben: Rug\n")


def test_what_was_not_rechecked_is_said(verify):
    problem = {"values": [[1], [1]]}
    status, out, _ = verify(problem, solve(Problem.from_json(problem)).to_json())
    assert status == 0
    assert "Not rechecked: that no Pareto-optimal allocation is fairer" in out


@pytest.mark.parametrize(
    "receipt",
    [
        goods_receipt(0, [6, 1], ["Ana", "Ben"], ["Piano", "Rug"], [2, 1], [[0], [1]], "abc123"),
        seats_receipt(6, [{"worth": 1, "without_best": 0}], "abc123"),
    ],
    ids=["goods", "seats"],
)
def test_a_receipt_is_checked_by_itself(verify, receipt):
    status, out, _ = verify(receipt)
    assert status == 0
    assert "is worth 1, or 0 without its best item: envy-free" in out
    assert "abc123" in out
    assert verify(receipt | {"own_total": 7})[0] == 1


@pytest.mark.parametrize(
    ("documents", "cause"),
    [
        ([PROBLEM], "0.json: this is not a receipt"),
        ([PROBLEM, {"fairness": "EF1"}], "1.json: bundles: missing"),
        ([{"bundles": [[0], [1]]}, PROBLEM], "0.json: unknown key 'bundles'"),
    ],
)
def test_the_wrong_file_is_status_2(verify, documents, cause):
    status, out, err = verify(*documents)
    assert (status, out) == (2, "")
    assert cause in err


def test_payments_are_worked_out_again(verify):
    problem = PROBLEM | {"prices": [100, 20]}
    result = solve(Problem.from_json(problem)).to_json()
    status, out, _ = verify(problem, result)
    assert status == 0
    assert "  Ana pays 40\n  Ben is paid 40\n" in out
    status, out, _ = verify(problem, result | {"payments": [39, -40]})
    assert (status, out.splitlines()[0]) == (1, "Fault: the payment of Ana is given as 39 but is 40")


def test_a_receipt_tells_the_readers_bids_and_limit(verify):
    money = {"prices": [100, 20], "bids": [150, None], "most_to_pay": 40}
    receipt = goods_receipt(0, [0, 0], PROBLEM["people"], PROBLEM["items"], None, [[0], [1]], "f", money)
    status, out, _ = verify(receipt)
    assert status == 0
    assert "Your limit: 40\nPiano: you bid 150, and it went to Ana at 100.\n" in out
