"""When sections meet, and which of them no student can hold together."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from datetime import date, timedelta
from itertools import combinations
from typing import TypedDict

DAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")


class Meeting(TypedDict):
    """A weekly pattern. Times are HH:MM; dates are ISO, inclusive, and None where unknown."""

    days: list[str]
    start: str
    end: str
    first: str | None
    last: str | None


def clash(one: Sequence[Meeting], other: Sequence[Meeting]) -> bool:
    """Whether two sections are ever in session at once. Back-to-back classes are not."""
    return any(
        a["start"] < b["end"] and b["start"] < a["end"] and _share_a_date(a, b, day)
        for a in one
        for b in other
        for day in a["days"]
        if day in b["days"]
    )


def conflicts(courses: Sequence[str], meetings: Sequence[Sequence[Meeting]]) -> list[list[int]]:
    """Sorted index pairs of sections that clash or belong to one course. A blank course is no course."""
    by_course = defaultdict(list)
    by_day = defaultdict(list)
    for index, (course, patterns) in enumerate(zip(courses, meetings, strict=True)):
        if course.strip():
            by_course["".join(course.casefold().split())].append(index)
        for meeting in patterns:
            for day in meeting["days"]:
                by_day[day].append((index, meeting))
    pairs = {pair for sections in by_course.values() for pair in combinations(sections, 2)}
    for day, held in by_day.items():
        running: list[tuple[int, Meeting]] = []
        for index, meeting in sorted(held, key=lambda entry: entry[1]["start"]):
            running = [entry for entry in running if entry[1]["end"] > meeting["start"]]
            pairs.update(
                (min(index, earlier), max(index, earlier))
                for earlier, other in running
                if earlier != index and _share_a_date(meeting, other, day)
            )
            running.append((index, meeting))
    return [list(pair) for pair in sorted(pairs)]


def describe(meetings: Sequence[Meeting]) -> str:
    """The meetings in one line, in a form that the timetable reader takes back."""
    parts = []
    for meeting in meetings:
        text = f"{' '.join(meeting['days'])} {meeting['start']}–{meeting['end']}"
        if meeting["first"] and meeting["last"]:
            text += f", {meeting['first']} to {meeting['last']}"
        parts.append(text)
    return "; ".join(parts) or "TBA"


def _share_a_date(a: Meeting, b: Meeting, day: str) -> bool:
    firsts = [text for text in (a.get("first"), b.get("first")) if text]
    lasts = [text for text in (a.get("last"), b.get("last")) if text]
    if not firsts or not lasts:
        return True
    # Two ranges may overlap for a few days, none of which is this weekday.
    first = date.fromisoformat(max(firsts))
    wait = timedelta((DAYS.index(day) - first.weekday()) % 7)
    return wait <= date.fromisoformat(min(lasts)) - first
