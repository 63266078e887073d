"""What the programs for HiGHS share: rows, columns, and runs that keep to the budget."""

from __future__ import annotations

import highspy
import numpy as np

from solver.budget import Budget, LimitReached
from solver.highs import raise_if_failed, run
from solver.seats.types import Array


class Program:
    def __init__(self, budget: Budget) -> None:
        self.budget = budget
        self.cancelled: BaseException | None = None
        self.highs = highspy.Highs()
        self._set(output_flag=False)
        self._set(mip_heuristic_run_feasibility_jump=False, mip_detect_symmetry=False)  # they cost more here
        self.highs.changeObjectiveSense(highspy.ObjSense.kMaximize)

    def _run_whole(self, gap: float, nodes: int, first: int = 0) -> tuple[bool, bool]:
        """Whole from variable `first` on. Whether a choice was found, and proved best to within `gap`."""
        columns = np.arange(self.highs.getNumCol())
        self.highs.changeColsIntegrality(len(columns), columns, (columns >= first).astype(np.uint8))
        self._set(
            presolve="choose", simplex_strategy=1, mip_abs_gap=gap, mip_rel_gap=0.0, mip_max_nodes=nodes
        )
        self.highs.cbMipInterrupt.subscribe(self._poll)
        try:
            proved = self._run(whole=True)
        finally:
            self.highs.cbMipInterrupt.clear()
        raise_if_failed(self.highs)
        return self.highs.getInfo().primal_solution_status == highspy.kSolutionStatusFeasible, proved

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

    def _add_columns(
        self, count: int, most: float | Array, columns: Array, rows: Array, amounts: Array
    ) -> None:
        """Entries at one place add up: a change of item within a pool leaves the pool as it was."""
        height = self.highs.getNumRow()
        places, which = np.unique(columns * height + rows, return_inverse=True)
        sums = np.bincount(which, amounts, len(places))
        places, sums, zeros = places[sums != 0], sums[sums != 0], np.zeros(count)
        starts = np.searchsorted(places, np.arange(count) * height)
        self.highs.addCols(count, zeros, zeros, zeros + most, len(sums), starts, places % height, sums)

    def _add_rows(self, most: Array, least: float = -np.inf) -> None:
        none = np.zeros(0, dtype=np.int32)
        self.highs.addRows(
            len(most), np.full(len(most), least), most.astype(float), 0, none, none, np.zeros(0)
        )

    def _set(self, **options: float | str) -> None:
        for name, value in options.items():
            self.highs.setOptionValue(name, value)
