"""One choice each, beside the sum of ratings and a random serial draft, and timed beside plain HiGHS."""

from __future__ import annotations

import statistics
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property, partial
from pathlib import Path

import highspy
import numpy as np

import solver
from benchmarks.report import duration, table, timed
from splitter.seats.choices import worth

RANKS = 5
PATIENCE = 150  # seconds for the plain program
Placement = list[int | None]
Shape = tuple[int, int, int, int]  # people, choices, and the smallest and largest group


@dataclass(frozen=True)
class Case:
    orders: np.ndarray  # each person's top choices, the best first
    least: list[int]
    most: list[int]

    @cached_property
    def values(self) -> np.ndarray:
        """As the site gives them to the solver."""
        places = ({item: place for place, item in enumerate(order, 1)} for order in self.orders.tolist())
        return np.array([worth.row(own, [True] * len(self.most), RANKS, RANKS) for own in places])


def run(data: Path | None, quick: bool) -> None:
    classes = [(30, 8, 3, 5), (120, 20, 4, 8), (600, 600, 0, 1), (600, 30, 12, 24)]
    table(
        "Who gets what",
        ["People × choices, sizes", "Rule", "Placed", "First choice", "Not on their list", "Worst given"],
        (row for shape in classes[: 2 if quick else None] for row in _rules(shape, 2 if quick else 10)),
    )
    sizes = (
        [(200, 20, 6, 12)] if quick else [(2_000, 100, 12, 24), (2_000, 100, 18, 30), (2_000, 100, 25, 40)]
    )
    table(
        "Time, beside the plain integer program",
        ["People × choices, sizes", "Evenhand", "Plain program", "Ratio", "Same optimum"],
        map(_race, sizes),
    )


def drawn(shape: Shape, seed: int) -> Case:
    """Tastes are partly shared: the best liked choice comes first ten times as often as the least."""
    (people, choices, least, most), rng = shape, np.random.default_rng(seed)
    liking = np.linspace(np.log(10), 0, choices) + rng.gumbel(size=(people, choices))
    return Case(np.argsort(-liking)[:, :RANKS], [least] * choices, [most] * choices)


def _label(shape: Shape) -> str:
    return f"{shape[0]:,} × {shape[1]}, {max(shape[2], 1)} to {shape[3]}"


def _rules(shape: Shape, draws: int) -> Iterator[list[object]]:
    rules: dict[str, Callable[[Case], Placement]] = {
        "Evenhand": evenhand,
        "Sum of ratings": _sum_of_ratings,
        "Random serial draft": _draft,
    }
    cases = [drawn(shape, seed) for seed in range(draws if shape[0] < 500 else 2)]
    for name, rule in rules.items():
        ranks = [_ranks(case, rule(case)) for case in cases]
        everyone = np.concatenate(ranks)
        worst = statistics.median_high(own.max() for own in ranks)
        shares = [
            f"{those.mean():.1%}" for those in (everyone <= RANKS + 1, everyone == 1, everyone == RANKS + 1)
        ]
        yield [_label(shape), name, *shares, {RANKS + 1: "unlisted", RANKS + 2: "no place"}.get(worst, worst)]


def _ranks(case: Case, placement: Placement) -> np.ndarray:
    """What is not on the list comes next after it, and no place after that."""
    return np.array(
        [
            RANKS + 2 if item is None else [*order, item].index(item) + 1
            for order, item in zip(case.orders.tolist(), placement, strict=True)
        ]
    )


def evenhand(case: Case) -> Placement:
    problem = solver.Problem(case.values, copies=case.most, least=case.least, limits=[1] * len(case.orders))
    result = solver.solve(problem, time_limit=600)
    assert not result.cut_short
    return [bundle[0] if bundle else None for bundle in result.bundles]


def _sum_of_ratings(case: Case) -> Placement:
    """A first choice is rated 6, the last ranked 2 and any other 1. It is given the minimums too."""
    return _plain_program(case, case.values // worth.STEP + 1.0)


def _draft(case: Case) -> Placement:
    """Each in turn takes their best with room. While a group is too small, the smallest is cancelled."""
    rng, values = np.random.default_rng(0), case.values
    turns, sizes = rng.permutation(len(values)), np.array(case.most)
    values = values + rng.random(values.shape)  # among the unranked, any
    while True:
        free = sizes.copy()
        placement: Placement = [None] * len(values)
        for person in turns[: sizes.sum()]:
            placement[person] = item = int(np.argmax(values[person] * (free > 0)))
            free[item] -= 1
        taken = sizes - free
        if not (short := np.flatnonzero((taken > 0) & (taken < case.least))).size:
            return placement
        sizes[short[np.argmin(taken[short])]] = 0


def _plain_program(case: Case, scores: np.ndarray) -> Placement:
    """A variable for each person and choice, and one for whether each choice runs. Placing comes first."""
    (people, choices), pairs = scores.shape, scores.size
    person, item = np.divmod(np.arange(pairs), choices)
    each = np.arange(choices)
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("mip_rel_gap", 0.0)
    highs.setOptionValue("time_limit", float(PATIENCE))
    highs.changeObjectiveSense(highspy.ObjSense.kMaximize)
    upper, none = np.concatenate([np.ones(people), np.zeros(2 * choices)]), np.zeros(0, dtype=np.int32)
    highs.addRows(len(upper), np.full(len(upper), -np.inf), upper, 0, none, none, np.zeros(0))

    def add(costs: np.ndarray, rows: list[np.ndarray], amounts: np.ndarray) -> None:
        count, at = len(costs), np.column_stack(rows).ravel()
        highs.addCols(
            count, costs, np.zeros(count), np.ones(count), len(at), len(rows) * np.arange(count), at, amounts
        )

    placing = scores.ravel() + people * scores.max()
    add(placing, [person, people + item, people + choices + item], np.tile([1.0, 1, -1], pairs))
    sizes = np.column_stack([-np.array(case.most), case.least]).ravel()
    add(np.zeros(choices), [people + each, people + choices + each], sizes)
    highs.changeColsIntegrality(
        pairs + choices, np.arange(pairs + choices), np.ones(pairs + choices, np.uint8)
    )
    highs.run()
    if highs.getModelStatus() == highspy.HighsModelStatus.kTimeLimit:
        raise TimeoutError
    chosen = np.array(highs.getSolution().col_value[:pairs]).reshape(scores.shape) > 0.5
    return [int(row.argmax()) if row.any() else None for row in chosen]


def _race(shape: Shape) -> list[object]:
    case = drawn(shape, 0)
    logs = np.log(case.values)
    ours, one = timed(partial(evenhand, case))
    try:
        plain, other = timed(partial(_plain_program, case, logs))
    except TimeoutError:
        return [
            _label(shape),
            duration(ours),
            f"over {PATIENCE} s",
            f"under {ours / PATIENCE:.2f}",
            "unknown",
        ]
    merits = [
        (sum(item is not None for item in own), sum(logs[at, j] for at, j in enumerate(own) if j is not None))
        for own in (one, other)
    ]
    same = "yes" if np.allclose(*merits, rtol=0, atol=1e-5) else "no"
    return [_label(shape), duration(ours), duration(plain), f"{ours / plain:.2f}", same]
