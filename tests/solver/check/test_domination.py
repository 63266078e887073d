from collections import Counter

import pytest

from solver.check.better_goods import better_goods, priced_but_for_pinned_goods
from solver.check.domination import dominates, find_improvement, improvement_by_definition
from solver.check.holdings import Holdings, rule_faults
from tests.solver import brute

AMPLE = 10**6


def climbs(draw):
    """Random allocations, each followed through its improvements to one that is Pareto optimal."""
    for seed in range(1000, 1150):
        problem, bundles = draw(seed)
        while bundles:
            better = improvement_by_definition(problem, bundles)
            yield Holdings(problem, bundles), better is not None
            bundles = better


@pytest.mark.parametrize("draw", [brute.random_goods, brute.random_seats])
def test_the_pruned_search_equals_the_definition_and_claims_nothing_when_cut_short(draw):
    seen = Counter()
    for held, dominated in climbs(draw):
        for steps in (0, 3, AMPLE):
            finished, better = find_improvement(held, steps)
            assert finished or (steps < AMPLE and better is None)
            assert not finished or (better is not None) == dominated
            if better:
                assert dominates(held.problem, better, held.bundles)
                assert rule_faults(Holdings(held.problem, better)) == []
            seen[finished, dominated] += 1
    assert len(seen) == 4
    assert min(seen.values()) > 20


def test_pinning_and_handing_out_each_agree_with_the_definition_alone():
    pinned = 0
    for held, dominated in climbs(brute.random_goods):
        assert (better_goods(held, AMPLE) is not None) == dominated
        if priced_but_for_pinned_goods(held):
            assert not dominated
            pinned += 1
    assert pinned > 20
