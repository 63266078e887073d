import ast
import random
from fractions import Fraction
from pathlib import Path

import pytest

import solver.check
from solver import InputError, Problem, SolveError, solve, verify
from solver.check import assess, certificate, confirm, fairness, verdict
from solver.result import Proposal
from tests.solver import brute

PAIR = Problem([[6, 3, 1, 0], [2, 3, 4, 0]], people=["Ana", "Ben"], items=["Piano", "Chair", "Rug", "Box"])


def random_bundles(problem, seed):
    """Anything goes: a copy may be unassigned, or with someone who has no use for it."""
    rng, bundles = random.Random(seed), [[] for _ in range(problem.n + 1)]
    for item, copies in enumerate(problem.copies):
        for _ in range(copies):
            bundles[rng.randrange(problem.n + (rng.random() < 0.1))].append(item)
    return bundles[:-1]


def random_seats(seed):
    rng = random.Random(seed)
    n, m = rng.randint(2, 3), rng.randint(2, 4)
    problem = Problem(
        brute.random_values(rng, n, m),
        copies=[rng.randint(0, 2) for _ in range(m)],
        limits=[rng.randint(0, 4) for _ in range(n)],
        conflicts=[rng.sample(range(m), 2) for _ in range(rng.randint(0, 1))],
        tiers=[rng.choice([0, 0, 0, 1]) for _ in range(n)],
    )
    return problem, max(rng.choices(list(brute.timetables(problem)), k=6), key=lambda b: sum(map(len, b)))


def test_the_checker_imports_no_method():
    for path in Path(solver.check.__file__).parent.glob("*.py"):
        imported = {
            node.module for node in ast.walk(ast.parse(path.read_text())) if isinstance(node, ast.ImportFrom)
        }
        assert not any(part in ("goods", "seats", "api") for name in imported for part in name.split("."))


@pytest.mark.parametrize("block", [1, 1 << 18])
def test_any_allocation_of_goods_gets_prices_or_a_trade_and_the_right_words(block, monkeypatch):
    monkeypatch.setattr(fairness, "BLOCK", block)
    monkeypatch.setattr(certificate, "BLOCK", block)
    seen = set()
    for seed in range(block, block + 250):
        problem = brute.random_problem(seed, people=(1, 3), items=(1, 4), copies=(0, 1, 1, 1, 1, 2, 3))
        bundles, values = random_bundles(problem, seed), brute.rows(problem)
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
        problem, bundles = random_seats(seed)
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


@pytest.mark.parametrize("size", [10**3, 10**9, 10**17, 10**29])
def test_a_certificate_that_is_off_by_a_hair_is_refused(size):
    problem = Problem([[size, size + 1], [size + 1, size + 2]])
    claim = {"efficiency": "certified", "multipliers": [Fraction(1, size), Fraction(1, size + 1)]}
    assert verify(problem, claim | {"bundles": [[1], [0]]}).ok
    assert "the multipliers give" in verify(problem, claim | {"bundles": [[0], [1]]}).faults[0]


def test_totals_beyond_64_bits_do_not_overflow():
    problem = Problem([[2**61 + 1, 1], [2**61 + 1, 1]], copies=[9, 1])
    assert assess(problem, [[0] * 5, [0] * 4 + [1]]).fairness == "EFX"
    assert assess(problem, [[0] * 8, [0, 1]]).fairness == "approximate"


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


@pytest.mark.parametrize(
    ("problem", "proposal", "fault"),
    [
        (PAIR, Proposal([[0], [1, 2]], [Fraction(9), Fraction(1)]), "the multipliers give"),
        (Problem([[2, 1], [1, 2]]), Proposal([[1], [0]], searched=True), "dominates it"),
        (Problem([[2, 1]], limits=[1]), Proposal([[1]], searched=True), "a free seat"),
        (Problem([[2], [1]], limits=[1, 1], tiers=[0, 1]), Proposal([[], [0]]), "envies Person 2"),
    ],
)
def test_a_methods_false_claim_never_becomes_a_result(problem, proposal, fault):
    with pytest.raises(SolveError, match=fault):
        confirm(problem, proposal)


def test_assess_describes_an_unfair_swap_but_refuses_an_impossible_one():
    result = assess(Problem([[0, 3, 1], [2, 3, 4]]), [[0], [1, 2]])
    assert result.nash_welfare == 0
    assert (result.fairness, result.efficiency, result.room) == ("approximate", "unproven", 2)
    with pytest.raises(InputError, match="Piano is handed out 2 times"):
        assess(PAIR, [[0], [0]])


@pytest.mark.parametrize("result", [{}, {"bundles": 3}, {"bundles": [["a"], []]}, {"bundles": [[0.5], []]}])
def test_a_malformed_result_is_bad_input(result):
    with pytest.raises(InputError, match="bundles"):
        verify(PAIR, result)
