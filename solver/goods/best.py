"""The `best` method: of the Pareto-optimal allocations, envy-free, else EFX, else EF1.

Within a class it prefers higher Nash welfare. The market's answer stands until a better one is found
and shown to be Pareto optimal. Every search has a work limit, so that results repeat; the time limit
is a second guard.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import replace
from functools import cached_property
from itertools import islice

import numpy as np

from ..budget import Budget
from ..errors import SolveError
from ..guard import Guard
from ..result import EF1, EFX, ENVY_FREE, FAIRNESS, Proposal, Result
from .instance import Allocation, Instance
from .outsized import outsized_goods_apart
from .program import GoodsProgram, find_dominator
from .subsets import SubsetSearch, small_enough
from .walk import WORK, Walk

# These limits trade the chance of a fairer answer against time. No guarantee rests on them.
MOST_VALUES_TO_WALK = 2_000_000  # the walk keeps several tables of people times goods
MOST_PEOPLE_TO_WALK = 200  # its step is cubic in people, so here its work limit leaves under 20 steps
MOST_WALK_OFFERS = 5  # the walk judges in floats, so the checker may find a candidate less fair
GLANCE_STEPS = 150  # most walks that end envy do so early
MOST_VALUES_FOR_PROGRAM = {ENVY_FREE: 800, EFX: 200, EF1: 200}  # EFX adds a row for each pair and good
PROGRAM_WORK = 700_000  # nodes times values times people, for each class
MOST_CUTS = 12  # dominated answers ruled out in one class; each costs two programs
NODES_TO_START = 20  # what setting up one more program counts as
PROOF_WORK = 150_000  # nodes times values, for each test of Pareto optimality
MOST_VALUES_TO_PROVE = 6000  # where PROOF_WORK comes to only 25 nodes
FALLBACK_NODES = 100_000  # far more than a search gets, because no other answer stands
FIXED_POINT_ONE = 2**40  # ratios are rounded up to multiples of its inverse, so the proof stays exact

Check = Callable[[Proposal], Result]


class FairerSearch:
    """The best result so far, and the classes shown to hold no Pareto-optimal allocation."""

    def __init__(
        self,
        instance: Instance,
        first: Result,
        check: Check,
        announce: Callable[[Result], None],
        budget: Budget,
    ) -> None:
        self.instance, self.check, self.announce, self.budget = instance, check, announce, budget
        self.result = first
        self.start = self.allocation = instance.allocation(first.bundles)
        self.empty: set[int] = set()
        self.size, self.timed_out = instance.n * instance.m, False

    @property
    def level(self) -> int:
        return FAIRNESS.index(self.result.fairness)

    def run(self, guard: Guard) -> Result:
        if self.instance.n > 1 and self.instance.m:
            for level in (ENVY_FREE, EFX, EF1):
                with guard.attempt(f"The search for an {FAIRNESS[level]} allocation"):
                    self._search(level)
        exhaustive = self.empty >= set(range(self.level + 1, ENVY_FREE + 1))
        return replace(self.result, exhaustive=exhaustive, cut_short=self.timed_out or not exhaustive)

    def glance(self) -> Result:
        """The quick steps with which `run` begins. If they end envy then so does `run`, given the time."""
        instance = self.instance
        if self.level < ENVY_FREE and not self.budget.expired() and not envy_is_unavoidable(instance):
            if small_enough(instance):
                self._search_subsets(ENVY_FREE)
            elif can_walk(instance):
                self._walk(ENVY_FREE, GLANCE_STEPS)
        return self.result

    def _search(self, level: int) -> None:
        instance = self.instance
        if level < self.level:
            return
        if self.level < level == ENVY_FREE and envy_is_unavoidable(instance):
            self.empty.add(level)
            return
        self.budget.report(f"Looking for the best {FAIRNESS[level]} allocation")
        if not self.budget.expired() and small_enough(instance) and self._search_subsets(level):
            return
        if level > self.level and can_walk(instance):
            if level == EFX:
                self._set_outsized_goods_apart()
            if level > self.level:
                self._walk(level)
            self.timed_out |= self.budget.expired()
        if not small_enough(instance) and self.size <= MOST_VALUES_FOR_PROGRAM[level]:
            self._search_programs(level)
        self.timed_out |= self.size <= MOST_VALUES_FOR_PROGRAM[level] and self.budget.expired()

    def offer(self, allocation: Allocation, searched: bool = False) -> Result:
        """Have the checker describe a candidate, and keep it if it is Pareto optimal and better."""
        result = self.check(Proposal(self.instance.bundles(allocation), searched=searched))
        new = FAIRNESS.index(result.fairness), self.instance.welfare(allocation)
        if result.efficiency != "unproven" and new > (self.level, self.instance.welfare(self.allocation)):
            self.result, self.allocation = result, allocation
            self.announce(result)
        return result

    @cached_property
    def _subsets(self) -> SubsetSearch:
        return SubsetSearch(self.instance, self.budget)

    def _search_subsets(self, level: int) -> bool:
        to_beat = self.instance.welfare(self.allocation) if level == self.level else -math.inf
        found, finished = self._subsets.best(level, to_beat)
        if found:
            word = self.offer(found, searched=True).fairness
            if FAIRNESS.index(word) < level:  # this search is exact, so it has no rounding to blame
                raise SolveError(f"an allocation proposed as {FAIRNESS[level]} is {word}")
        elif finished and level > self.level:
            self.empty.add(level)
        return finished

    def _walk(self, level: int, most_steps: int = WORK) -> None:
        walk = Walk(self.instance, self.start, level)
        for found in islice(walk.allocations(self.budget, most_steps), MOST_WALK_OFFERS):
            self.offer(found)
            if self.level >= level:
                return

    def _set_outsized_goods_apart(self) -> None:
        for found in outsized_goods_apart(self.instance, self.start, self.budget):
            result = self.offer(found)
            if FAIRNESS.index(result.fairness) >= EFX:
                if result.efficiency == "unproven" and self.size <= MOST_VALUES_TO_PROVE:
                    self._offer_unless_dominated(found, PROOF_WORK // self.size)
                return

    def _search_programs(self, level: int) -> None:
        """The best allocation of a class may be dominated while another is not: check, cut and go on."""
        instance = self.instance
        program, nodes = GoodsProgram(instance, self.budget), PROGRAM_WORK // (self.size * instance.n)
        program.maximise_nash_welfare()
        if level > EF1:  # the highest Nash welfare is EF1 by itself if shares are equal, and often if not
            program.require(level)
        for _ in range(MOST_CUTS):
            found, infeasible, used = program.solve(nodes)
            if infeasible and level > self.level:
                self.empty.add(level)
            if not found or (level, instance.welfare(found)) <= (
                self.level,
                instance.welfare(self.allocation),
            ):
                return
            if not (better := self._offer_unless_dominated(found, PROOF_WORK // self.size)):
                return
            program.exclude_dominated_by(instance.utilities(better))
            if (nodes := nodes - used - NODES_TO_START) <= 0:
                return

    def _offer_unless_dominated(self, allocation: Allocation, nodes: int) -> Allocation | None:
        """Returns an allocation that dominates this one, if HiGHS finds one."""
        better, undominated = find_dominator(self.instance, allocation, nodes, self.budget)
        if not better:
            self.offer(allocation, searched=undominated)
        return better


def can_walk(instance: Instance) -> bool:
    return instance.n <= MOST_PEOPLE_TO_WALK and instance.n * instance.m <= MOST_VALUES_TO_WALK


def envy_is_unavoidable(instance: Instance) -> bool:
    """Two quick proofs that every allocation without waste has envy.

    Either someone must go without, or some good is worth so much that all the rest cannot match it for
    those who do not get it. For that, each other good counts as the most anyone would make of it.
    """
    if len(instance.served) < sum(map(bool, instance.totals)):
        return True
    if instance.n * instance.m > MOST_VALUES_TO_WALK:
        return False
    parts = instance.values.astype(float) / np.array(instance.totals, float).clip(1)[:, None]
    good = int(parts.sum(axis=0).argmax())
    keenest = np.argsort(-parts[:, good], kind="stable")[: np.count_nonzero(parts[:, good])].tolist()
    heaviest = max(instance.weights[i] for i in keenest)
    most, owed = np.zeros(instance.m, object), 0
    for i in keenest:  # whoever holds the good, the others among the keenest few must match it
        row = instance.values[i].astype(object)
        most, owed = np.maximum(most, -(-row * FIXED_POINT_ONE // row[good])), owed + instance.weights[i]
        if owed * FIXED_POINT_ONE > (most @ np.array(instance.copies, object)) * heaviest:
            return True
    return False


def highest_nash_welfare(instance: Instance, budget: Budget) -> Proposal:
    """The fallback if the market stalls. It is EF1 and Pareto optimal if shares are equal."""
    program = GoodsProgram(instance, budget)
    program.maximise_nash_welfare()
    if not (found := program.solve(FALLBACK_NODES).allocation):
        raise SolveError("the market did not settle, and no other allocation was found in time")
    rival = GoodsProgram(instance, budget)
    rival.improve_on(found)
    return Proposal(instance.bundles(found), searched=rival.solve(FALLBACK_NODES).infeasible)
