"""How often a result is free of envy by what people really feel, when they can only say it on a scale."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from math import log
from pathlib import Path
from statistics import mean

import numpy as np

import solver
from splitter.core.comparing import ALIKE, FINE, ROUGH, Pass
from splitter.core.steps import BUTTONS, FINER

from .goods_peers import Bundles, maximum_nash_welfare
from .goods_values import household_groups
from .report import table

SIZES = (3, 9), (4, 8)
FIVE, STEPS = np.array(BUTTONS, float), np.array(FINER, float)
SLIP = 0.2  # in logarithms: how far off a careless answer may be


def run(data: Path | None, quick: bool) -> None:
    if data is None:
        print("\nThis suite needs --data.")
        return
    count = 10 if quick else 500
    table(
        f"Envy-free by the true values, of {count} household groups (targets for finer steps: 97% and 70%)",
        ["Scale", "Rule", *(f"{n} × {m}" for n, m in SIZES), "Questions a person"],
        rows([household_groups(data, n, m, count) for n, m in SIZES]),
    )


def rows(sizes: Sequence[list[np.ndarray]]) -> Iterator[list[object]]:
    def share(judged: Sequence[Sequence[bool]]) -> list[str]:
        return [f"{mean(size):.1%}" for size in judged]

    five = [[rounded(true, FIVE) for true in groups] for groups in sizes]
    pairs = [list(zip(groups, said, strict=True)) for groups, said in zip(sizes, five, strict=True)]
    nash = [
        [is_envy_free(true, maximum_nash_welfare(said.astype(int), 20)[0]) for true, said in size]
        for size in pairs
    ]
    yield ["Five buttons", "Maximum Nash welfare", *share(nash), 0]
    for name, scale, tops, doubt, slip in (
        ("Five buttons", FIVE, None, 0, 0),
        ("Five buttons, second pass", FIVE, None, ROUGH, 0),
        ("Five buttons, careless second pass", FIVE, None, ROUGH, SLIP),
        ("Finer steps", STEPS, None, 0, 0),
        ("Finer steps, favourite at “Must have”", STEPS, [30], 0, 0),
        ("Finer steps, second pass", STEPS, None, FINE, 0),
        ("Finer steps, careless second pass", STEPS, None, FINE, SLIP),
    ):
        judged, asked, chance = [], [], np.random.default_rng(0)
        for groups in sizes:
            judged.append([])
            for true in groups:
                said = rounded(true, scale, tops)
                for own, row in zip(true, said, strict=True):
                    asked.append(second_pass(own, row, doubt, slip, chance) if doubt else 0)
                judged[-1].append(is_envy_free(true, widest(said)))
        yield [name, "Widest margin", *share(judged), f"{mean(asked):.2g}"]
    yield [
        "The true values",
        "Widest margin",
        *share([[is_envy_free(g, widest(g)) for g in size] for size in sizes]),
        0,
    ]


def rounded(true: np.ndarray, scale: np.ndarray, tops: Sequence[float] | None = None) -> np.ndarray:
    """Each value goes to the nearest step, from whichever worth of the favourite keeps proportions best."""

    def one(row: np.ndarray, top: float) -> np.ndarray:
        distance = np.abs(np.log(row.clip(1e-9) * top / row.max())[:, None] - np.log(scale))
        return np.where(row > 0, scale[distance.argmin(axis=1)], 0)

    def best(row: np.ndarray) -> np.ndarray:
        tries = (one(row, top) for top in tops or np.geomspace(10, min(scale[-1], 300), 60))
        return min(tries, key=lambda said: ((said / said.sum() - row / row.sum()) ** 2).sum())

    return np.array([best(row) if row.any() else row for row in true], float)


def second_pass(
    true: np.ndarray, said: np.ndarray, doubt: float, slip: float, chance: np.random.Generator
) -> int:
    """Changes `said` as the site would, and returns the number of questions."""
    wanted = np.flatnonzero(said).tolist()
    state = Pass({thing: said[thing] for thing in wanted}, dict.fromkeys(wanted, doubt))
    while question := state.next_question():
        gap = log(true[question.one] / true[list(question.others)].sum()) + chance.uniform(-slip, slip)
        state.answer(question, 0 if abs(gap) < ALIKE else 1 if gap > 0 else -1)
        state.values = {thing: float(f"{value:.3g}") for thing, value in state.values.items()}
    said[wanted] = list(state.values.values())
    return len(state.answers)


def widest(values: np.ndarray) -> Bundles:
    return solver.solve(
        solver.Problem([[f"{value:g}" for value in row] for row in values]), prefer="margin"
    ).bundles


def is_envy_free(true: np.ndarray, bundles: Bundles) -> bool:
    worth = np.array([true[:, bundle].sum(axis=1) for bundle in bundles]).T
    return bool((worth.diagonal() >= worth.max(axis=1)).all())
