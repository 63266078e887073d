"""The problems of the seats suite: read or generated, and then given credits, labs or more students."""

from __future__ import annotations

import json
import math
from itertools import combinations
from pathlib import Path
from typing import Any

import numpy as np

from splitter.tables import read
from splitter.tables.output import as_data

Json = dict[str, Any]

SUPPLY = {"real": 2.8, "tight": 0.9, "scarce": 0.45}  # seats for each one wanted, where they are generated
LECTURES, LABS = 12, 3


def load(data: Path | None) -> tuple[dict[str, Json], list[Any]]:
    """The three problems by name, and the credits of their sections."""
    if data and (folder := data / "umass").is_dir():
        print("\nStudents: the UMass Amherst CICS course survey, Fall 2024.")
        timetable = as_data(read("timetable", (folder / "timetable.xlsx").read_bytes()))
        cases = {name: json.loads((folder / f"{name}.json").read_text()) for name in SUPPLY}
        return cases, timetable["credits"]
    print("\nNo umass/ folder was given with --data, so the students are generated.")
    credits = np.random.default_rng(0).choice([2, 3, 4], 96, p=[0.05, 0.65, 0.3]).tolist()
    return {name: _department(supply) for name, supply in SUPPLY.items()}, credits


def with_credits(case: Json, credits: list[Any]) -> Json:
    return case | {"credits": credits, "limits": [3 * load + 1 for load in case["limits"]]}


def with_labs(case: Json) -> Json:
    """Each of the largest sections needs one of its labs, which meet when some other section does.

    A pair of lecture and lab is an item, and the lecture's seats are a pool. Its labs have a tenth more
    seats than it has, and each suits four students in five.
    """
    rng, copies = np.random.default_rng(0), case["copies"]
    clash = np.eye(len(copies), dtype=bool)
    for one, other in case["conflicts"]:
        clash[one, other] = clash[other, one] = True
    largest = np.argsort(-np.array(copies), kind="stable")[:LECTURES].tolist()
    meetings = [[section] for section in range(len(copies)) if section not in largest]
    for lecture in largest:
        times = rng.choice(np.flatnonzero(~clash[lecture]), LABS, replace=False)
        meetings += [[lecture, time] for time in times.tolist()]
    sections, is_pair = [own[0] for own in meetings], np.array([len(own) > 1 for own in meetings])
    values = np.array(case["values"])[:, sections]
    return {
        "values": values * (~is_pair | (rng.random(values.shape) < 0.8)),
        "limits": case["limits"],
        "credits": [case["credits"][section] for section in sections],
        "copies": [math.ceil(1.1 * copies[j] / LABS) if j in largest else copies[j] for j in sections],
        "pools": [
            {"items": [item for item, j in enumerate(sections) if j == lecture], "copies": copies[lecture]}
            for lecture in largest
        ],
        "conflicts": [
            [one, other]
            for one, other in combinations(range(len(meetings)), 2)
            if clash[np.ix_(meetings[one], meetings[other])].any()
        ],
    }


def with_tiers(case: Json, tiers: int, rng: np.random.Generator) -> Json:
    return case | {"tiers": rng.integers(0, tiers, len(case["values"])).tolist()}


def resampled(case: Json, size: int, rng: np.random.Generator) -> Json:
    return _drawn(case, rng.integers(0, len(case["values"]), size))


def copied(case: Json, times: int) -> Json:
    return _drawn(case, np.tile(np.arange(len(case["values"])), times))


def _drawn(case: Json, students: np.ndarray) -> Json:
    return {
        "values": np.array(case["values"])[students],
        "limits": np.array(case["limits"])[students].tolist(),
        "copies": [max(1, round(count * len(students) / len(case["values"]))) for count in case["copies"]],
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
