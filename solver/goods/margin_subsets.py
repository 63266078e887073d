"""The search over subsets, for envy-free allocations in which every margin reaches a floor."""

from __future__ import annotations

import math
from fractions import Fraction

import numpy as np

from ..budget import Budget
from ..result import ENVY_FREE
from .allowance import Allowance
from .instance import Allocation, Instance
from .subsets import SubsetSearch, over_subsets


class MarginSubsets(SubsetSearch):
    def __init__(self, instance: Instance, budget: Budget, allowance: Allowance) -> None:
        super().__init__(instance, budget)
        self.floor, self.strict, self.work = Fraction(0), False, self.work_limit
        # Limits narrow the choice, but not what may dominate it: `_dominator` does not read `allowed`.
        unit = math.lcm(*(price.denominator for price in allowance.prices))
        for person, room in allowance.room.items():
            prices = np.array([int(allowance.prices[good] * unit) for good in self.goods], object)
            self.allowed[person] &= over_subsets(np.add, prices, 0) <= math.floor(room * unit)

    def reaching(self, floor: Fraction, strict: bool, to_beat: float) -> tuple[Allocation | None, bool]:
        """As `best`, with every margin at least `floor`, or above it. All calls share one work limit."""
        self.floor, self.strict = floor, strict
        found = self.best(ENVY_FREE, to_beat)
        self.work_limit = self.work
        return found

    def _lead(self, person: int, weight: int) -> int:
        total = self.instance.totals[person]
        lead = self.floor * total * self.instance.weights[person] * weight
        return math.floor(lead) + 1 if self.strict and total else math.ceil(lead)
