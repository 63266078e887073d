"""The choice among listed schedules, as a linear or integer program for HiGHS.

Each person has a base schedule, and a variable means "take this one instead". So people with no
alternative cost nothing, all variables at 0 is a near-optimal start, and seats count as 1 or −1.
"""

from __future__ import annotations

import highspy
import numpy as np

from solver.budget import Budget, LimitReached
from solver.highs import failure, raise_if_failed
from solver.seats.cohort import Cohort
from solver.seats.offers import Offers, lacking
from solver.seats.types import Array


class SeatsProgram:
    def __init__(self, cohort: Cohort, base: Offers, budget: Budget) -> None:
        self.budget, self.base = budget, base
        self.offers = base  # the base rows, then a row a variable
        self.blank = len(cohort.copies)
        self.row_of = np.full(cohort.size, -1)
        self.cancelled: BaseException | None = None
        self.highs = highspy.Highs()
        self._set(output_flag=False, threads=1, simplex_strategy=4)  # primal: new columns keep it feasible
        self.highs.changeObjectiveSense(highspy.ObjSense.kMaximize)
        self._add_rows(cohort.copies - np.bincount(base.items.ravel(), minlength=self.blank + 1)[:-1])

    @property
    def variables(self) -> int:
        return len(self.offers) - len(self.base)

    @property
    def pivots(self) -> int:
        """Of the last run: a measure of work that, unlike time, is the same on every run."""
        return max(self.highs.getInfo().simplex_iteration_count, 0)

    def add(self, offers: Offers) -> None:
        newcomers = np.unique(offers.people[self.row_of[offers.people] < 0])
        self.row_of[newcomers] = self.highs.getNumRow() + np.arange(len(newcomers))
        self._add_rows(np.ones(len(newcomers)))
        taken, given_up = offers.items, self.base.items[offers.people]
        gained, lost = lacking(taken, given_up, self.blank), lacking(given_up, taken, self.blank)
        rows = np.column_stack([taken, given_up, self.row_of[offers.people]])
        ones = np.ones(len(offers))
        signs = np.column_stack([gained, -1.0 * lost, ones])
        used = signs != 0
        sizes = used.sum(axis=1)
        self.highs.addCols(
            len(offers),
            0 * ones,
            0 * ones,
            np.inf * ones,
            sizes.sum(),
            sizes.cumsum() - sizes,
            rows[used],
            signs[used],
        )
        self.offers = Offers.join([self.offers, offers])

    def score(self, scores: Array) -> None:
        """Set what is maximised: a score for each of `offers`."""
        count, first = self.variables, len(self.base)
        gains = scores[first:] - scores[self.offers.people[first:]]
        self.highs.changeColsCost(count, np.arange(count), gains.astype(float))

    def require(self, amounts: Array, least: float) -> None:
        """Add a row: given an amount for each of `offers`, those chosen must add up to `least` or more."""
        first = len(self.base)
        changes = amounts[first:] - amounts[self.offers.people[first:]]
        used = np.flatnonzero(changes)
        self.highs.addRow(least - amounts[:first].sum(), np.inf, len(used), used, changes[used])

    def relax(self) -> tuple[Array, Array]:
        """The best fractional choice: a price for each item, and a fraction for each of `offers`."""
        if not self.variables:
            return np.zeros(self.blank), np.ones(len(self.base))
        if not self._run():
            self.highs.clearSolver()
            self._set(simplex_strategy=1)
            if not self._run():
                raise failure(self.highs)
        return np.maximum(self.highs.getSolution().row_dual[: self.blank], 0), self._fractions()

    def choose(self, gap: float, nodes: int) -> tuple[Offers | None, bool]:
        """The best whole choice found, a row a person, and whether it is proved best to within `gap`."""
        count = self.variables
        if not count:
            return self.base, True
        self.highs.changeColsIntegrality(count, np.arange(count), np.ones(count, dtype=np.uint8))
        self._set(simplex_strategy=1, mip_abs_gap=gap, mip_rel_gap=0.0, mip_max_nodes=nodes)
        self.highs.cbMipInterrupt.subscribe(self._poll)
        try:
            proved = self._run()
        finally:
            self.highs.cbMipInterrupt.clear()
        raise_if_failed(self.highs)
        if self.highs.getInfo().primal_solution_status != highspy.kSolutionStatusFeasible:
            return None, False
        chosen = self.offers[self._fractions() > 0.5]
        return chosen[np.argsort(chosen.people)], proved

    def _fractions(self) -> Array:
        instead = np.array(self.highs.getSolution().col_value)
        moved = np.bincount(self.offers.people[len(self.base) :], instead, len(self.base))
        return np.concatenate([1 - moved, instead])

    def _run(self) -> bool:
        if self.budget.expired():
            raise LimitReached
        self._set(time_limit=self.highs.getRunTime() + max(self.budget.left, 1e-3))
        self.highs.run()
        if self.cancelled:
            raise self.cancelled
        if self.highs.getModelStatus() == highspy.HighsModelStatus.kTimeLimit:
            raise LimitReached
        return self.highs.getModelStatus() == highspy.HighsModelStatus.kOptimal

    def _poll(self, event: highspy.HighsCallbackEvent) -> None:
        """Let the caller cancel during a long search. An exception must not pass through HiGHS."""
        try:
            self.budget.expired()
        except BaseException as error:
            self.cancelled = error
            event.interrupt()

    def _add_rows(self, most: Array) -> None:
        none = np.zeros(0, dtype=np.int32)
        self.highs.addRows(
            len(most), np.full(len(most), -np.inf), most.astype(float), 0, none, none, np.zeros(0)
        )

    def _set(self, **options: float) -> None:
        for name, value in options.items():
            self.highs.setOptionValue(name, value)
