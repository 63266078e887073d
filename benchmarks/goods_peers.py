"""The rules that the goods suite compares with. They share no code with the solver."""

from __future__ import annotations

from collections.abc import Callable
from importlib import import_module
from typing import Any

import highspy
import numpy as np

Bundles = list[list[int]]


def maximum_nash_welfare(values: np.ndarray, seconds: float) -> tuple[Bundles, bool]:
    """Spliddit's rule on HiGHS, and whether it finished in time.

    Log u lies under its chord from k to k + 1 for each odd k, which is exact at whole numbers.
    """
    highs = highspy.Highs()
    for option, setting in (("output_flag", False), ("threads", 1), ("time_limit", float(seconds))):
        highs.setOptionValue(option, setting)
    highs.setOptionValue("mip_rel_gap", 1e-6)
    people, goods = np.nonzero(values)
    n, picks = len(values), len(people)
    totals = values.sum(axis=1)
    # Columns: one for each person and good that they value, then utilities, then their logarithms.
    highs.addVars(picks + 2 * n, np.zeros(picks + 2 * n), np.r_[np.ones(picks), totals, np.log(totals + 1)])
    highs.changeColsIntegrality(picks, np.arange(picks, dtype=np.int32), np.ones(picks, np.uint8))
    highs.changeColsCost(n, np.arange(picks + n, picks + 2 * n, dtype=np.int32), -np.ones(n))

    def row(low: float, high: float, columns: Any, factors: Any) -> None:
        highs.addRow(low, high, len(columns), np.array(columns, np.int32), np.array(factors, float))

    for good in np.unique(goods):
        takers = np.flatnonzero(goods == good)
        row(1, 1, takers, np.ones(len(takers)))
    for person in range(n):
        own = np.flatnonzero(people == person)
        row(0, 0, [*own, picks + person], [*values[person, goods[own]], -1])
        for k in range(1, totals[person] + 1, 2):
            slope = np.log1p(1 / k)
            row(-np.inf, np.log(k) - slope * k, [picks + n + person, picks + person], [1, -slope])
    highs.run()
    chosen = np.array(highs.getSolution().col_value[:picks]) > 0.5
    finished = highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return [goods[chosen & (people == person)].tolist() for person in range(n)], finished


def round_robin(values: np.ndarray, copies: list[int] | None = None) -> Callable[[], Bundles] | None:
    """fairpyx's round robin, ready to be timed without its set-up. None if fairpyx is not installed."""
    try:
        fairpyx = import_module("fairpyx")
    except ImportError:
        return None
    # fairpyx gives a person at most one copy of an item, so each copy becomes an item.
    goods = np.repeat(np.arange(values.shape[1]), copies or 1).tolist()
    instance = fairpyx.Instance(
        valuations={i: dict(enumerate(row)) for i, row in enumerate(values[:, goods].tolist())}
    )

    def divide() -> Bundles:
        picked = fairpyx.divide(fairpyx.algorithms.round_robin, instance=instance)
        return [[goods[unit] for unit in picked[person]] for person in range(len(values))]

    return divide
