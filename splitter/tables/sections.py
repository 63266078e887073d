"""A timetable's sections as read, and as `evenhand read` prints them."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import asdict, dataclass
from typing import Any

from .meetings import Meeting, conflicts


@dataclass
class Section:
    name: str
    course: str
    section: str | None
    capacity: int | None
    meetings: list[Meeting]
    title: str | None = None
    instructor: str | None = None
    location: str | None = None
    row: int | None = None


def as_problem(sections: Sequence[Section]) -> dict[str, Any]:
    return {
        "items": [section.name for section in sections],
        "copies": [section.capacity for section in sections],
        "conflicts": conflicts([s.course for s in sections], [s.meetings for s in sections]),
        "sections": [{key: value for key, value in asdict(s).items() if key != "row"} for s in sections],
    }
