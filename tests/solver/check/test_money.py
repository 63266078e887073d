"""Planted faults in money, as `verify` and the checker behind `solve` meet them."""

from dataclasses import replace

import pytest

from solver import Problem, SolveError, solve, verify
from solver.check import confirm_settlement
from solver.money.auction import Auction, Sale
from solver.result import Settlement

ESTATE = {
    "people": ["Ana", "Ben"],
    "items": ["Piano", "Sofa", "Letters"],
    "values": [[0, 1, 5], [0, 9, 0]],
    "prices": [800, 1000, 0],
    "bids": [[5000, 1000], None, None],
}
TRUE = solve(Problem(**ESTATE))
TO_BEN = {"bundles": [[2], [0, 1]], "prices": [800, 1000, 0], "payments": [-900, 900], "withheld": [[0], []]}
NO_SOFA = {"bundles": [[0, 2], []], "payments": [500, -500]}
FAULTS = [
    ({}, {"prices": [5000, 1000, 0]}, "the price of Piano is given as 5000 but is 1000"),
    ({}, {"prices": [1000]}, "there are 1 prices, but there should be 3"),
    ({}, {"payments": [1, -1]}, "the payment of Ana is given as 1 but is 0"),
    ({}, {"bundles": [[2], [0, 1]]}, "Piano does not go whole to its highest bidder"),
    ({}, {"bundles": [[2], [1]]}, "Piano does not go whole to its highest bidder"),
    ({"copies": [2, 1, 1]}, {}, "Piano does not go whole to its highest bidder"),
    ({"bids": [[799, 0], None, None]}, {}, "Piano is handed out, but no bid that counts reaches its price"),
    ({"cash": -2, "most_to_pay": [0, None]}, {"payments": [1, 1]}, "Ana pays 1, above their limit of 0"),
    ({}, TO_BEN, "withheld from Ana, who set no limit"),
    ({"most_to_pay": [1000, None]}, TO_BEN, "withheld from Ana, whose limit no division would pass"),
    ({"most_to_pay": [0, None]}, TO_BEN, "a bid of Ana is withheld, but giving up rated things"),
    ({"most_to_pay": [0, None]}, {"withheld": [[2], []]}, "Letters is withheld from Ana, who holds it"),
    ({"most_to_pay": [0, None]}, {"withheld": [[2], []], "bundles": [[0], [1]]}, "but it has no price"),
    ({}, {"withheld": [[7], []]}, "withheld must list items from 0 to 2"),
    ({}, {"held_for_bids": [1]}, "Sofa is held for bids, but is handed out too"),
    ({}, {"held_for_bids": [0]}, "Piano has bids already"),
    ({"keepsakes": [1]}, NO_SOFA | {"held_for_bids": [1]}, "Sofa is a keepsake"),
    ({}, NO_SOFA, "Sofa is wanted but unassigned"),
]


def settlement(claims):
    result = replace(TRUE, **claims)
    return Settlement(result, result.held_for_bids or [], result.prices, result.payments, result.withheld)


def test_the_true_result_passes():
    assert (TRUE.bundles, TRUE.payments) == ([[0, 2], [1]], [0, 0])
    assert verify(Problem(**ESTATE), TRUE).faults == []
    assert confirm_settlement(Problem(**ESTATE), settlement({})).bundles == TRUE.bundles


@pytest.mark.parametrize(("terms", "claims", "fault"), FAULTS)
def test_a_planted_fault_is_named(terms, claims, fault):
    problem = Problem(**ESTATE | terms)
    assert fault in " ".join(verify(problem, replace(TRUE, **claims)).faults)
    with pytest.raises(SolveError, match=fault):
        confirm_settlement(problem, settlement(claims))


def test_withholding_that_only_the_method_can_justify_needs_its_evidence():
    problem, claims = Problem(**ESTATE, most_to_pay=[0, None]), {"withheld": [[1], []]}
    assert "without limits would have passed one" in verify(problem, replace(TRUE, **claims)).unchecked[0]
    for refused in (None, TRUE.bundles):
        with pytest.raises(SolveError, match="not shown to pass one"):
            confirm_settlement(problem, replace(settlement(claims), refused=refused))
    assert confirm_settlement(problem, replace(settlement(claims), refused=[[0, 1, 2], []])).withheld[0] == [
        1
    ]


def test_holding_that_leaves_envy_is_a_fault():
    problem = Problem([[9, 1], [9, 1]])
    assert (
        "the rest is not envy-free" in verify(problem, {"bundles": [[0], []], "held_for_bids": [1]}).faults[0]
    )
    with pytest.raises(SolveError, match="the rest is not envy-free"):
        confirm_settlement(problem, Settlement(replace(TRUE, bundles=[[0], []], multipliers=None), [1]))


def test_a_result_may_not_leave_out_its_payments_but_bare_bundles_are_given_them():
    problem = Problem(**ESTATE, cash=50)
    assert "needs prices and payments" in verify(problem, replace(TRUE, payments=None)).faults[0]
    verdict = verify(problem, {"bundles": TRUE.bundles})
    assert (verdict.faults, verdict.payments) == ([], [-25, -25])


def test_a_methods_wrong_sale_never_leaves_solve(monkeypatch):
    monkeypatch.setattr(Auction, "sale", lambda *_: Sale(0, 5000))
    with pytest.raises(SolveError, match="the price of Piano"):
        solve(Problem(**ESTATE))
