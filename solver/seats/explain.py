"""Each student's view of a seats result, as JSON data. docs/seats.md lists the fields.

A view holds that student's own values and totals, and counts of classmates: never a name, a classmate's
index or schedule, or anybody else's values. Numbers are exact: whole, or a string such as "12.5".
"""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Sequence
from itertools import chain
from typing import Any

import numpy as np

from solver.errors import InputError
from solver.numbers import json_number
from solver.problem import Problem
from solver.seats.cohort import Cohort
from solver.seats.envy import BLOCK, padded, worths
from solver.seats.seating import Seating
from solver.seats.types import Array, Bundle

CLOSEST = 3
OBSTACLES = ("full", "too_few", "needed", "held_back")

Json = dict[str, Any]


def explain_seats(
    problem: Problem,
    bundles: Sequence[Sequence[int]],
    courses: Sequence[Hashable] | None = None,
    people: Sequence[int] | None = None,
    comparisons: bool = True,
) -> list[Json]:
    """A view for each of `people` (by default everyone, in order), given feasible bundles, fair or not.

    `courses` labels each item, to tell "same course" from a clash; an empty label matches nothing.
    `comparisons=False` leaves out the rows for the receipt, which are most of the data.
    """
    if len(bundles) != problem.n:
        raise InputError(f"bundles: {len(bundles)} given for {problem.n} people")
    if any(not 0 <= item < problem.m for bundle in bundles for item in bundle):
        raise InputError(f"bundles: each item must be an index from 0 to {problem.m - 1}")
    if courses is not None and len(courses) != problem.m:
        raise InputError(f"courses: {len(courses)} labels given for {problem.m} items")
    if people is not None and any(not 0 <= person < problem.n for person in people):
        raise InputError(f"people: each must be an index from 0 to {problem.n - 1}")
    cohort = Cohort.of(problem)
    seating = Seating(cohort, [tuple(sorted(bundle)) for bundle in bundles])
    labels = [None] * problem.m if courses is None else courses
    chosen = np.arange(problem.n) if people is None else np.array(people, dtype=np.int64)
    table = padded(cohort, seating.bundles)
    step = max(8, BLOCK // table.size)
    views = []
    for first in range(0, len(chosen), step):
        block = chosen[first : first + step]
        whole, less_one = worths(cohort, table, block)
        for person, worth, rest in zip(block.tolist(), whole.T, less_one.T, strict=True):
            view = _schedule(seating, person, labels) | _classmates(seating, person, worth, rest, comparisons)
            views.append(view)
    return views


def _shown(cohort: Cohort, person: int, numbers: list[int]) -> list[Any]:
    unit = cohort.units[person]
    return numbers if unit == 1 else [json_number(number * unit) for number in numbers]


def _schedule(seating: Seating, person: int, labels: Sequence[Hashable]) -> Json:
    cohort, held = seating.cohort, seating.bundles[person]
    row = cohort.rows[person]
    wanted = sorted(np.flatnonzero(cohort.values[person]).tolist(), key=lambda item: -row[item])
    values = _shown(cohort, person, [row[item] for item in wanted])
    entries = [{"item": item, "value": value} for item, value in zip(wanted, values, strict=True)]
    return {
        "own_total": _shown(cohort, person, [int(seating.own[person])])[0],
        "first_choice": any(row[item] == row[wanted[0]] for item in held) if wanted else False,
        "held": [entry for entry in entries if entry["item"] in held],
        "missed": [
            entry | _why_missed(seating, person, entry["item"], labels)
            for entry in entries
            if entry["item"] not in held
        ],
    }


def _why_missed(seating: Seating, person: int, item: int, labels: Sequence[Hashable]) -> Json:
    """Every obstacle, and as `reason` the one that decided it."""
    cohort, held = seating.cohort, seating.bundles[person]
    rules = cohort.rules
    in_the_way = rules.clashing(item, held)
    same_course = [
        other for other in in_the_way if labels[item] not in (None, "") and labels[other] == labels[item]
    ]
    ways = seating.ways(person, item)
    if best := next(ways, None):
        reason = _obstacle(seating, person, item, chain([best], ways))
        full = reason == "full"
    else:  # a free seat would not have helped
        reason = "same_course" if same_course else "clash" if in_the_way else "load"
        if in_the_way and cohort.rows[person][item] > cohort.utility(person, in_the_way):
            reason = "load"  # it is worth the clash, but not the credits as well
        full = seating.overfills(seating.change(tuple(in_the_way), (item,)))
    return {
        "reason": reason,
        "full": full,
        "same_course": same_course,
        "clashes": [other for other in in_the_way if other not in same_course],
        "load_reached": rules.spare(person, (*held, item)) < 0,
        "would_gain": best is not None,
    }


def _obstacle(seating: Seating, person: int, item: int, ways: Iterable[Bundle]) -> str:
    """What stops the way of taking a seat that gets furthest."""
    if seating.taken[item] >= seating.seats[item]:
        return "full"
    furthest = 0
    for way in ways:
        change = seating.change(seating.bundles[person], way)
        stops = [seating.overfills(change), seating.starts_too_small(change), seating.leaves_too_few(change)]
        if not any(stops) and not seating.objections(person, way):
            return "free"
        furthest = max(furthest, [*stops, True].index(True))
    return OBSTACLES[furthest]


def _classmates(seating: Seating, person: int, worth: Array, rest: Array, comparisons: bool) -> Json:
    cohort, own = seating.cohort, int(seating.own[person])
    compared = cohort.tiers >= cohort.tiers[person]
    compared[person] = False
    lesser = cohort.tiers[compared] > cohort.tiers[person]
    worth, rest = worth[compared], rest[compared]
    claim, envied = np.where(lesser, worth, rest), worth > own
    # One sortable number a classmate: envied first, then by how near the guarantee's edge they come.
    span = int(worth.max(initial=0)) + 1
    keys = envied.astype(np.int64).astype(np.int64 if span < 2**20 else object)
    keys = (((keys * span + claim) * span + worth) * span + rest) * 2 + lesser
    keys, counts = (
        part[::-1][: None if comparisons else CLOSEST] for part in np.unique(keys, return_counts=True)
    )
    rows = [
        {"tier": "lesser" if below else "same", "worth": total, "without_best": less, "count": count}
        for below, total, less, count in zip(
            (keys % 2).tolist(),
            _shown(cohort, person, (keys // (2 * span) % span).tolist()),
            _shown(cohort, person, (keys // 2 % span).tolist()),
            counts.tolist(),
            strict=True,
        )
    ]
    view = {
        "classmates": {
            "compared": len(worth),
            "not_envied": int((~envied).sum()),
            "within_one_seat": int((envied & (claim <= own)).sum()),
            "unfair": int((claim > own).sum()),
            "greater_priority": cohort.size - 1 - len(worth),
            "lesser_priority": int(lesser.sum()),
        },
        "closest": [
            row | {"envied": bool(key >= 2 * span**3)}
            for row, key in zip(rows[:CLOSEST], keys[:CLOSEST], strict=True)
        ],
    }
    return view | {"comparisons": rows} if comparisons else view
