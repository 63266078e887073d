from fractions import Fraction

import pytest

from solver import Problem, verify


@pytest.mark.parametrize("size", [10**3, 10**9, 10**17, 10**29])
def test_a_certificate_that_is_off_by_a_hair_is_refused(size):
    problem = Problem([[size, size + 1], [size + 1, size + 2]])
    claim = {"efficiency": "certified", "multipliers": [Fraction(1, size), Fraction(1, size + 1)]}
    assert verify(problem, claim | {"bundles": [[1], [0]]}).ok
    assert "the multipliers give" in verify(problem, claim | {"bundles": [[0], [1]]}).faults[0]
