import random
from fractions import Fraction

import pytest

from solver import Problem, solve, verify
from solver.check import certificate
from solver.check.holdings import Holdings
from tests.solver import brute


@pytest.mark.parametrize("size", [10**3, 10**9, 10**17, 10**29])
def test_a_certificate_that_is_off_by_a_hair_is_refused(size):
    problem = Problem([[size, size + 1], [size + 1, size + 2]])
    claim = {"efficiency": "certified", "multipliers": [Fraction(1, size), Fraction(1, size + 1)]}
    assert verify(problem, claim | {"bundles": [[1], [0]]}).ok
    assert "the multipliers give" in verify(problem, claim | {"bundles": [[0], [1]]}).faults[0]


def near_certificates(seed):
    """A true certificate, the same with one multiplier nudged, and the same for other bundles."""
    rng, problem = random.Random(seed), brute.random_problem(seed, copies=(0, 1, 1, 1, 3))
    result = solve(problem, "market", seed)
    scale = Fraction(rng.choice([1, 7, 10**40]), rng.choice([1, 3, 10**40]))
    true = [scale * multiplier for multiplier in result.multipliers]
    yield problem, result.bundles, true
    yield problem, brute.random_bundles(problem, seed), true
    for digits in (0, 1, 9, 18, 40):
        nudged = list(true)
        nudged[rng.randrange(problem.n)] *= 1 + Fraction(rng.choice([-1, 1]), 10**digits)
        yield problem, result.bundles, nudged


@pytest.mark.parametrize("block", [1, certificate.BLOCK])
def test_the_quick_check_of_a_certificate_equals_its_definition(block, monkeypatch):
    monkeypatch.setattr(certificate, "BLOCK", block)
    verdicts = []
    for seed in range(200):
        for problem, bundles, multipliers in near_certificates(seed):
            faults = certificate.certificate_faults(Holdings(problem, bundles), multipliers)
            assert certificate.supported_by_definition(problem, bundles, multipliers) == (not faults), seed
            verdicts.append(not faults)
    assert min(verdicts.count(True), verdicts.count(False)) > 200


def test_every_outbid_is_found_however_close_and_no_tie_is_taken_for_one():
    found = 0
    for seed in range(400):
        rng, problem = random.Random(seed), brute.random_problem(seed, people=(2, 4))
        held, whole = Holdings(problem, brute.random_bundles(problem, seed)), problem.whole.tolist()
        hair = Fraction(rng.choice([0, 1]), 10 ** rng.choice([3, 12, 30]))
        rates = [(1 + hair * rng.randint(-1, 1)) / (row[0] or 1) for row in whole]  # near ties for item 0
        expected = [
            (rival, entry)
            for rival in range(problem.n)
            for entry, (holder, item) in enumerate(zip(held.person, held.item, strict=True))
            if rates[rival] * whole[rival][item] > rates[holder] * whole[holder][item]
        ]
        assert list(certificate.outbids(held, rates)) == expected, seed
        found += len(expected)
    assert found > 400
