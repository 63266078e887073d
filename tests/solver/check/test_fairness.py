import pytest

from solver import Problem
from solver.check import assess, fairness
from solver.check.holdings import Holdings
from tests.solver import brute


def test_totals_beyond_64_bits_do_not_overflow():
    problem = Problem([[2**61 + 1, 1], [2**61 + 1, 1]], copies=[9, 1])
    assert assess(problem, [[0] * 5, [0] * 4 + [1]]).fairness == "EFX"
    assert assess(problem, [[0] * 8, [0, 1]]).fairness == "approximate"


@pytest.mark.parametrize("block", [1, fairness.BLOCK])
@pytest.mark.parametrize("draw", [brute.random_goods, brute.random_seats])
def test_the_quick_fairness_class_equals_its_definition(draw, block, monkeypatch):
    monkeypatch.setattr(fairness, "BLOCK", block)
    levels = set()
    for seed in range(1000, 1250):
        problem, bundles = draw(seed)
        level = fairness.fairness(Holdings(problem, bundles)).level
        assert level == fairness.level_by_definition(problem, bundles), seed
        levels.add(level)
    assert len(levels) == 4
