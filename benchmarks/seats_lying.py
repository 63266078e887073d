"""What one student gains by a simple misreport, by their true ratings, while everyone else is honest."""

from __future__ import annotations

import random
from collections.abc import Callable, Iterator

import numpy as np

import solver
from benchmarks.seats_cases import Json
from solver.seats.cohort import Cohort
from solver.seats.start import draft

Rule = Callable[[solver.Problem], list[list[int]]]

HEADER = ["Rule", "Misreport", "Gain", "Lose", "Mean change", "Largest gain"]


def snake_draft(problem: solver.Problem) -> list[list[int]]:
    order = random.Random(0).sample(range(problem.n), problem.n)
    bundles = draft(Cohort.of(problem, order))
    return [list(bundle) for _, bundle in sorted(zip(order, bundles, strict=True))]


def rows(case: Json, students: int) -> Iterator[list[object]]:
    sample = random.Random(0).sample(range(len(case["values"])), students)
    rules: dict[str, Rule] = {"Evenhand": lambda p: solver.solve(p).bundles, "Snake draft": snake_draft}
    for name, rule in rules.items():
        changes = _changes(case, rule, sample)
        for lie, change in (
            changes | {"The best of these, in hindsight": np.max([*changes.values()], 0)}
        ).items():
            counts = [f"{count} of {students}" for count in ((change > 0).sum(), (change < 0).sum())]
            yield [name, lie, *counts, f"{change.mean():+.1%}", f"{max(change.max(), 0):.0%}"]


def _changes(case: Json, rule: Rule, sample: list[int]) -> dict[str, np.ndarray]:
    """For each misreport, each student's change as a part of their total when honest."""
    values = np.array(case["values"])
    demand = values.sum(axis=0) / np.maximum(case["copies"], 1)
    honest = rule(solver.Problem.from_json(case))
    changes: dict[str, list[float]] = {}
    for student in sample:
        truth = values[student]
        before = truth[honest[student]].sum()
        for lie, row in _misreports(truth, demand).items():
            told = values.copy()
            told[student] = row
            after = truth[rule(solver.Problem.from_json(case | {"values": told}))[student]].sum()
            changes.setdefault(lie, []).append((after - before) / max(before, 1))
    return {lie: np.array(change) for lie, change in changes.items()}


def _misreports(truth: np.ndarray, demand: np.ndarray) -> dict[str, np.ndarray]:
    """The safe sections are the half of a student's own that are in least demand."""
    wanted = truth > 0
    favoured = np.arange(len(truth)) == np.argmax(demand * (truth == truth.max()))
    safe = wanted & (demand < np.median(demand[wanted]))
    return {
        "All on the most popular favourite": np.where(favoured, 100 * truth.max(), wanted),
        "Hiding the safe sections": truth * ~safe,
        "Rating the safe sections lowest": np.where(safe, 1, truth),
    }
