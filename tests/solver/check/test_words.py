import ast
import re
from fractions import Fraction
from pathlib import Path

import pytest

import solver.check
from solver import InputError, Problem, SolveError
from solver.check import assess, confirm
from solver.result import Proposal
from tests.solver.brute import PAIR


def test_the_checker_imports_no_method():
    named = set()
    for path in Path(solver.check.__file__).parent.glob("*.py"):
        for node in ast.walk(ast.parse(path.read_text())):
            if isinstance(node, ast.Import | ast.ImportFrom):
                named.update(re.findall(r"\w+", ast.unparse(node)))
    assert "holdings" in named
    assert not named & {"goods", "seats", "api"}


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
