import pytest

from solver import InputError, Problem, solve, verify
from solver.check import assess, certificate, fairness, verdict
from tests.solver import brute
from tests.solver.brute import PAIR


@pytest.mark.parametrize("block", [1, 1 << 18])
def test_any_allocation_of_goods_gets_prices_or_a_trade_and_the_right_words(block, monkeypatch):
    monkeypatch.setattr(fairness, "BLOCK", block)
    monkeypatch.setattr(certificate, "BLOCK", block)
    seen = set()
    for seed in range(block, block + 250):
        problem, bundles = brute.random_goods(seed)
        values = brute.rows(problem)
        found, result = verify(problem, {"bundles": bundles}), assess(problem, bundles)
        assert found.fairness == result.fairness == brute.fairness(problem, bundles)
        assert found.pareto_optimal == brute.is_pareto_optimal(problem, bundles) == (result.room is None)
        if found.multipliers:
            assert brute.supports(problem, bundles, found.multipliers)
        else:
            assert brute.dominates(brute.gains(problem, found.trade), [0] * problem.n)
            assert all(
                0 < t.amount <= 1 and (t.giver is None or t.item in bundles[t.giver]) for t in found.trade
            )
        if found.improvement:
            now, then = brute.utilities(values, bundles), brute.utilities(values, found.improvement)
            assert brute.dominates(then, now)
            assert sum(then) - sum(now) <= result.room
        assert verify(problem, result).ok
        seen |= {result.fairness, result.efficiency}
    assert seen == {*brute.CLASSES, "certified", "searched", "unproven"}


@pytest.mark.parametrize("block", [1, 1 << 18])
def test_any_allocation_of_seats_gets_the_right_words(block, monkeypatch):
    monkeypatch.setattr(fairness, "BLOCK", block)
    seen = set()
    for seed in range(block, block + 200):
        problem, bundles = brute.random_seats(seed)
        found, values = verify(problem, {"bundles": bundles}), brute.rows(problem)
        assert found.fairness == brute.fairness(problem, bundles)
        assert found.pareto_optimal == brute.is_pareto_optimal(problem, bundles)
        if found.improvement:
            assert found.improvement in brute.timetables(problem)
            assert brute.dominates(
                brute.utilities(values, found.improvement), brute.utilities(values, bundles)
            )
        seen |= {found.fairness, found.pareto_optimal}
    assert seen == {*brute.CLASSES, True, False}


@pytest.mark.parametrize(
    ("change", "fault"),
    [
        ({"bundles": [[0]]}, "1 bundles for 2 people"),
        ({"bundles": [[0], [1, 2, 4]]}, "Ben holds item 4"),
        ({"bundles": [[0], [1, -2]]}, "Ben holds item -2"),
        ({"bundles": [[0, 1], [1, 2]]}, "Chair is handed out 2 times"),
        ({"bundles": [[0, 3], [1, 2]], "unassigned": []}, "Ana holds Box, which they value at 0"),
        ({"bundles": [[0], [2]], "unassigned": [1, 3]}, "Chair is wanted but unassigned"),
        ({"bundles": [[2], [0, 1]]}, "not EF1"),
        ({"unassigned": []}, "do not add up"),
        ({"fairness": "EF1"}, "given as 'EF1' but is envy-free"),
        ({"multipliers": ["100", "1"]}, "the multipliers give Chair to Ana"),
        ({"multipliers": ["0", "1"]}, "one positive multiplier"),
        ({"multipliers": None}, "one positive multiplier"),
        ({"efficiency": "perfect"}, "unknown efficiency"),
        ({"efficiency": "unproven"}, "needs a positive room"),
        ({"efficiency": "searched", "bundles": [[1, 2], [0]]}, "dominates it"),
        ({"efficiency": "unproven", "room": 1, "bundles": [[1, 2], [0]]}, "more than the room"),
        ({"nash_welfare": 7}, "Nash welfare is given as 7"),
        ({"nash_bound": 0.9}, "below 1"),
    ],
)
def test_verify_catches_a_false_claim(change, fault):
    honest = solve(PAIR).to_json()
    assert (honest["bundles"], verify(PAIR, honest).faults) == ([[0], [1, 2]], [])
    assert fault in " ".join(verify(PAIR, honest | change).faults)


@pytest.mark.parametrize(
    ("bundles", "fault"),
    [([[0, 2, 3], []], "over their limit"), ([[2, 2], []], "two seats"), ([[0, 1], []], "which conflict")],
)
def test_verify_catches_an_impossible_timetable(bundles, fault):
    problem = Problem([[1] * 4] * 2, copies=[2] * 4, limits=[2, 2], conflicts=[[1, 0]])
    assert fault in verify(problem, {"bundles": bundles}).faults[0]


def test_verify_does_not_vouch_for_a_search_it_could_not_repeat(monkeypatch):
    problem = Problem([[1, 1, 1, 0], [1, 3, 4, 3], [4, 3, 4, 1]])
    result = solve(problem)
    assert (result.efficiency, verify(problem, result).pareto_optimal) == ("searched", True)
    monkeypatch.setattr(verdict, "STEPS", 1)
    found = verify(problem, result)
    assert (found.ok, found.pareto_optimal) == (True, None)
    assert found.unchecked == ["Pareto optimality (the problem is too large to search)"]


@pytest.mark.parametrize("result", [{}, {"bundles": 3}, {"bundles": [["a"], []]}, {"bundles": [[0.5], []]}])
def test_a_malformed_result_is_bad_input(result):
    with pytest.raises(InputError, match="bundles"):
        verify(PAIR, result)
