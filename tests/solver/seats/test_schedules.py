"""The methods' rules for schedules, against the definition."""

import itertools
import random

import numpy as np

from solver import Problem
from solver.seats.cohort import Cohort
from solver.seats.envy import padded
from tests.solver.seats import brute


def students():
    for seed in range(60):
        case = brute.random_case(seed, items=(3, 7))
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


def test_a_seat_fits_when_there_is_room_and_no_clash():
    answers = set()
    for case, cohort, person, menu in students():
        rules, held = cohort.rules, random.Random(len(menu)).choice(menu)
        for item in set(cohort.wishes[person]) - set(held):
            room = rules.has_room(person, held)
            fits = room and bool(rules.fits(np.array([item]), padded(cohort, [held]))[0])
            assert fits == brute.is_schedule(case, person, (*held, item))
            assert fits == (room and not rules.clashing(item, held))
            assert rules.with_seat(person, cohort.rows[person], held, item) in menu
            answers.add((room, fits))
    assert answers == {(False, False), (True, False), (True, True)}


def test_each_way_to_the_best_part_of_a_bundle_agrees_with_trying_every_part():
    for case, cohort, person, _ in students():
        rules, row, me = cohort.rules, cohort.rows[person], np.array([person])
        bundle = sorted(max(brute.schedules(case, 0), key=len), key=row.__getitem__, reverse=True)
        seen = cohort.columns[padded(cohort, [bundle])[0]][:, me]
        for dropped, together in enumerate(rules.worths(me, list(seen))):
            rest = bundle[dropped:]
            parts = (part for size in range(len(rest) + 1) for part in itertools.combinations(rest, size))
            best = max(cohort.utility(person, p) for p in parts if brute.is_schedule(case, person, p))
            assert cohort.utility(person, rules.best_part(person, rest)) == best
            assert rules.worth(me, seen, without_best=bool(dropped))[0] == together[0] == best
