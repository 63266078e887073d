"""The choice among listed schedules, as a linear or integer program for HiGHS.

Each person has a base schedule, and a variable means "take this one instead". So people with no
alternative cost nothing, all variables at 0 is a near-optimal start, and seats count as 1 or −1.
Before those variables comes a switch for each row with a least, which says whether it runs.
"""

from __future__ import annotations

import highspy
import numpy as np

from solver.budget import Budget, LimitReached
from solver.highs import failure, raise_if_failed, run
from solver.seats.cohort import Cohort
from solver.seats.offers import Offers, lacking
from solver.seats.types import Array


class SeatsProgram:
    def __init__(self, cohort: Cohort, base: Offers, budget: Budget) -> None:
        self.cohort, self.budget, self.base = cohort, budget, base
        self.offers = base  # the base rows, then a row a variable
        self.blank, self.capacity = cohort.blank, cohort.capacity
        self.row_of = np.full(cohort.size, -1)
        self.cancelled: BaseException | None = None
        self.highs = highspy.Highs()
        self._set(output_flag=False, simplex_strategy=4)  # primal: new columns keep it feasible
        self._set(simplex_scale_strategy=0)  # the entries are 1 and −1 already
        self._set(mip_heuristic_run_feasibility_jump=False, mip_detect_symmetry=False)  # they cost more here
        self.highs.changeObjectiveSense(highspy.ObjSense.kMaximize)
        self.switched = np.flatnonzero(self.capacity.least)
        seats, least = self.capacity.seats, self.capacity.least[self.switched]
        taken = np.bincount(
            self.capacity.spread(base.items[base.items < self.blank])[1], minlength=len(seats)
        )
        self._add_rows(seats * (self.capacity.least == 0) - taken)  # taken ≤ seats · switch
        self._add_rows(taken[self.switched])  # least · switch ≤ taken
        count = len(self.switched)
        self._least_row = np.full(len(seats), -1)
        self._least_row[self.switched] = len(seats) + np.arange(count)
        rows = np.concatenate([self.switched, self._least_row[self.switched]])
        self._add_columns(
            count, 1, np.tile(np.arange(count), 2), rows, np.concatenate([-seats[self.switched], least])
        )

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
        columns, rows, signs = [], [], []
        for items, others, sign in ((taken, given_up, 1), (given_up, taken, -1)):
            column, slot = np.nonzero(lacking(items, others, self.blank))
            positions, places = self.capacity.spread(items[column, slot])
            floored = self._least_row[places] >= 0
            columns += [column[positions], column[positions[floored]]]
            rows += [places, self._least_row[places[floored]]]
            signs += [np.full(len(places), sign), np.full(floored.sum(), -sign)]
        columns.append(np.arange(len(offers)))
        rows.append(self.row_of[offers.people])
        signs.append(np.ones(len(offers)))
        self._add_columns(len(offers), np.inf, *map(np.concatenate, (columns, rows, signs)))
        self.offers = Offers.join([self.offers, offers])

    def score(self, scores: Array) -> None:
        """Set what is maximised: a score for each of `offers`."""
        count, first = self.variables, len(self.base)
        gains = scores[first:] - scores[self.offers.people[first:]]
        self.highs.changeColsCost(count, len(self.switched) + np.arange(count), gains.astype(float))

    def lean(self, row: int, price: float) -> None:
        """Pay so much a seat for a row to reach its least or, if negative, charge that for each seat."""
        seats = self.capacity.least[row] if price > 0 else self.capacity.seats[row]
        self.highs.changeColCost(int(np.searchsorted(self.switched, row)), price * seats)

    def require(self, amounts: Array, least: float) -> None:
        """Add a row: given an amount for each of `offers`, those chosen must add up to `least` or more."""
        first = len(self.base)
        changes = amounts[first:] - amounts[self.offers.people[first:]]
        used = np.flatnonzero(changes)
        self.highs.addRow(
            least - amounts[:first].sum(), np.inf, len(used), len(self.switched) + used, changes[used]
        )

    def relax(self) -> tuple[Array, Array]:
        """The best fractional choice: a price for each row, and a fraction for each of `offers`."""
        rows = len(self.capacity.seats)
        if not self.variables:
            return np.zeros(rows), np.ones(len(self.base))
        self._set(presolve="off")
        if not self._run():
            self.highs.clearSolver()
            self._set(simplex_strategy=1)
            if not self._run():
                raise failure(self.highs)
        duals = np.maximum(self.highs.getSolution().row_dual[: rows + len(self.switched)], 0)
        duals[self.switched] -= duals[rows:]
        return duals[:rows], self._fractions()

    def choose(self, gap: float, nodes: int, relax_first: bool = False) -> tuple[Offers | None, bool]:
        """The best whole choice found, a row a person, and whether it is proved best to within `gap`.

        `relax_first` is quicker where the best fractional choice tends to be whole.
        """
        if not self.variables:
            return self.base, True
        count = len(self.switched) + self.variables
        columns, kinds = np.arange(count), np.ones(count, dtype=np.uint8)
        if relax_first:
            self.highs.changeColsIntegrality(count, columns, 0 * kinds)
            self._set(simplex_strategy=1)
            fractions = self.relax()[1]
            is_whole = np.abs(fractions - fractions.round()).max() < 1e-6
            if is_whole and self.capacity.admits(self._chosen().bundles(self.cohort)):
                return self._chosen(), True
        self.highs.changeColsIntegrality(count, columns, kinds)
        self._set(
            presolve="choose", simplex_strategy=1, mip_abs_gap=gap, mip_rel_gap=0.0, mip_max_nodes=nodes
        )
        self.highs.cbMipInterrupt.subscribe(self._poll)
        try:
            proved = self._run(whole=True)
        finally:
            self.highs.cbMipInterrupt.clear()
        raise_if_failed(self.highs)
        if self.highs.getInfo().primal_solution_status != highspy.kSolutionStatusFeasible:
            return None, False
        return self._chosen(), proved

    def _chosen(self) -> Offers:
        chosen = self.offers[self._fractions() > 0.5]
        return chosen[np.argsort(chosen.people)]

    def _fractions(self) -> Array:
        instead = np.array(self.highs.getSolution().col_value)[len(self.switched) :]
        moved = np.bincount(self.offers.people[len(self.base) :], instead, len(self.base))
        return np.concatenate([1 - moved, instead])

    def _run(self, whole: bool = False) -> bool:
        if self.budget.expired():
            raise LimitReached
        # HiGHS counts its earlier runs against the limit of a linear program, but not of an integer one.
        self._set(time_limit=(0 if whole else self.highs.getRunTime()) + max(self.budget.left, 1e-3))
        run(self.highs)
        if self.cancelled:
            raise self.cancelled
        if not whole and self.highs.getModelStatus() == highspy.HighsModelStatus.kTimeLimit:
            raise LimitReached  # an integer program may have a choice to show for its time
        return self.highs.getModelStatus() == highspy.HighsModelStatus.kOptimal

    def _poll(self, event: highspy.HighsCallbackEvent) -> None:
        """Let the caller cancel during a long search. An exception must not pass through HiGHS."""
        try:
            self.budget.expired()
        except BaseException as error:
            self.cancelled = error
            event.interrupt()

    def _add_columns(self, count: int, most: float, columns: Array, rows: Array, amounts: Array) -> None:
        """Entries at one place add up: a change of item within a pool leaves the pool as it was."""
        height = self.highs.getNumRow()
        places, which = np.unique(columns * height + rows, return_inverse=True)
        sums = np.bincount(which, amounts, len(places))
        places, sums, zeros = places[sums != 0], sums[sums != 0], np.zeros(count)
        starts = np.searchsorted(places, np.arange(count) * height)
        self.highs.addCols(count, zeros, zeros, zeros + most, len(sums), starts, places % height, sums)

    def _add_rows(self, most: Array) -> None:
        none = np.zeros(0, dtype=np.int32)
        self.highs.addRows(
            len(most), np.full(len(most), -np.inf), most.astype(float), 0, none, none, np.zeros(0)
        )

    def _set(self, **options: float | str) -> None:
        for name, value in options.items():
            self.highs.setOptionValue(name, value)
