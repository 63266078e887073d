"""Holding things for bids, and what money and limits cost. Times include the exact check."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from itertools import product
from pathlib import Path
from statistics import mean, median
from typing import Any, NamedTuple

import numpy as np

import solver

from .goods_values import household_groups
from .report import duration, table, timed

Rows = Iterator[list[object]]
HEIRS = 2, 3, 4, 5
HOUSEHOLD_THINGS = 8, 12, 20, 50
ESTATE_THINGS = 8, 12, 30, 100, 600
BUTTONS = np.array([0, 1, 3, 8, 20])


class Group(NamedTuple):
    values: np.ndarray
    prices: np.ndarray
    seed: int

    def solve(self, hold_for_bids: bool = False, **money: Any) -> solver.Result:
        return solver.solve(solver.Problem(self.values, **money), seed=self.seed, hold_for_bids=hold_for_bids)

    def bids(self, items: list[int]) -> list[list[int] | None]:
        """Everyone bids around the price."""
        tastes = np.random.default_rng(self.seed).lognormal(0, 0.3, self.values.shape)
        offers = (tastes * self.prices).astype(int).T.tolist()
        return [row if item in items else None for item, row in enumerate(offers)]

    def with_limits(self, people: int = 1) -> dict[str, Any]:
        """The first `people` will pay nothing, and there is no cash to ease that."""
        return {"prices": self.prices, "most_to_pay": [0] * people + [None] * (len(self.values) - people)}


Sets = dict[tuple[str, int], list[Group]]


def run(data: Path | None, quick: bool) -> None:
    sets = draw_sets(data, 1 if quick else 25, 12 if quick else 600)
    estate("buttons", 5, 20, 0).solve()  # first calls pay for imports
    table(
        "Holding things for bids (targets: all end envy-free, and under one thing held on average)",
        [
            "Values",
            "Things",
            "Envy-free without holding",
            "After the bids",
            "Held: mean",
            "With 2, 3, 4, 5 heirs",
            "Most",
            "Median time",
            "Slowest",
            "One limit: mean held",
            "Envy-free after the bids",
        ],
        holding_rows(sets),
    )
    ratios = "In all", "Median", "Worst", "Over 10"
    table(
        "Time with money and limits, over the time without (target: at most 10)",
        ["Values", "Things", "One limit: binds", *ratios, "All but one: binds", *ratios],
        limit_rows(sets),
    )


def draw_sets(data: Path | None, count: int, most_things: int) -> Sets:
    """A set has `count` groups for each number of heirs."""
    sets: Sets = {}
    for m in HOUSEHOLD_THINGS:
        if data and m <= most_things:
            tables = enumerate(values for n in HEIRS for values in household_groups(data, n, m, count))
            sets["household", m] = [Group(values, _appraisals(m, seed), seed) for seed, values in tables]
    for family, m in product(("buttons", "estate-like"), ESTATE_THINGS):
        if m <= most_things:
            sets[family, m] = [estate(family, n, m, seed) for seed, n in enumerate(HEIRS * count)]
    return sets


def _appraisals(m: int, seed: int) -> np.ndarray:
    return np.ceil(np.random.default_rng([seed, m]).lognormal(5, 1.5, m)).astype(np.int64)


def estate(family: str, n: int, m: int, seed: int) -> Group:
    random, prices = np.random.default_rng([seed, n, m]), _appraisals(m, seed)
    if family == "buttons":  # half of a rating is the thing's appeal to everyone, and half is taste
        liking = (random.random(m) + random.random((n, m))) / 2
        return Group(BUTTONS[np.digitize(liking, [0.4, 0.55, 0.7, 0.85])], prices, seed)
    values = np.ceil(prices * random.lognormal(0, 0.5, (n, m))).astype(np.int64)
    return Group(values * (random.random((n, m)) >= 0.3), prices, seed)


class Round(NamedTuple):
    heirs: int
    held: int
    envy_free: bool  # once the held things have bids
    seconds: float


def round_of_bids(group: Group, **money: Any) -> Round:
    """Hold things, take bids on them, and solve again with the same seed."""
    seconds, result = timed(partial(group.solve, hold_for_bids=True, **money))
    if held := result.held_for_bids or []:
        result = group.solve(bids=group.bids(held), **money)
    return Round(len(group.values), len(held), result.fairness == "envy-free", seconds)


def holding_rows(sets: Sets) -> Rows:
    everything = []
    for title, groups in sets.items():
        pairs = [(round_of_bids(g, prices=g.prices), round_of_bids(g, **g.with_limits())) for g in groups]
        everything += pairs
        yield [*title, *_holding_figures(pairs)]
    yield ["All", f"{len(everything):,} groups", *_holding_figures(everything)]


def _holding_figures(pairs: list[tuple[Round, Round]]) -> list[object]:
    free, limited = zip(*pairs, strict=True)
    return [
        f"{mean(r.envy_free and not r.held for r in free):.0%}",
        f"{sum(r.envy_free for r in free):,} of {len(free):,}",
        f"{mean(r.held for r in free):.2f}",
        ", ".join(f"{mean(r.held for r in free if r.heirs == n):.2f}" for n in HEIRS),
        max(r.held for r in free),
        duration(median(r.seconds for r in free)),
        duration(max(r.seconds for r in free)),
        f"{mean(r.held for r in limited):.2f}",
        f"{sum(r.envy_free for r in limited):,} of {len(limited):,}",
    ]


class Cost(NamedTuple):
    without: float
    with_money: float
    binds: bool


def costs_of_limits(group: Group) -> list[Cost]:
    """With a limit for one heir, and for all but one."""
    repeats = 3 if group.values.shape[1] <= 12 else 1  # a millisecond is mostly noise
    without, _ = timed(group.solve, repeats)
    runs = (timed(partial(group.solve, **group.with_limits(k)), repeats) for k in (1, len(group.values) - 1))
    return [Cost(without, seconds, any(result.withheld or [])) for seconds, result in runs]


def limit_rows(sets: Sets) -> Rows:
    everything = []
    for title, groups in sets.items():
        costs = [costs_of_limits(group) for group in groups]
        everything += costs
        yield [*title, *_limit_figures(costs)]
    yield ["All", f"{len(everything):,} groups", *_limit_figures(everything)]


def _limit_figures(pairs: list[list[Cost]]) -> Iterator[object]:
    for costs in zip(*pairs, strict=True):
        ratios = [cost.with_money / cost.without for cost in costs]
        yield f"{mean(cost.binds for cost in costs):.0%}"
        yield f"{sum(cost.with_money for cost in costs) / sum(cost.without for cost in costs):.1f}"
        yield f"{median(ratios):.1f}"
        yield f"{max(ratios):.1f}"
        yield sum(ratio > 10 for ratio in ratios)
