"""Each step that a guarantee rests on, alone and against brute force."""

import math
import random

import highspy
import numpy as np
import pytest

from solver import Problem
from solver.budget import Budget
from solver.seats.aim import Aim, floors_at
from solver.seats.cohort import Cohort
from solver.seats.constrain import FairProgram
from solver.seats.envy import unfair_pairs
from solver.seats.exhaust import all_schedules
from solver.seats.finder import ScheduleFinder
from solver.seats.market import Market
from solver.seats.offers import Offers
from solver.seats.pareto import improve, room
from solver.seats.start import repair
from tests.solver.seats import brute


def prepared(seed, **sizes):
    case = brute.ruled_case(seed, **sizes)
    return case, Cohort.of(Problem(**case)), random.Random(seed)


def nash(cohort):
    return Aim(np.ones(cohort.size), np.zeros(cohort.size))


def test_unfair_pairs_follow_the_definition_for_short_and_long_bundles():
    verdicts = set()
    for seed in range(200):
        case, rng = brute.random_case(seed, items=(3, 30)), random.Random(seed)
        case |= {"conflicts": [], "copies": [4] * len(case["copies"])}  # so that any bundle could be held
        case["limits"] = [rng.randint(0, 20) for _ in case["limits"]]
        items = range(len(case["copies"]))
        size = rng.randint(2, len(items))
        bundles = [tuple(rng.sample(items, size - rng.randint(0, 2))) for _ in case["limits"]]
        unfair = brute.fairness(case, bundles) == "unfair"
        assert bool(len(unfair_pairs(Cohort.of(Problem(**case)), bundles))) == unfair, seed
        verdicts.add(unfair)
    assert verdicts == {True, False}


@pytest.mark.parametrize("has_time", [True, False])
def test_any_schedules_can_be_made_feasible_and_fair(has_time):
    for seed in range(150):
        case, cohort, rng = prepared(seed, people=(2, 9), items=(3, 7), seats=4)
        wild = [rng.choice(menu) for menu in all_schedules(cohort)]
        bundles = repair(cohort, wild, lambda: has_time)
        assert brute.is_feasible(case, bundles), seed
        assert brute.fairness(case, bundles) != "unfair", seed
        assert not brute.passed_over(case, bundles), seed


@pytest.mark.parametrize("linear", [False, True])
def test_ceilings_hold_at_any_width_and_are_met_at_a_large_one(linear):
    loose = 0
    for seed in range(25):
        case, cohort, rng = prepared(seed, people=(3, 3), items=(9, 11))
        menus = all_schedules(cohort)
        own = cohort.utilities([rng.choice(menu) for menu in menus])
        aim = Aim(np.array([1, 2.5, 50]), floors_at(cohort, own), linear)
        prices = np.array([rng.choice([0, rng.random(), -rng.random() / 9]) for _ in case["copies"]])
        best = []
        for person, menu in enumerate(menus):
            offers = Offers.of(cohort, menu, 1, [person] * len(menu)).priced(aim, prices)
            best.append(offers.surplus[offers.totals >= aim.floors[person]].max())
        finder, beat = ScheduleFinder(cohort, lambda: None), np.where(own == 0, 0, -1000.0)
        _, narrow = finder.search(aim, prices, np.ones(3), beat, 0)
        _, wide = finder.search(aim, prices, np.ones(3), beat, 1000)
        assert (narrow >= best).all(), seed
        assert wide == pytest.approx(best, abs=1e-8), seed
        loose += (narrow > wide + 1e-6).any()
    assert loose


def test_an_allocation_is_called_optimal_or_bettered_only_when_it_is():
    bettered = optimal = 0
    for seed in range(70):
        case, cohort, rng = prepared(seed)
        outcomes, market = brute.Outcomes(case), Market(cohort, Budget())
        clearing = market.clear(nash(cohort), market.program(market.nothing, market.nothing))
        nearly = sorted(outcomes.allocations, key=lambda bundles: -sum(outcomes.totals(bundles)))[:30]
        for bundles in map(list, rng.choices(nearly, k=2)):
            finding, truth = improve(market, clearing, bundles), outcomes.room(bundles)
            assert finding.optimal == (truth == 0), seed
            assert room(market, bundles) >= truth, seed
            if truth:
                gains = np.subtract(brute.totals(case, finding.better), brute.totals(case, bundles))
                assert brute.is_feasible(case, finding.better), seed
                assert gains.min() >= 0 < gains.max(), seed
            bettered, optimal = bettered + bool(truth), optimal + (not truth)
    assert min(bettered, optimal) > 20


def test_fairness_rows_lose_no_allocation_that_is_fair_and_pareto_optimal():
    star = {"values": [[1] * 4] * 2, "limits": [3, 3], "conflicts": [[0, 1], [0, 2], [0, 3]]}
    for case in [star, *(brute.random_case(seed) for seed in range(30))]:
        cohort, outcomes = Cohort.of(Problem(**case)), brute.Outcomes(case)
        market = Market(cohort, Budget())
        people, menu = zip(
            *((p, s) for p in range(cohort.size) for s in brute.schedules(case, p)), strict=True
        )
        lopsided = Aim(np.geomspace(1, 100, cohort.size), np.zeros(cohort.size), linear=True)
        listed = Offers.of(cohort, menu, market.finder.length, people)
        program = FairProgram(market, lopsided, market.nothing, listed)
        while (bundles := program.propose()) and outcomes.room(bundles):
            above = outcomes.at_least(outcomes.totals(bundles))[0]
            program.rule_out(next(other for other in outcomes.allocations if outcomes.totals(other) == above))
        assert bool(bundles) == (outcomes.best_fairness() != "unfair")
        assert not bundles or brute.fairness(case, bundles) != "unfair"


def test_the_market_bound_covers_the_best_allocation():
    for seed in range(40):
        case, cohort, _ = prepared(seed)
        market, tops = Market(cohort, Budget()), [max(row) or 1 for row in case["values"]]
        best = max(
            sum(
                math.log1p(1000 * sum(row[j] for j in b) / top)
                for row, b, top in zip(case["values"], bundles, tops, strict=True)
            )
            for bundles in brute.allocations(case)
        )
        for clearing in market.rounds(nash(cohort), market.program(market.nothing, market.nothing)):
            assert clearing.bound >= best, seed


def test_an_integer_program_is_given_only_the_time_that_is_left(monkeypatch):
    cohort = Cohort.of(Problem([[1, 2], [2, 1]], limits=[2, 2]))
    market = Market(cohort, Budget())
    program = market.program(market.nothing, Offers.of(cohort, [(0,), (1,)], market.finder.length))
    monkeypatch.setattr(Budget, "left", 0.5)
    monkeypatch.setattr(highspy.Highs, "getRunTime", lambda _: 2.0)
    program.relax()
    assert program.highs.getOptions().time_limit == 2.5
    program.choose(0, 100)
    assert program.highs.getOptions().time_limit == 0.5


def test_a_cancellation_inside_highs_reaches_the_caller(monkeypatch):
    case = brute.department(8, students=30)
    cohort = Cohort.of(Problem(**case))
    market = Market(cohort, Budget())
    people, menu = zip(*((p, s) for p in range(30) for s in brute.schedules(case, p)), strict=True)
    program = market.program(market.nothing, Offers.of(cohort, menu, market.finder.length, people))
    program.score(nash(cohort).score(program.offers.people, program.offers.totals))
    answers = iter([False])  # asked once before HiGHS starts; asked again, it raises
    monkeypatch.setattr(Budget, "expired", lambda _: next(answers))
    with pytest.raises(StopIteration):
        program.choose(0, 100)
