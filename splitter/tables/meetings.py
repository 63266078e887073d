"""When and where sections meet, and which of them no student can hold together."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from datetime import date, timedelta
from functools import lru_cache
from itertools import combinations
from typing import Literal, NotRequired, TypedDict

from splitter.text import dates as calendar
from splitter.text.language import pgettext

DAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
LAST_WEEK = 106  # two years, the longest that a calendar file covers
Weeks = list[int] | Literal["odd", "even"]


class Meeting(TypedDict):
    """A weekly pattern. Times are HH:MM; dates are ISO, inclusive, and None where unknown."""

    days: list[str]
    start: str
    end: str
    first: str | None
    last: str | None
    weeks: NotRequired[Weeks]  # absent for every week
    week_one: NotRequired[str]  # the first day of week 1, which turns `weeks` into dates
    half: NotRequired[str]  # first or second, of a term whose dates the timetable does not give
    location: NotRequired[str]  # absent for the section's own room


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
    calendars: dict[str, Meeting] = {}  # most meetings have the same dates, which need comparing only once
    for index, (course, patterns) in enumerate(zip(courses, meetings, strict=True)):
        if course.strip():
            by_course["".join(course.casefold().split())].append(index)
        for meeting in patterns:
            calendars[dates := _dates(meeting)] = meeting
            for day in meeting["days"]:
                by_day[day].append((meeting["start"], meeting["end"], index, dates))

    @lru_cache(maxsize=65_536)
    def overlap(one: str, other: str, day: str) -> bool:
        return _share_a_date(calendars[one], calendars[other], day)

    pairs = {pair for sections in by_course.values() for pair in combinations(sections, 2)}
    for day, held in by_day.items():
        running: list[tuple[str, int, str]] = []
        for start, end, index, dates in sorted(held):
            running = [entry for entry in running if entry[0] > start]
            pairs.update(
                (min(index, earlier), max(index, earlier))
                for _, earlier, other in running
                if earlier != index and overlap(dates, other, day)
            )
            running.append((end, index, dates))
    return [list(pair) for pair in sorted(pairs)]


def same(one: Sequence[Meeting], other: Sequence[Meeting], rooms: bool = True) -> bool:
    """Whether two lists say the same, in any order and however the days are grouped."""

    def facts(meetings: Sequence[Meeting]) -> set[tuple[object, ...]]:
        return {(day, when(m), m.get("location") if rooms else None) for m in meetings for day in m["days"]}

    return facts(one) == facts(other)


def describe(meetings: Sequence[Meeting]) -> str:
    """The meetings in one line, in a form that the timetable reader takes back in any language."""
    lines = []
    for meeting in meetings:
        parts = [f"{days_in_words(meeting['days'])} {meeting['start']}–{meeting['end']}"]
        parts += [weeks_in_words(meeting), half_in_words(meeting), *_dates_in_words(meeting)]
        if room := meeting.get("location"):
            # Translators: after a class's time. Add only a preposition, as the room has its whole name.
            parts.append(pgettext("cell", "in %(room)s") % {"room": room})
        lines.append(", ".join(filter(None, parts)))
    # Translators: a class whose times are still to be announced.
    return "; ".join(lines) or pgettext("cell", "TBA")


def when(meeting: Meeting) -> tuple[str, str, str]:
    """All that a meeting says besides its days and its room, to compare."""
    return meeting["start"], meeting["end"], _dates(meeting)


def _dates(meeting: Meeting) -> str:
    return repr([meeting.get(key) or None for key in ("weeks", "half", "week_one", "first", "last")])


def _dates_in_words(meeting: Meeting) -> Iterator[str]:
    first, last = meeting["first"], meeting["last"]
    if "week_one" in meeting:
        yield pgettext("cell", "week 1 starts %(date)s") % {"date": meeting["week_one"]}
    if first and last:
        yield pgettext("cell", "%(first)s to %(last)s") % {"first": first, "last": last}
    elif first:
        yield pgettext("cell", "from %(date)s") % {"date": first}
    elif last:
        yield pgettext("cell", "until %(date)s") % {"date": last}


def days_in_words(days: Iterable[str]) -> str:
    return " ".join(calendar.weekday(DAYS.index(day), "abbreviated") for day in days)


def odd_weeks() -> str:
    return pgettext("cell", "odd weeks")


def weeks_in_words(meeting: Meeting) -> str:
    weeks = meeting.get("weeks")
    if not isinstance(weeks, list):
        return odd_weeks() if weeks == "odd" else pgettext("cell", "even weeks") if weeks else ""
    firsts = [n for n in weeks if n - 1 not in weeks]
    lasts = [n for n in weeks if n + 1 not in weeks]
    runs = ", ".join(str(a) if a == b else f"{a}–{b}" for a, b in zip(firsts, lasts, strict=True))
    said = pgettext("cell", "weeks %(weeks)s") if weeks[1:] else pgettext("cell", "week %(weeks)s")
    return said % {"weeks": runs}


def half_in_words(meeting: Meeting) -> str:
    if "half" not in meeting:
        return ""
    # Translators: of a term.
    return pgettext("cell", "first half") if meeting["half"] == "first" else pgettext("cell", "second half")


def half_named(text: str) -> str | None:
    """`first` or `second` for half a term, and nothing for all of it. None if the text says neither."""
    halves = {"first": "first|1st|1", "second": "second|2nd|2"}
    said = " ".join(re.findall(r"\w+", text.lower()))
    for half, spelt in halves.items():
        if re.fullmatch(rf"(?:{spelt}) half(?: (?:of )?(?:term|semester))?|h(?:alf)? ?(?:{spelt})", said):
            return half
    return "" if re.fullmatch(r"(?:full|whole|regular)(?: (?:term|semester|session))?", said) else None


def week_numbers(weeks: Weeks) -> Iterable[int]:
    return weeks if isinstance(weeks, list) else range(weeks == "odd", LAST_WEEK + 1, 2)


def week_start(day: date) -> date:
    """Weeks begin on Monday, except for whoever names a Sunday."""
    return day if day.weekday() == 6 else day - timedelta(day.weekday())


def lacks_week_one(meeting: Meeting) -> bool:
    return "weeks" in meeting and "week_one" not in meeting


def is_dated(meeting: Meeting) -> bool:
    """Whether the dates on which it is held can be listed."""
    bounded = bool(meeting["first"] and meeting["last"]) or isinstance(meeting.get("weeks"), list)
    return bounded and not lacks_week_one(meeting)


def held_on(meeting: Meeting) -> list[date]:
    """Each date on which it is held, or none if they are unknown."""
    if not is_dated(meeting):
        return []
    first, last = _bounds(meeting)
    if "weeks" in meeting:
        days = sorted(n for day in meeting["days"] for n in _in_weeks(meeting, day) if first <= n <= last)
        return list(map(date.fromordinal, days))
    start, end = date.fromordinal(first), date.fromordinal(last)
    if not 2000 <= start.year <= end.year <= start.year + 2 < 2200:
        return []  # a system's stand-in for “unknown”, such as 9999-12-31
    return [
        day for day in map(date.fromordinal, range(first, last + 1)) if DAYS[day.weekday()] in meeting["days"]
    ]


def _share_a_date(a: Meeting, b: Meeting, day: str) -> bool:
    """Unless the two are known to differ, they do."""
    if {a.get("half"), b.get("half")} == {"first", "second"}:
        return False
    if lacks_week_one(a) and lacks_week_one(b) and _in_weeks(a, day).isdisjoint(_in_weeks(b, day)):
        return False
    (a_first, a_last), (b_first, b_last) = _bounds(a), _bounds(b)
    first, last = max(a_first, b_first), min(a_last, b_last)
    if listed := [_in_weeks(meeting, day) for meeting in (a, b) if "week_one" in meeting]:
        return any(first <= n <= last for n in listed[0] & listed[-1])
    return _next(day, first) <= last  # two ranges may overlap for a few days, none of which is this weekday


def _bounds(meeting: Meeting) -> tuple[int, int]:
    """From here on a date is its ordinal, which cannot overflow."""
    return _ordinal(meeting["first"] or "0001-01-01"), _ordinal(meeting["last"] or "9999-12-31")


def _in_weeks(meeting: Meeting, day: str) -> frozenset[int]:
    """That weekday in each of its weeks. Meetings that lack week 1 count from one imaginary date."""
    origin = _next(day, _ordinal(meeting.get("week_one", "0002-01-01")))
    return _every(origin, tuple(week_numbers(meeting["weeks"])))


@lru_cache(maxsize=4096)
def _every(origin: int, weeks: tuple[int, ...]) -> frozenset[int]:
    return frozenset(origin + 7 * (week - 1) for week in weeks)


@lru_cache(maxsize=4096)
def _ordinal(iso: str) -> int:
    return date.fromisoformat(iso).toordinal()


def _next(day: str, ordinal: int) -> int:
    return ordinal + (DAYS.index(day) + 1 - ordinal) % 7  # day 1 was a Monday
