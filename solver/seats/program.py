"""The choice among listed schedules, as a linear or integer program for HiGHS.

Each person has a base schedule, and a variable means "take this one instead". So people with no
alternative cost nothing, all variables at 0 is a near-optimal start, and seats count as 1 or −1.
Before those variables comes a switch for each row with a least, which says whether it runs.
"""

from __future__ import annotations

import numpy as np

from solver.budget import Budget
from solver.highs import failure
from solver.seats.cohort import Cohort
from solver.seats.linear import Program
from solver.seats.offers import Offers, lacking
from solver.seats.types import Array


class SeatsProgram(Program):
    def __init__(self, cohort: Cohort, base: Offers, budget: Budget) -> None:
        super().__init__(budget)
        self.cohort, self.base = cohort, base
        self.offers = base  # the base rows, then a row a variable
        self.blank, self.capacity = cohort.blank, cohort.capacity
        self.row_of = np.full(cohort.size, -1)
        self._set(simplex_strategy=4)  # primal: new columns keep it feasible
        self._set(simplex_scale_strategy=0)  # the entries are 1 and −1 already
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

    def choose(self, gap: float, nodes: int) -> tuple[Offers | None, bool]:
        """The best whole choice found, a row a person, and whether it is proved best to within `gap`."""
        if not self.variables:
            return self.base, True
        found, proved = self._run_whole(gap, nodes)
        return (self._chosen(), proved) if found else (None, False)

    def _chosen(self) -> Offers:
        chosen = self.offers[self._fractions() > 0.5]
        return chosen[np.argsort(chosen.people)]

    def _fractions(self) -> Array:
        instead = np.array(self.highs.getSolution().col_value)[len(self.switched) :]
        moved = np.bincount(self.offers.people[len(self.base) :], instead, len(self.base))
        return np.concatenate([1 - moved, instead])
