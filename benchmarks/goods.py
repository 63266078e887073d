"""Speed and quality of the goods methods, beside their peers. Times include the exact check."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from itertools import product
from multiprocessing import get_context
from pathlib import Path
from statistics import mean, median

import numpy as np

import solver
from solver.check import assess

from .goods_peers import Bundles, maximum_nash_welfare, round_robin
from .goods_values import FAMILIES, draw, household_groups, spliddit_divisions
from .report import duration, table, timed

Rows = Iterator[list[object]]
NASH_SECONDS = 20
HOUSEHOLD_SIZES = (3, 6), (3, 9), (4, 8)


def run(data: Path | None, quick: bool) -> None:
    solve(*draw("uniform", 5, 20, 0))  # first calls pay for imports
    table(
        "`market` against maximum Nash welfare on HiGHS (target: 300 times faster, median of 5)",
        [
            "1,000 points each",
            "`market`",
            "HiGHS",
            "Times faster",
            "`market`'s share of HiGHS's Nash welfare",
        ],
        against_nash(*((8, 24) if quick else (50, 150))),
    )
    if round_robin(np.ones((1, 1), int)):
        table(
            "`market` against fairpyx's `round_robin` (target: no slower)",
            [
                "Size",
                "Values",
                "`market`",
                "`round_robin`",
                "Times faster",
                "`round_robin` has supporting prices",
            ],
            against_round_robin([(20, 100, 1)] if quick else [(50, 500, 5), (200, 5000, 1)]),
        )
    else:
        print("\nfairpyx is not installed, so `round_robin` is left out. `make bench` installs it.")
    table(
        "`market` against one numpy pass (target: at most 300 passes, under 1 GB)",
        ["Size", "Values", "`market`", "One pass", "Passes", "Peak memory of the process"],
        against_one_pass(*((100, 1000) if quick else (1000, 10_000))),
    )
    table("Copies, 20 people and 50 uniform items", ["Copies of each", "`market`"], copies_rows())
    table(
        "`best` and `market` on all seven families",
        [
            "Size",
            "Runs",
            "Median",
            "Slowest",
            "Envy-free: `market`, `best`",
            "EFX or better: `market`, `best`",
            "Cut short",
        ],
        best_rows(
            [(5, 20)] if quick else [(5, 12), (5, 20), (8, 40), (20, 200), (20, 2000)], 1 if quick else 2
        ),
    )
    table(
        "What each rule delivers",
        [
            "Groups",
            "Rule",
            "Envy-free",
            "EF1",
            "Pareto optimal",
            "Nash welfare, of the maximum",
            "Median time",
        ],
        quality_rows(data, 5 if quick else 100),
    )
    if data:
        table(
            "Nash welfare of `best` on household groups (target: 99% of the maximum)",
            [
                "Size",
                "Groups",
                "Mean",
                "Mean where some division is envy-free and Pareto optimal",
                "Elsewhere",
            ],
            welfare_rows(data, 20 if quick else 1000),
        )


def solve(values: np.ndarray, copies: list[int] | None = None, method: str = "market") -> solver.Result:
    return solver.solve(solver.Problem(values, copies=copies), method)


def against_nash(n: int, m: int) -> Rows:
    ratios, all_finished = [], True
    for seed in range(5):
        values, _ = draw("1,000 points", n, m, seed)
        ours, result = timed(partial(solve, values), 5)
        theirs, (bundles, finished) = timed(partial(maximum_nash_welfare, values, NASH_SECONDS))
        ratios.append(theirs / ours)
        all_finished &= finished
        best = assess(solver.Problem(values), bundles).nash_welfare
        stopped, share = "" if finished else "over ", f"{result.nash_welfare / best:.1%}" if best else "-"
        yield [
            f"{n} × {m}, draw {seed + 1}",
            duration(ours),
            stopped + duration(theirs),
            f"{stopped}{ratios[-1]:,.0f}",
            share,
        ]
    yield ["Median", "", "", f"{'' if all_finished else 'at least '}{median(ratios):,.0f}", ""]


def against_round_robin(sizes: list[tuple[int, int, int]]) -> Rows:
    for n, m, draws in sizes:
        for family in FAMILIES:
            ours, theirs, priced = [], [], 0
            for seed in range(draws):
                values, copies = draw(family, n, m, seed)
                ours.append(timed(partial(solve, values, copies), 3)[0])
                divide = round_robin(values, copies)
                assert divide
                seconds, bundles = timed(divide)
                theirs.append(seconds)
                priced += assess(solver.Problem(values, copies=copies), bundles).efficiency == "certified"
            a, b = median(ours), median(theirs)
            yield [f"{n} × {m:,}", family, duration(a), duration(b), f"{b / a:.1f}", f"{priced} of {draws}"]


def against_one_pass(n: int, m: int) -> Rows:
    for family in ("uniform", "estate-like", "close estate"):
        values, _ = draw(family, n, m, 0)
        scale = np.random.default_rng(0).random(n)
        one_pass, _ = timed(lambda: (scale[:, None] * values).argmax(0), 9)  # noqa: B023
        seconds, _ = timed(partial(solve, values))
        with ProcessPoolExecutor(1, get_context("spawn")) as pool:
            peak = pool.submit(peak_memory, family, n, m).result()
        yield [
            f"{n:,} × {m:,}",
            family,
            duration(seconds),
            duration(one_pass),
            round(seconds / one_pass),
            peak,
        ]


def peak_memory(family: str, n: int, m: int) -> str:
    """Run in a fresh process. Only Linux reports a peak that leaves out the parent's."""
    if not (status := Path("/proc/self/status")).exists():
        return "not measured"
    solve(*draw(family, n, m, 0))
    return f"{int(status.read_text().split('VmHWM:')[1].split()[0]) * 1024 / 1e6:.0f} MB"


def copies_rows() -> Rows:
    values, _ = draw("uniform", 20, 50, 0)
    for copies in (1, 10, 100, 1000, 10_000):
        yield [f"{copies:,}", duration(timed(partial(solve, values, [copies] * 50), 3)[0])]


def best_rows(sizes: list[tuple[int, int]], draws: int) -> Rows:
    for n, m in sizes:
        problems = [draw(family, n, m, seed) for family in FAMILIES for seed in range(draws)]
        runs = [timed(partial(solve, *problem, "best")) for problem in problems]
        seconds = [spent for spent, _ in runs]
        words = (
            Counter(solve(*problem).fairness for problem in problems),
            Counter(r.fairness for _, r in runs),
        )
        yield [
            f"{n} × {m:,}",
            len(runs),
            duration(median(seconds)),
            duration(max(seconds)),
            ", ".join(str(count["envy-free"]) for count in words),
            ", ".join(str(count["envy-free"] + count["EFX"]) for count in words),
            sum(result.cut_short for _, result in runs),
        ]


def quality_rows(data: Path | None, count: int) -> Rows:
    groups = {
        f"{count} of 4 × 8, 1,000 points": [draw("1,000 points", 4, 8, seed)[0] for seed in range(count)]
    }
    if data:
        for n, m in HOUSEHOLD_SIZES:
            groups[f"{count} household, {n} × {m}"] = household_groups(data, n, m, count)
        divisions = spliddit_divisions(data)
        groups[f"{len(divisions)} from Spliddit"] = divisions
    for title, tables in groups.items():
        runs = {"Maximum Nash welfare": [timed(partial(_nash_bundles, values)) for values in tables]}
        for method in ("best", "market", "paper"):
            runs[f"`{method}`"] = [timed(partial(_bundles, values, method)) for values in tables]
        if dividers := [divide for values in tables if (divide := round_robin(values))]:
            runs["`round_robin`"] = [timed(divide) for divide in dividers]
        problems, highest = [solver.Problem(values) for values in tables], []
        for rule, outcomes in runs.items():
            results = [
                assess(problem, bundles) for problem, (_, bundles) in zip(problems, outcomes, strict=True)
            ]
            highest = highest or [result.nash_welfare for result in results]
            pairs = list(zip(problems, results, highest, strict=True))
            yield [
                title,
                rule,
                f"{mean(r.fairness == 'envy-free' for r in results):.0%}",
                f"{mean(r.fairness != 'approximate' for r in results):.0%}",
                f"{mean(bool(solver.verify(problem, r).pareto_optimal) for problem, r, _ in pairs):.0%}",
                f"{mean(r.nash_welfare / most for _, r, most in pairs if most):.2%}",
                duration(median(seconds for seconds, _ in outcomes)),
            ]


def welfare_rows(data: Path, count: int) -> Rows:
    """The maximum comes from listing every allocation. Groups in which it is 0 are left out."""
    everything = []
    for n, m in HOUSEHOLD_SIZES:
        owners = np.array(list(product(range(n), repeat=m)))
        holds = np.array([owners == person for person in range(n)], np.float32)
        shares = []
        for values in household_groups(data, n, m, count):
            totals = holds @ values[:, :, None].astype(np.float32)  # small whole numbers, so exact
            if highest := totals.prod(axis=0, dtype=float).max() ** (1 / n):
                result = solve(values, method="best")
                shares.append((result.nash_welfare / highest, result.fairness == "envy-free"))
        everything += shares
        yield [f"{n} × {m}", *_means(shares)]
    yield ["All three", *_means(everything)]


def _means(shares: list[tuple[float, bool]]) -> list[object]:
    parts = [
        [share for share, free in shares if free in wanted] for wanted in ({True, False}, {True}, {False})
    ]
    return [f"{len(shares):,}", *(f"{mean(part):.2%}" if part else "-" for part in parts)]


def _nash_bundles(values: np.ndarray) -> Bundles:
    return maximum_nash_welfare(values, NASH_SECONDS)[0]


def _bundles(values: np.ndarray, method: str) -> Bundles:
    return solve(values, method=method).bundles
