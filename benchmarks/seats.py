"""Course seats: beside fairpyx, under a registrar's rules, lied to, redrawn, and at ten times the size."""

from __future__ import annotations

import logging
import multiprocessing
import resource
import statistics
import sys
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path

import numpy as np

import solver
from benchmarks import seats_lying
from benchmarks.report import duration, table, timed
from benchmarks.seats_cases import Json, copied, load, resampled, with_credits, with_labs, with_tiers
from solver.check.holdings import Holdings
from solver.check.priority import passed_over
from solver.check.welfare import nash_welfare
from solver.seats.cohort import Cohort
from solver.seats.envy import unfair_pairs
from solver.seats.explain import explain_seats

Row = list[object]

RIVALS = ("round_robin", "iterated_maximum_matching")
VARIATIONS = ("ratings", "1,000 points a student", "values up to 1,000", "three tiers")
TIME_LIMIT = 300


def run(data: Path | None, quick: bool) -> None:
    cases, credits = load(data)
    if quick:
        cases = {name: resampled(case, 70, np.random.default_rng(0)) for name, case in cases.items()}
    if not find_spec("fairpyx"):
        print("\nfairpyx is not installed, so its rows are missing; `make bench` installs it.")
    table(
        "Beside fairpyx",
        ["Seats", "Method", "CPU time", "Pairs beyond EF1", "Seats filled", "With nothing", "Total value",
         "Nash welfare of those served", "Efficiency"],
        (row for name, case in cases.items() for row in _beside_rivals(name, case, 1 if quick else 3)),
    )  # fmt: skip
    table(
        "The rules of a registrar, on `tight`",
        ["Rules", "CPU time", "Times the plain problem", "Fairness", "Efficiency", "Passed over",
         "Nash welfare over a snake draft's", "Pairs beyond EF1 in the draft"],
        _under_rules(cases["tight"], credits, 1 if quick else 3),
    )  # fmt: skip
    table(
        "What lying gains",
        seats_lying.HEADER,
        seats_lying.rows(cases["tight"], 2 if quick else 40),
    )
    table(
        "Redrawn students, each capacity scaled by 0.5 to 1.5",
        ["Seats", "Values", "Searched", "Largest room", "Median CPU time", "Longest"],
        (
            [name, kind, *_redraws(case, kind, 1 if quick else 10)]
            for name, case in cases.items()
            for kind in VARIATIONS
        ),
    )
    table(
        "Growth, by resampling students and scaling capacities",
        [
            "Seats",
            "Students",
            "CPU time",
            "Times the smallest",
            "Explaining all",
            "Peak memory",
            "Efficiency",
        ],
        (row for name, case in cases.items() for row in _growth(name, case)),
    )


def _solve(problem: solver.Problem) -> solver.Result:
    return solver.solve(problem, time_limit=TIME_LIMIT)


def _beside_rivals(name: str, case: Json, repeats: int) -> Iterator[Row]:
    problem = solver.Problem.from_json(case)
    seconds, result = timed(lambda: _solve(problem), repeats)
    yield [name, "Evenhand", duration(seconds), *_measures(problem, result.bundles), result.efficiency]
    for method in RIVALS if find_spec("fairpyx") else ():
        seconds, bundles = _rival(method, case, repeats)
        yield [name, f"fairpyx `{method}`", duration(seconds), *_measures(problem, bundles), "not stated"]


def _rival(method: str, case: Json, repeats: int) -> tuple[float, list[list[int]]]:
    fairpyx = import_module("fairpyx")
    logging.getLogger("fairpyx").setLevel(logging.ERROR)
    people, items = (
        [f"p{i}" for i in range(len(case["values"]))],
        [f"s{j}" for j in range(len(case["copies"]))],
    )
    clashes: dict[str, set[str]] = {item: set() for item in items}
    for one, other in case["conflicts"]:
        clashes[items[one]].add(items[other])
        clashes[items[other]].add(items[one])
    values = {p: dict(zip(items, row, strict=True)) for p, row in zip(people, case["values"], strict=True)}
    instance = fairpyx.Instance(
        valuations=values,
        agent_capacities=dict(zip(people, case["limits"], strict=True)),
        item_capacities=dict(zip(items, case["copies"], strict=True)),
        item_conflicts=clashes,
        agent_conflicts={
            p: {item for item in items if not values[p][item]} for p in people
        },  # wastes no seat
    )
    algorithm = getattr(import_module("fairpyx.algorithms"), method)
    seconds, given = timed(lambda: fairpyx.divide(algorithm, instance=instance), repeats)
    return seconds, [[int(item[1:]) for item in given[person]] for person in people]


def _measures(problem: solver.Problem, bundles: list[list[int]]) -> Row:
    totals = [problem.utility(person, bundle) for person, bundle in enumerate(bundles)]
    return [
        len(unfair_pairs(Cohort.of(problem), [tuple(bundle) for bundle in bundles])),
        f"{sum(map(len, bundles)):,}",
        sum(not total for total in totals),
        f"{float(sum(totals)):,.0f}",
        f"{statistics.geometric_mean([total for total in totals if total]):.2f}",
    ]


def _under_rules(plain: Json, credits: list[object], repeats: int) -> Iterator[Row]:
    credited = with_credits(plain, credits)
    labs = with_labs(credited)
    cases = {"Plain": plain, "Credits": credited, "Credits and labs": labs}
    for tiers in (2, 3):
        cases[f"{tiers} tiers"] = with_tiers(plain, tiers, np.random.default_rng(0))
        cases[f"Credits, labs and {tiers} tiers"] = with_tiers(labs, tiers, np.random.default_rng(0))
    first = 0.0
    for name, case in cases.items():
        problem = solver.Problem.from_json(case)
        seconds, result = timed(partial(_solve, problem), repeats)
        first, drafted = first or seconds, seats_lying.snake_draft(problem)
        yield [
            name,
            duration(seconds),
            f"{seconds / first:.1f}",
            result.fairness,
            f"room of {_room(problem, result):.2%}" if result.room else result.efficiency,
            "someone" if passed_over(Holdings(problem, result.bundles)) else "nobody",
            f"{result.nash_welfare / nash_welfare(Holdings(problem, drafted)):.3f}",
            _measures(problem, drafted)[0],
        ]


def _room(problem: solver.Problem, result: solver.Result) -> float:
    return float((result.room or 0) / sum(map(problem.utility, range(problem.n), result.bundles)))


def _redraws(case: Json, kind: str, count: int) -> Row:
    times, rooms = [], []
    for seed in range(count):
        problem = solver.Problem.from_json(_varied(case, kind, np.random.default_rng(seed)))
        seconds, result = timed(partial(_solve, problem))
        times.append(seconds)
        if result.room:
            rooms.append(_room(problem, result))
    largest = f"{max(rooms):.2%} of the total" if rooms else "none"
    return [
        f"{count - len(rooms)} of {count}",
        largest,
        duration(statistics.median(times)),
        duration(max(times)),
    ]


def _varied(case: Json, kind: str, rng: np.random.Generator) -> Json:
    varied = resampled(case, len(case["values"]), rng)
    copies, values = np.array(varied["copies"]), varied["values"]
    varied["copies"] = (
        np.maximum(1, np.rint(copies * rng.uniform(0.5, 1.5, len(copies)))).astype(int).tolist()
    )
    blurred = values * rng.uniform(0.8, 1.2, values.shape)  # so that ratings are not merely rescaled
    if kind == "1,000 points a student":
        varied["values"] = np.rint(1000 * blurred / blurred.sum(axis=1, keepdims=True)).astype(int)
    elif kind == "values up to 1,000":
        varied["values"] = np.rint(1000 * blurred / blurred.max()).astype(int)
    elif kind == "three tiers":
        varied = with_tiers(varied, 3, rng)
    return varied


def _growth(name: str, case: Json) -> Iterator[Row]:
    smallest, size = 0.0, len(case["values"])
    sizes = {f"{size:,}": case}
    sizes |= {f"{k * size:,} redrawn": resampled(case, k * size, np.random.default_rng(0)) for k in (3, 10)}
    for students, drawn in (sizes | {f"{10 * size:,} in ten copies": copied(case, 10)}).items():
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:  # a peak of its own
            seconds, explaining, peak, efficiency = pool.submit(_alone, drawn).result()
        smallest = smallest or seconds
        times = [duration(seconds), f"{seconds / smallest:.1f}", duration(explaining)]
        yield [name, students, *times, f"{peak / 2**20:,.0f} MB", efficiency]


def _alone(case: Json) -> tuple[float, float, int, str]:
    problem = solver.Problem.from_json(case)
    _solve(solver.Problem([[1]], limits=[1]))  # imports are not part of the time
    seconds, result = timed(lambda: _solve(problem), 3 if problem.n <= 1000 else 1)
    explaining, _ = timed(lambda: explain_seats(problem, result.bundles))
    return seconds, explaining, _peak_bytes(), result.efficiency


def _peak_bytes() -> int:
    status = Path("/proc/self/status")
    if status.exists():  # on Linux ru_maxrss would carry over the parent's peak
        return 1024 * int(status.read_text().partition("VmHWM:")[2].split()[0])
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)
