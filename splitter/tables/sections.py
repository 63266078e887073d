"""A timetable's sections as read, and as `evenhand read` prints them."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any

from .meetings import Meeting, conflicts


@dataclass(frozen=True)
class Pool:
    """Seats that cross-listed sections share, on top of each one's own limit."""

    name: str  # no two pools of a timetable have the same
    seats: int


@dataclass
class Section:
    name: str
    course: str
    section: str | None
    capacity: int | None = None
    meetings: list[Meeting] = field(default_factory=list)
    title: str | None = None
    instructor: str | None = None
    location: str | None = None  # of every meeting that names no room of its own
    row: int | None = None
    id: str | None = None  # the campus's own, such as a CRN
    credits: Decimal | None = None
    least: int | None = None  # it runs with at least this many students, or not at all
    pool: Pool | None = None
    reserved: dict[str, int] = field(default_factory=dict)  # how many of its seats are kept for each group
    component: str | None = None
    linked: list[list[str]] = field(default_factory=list)  # it goes with one section, by name, of each list
    cancelled: bool = False  # then it has a name and no seats, so that an earlier import of it can be closed


def as_problem(sections: Sequence[Section]) -> dict[str, Any]:
    sections = [section for section in sections if not section.cancelled]
    pools = defaultdict(list)
    for index, section in enumerate(sections):
        if section.pool:
            pools[section.pool].append(index)
    problem: dict[str, Any] = {
        "items": [section.name for section in sections],
        "copies": [section.capacity for section in sections],
        "conflicts": conflicts([s.course for s in sections], [s.meetings for s in sections]),
        "pools": [{"items": items, "copies": pool.seats} for pool, items in pools.items()],
    }
    if any(section.credits for section in sections):
        problem["credits"] = [_plain(section.credits or Decimal(1)) for section in sections]
    if any(section.least for section in sections):
        problem["least"] = [section.least or 0 for section in sections]
    return problem | {"sections": list(map(_record, sections))}


def _record(section: Section) -> dict[str, Any]:
    always = ("name", "course", "section", "capacity", "meetings", "title", "instructor", "location")
    where_given = ("id", "component", "least", "reserved", "linked")
    record = {key: getattr(section, key) for key in always}
    record["meetings"] = [{**m, "location": m.get("location", section.location)} for m in section.meetings]
    record |= {key: value for key in where_given if (value := getattr(section, key))}
    if section.credits is not None:
        record["credits"] = _plain(section.credits)
    return record


def _plain(number: Decimal) -> int | Decimal:
    return number.normalize() if number % 1 else int(number)
