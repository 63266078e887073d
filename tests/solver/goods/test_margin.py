import itertools
import random
from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest

from solver import InputError, Problem, solve, verify
from solver.goods import margin, subsets
from tests.solver import brute
from tests.solver.money.brute import random_estate

# The highest Nash welfare gives the first person the first item, and no margin at all.
NARROW = Problem([[10, 3, 7], [1, 6, 13]])


def smallest_margin(problem, bundles):
    values, margins = brute.rows(problem), []
    for i, k in itertools.permutations(range(problem.n), 2):
        if total := sum(value * copies for value, copies in zip(values[i], problem.copies, strict=True)):
            own, other = (Fraction(sum(values[i][j] for j in bundles[p])) / problem.shares[p] for p in (i, k))
            margins.append((own - other) / total)
    return min(margins, default=0)


def merit(problem, bundles):
    welfare = brute.nash_welfare(problem, brute.utilities(brute.rows(problem), bundles))
    return smallest_margin(problem, bundles), welfare


def best_merit(problem, acceptable=lambda _: True):
    """Of the envy-free, Pareto-optimal allocations; None if there are none."""
    values, everything = brute.rows(problem), list(brute.allocations(problem))
    totals = {brute.utilities(values, bundles) for bundles in everything}
    fair = (
        b for b in everything if brute.fairness(problem, b, values=values) == "envy-free" and acceptable(b)
    )
    for found, bundles in sorted(((merit(problem, b), b) for b in fair), reverse=True):
        own = brute.utilities(values, bundles)
        if not any(brute.dominates(other, own) for other in totals):
            return found[0], pytest.approx(found[1], rel=1e-9)


def untimed(result):
    return replace(result, seconds=0)


@pytest.mark.parametrize(
    "sizes",
    [
        {"people": (2, 3), "items": (4, 6)},
        {"people": (2, 3), "items": (3, 3), "copies": (0, 2, 3, 4)},
    ],
    ids=["single items", "copies"],
)
def test_the_margin_agrees_with_exhaustive_search(sizes):
    widened = 0
    for seed in range(60):
        problem = brute.random_problem(seed, **sizes)
        result, nash = solve(problem, seed=seed, prefer="margin"), solve(problem, seed=seed)
        if best := best_merit(problem):
            assert merit(problem, result.bundles) == best
            assert brute.is_pareto_optimal(problem, result.bundles)
            assert (result.fairness, result.cut_short) == ("envy-free", False)
            widened += best[0] > smallest_margin(problem, nash.bundles)
        else:
            assert untimed(result) == untimed(nash)
    assert widened


def household(seed, n, m, **more):
    rng = np.random.default_rng(seed)
    return Problem((rng.lognormal(3, 0.5, m) * rng.lognormal(0, 0.6, (n, m))).astype(int) + 1, **more)


def test_four_people_with_shares_agree_with_exhaustive_search():
    for seed in (1, 2, 3):
        problem = household(seed, 4, 6, shares=[4, 4, 5, 6])
        result = solve(problem, prefer="margin")
        assert best_merit(problem) == (
            merit(problem, result.bundles) if result.fairness == "envy-free" else None
        )


def test_margins_that_floats_cannot_tell_apart_are_told_apart():
    widened = 0
    for seed in range(20):
        rng = random.Random(seed)
        problem = Problem([[10**25 + rng.randint(0, 50) for _ in range(6)] for _ in range(2)])
        found, usual = (
            smallest_margin(problem, solve(problem, prefer=p).bundles) for p in ("margin", "nash")
        )
        assert found == best_merit(problem)[0]
        widened += found > usual
    assert widened


def test_five_people_and_twelve_items_have_no_work_limit(monkeypatch):
    problem = household(0, 5, 12)
    expected = solve(problem, prefer="margin")
    monkeypatch.setattr(subsets, "WORK", 0)
    monkeypatch.setattr(margin, "can_walk", lambda _: pytest.fail("the exact search gave up"))
    assert untimed(solve(problem, prefer="margin")) == untimed(expected)
    assert smallest_margin(problem, expected.bundles) > smallest_margin(problem, solve(problem).bundles)


def test_someone_who_values_nothing_does_not_flatten_the_margin():
    problem = Problem([*brute.rows(NARROW), [0, 0, 0]])
    assert solve(problem).bundles == [[0], [1, 2], []]
    assert solve(problem, prefer="margin").bundles == [[0, 1], [2], []]


@pytest.mark.parametrize("values", [[[3, 0, 1]], [[0, 0], [0, 0]], [[0, 0], [1, 2]], [[9, 1], [9, 1]]])
def test_with_no_choice_of_envy_free_allocation_the_result_is_the_usual_one(values):
    assert untimed(solve(Problem(values), prefer="margin")) == untimed(solve(Problem(values)))


def test_the_lottery_breaks_the_last_ties():
    problem = Problem([[5, 5, 1, 9], [5, 5, 9, 1], [5, 5, 1, 9]])
    firsts = {tuple(solve(problem, seed=seed, prefer="margin").bundles[0]) for seed in range(12)}
    assert len(firsts) > 1


@pytest.mark.parametrize(
    "problem",
    [
        household(0, 4, 150),
        household(0, 12, 120),
        household(0, 3, 60, shares=[1, 2, "7/2"]),
        Problem([*brute.rows(household(0, 3, 60)), [0] * 60]),
    ],
    ids=["many items", "many people", "shares", "one values nothing"],
)
def test_a_large_problem_gets_a_wider_margin_with_a_certificate(problem):
    result = solve(problem, prefer="margin")
    assert smallest_margin(problem, result.bundles) > smallest_margin(problem, solve(problem).bundles)
    assert brute.supports(problem, result.bundles, result.multipliers)


def test_hundreds_of_copies_are_split_at_the_widest_point():
    problem = Problem([[900, 3, 10], [100, 4, 200]], copies=[1, 700, 1])
    splits = ([[0] + [1] * count, [1] * (700 - count) + [2]] for count in range(701))
    widest = max(splits, key=lambda bundles: smallest_margin(problem, bundles))
    assert solve(problem).bundles != solve(problem, prefer="margin").bundles == widest


def test_the_programs_find_what_no_prices_support(monkeypatch):
    problems = [household(seed, 3, 7) for seed in range(12)]
    exact = [solve(problem, prefer="margin") for problem in problems]
    monkeypatch.setattr(margin, "small_enough", lambda _: False)
    monkeypatch.setattr(margin, "WIDE_ENOUGH", 9)
    assert any(result.efficiency == "searched" for result in exact)
    for problem, expected in zip(problems, exact, strict=True):
        result = solve(problem, prefer="margin")
        assert smallest_margin(problem, result.bundles) == smallest_margin(problem, expected.bundles)
        assert verify(problem, result).pareto_optimal


def test_a_limit_on_paying_narrows_the_choice():
    def bundles(most):
        problem = Problem(brute.rows(NARROW), prices=[100, 60, 100], most_to_pay=[most, None])
        return solve(problem, prefer="margin").bundles

    assert (bundles(30), bundles("29.99")) == ([[0, 1], [2]], [[0], [1, 2]])


def test_a_large_problem_is_widened_up_to_a_limit_on_paying():
    free = household(2, 3, 60, prices=[10] * 60)
    usual, widest = solve(free).payments, solve(free, prefer="margin").payments
    person = max(range(3), key=lambda i: widest[i] - usual[i])
    most = max(usual[person] + 10, 0)
    problem = household(
        2, 3, 60, prices=[10] * 60, most_to_pay=[most if i == person else None for i in range(3)]
    )
    result = solve(problem, prefer="margin")
    assert usual[person] < result.payments[person] <= most < widest[person]


@pytest.mark.parametrize("hold", [False, True])
def test_with_money_it_is_the_widest_within_the_limits_and_withholds_no_more(hold):
    widened = 0
    for seed in range(50):
        estate = random_estate(seed, people=(2, 3), items=(5, 6), bid_on=0.1)
        problem, answers = estate.problem(), []
        nash = solve(problem, seed=seed, hold_for_bids=hold)
        result = solve(problem, seed=seed, hold_for_bids=hold, prefer="margin", on_result=answers.append)
        for key in ("fairness", "withheld", "held_for_bids", "prices", "unassigned"):
            assert getattr(result, key) == getattr(nash, key)
        assert all(verify(problem, answer).ok for answer in [*answers, result])
        if result.fairness == "envy-free":
            copies = [0 if j in (result.held_for_bids or ()) else c for j, c in enumerate(estate.copies)]
            rated = Problem(estate.ratings(result.withheld), copies=copies, shares=estate.shares)
            won = [[j for j in own if estate.bids[j]] for own in result.bundles]

            def within_limits(bundles, estate=estate, won=won, prices=result.prices):
                return not any(estate.over_limit([a + b for a, b in zip(bundles, won, strict=True)], prices))

            assert merit(rated, result.bundles) == best_merit(rated, within_limits)
            widened += result.bundles != nash.bundles
    assert widened


def test_what_is_left_after_holding_is_widened_and_stays_so_after_the_bids():
    values = [[*row, 500] for row in brute.rows(NARROW)]
    held = solve(Problem(values), hold_for_bids=True, prefer="margin")
    assert (held.held_for_bids, held.bundles) == ([3], [[0, 1], [2]])
    after = solve(Problem(values, bids=[None, None, None, [70, 90]]), prefer="margin")
    assert (after.fairness, after.bundles) == ("envy-free", [[0, 1], [2, 3]])


def test_with_no_time_the_answer_stands_and_says_so():
    result = solve(NARROW, time_limit=0, prefer="margin")
    assert (result.bundles, result.cut_short) == ([[0], [1, 2]], True)


def test_wider_answers_are_handed_over_and_progress_can_cancel():
    def cancel(text):
        if "margin" in text:
            raise LookupError

    answers = []
    solve(NARROW, prefer="margin", on_result=answers.append)
    assert (answers[-1].bundles, answers[-1].cut_short) == ([[0, 1], [2]], True)
    with pytest.raises(LookupError):
        solve(NARROW, prefer="margin", on_progress=cancel)


def test_if_widening_fails_the_envy_free_answer_stands(monkeypatch, search_failures):
    monkeypatch.setattr(margin, "MarginSubsets", lambda *_: 1 / 0)
    result = solve(NARROW, prefer="margin")
    assert (result.bundles, result.fairness, result.search_failed) == ([[0], [1, 2]], "envy-free", True)
    search_failures.clear()


@pytest.mark.parametrize(
    ("problem", "options", "message"),
    [
        (NARROW, {"prefer": "wide"}, "not one of nash, margin"),
        (NARROW, {"prefer": "margin", "method": "market"}, "only the method 'best'"),
        (NARROW, {"prefer": "margin", "method": "paper"}, "only the method 'best'"),
        (Problem([[1, 2]], limits=[1]), {"prefer": "margin"}, "seats problem"),
    ],
)
def test_a_preference_that_does_not_apply_is_refused(problem, options, message):
    with pytest.raises(InputError, match=f"^prefer: .*{message}"):
        solve(problem, **options)
