"""Widening an envy-free allocation, so that a slightly wrong value does not turn into envy.

A person's margin is their own bundle less the best other one, each divided by its share, as a part of
their value for everything. Someone who values nothing has none. The allocation given stands until a
Pareto-optimal one is found whose smallest margin is wider, or as wide with more Nash welfare.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction

import numpy as np

from ..budget import Budget
from ..errors import SolveError
from ..guard import Guard
from ..result import ENVY_FREE, FAIRNESS, Proposal, Result
from .allowance import Allowance
from .best import MOST_WALK_OFFERS, Check, can_walk
from .instance import Allocation, Instance
from .margin_subsets import MarginSubsets
from .margin_walk import MarginWalk
from .program import GoodsProgram, find_dominator
from .subsets import small_enough

# These limits trade a wider margin against time. No guarantee rests on them.
MOST_VALUES_FOR_PROGRAM = 100  # with more, the walk has so much to choose from that it does about as well
WIDE_ENOUGH = Fraction(1, 3)  # of one's share of everything; a wider margin is not worth a program's time
MOST_PROGRAMS = 4
NODES = 50  # for each


def smallest_margin(instance: Instance, allocation: Allocation) -> Fraction:
    """Exact. It needs two people, one of whom values something."""
    kind = np.int64 if max(instance.totals) * max(instance.weights) < 2**62 else object
    worth = np.array(
        [
            instance.values[:, list(held)].astype(kind) @ np.array([*held.values()], kind)
            for held in allocation
        ]
    )  # a row for each bundle
    weights, margins = np.array(instance.weights, kind), []
    for i, total in enumerate(instance.totals):
        for weight in set(instance.weights) if total else ():
            if len(others := worth[(weights == weight) & (np.arange(instance.n) != i), i]):
                own = Fraction(int(worth[i, i]), instance.weights[i])
                margins.append((own - Fraction(int(others.max()), weight)) / total)
    return min(margins)


class WiderSearch:
    """The widest result so far. `first` must be envy-free, and within the allowance."""

    def __init__(
        self,
        instance: Instance,
        first: Result,
        allowance: Allowance,
        check: Check,
        announce: Callable[[Result], None],
        budget: Budget,
    ) -> None:
        self.instance, self.check, self.announce, self.budget = instance, check, announce, budget
        self.allowance = allowance.within(instance)
        self.first = self.result = first
        self.allocation = instance.allocation(first.bundles)
        self.margin = Fraction(0)

    def run(self, guard: Guard) -> Result:
        if sum(map(bool, self.instance.totals)) < 2:  # there is only one allocation without waste
            return self.first
        self.budget.report("Looking for the widest margin")
        finished = False
        with guard.attempt("The search for the widest margin"):
            finished = not self.budget.expired() and self._search()
        return replace(self.result, cut_short=self.first.cut_short or not finished)

    def _search(self) -> bool:
        """Whether it had the time that it needed."""
        self.margin = smallest_margin(self.instance, self.allocation)
        if small_enough(self.instance) and self._search_subsets():
            return True
        if can_walk(self.instance):
            self._walk()
        narrow = self.margin * sum(self.instance.weights) < WIDE_ENOUGH
        if narrow and self.instance.n * self.instance.m <= MOST_VALUES_FOR_PROGRAM:
            self._search_programs()
        return not self.budget.expired()

    def _offer(self, allocation: Allocation, searched: bool = False) -> bool:
        """Keep a candidate if it is better, and the checker finds it envy-free and Pareto optimal."""
        instance = self.instance
        margin = smallest_margin(instance, allocation)
        better = (margin, instance.welfare(allocation)) > (self.margin, instance.welfare(self.allocation))
        if not (better and self.allowance.covers(allocation)):
            return False
        result = self.check(Proposal(instance.bundles(allocation), searched=searched))
        if result.efficiency == "unproven" or result.fairness != FAIRNESS[ENVY_FREE]:
            return False
        self.result, self.allocation, self.margin = result, allocation, margin
        self.announce(result)
        return True

    def _search_subsets(self) -> bool:
        """Each find has the most Nash welfare of all that are wider than the last, so it wins its ties."""
        subsets = MarginSubsets(self.instance, self.budget, self.allowance)
        while True:
            found, finished = subsets.reaching(self.margin, True, -math.inf)
            if found and not self._offer(found, searched=True):
                raise SolveError("an allocation proposed as wider is not")  # no rounding is to blame here
            if not (found and finished):
                break
        if finished and self.result is self.first:  # it may come from a search that ignored Nash welfare
            found, finished = subsets.reaching(self.margin, False, self.instance.welfare(self.allocation))
            if found:
                self._offer(found, searched=True)
        return finished

    def _walk(self) -> None:
        walk = MarginWalk(self.instance, self.allocation, self.allowance)
        for found in walk.widest(self.budget, MOST_WALK_OFFERS):
            if self._offer(found):
                return

    def _search_programs(self) -> None:
        """The widest allocation is often dominated. Then try what dominates it, cut it off and go on."""
        instance = self.instance
        program = GoodsProgram(instance, self.budget)
        program.maximise_margin(float(self.margin))
        for person, room in self.allowance.room.items():
            program.limit_cost(person, np.array(self.allowance.prices, float), float(room))
        for _ in range(MOST_PROGRAMS):
            found = program.solve(NODES).allocation
            if not found or smallest_margin(instance, found) <= self.margin:
                return
            while found and smallest_margin(instance, found) > self.margin:
                better, undominated = find_dominator(instance, found, NODES, self.budget)
                if not better:
                    self._offer(found, searched=undominated)
                    return
                program.exclude_dominated_by(instance.utilities(found := better))
