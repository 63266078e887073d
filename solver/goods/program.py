"""Integer programs on HiGHS, for problems too large for the exact search.

Every fairness and utility row is loosened by more than HiGHS's tolerance, so "infeasible" carries over
to the exact problem, and every solution is only a candidate, to be rechecked in integers.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import permutations
from typing import Any, NamedTuple

import highspy
import numpy as np

from ..budget import Budget
from ..errors import SolveError
from ..highs import raise_if_failed, run
from ..result import EFX, ENVY_FREE
from .instance import Allocation, Instance

SLACK = 5e-6  # of a row's largest coefficient, and at least half a unit
LARGEST_TRUSTED = 10**9  # beyond this, HiGHS's "infeasible" supports no claim
OPTIONS: dict[str, Any] = {
    "output_flag": False,
    "mip_rel_gap": 0.0,
    "mip_abs_gap": 1e-4,
    # Work that a node limit does not count:
    "mip_allow_restart": False,
    "mip_pscost_minreliable": 0,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_root_reduced_cost": False,
}
TANGENTS = np.exp(np.concatenate([np.arange(-9, -1.5, 0.5), np.arange(-1.5, 1, 0.08), np.arange(1, 4, 0.3)]))


class Solution(NamedTuple):
    allocation: Allocation | None
    infeasible: bool
    nodes: int


class GoodsProgram:
    """Allocations of every copy to people who value it. `column[i, j]` counts i's copies of j."""

    def __init__(self, instance: Instance, budget: Budget) -> None:
        self.instance, self.budget = instance, budget
        self.highs = highspy.Highs()
        for option, setting in OPTIONS.items():
            self.highs.setOptionValue(option, setting)
        self.values = instance.values.astype(float)
        self.likes = self.values > 0
        self.column = np.full(self.values.shape, -1)
        for i, j in np.argwhere(self.likes):
            self.column[i, j] = self._variable(0, instance.copies[j], whole=True)
        for j, copies in enumerate(instance.copies):
            takers = self.column[self.likes[:, j], j]
            self._row(takers, np.ones(len(takers)), copies, copies)

    def _variable(self, low: float, high: float, whole: bool = False, gain: float = 0) -> int:
        self.highs.addCol(-gain, low, high, 0, np.zeros(0, np.int32), np.zeros(0))
        column = self.highs.getNumCol() - 1
        if whole:
            self.highs.changeColIntegrality(column, highspy.HighsVarType.kInteger)
        return column

    def _row(
        self,
        columns: Sequence[int] | np.ndarray,
        factors: Sequence[float] | np.ndarray,
        low: float,
        high: float = np.inf,
    ) -> None:
        self.highs.addRow(low, high, len(columns), np.array(columns, np.int32), np.array(factors, float))

    def _at_least(self, factors: np.ndarray, low: float, extra: tuple[int, float] | None = None) -> None:
        """Σ factors · copies held (+ one more term) ≥ low, for whole factors, loosened and scaled."""
        used = self.likes & (factors != 0)
        scale = np.abs(factors[used]).max(initial=1)
        faint = used & (np.abs(factors) < scale * 1e-6)  # HiGHS would drop these, so assume their best
        low -= max(0.5, SLACK * scale) + (factors.clip(0) * faint * self.instance.copies).sum()
        columns, terms = self.column[used & ~faint].tolist(), factors[used & ~faint].tolist()
        if extra:
            columns.append(extra[0])
            terms.append(extra[1])
        self._row(columns, np.array(terms) / scale, low / scale)

    def _utility(self, person: int) -> np.ndarray:
        return self.values * (np.arange(self.instance.n) == person)[:, None]

    def maximise_nash_welfare(self) -> None:
        """The logarithm is bounded by tangents around each person's proportional share."""
        instance = self.instance
        for i, total in enumerate(instance.totals):
            if total:
                due = total * instance.weights[i] / sum(instance.weights)
                utility = self._variable(0, np.inf)
                self._row(
                    [*self.column[i, self.likes[i]], utility], [*self.values[i, self.likes[i]] / due, -1], 0
                )
                term = self._variable(-np.inf, np.inf, gain=instance.weights[i] / max(instance.weights))
                for point in TANGENTS:
                    self._row([utility, term], [1 / point, -1], 1 - np.log(point))

    def require(self, level: int) -> None:
        """Envy-freeness or EFX between every pair."""
        instance, people = self.instance, range(self.instance.n)
        holds = self._holds() if level == EFX else self.column
        for i, k in ((i, k) for i in people for k in people if i != k):
            shared = self.likes[i] & self.likes[k]
            if not shared.any():
                continue
            factors = self._utility(i) * float(instance.weights[k])
            factors[k] = -self.values[i] * float(instance.weights[i])
            if level == ENVY_FREE:
                self._at_least(factors, 0)
                continue
            top = self.values[i, shared].max()
            least = self._variable(0, 1)  # i's lowest value in k's bundle, over `top`
            for j in np.flatnonzero(shared & (self.values[i] < top)):
                self._row([least, holds[k, j]], [1, 1 - self.values[i, j] / top], -np.inf, 1)
            self._at_least(factors, 0, (least, top * instance.weights[i]))

    def maximise_margin(self, floor: float) -> None:
        """The smallest margin, with shares counted as `weights`, which must reach `floor`."""
        instance, heaviest = self.instance, max(self.instance.weights)
        margin = self._variable(floor * heaviest, np.inf, gain=1)
        for i, k in permutations(range(instance.n), 2):
            if total := instance.totals[i]:
                factors = self._utility(i) * float(instance.weights[k])
                factors[k] = -self.values[i] * float(instance.weights[i])
                due = total * instance.weights[i] * instance.weights[k] / heaviest
                self._at_least(factors, 0, (margin, -due))

    def limit_cost(self, person: int, prices: np.ndarray, most: float) -> None:
        scale, liked = prices.max() or 1, self.likes[person]
        self._row(self.column[person, liked], prices[liked] / scale, -np.inf, most / scale + SLACK)

    def _holds(self) -> np.ndarray:
        """Columns that are 1 where a person holds any copy."""
        holds = self.column.copy()
        for i, j in np.argwhere(self.likes & (np.array(self.instance.copies) > 1)):
            holds[i, j] = self._variable(0, 1, whole=True)
            self._row([holds[i, j], self.column[i, j]], [self.instance.copies[j], -1], 0)
        return holds

    def exclude_dominated_by(self, utilities: list[int]) -> None:
        """Someone gets more than this, or the total is no less: what fails both is dominated."""
        ways = [(self._utility(i), utility + 1) for i, utility in enumerate(utilities)]
        ways.append((self.values, sum(utilities)))
        chosen = [self._variable(0, 1, whole=True) for _ in ways]
        for (factors, low), choice in zip(ways, chosen, strict=True):
            self._at_least(factors, 0, (choice, -low))
        self._row(chosen, np.ones(len(chosen)), 1)

    def improve_on(self, allocation: Allocation) -> None:
        """Nobody gets less than in this allocation, and the total is higher."""
        utilities = self.instance.utilities(allocation)
        if SLACK * self.values.max() > 0.5:  # the loosened rows would let it pass for its own improvement
            self._differ_from(allocation)
        for i, utility in enumerate(utilities):
            self._at_least(self._utility(i), utility)
        self._at_least(self.values, sum(utilities) + 1)
        gains = self.values / np.maximum(np.array(utilities, float), self.values.max(axis=1).clip(1))[:, None]
        self.highs.changeColsCost(
            int(self.likes.sum()), self.column[self.likes].astype(np.int32), -gains[self.likes]
        )

    def _differ_from(self, allocation: Allocation) -> None:
        gives_up = []
        for i, held in enumerate(allocation):
            for j, count in held.items():
                gives_up.append(self._variable(0, 1, whole=True))
                copies = self.instance.copies[j]
                self._row([self.column[i, j], gives_up[-1]], [1, copies - count + 1], -np.inf, copies)
        self._row(gives_up, np.ones(len(gives_up)), 1)

    def solve(self, nodes: int) -> Solution:
        if self.budget.expired():
            return Solution(None, False, nodes)
        self.highs.setOptionValue("mip_max_nodes", max(1, nodes))
        self.highs.setOptionValue("time_limit", max(0.01, self.budget.left))
        run(self.highs)
        raise_if_failed(self.highs)
        info, allocation = self.highs.getInfo(), None
        if info.primal_solution_status == highspy.SolutionStatus.kSolutionStatusFeasible:
            counts = np.rint(self.highs.getSolution().col_value).astype(int)[self.column] * self.likes
            if counts.min() < 0 or counts.sum(axis=0).tolist() != self.instance.copies:
                raise SolveError("HiGHS's solution does not hand out each copy once")
            allocation = [{j: count for j, count in enumerate(row) if count} for row in counts.tolist()]
        infeasible = self.highs.getModelStatus() == highspy.HighsModelStatus.kInfeasible
        infeasible &= self.instance.problem.largest <= LARGEST_TRUSTED
        return Solution(allocation, infeasible, max(0, info.mip_node_count))


def find_dominator(
    instance: Instance, allocation: Allocation, nodes: int, budget: Budget
) -> tuple[Allocation | None, bool]:
    """An allocation that dominates this one, if HiGHS finds one, and whether it shows that none does."""
    rival = GoodsProgram(instance, budget)
    rival.improve_on(allocation)
    better, undominated, _ = rival.solve(nodes)
    ours, theirs = instance.utilities(allocation), instance.utilities(better or allocation)
    dominates = theirs != ours and all(a >= b for a, b in zip(theirs, ours, strict=True))
    return better if dominates else None, undominated
