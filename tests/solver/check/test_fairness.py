from solver import Problem
from solver.check import assess


def test_totals_beyond_64_bits_do_not_overflow():
    problem = Problem([[2**61 + 1, 1], [2**61 + 1, 1]], copies=[9, 1])
    assert assess(problem, [[0] * 5, [0] * 4 + [1]]).fairness == "EFX"
    assert assess(problem, [[0] * 8, [0, 1]]).fairness == "approximate"
