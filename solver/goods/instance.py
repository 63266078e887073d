"""A goods problem as the methods see it: people in lottery order, and only goods worth handing out."""

from __future__ import annotations

import random
from fractions import Fraction
from functools import cached_property
from math import log
from operator import mul
from typing import Any

import numpy as np

from ..problem import Problem
from ..result import Bundles
from .matching import servable

Allocation = list[dict[int, int]]  # for each person, good -> copies held


class Instance:
    """Every method breaks ties by position, so the shuffle here is the whole lottery."""

    def __init__(self, problem: Problem, seed: int) -> None:
        self.problem = problem
        self.people = random.Random(seed).sample(range(problem.n), problem.n)
        self.goods: list[int] = np.flatnonzero(problem.wanted & (np.array(problem.copies) > 0)).tolist()
        self.copies = [problem.copies[good] for good in self.goods]
        self.weights = [problem.weights[person] for person in self.people]
        self.values = problem.whole[self.people]
        if len(self.goods) < problem.m:
            self.values = self.values.take(self.goods, axis=1)
        self.n, self.m = self.values.shape

    @cached_property
    def served(self) -> list[int]:
        """As many people as can each be given something they value."""
        return servable(self.values, self.copies) if self.m else []

    def bundles(self, allocation: Allocation) -> Bundles:
        bundles: Bundles = [[] for _ in self.people]
        for person, held in zip(self.people, allocation, strict=True):
            for good in sorted(held):
                bundles[person] += [self.goods[good]] * held[good]
        return bundles

    def allocation(self, bundles: Bundles) -> Allocation:
        position = {item: good for good, item in enumerate(self.goods)}
        counted = (np.unique(np.array(bundles[person], int), return_counts=True) for person in self.people)
        return [{position[j]: c for j, c in zip(js.tolist(), cs.tolist(), strict=True)} for js, cs in counted]

    def multipliers(self, rates: list[Fraction]) -> list[Fraction]:
        """From rates for `values` to multipliers for the problem's own people and units."""
        by_person = dict(zip(self.people, rates, strict=True))
        return [by_person[person] / unit for person, unit in enumerate(self.problem.units)]

    def with_unserved(self, allocation: Allocation) -> Allocation:
        """An allocation among `served`, extended to everyone."""
        held = dict(zip(self.served, allocation, strict=True))
        return [held.get(person, {}) for person in range(self.n)]

    def utilities(self, allocation: Allocation) -> list[int]:
        rows = enumerate(allocation)
        return [sum(self.values.item(i, good) * count for good, count in held.items()) for i, held in rows]

    @cached_property
    def totals(self) -> list[int]:
        """Each person's value for everything."""
        return [sum(map(mul, row.tolist(), self.copies)) for row in self.values]

    def score(self, person: int, utility: Any) -> Any:
        """This person's term in log Nash welfare. Serving one more person outweighs all else."""
        if not self.totals[person]:
            return utility * 0.0
        fraction = np.maximum(utility, 1.0) / float(self.totals[person])
        return np.where(
            utility > 0, self.weights[person] / max(self.weights) * np.log(fraction), self._unserved
        )

    @cached_property
    def _unserved(self) -> float:
        return -1 - sum(log(total) for total in self.totals if total)

    def welfare(self, allocation: Allocation) -> float:
        return float(
            sum(self.score(i, float(utility)) for i, utility in enumerate(self.utilities(allocation)))
        )
