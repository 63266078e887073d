import random
from dataclasses import replace
from itertools import combinations

import pytest

from solver import InputError, Problem, solve, verify
from solver.goods.best import FairerSearch
from solver.money import holding
from tests.solver import brute
from tests.solver.money.brute import can_be_envy_free, envious, random_estate

SOFA = Problem([[100, 3, 1], [100, 1, 3]])


def test_no_smaller_holding_ends_the_envy_and_none_as_small_has_fewer_lots():
    sizes = set()
    for seed in range(120):
        rng = random.Random(seed)
        plain = brute.random_problem(seed, people=(2, 3), items=(2, 5), copies=(1, 1, 1, 1, 2))
        keepsakes = [item for item in range(plain.m) if rng.random() < 0.15]
        problem = Problem.from_json(plain.to_json() | {"keepsakes": keepsakes})
        result = solve(problem, seed=seed, hold_for_bids=True)

        def size(held, copies=problem.copies):
            return len(held), sum(copies[item] > 1 for item in held)

        allowed = set(range(problem.m)) - set(keepsakes)
        holdings = sorted((held for k in range(problem.m + 1) for held in combinations(allowed, k)), key=size)
        least = next((held for held in holdings if can_be_envy_free(problem, held)), None)
        assert set(result.held_for_bids) <= allowed
        assert size(result.held_for_bids) == size(least or ())
        assert (brute.fairness(problem, result.bundles) == "envy-free") == (least is not None)
        sizes.add(least and len(least))
    assert {None, 1, 2, 3} <= sizes


def test_of_two_things_that_would_each_do_the_one_with_copies_is_not_held():
    problem = Problem([[11, 4, 7, 3]] * 2, copies=[3, 1, 1, 1])
    assert can_be_envy_free(problem, [0])
    assert solve(problem, hold_for_bids=True).held_for_bids == [3]


def test_nothing_is_held_or_changed_where_best_is_envy_free():
    result = solve(brute.IMPROVABLE, hold_for_bids=True)
    assert (result.held_for_bids, result.bundles) == ([], solve(brute.IMPROVABLE).bundles)


def with_a_house(estate):
    return replace(estate, values=[[900, *row[1:]] for row in estate.values])


@pytest.mark.parametrize(("items", "count"), [((3, 8), 100), ((45, 60), 6)])
def test_once_the_held_things_have_bids_a_plain_solve_is_envy_free(items, count):
    rounds = 0
    for seed in range(count):
        estate, rng = random_estate(seed, items=items, bid_on=0.1).without_limits(), random.Random(seed)
        estate = with_a_house(estate) if seed < 6 else estate
        held = solve(estate.problem(), seed=seed, hold_for_bids=True).held_for_bids
        offers = {item: [rng.randint(0, 3000) for _ in estate.people] for item in held}
        estate = replace(estate, bids=[offers.get(item, estate.bids[item]) for item in estate.items])
        result = solve(estate.problem(), seed=seed)
        assert result.fairness == "envy-free"
        assert not envious(estate, result, 1)
        rounds += bool(held)
    assert rounds >= count // 4 + 2


def test_holding_keeps_limits():
    both = 0
    for estate in map(random_estate, range(80)):
        result = solve(estate.problem(), hold_for_bids=True)
        assert not envious(estate, result, 1)
        assert not any(estate.over_limit(result.bundles, result.prices))
        assert verify(estate.problem(), result).faults == []
        both += bool(result.held_for_bids and any(result.withheld))
    assert both > 3


def test_with_no_time_the_envy_still_ends_and_the_result_says_it_was_cut_short():
    result = solve(SOFA, time_limit=0, hold_for_bids=True)
    assert (result.held_for_bids, result.fairness, result.cut_short) == ([0], "envy-free", True)


def test_a_holding_is_cut_short_if_the_search_with_nothing_held_was(monkeypatch):
    assert not solve(SOFA, hold_for_bids=True).cut_short
    monkeypatch.setattr(FairerSearch, "run", lambda search, _: replace(search.result, cut_short=True))
    result = solve(SOFA, hold_for_bids=True)
    assert (result.held_for_bids, result.cut_short) == ([0], True)


def test_if_the_search_for_a_holding_fails_the_division_of_everything_stands(monkeypatch, search_failures):
    monkeypatch.setattr(holding.Holding, "fewest", lambda _: 1 / 0)
    result = solve(SOFA, hold_for_bids=True)
    assert (result.held_for_bids, result.bundles, result.search_failed) == ([], solve(SOFA).bundles, True)
    assert search_failures.pop().exc_info[0] is ZeroDivisionError


def test_the_search_for_a_holding_can_be_cancelled():
    def cancel(step):
        if "hold" in step:
            raise TimeoutError

    with pytest.raises(TimeoutError):
        solve(SOFA, on_progress=cancel, hold_for_bids=True)


@pytest.mark.parametrize(
    ("problem", "method", "cause"),
    [(Problem([[1]], limits=[1]), "best", "a seats problem"), (SOFA, "market", "only the method 'best'")],
)
def test_holding_needs_goods_and_best(problem, method, cause):
    with pytest.raises(InputError, match=cause):
        solve(problem, method, hold_for_bids=True)
