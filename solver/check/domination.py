"""Whether another allocation dominates this one: is better for someone and worse for no one.

`improvement_by_definition` tries every allocation, and `find_improvement` decides the same by pruned
searches. The question is coNP-complete, so they have a step limit and may end without an answer.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import combinations_with_replacement, product
from typing import NamedTuple

from ..budget import LimitReached
from ..problem import Problem
from ..result import Bundles
from .better_goods import better_goods, priced_but_for_pinned_goods
from .better_seats import better_seats
from .enrolment import Enrolment
from .holdings import Holdings
from .schedules import ScheduleDefinition

MOST_PEOPLE = 30


def dominates(problem: Problem, one: Bundles, other: Bundles) -> bool:
    gains = [problem.utility(i, one[i]) - problem.utility(i, other[i]) for i in range(problem.n)]
    return min(gains) >= 0 and max(gains) > 0


def improvement_by_definition(problem: Problem, bundles: Bundles) -> Bundles | None:
    every = _allocations_of_seats(problem) if problem.is_seats else _allocations_of_goods(problem)
    return next((other for other in every if dominates(problem, other, bundles)), None)


def _allocations_of_goods(problem: Problem) -> Iterator[Bundles]:
    """Those that hand out every copy. No value is negative, so keeping one back helps nobody."""
    people = range(problem.n)
    for holders in product(*(combinations_with_replacement(people, copies) for copies in problem.copies)):
        yield [[item for item, group in enumerate(holders) for k in group if k == i] for i in people]


def _allocations_of_seats(problem: Problem) -> Iterator[Bundles]:
    definition, items = ScheduleDefinition(problem), range(problem.m)
    for schedules in product(*(definition.parts_that_fit(person, items) for person in range(problem.n))):
        if not Enrolment(problem, schedules).faults():
            yield [list(schedule) for schedule in schedules]


class Domination(NamedTuple):
    finished: bool
    better: Bundles | None = None


def find_improvement(held: Holdings, steps: int) -> Domination:
    problem = held.problem
    if not problem.is_seats and priced_but_for_pinned_goods(held):
        return Domination(finished=True)
    if problem.n > MOST_PEOPLE:
        return Domination(finished=False)
    search = better_seats if problem.is_seats else better_goods
    try:
        return Domination(finished=True, better=search(held, steps))
    except LimitReached:
        return Domination(finished=False)
