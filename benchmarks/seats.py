"""Course seats: beside fairpyx, on redrawn and re-rated students, and at ten times the size."""

from __future__ import annotations

import json
import logging
import multiprocessing
import resource
import statistics
import sys
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import numpy as np

import solver
from benchmarks.report import duration, table, timed
from solver.seats.cohort import Cohort
from solver.seats.envy import unfair_pairs
from solver.seats.explain import explain_seats

Json = dict[str, Any]
Row = list[object]

RIVALS = ("round_robin", "iterated_maximum_matching")
VARIATIONS = ("ratings", "1,000 points a student", "values up to 1,000", "three tiers")
TIME_LIMIT = 300


def run(data: Path | None, quick: bool) -> None:
    if data and (data / "umass").is_dir():
        print("\nStudents: the UMass Amherst CICS course survey, Fall 2024.")
        cases = {
            n: json.loads((data / "umass" / f"{n}.json").read_text()) for n in ("real", "tight", "scarce")
        }
    else:
        print("\nNo umass/ folder was given with --data, so the students are generated.")
        cases = {
            name: _department(supply) for name, supply in (("real", 2.8), ("tight", 0.9), ("scarce", 0.45))
        }
    if quick:
        cases = {name: _resampled(case, 70, np.random.default_rng(0)) for name, case in cases.items()}
    if not find_spec("fairpyx"):
        print("\nfairpyx is not installed, so its rows are missing; `make bench` installs it.")
    table(
        "Beside fairpyx",
        ["Seats", "Method", "CPU time", "Pairs beyond EF1", "Seats filled", "With nothing", "Total value",
         "Nash welfare of those served", "Efficiency"],
        (row for name, case in cases.items() for row in _beside_rivals(name, case, 1 if quick else 3)),
    )  # fmt: skip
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


def _redraws(case: Json, kind: str, count: int) -> Row:
    times, rooms = [], []
    for seed in range(count):
        problem = solver.Problem.from_json(_varied(case, kind, np.random.default_rng(seed)))
        seconds, result = timed(lambda problem=problem: _solve(problem))  # type: ignore[misc]
        times.append(seconds)
        if result.room:
            rooms.append(float(result.room / sum(map(problem.utility, range(problem.n), result.bundles))))
    largest = f"{max(rooms):.2%} of the total" if rooms else "none"
    return [
        f"{count - len(rooms)} of {count}",
        largest,
        duration(statistics.median(times)),
        duration(max(times)),
    ]


def _varied(case: Json, kind: str, rng: np.random.Generator) -> Json:
    varied = _resampled(case, len(case["values"]), rng)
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
        varied["tiers"] = rng.integers(0, 3, len(values)).tolist()
    return varied


def _growth(name: str, case: Json) -> Iterator[Row]:
    smallest = 0.0
    for size in (len(case["values"]) * times for times in (1, 3, 10)):
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:  # a peak of its own
            seconds, explaining, peak, efficiency = pool.submit(_at_size, case, size).result()
        smallest = smallest or seconds
        times = [duration(seconds), f"{seconds / smallest:.1f}", duration(explaining)]
        yield [name, f"{size:,}", *times, f"{peak / 2**20:,.0f} MB", efficiency]


def _at_size(case: Json, size: int) -> tuple[float, float, int, str]:
    drawn = case if size == len(case["values"]) else _resampled(case, size, np.random.default_rng(0))
    problem = solver.Problem.from_json(drawn)
    _solve(solver.Problem([[1]], limits=[1]))  # imports are not part of the time
    seconds, result = timed(lambda: _solve(problem), 3 if size <= 1000 else 1)
    explaining, _ = timed(lambda: explain_seats(problem, result.bundles))
    return seconds, explaining, _peak_bytes(), result.efficiency


def _peak_bytes() -> int:
    status = Path("/proc/self/status")
    if status.exists():  # on Linux ru_maxrss would carry over the parent's peak
        return 1024 * int(status.read_text().partition("VmHWM:")[2].split()[0])
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)


def _resampled(case: Json, size: int, rng: np.random.Generator) -> Json:
    drawn = rng.integers(0, len(case["values"]), size)
    return {
        "values": np.array(case["values"])[drawn],
        "limits": np.array(case["limits"])[drawn].tolist(),
        "copies": [max(1, round(count * size / len(case["values"]))) for count in case["copies"]],
        "conflicts": case["conflicts"],
    }


def _department(supply: float, students: int = 700, sections: int = 96) -> Json:
    """Ratings from 0 to 7 that follow a course's appeal, with `supply` seats for each one wanted."""
    rng = np.random.default_rng(0)
    course, slot = rng.integers(0, 60, sections), rng.integers(0, 12, sections)
    appeal = rng.uniform(0.1, 0.45, 60)
    ratings = rng.integers(1, 8, (students, 60)) * (rng.random((students, 60)) < appeal)
    limits, rooms = rng.integers(2, 6, students), rng.uniform(1, 4, sections)
    clashing = (course[:, None] == course) | (slot[:, None] == slot)
    return {
        "values": ratings[:, course].tolist(),
        "limits": limits.tolist(),
        "copies": np.rint(rooms * supply * limits.sum() / rooms.sum()).astype(int).tolist(),
        "conflicts": np.argwhere(np.triu(clashing, 1)).tolist(),
    }
