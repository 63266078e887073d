"""Families of values for the goods suite, and the real data."""

from __future__ import annotations

import csv
import json
from pathlib import Path

import numpy as np

FAMILIES = (
    "uniform",
    "1,000 points",
    "estate-like",
    "close estate",
    "five-level",
    "near-identical",
    "many-copy",
)


def draw(family: str, n: int, m: int, seed: int) -> tuple[np.ndarray, list[int] | None]:
    """Values and copies. Many-copy has `m` units: a tenth as many items, ten copies of each."""
    random = np.random.default_rng([seed, n, m])
    if family == "uniform":
        return random.integers(1, 1001, (n, m)), None
    if family == "1,000 points":
        return np.array([random.multinomial(1000, random.dirichlet(np.ones(m))) for _ in range(n)]), None
    if family == "estate-like":  # a heavy-tailed appraisal, times each heir's taste; 30% are of no interest
        values = random.lognormal(0, 0.5, (n, m))
        values *= random.lognormal(5, 1.5, m)
        values[random.random((n, m), np.float32) < 0.3] = 0
        return np.ceil(values, out=values).astype(np.int64), None
    if family == "close estate":  # the same appraisals, but tastes differ by 5% at most
        return np.ceil(random.lognormal(5, 1.5, m) * random.uniform(0.95, 1.05, (n, m))).astype(
            np.int64
        ), None
    if family == "five-level":
        return np.array([0, 1, 3, 8, 20])[random.integers(0, 5, (n, m))], None
    if family == "near-identical":
        return random.integers(100, 1001, m) + random.integers(0, 4, (n, m)), None
    if family == "many-copy":
        return random.integers(1, 1001, (n, m // 10)), [10] * (m // 10)
    raise ValueError(f"there is no family {family!r}")


def household_groups(data: Path, n: int, m: int, count: int) -> list[np.ndarray]:
    """Random people and goods from the Household Items survey."""
    with (data / "household" / "values.csv").open(newline="") as file:
        table = np.array(list(csv.reader(file))[1:], dtype=np.int64)
    random = np.random.default_rng([n, m])
    people, goods = table.shape
    return [
        table[np.ix_(random.choice(people, n, replace=False), random.choice(goods, m, replace=False))]
        for _ in range(count)
    ]


def spliddit_divisions(data: Path) -> list[np.ndarray]:
    return [np.array(json.loads(path.read_text())["values"]) for path in sorted(data.glob("spliddit/*.json"))]
