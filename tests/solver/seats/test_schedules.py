"""The methods' rules for schedules, against the definition."""

import random

import numpy as np
import pytest

from solver import Problem
from solver.seats import knapsack
from solver.seats.cohort import Cohort
from solver.seats.envy import padded, worths
from tests.solver.seats import brute


def students():
    for seed in range(60):
        case = brute.random_case(seed, items=(3, 7))
        case = brute.with_rules(case, seed, ["credits"])
        cohort = Cohort.of(Problem(**case))
        for person in range(cohort.size):
            yield case, cohort, person, brute.schedules(case, person)


def test_the_schedules_listed_are_those_of_the_definition():
    for _, cohort, person, menu in students():
        rules, row, wishes = cohort.rules, cohort.rows[person], cohort.wishes[person]
        assert sorted(rules.every_schedule(person, wishes, len(menu))) == sorted(menu)
        assert not wishes or rules.every_schedule(person, wishes, len(menu) - 1) is None
        assert max(map(len, menu)) <= rules.most_seats[person]
        best = max(cohort.utility(person, schedule) for schedule in menu)
        assert cohort.utility(person, rules.better_schedule(person, row, wishes, -1)) == best
        assert rules.better_schedule(person, row, wishes, best) is None


def test_the_ways_to_gain_by_a_seat_are_those_of_the_definition_and_the_best_is_first():
    counts = set()
    for case, cohort, person, menu in students():
        rules, held = cohort.rules, random.Random(len(menu)).choice(menu)
        for item in set(cohort.wishes[person]) - set(held):
            ways = list(rules.ways(person, cohort.rows[person], held, item))
            expected = brute.ways(case, [held] * cohort.size, person, item)
            assert sorted(ways) == sorted(tuple(sorted(after[person])) for after in expected)
            assert all(cohort.utility(person, way) <= cohort.utility(person, ways[0]) for way in ways)
            clear = rules.clear_of(np.array([item]), padded(cohort, [held]))[0]
            assert clear == (not any(sorted([item, other]) in case["conflicts"] for other in held))
            counts.add(min(len(ways), 2))
    assert counts == {0, 1, 2}


@pytest.mark.parametrize(("unpruned", "batch"), [(0, 1), (knapsack.UNPRUNED, knapsack.BATCH)])
def test_each_way_to_the_best_part_of_a_bundle_agrees_with_trying_every_part(monkeypatch, unpruned, batch):
    monkeypatch.setattr(knapsack, "UNPRUNED", unpruned)
    monkeypatch.setattr(knapsack, "BATCH", batch)
    for case, cohort, person, _ in students():
        rules, unit, bundle = cohort.rules, cohort.units[person], tuple(range(cohort.blank))
        whole, less_one = worths(cohort, padded(cohort, [bundle]), np.arange(cohort.size))
        part = rules.best_part(cohort.rows[person], bundle, rules.spare(person, ()))
        assert (
            cohort.utility(person, part) * unit
            == int(whole[0, person]) * unit
            == brute.worth(case, person, bundle)
        )
        assert int(less_one[0, person]) * unit == min(brute.without_each(case, person, bundle), default=0)
