"""Asks about each unused column that could change what the timetable means."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence

from splitter.tables.cells import fold
from splitter.tables.meetings import DAYS, Meeting
from splitter.tables.reading import quote
from splitter.tables.table import Table
from splitter.text.language import gettext

from .columns import unused
from .evidence import Evidence, has_times, is_clock, is_count, is_date, says_cancelled
from .when.cells import Unreadable
from .when.days import days_in
from .when.patterns import DATE_ROLES
from .when.times import SURE_TIME, minutes_of
from .when.weeks import WEEKS, are_weeks

_TERM = re.compile(r"(?i)(?:fall|autumn|spring|summer|winter|wi ?se|so ?se|semest\w+|term) ?[\d/-]*")
Suspicion = tuple[
    str, list[str]
]  # a sentence on what the column looks like, and the roles that it may then have


def ask_about_leftovers(table: Table, meetings: Mapping[int, Sequence[Meeting]]) -> None:
    """`meetings` holds what was read from each row. A column that only repeats it changes nothing."""
    for found in unused(table):
        if not found.says("office") and (suspicion := _of_sections(found) or _of_meetings(found, meetings)):
            table.ask_role(found.column, suspicion[0], [*suspicion[1], "ignore"])


def _of_sections(found: Evidence) -> Suspicion | None:
    table, column = found.table, found.column
    if cancelled := next(filter(says_cancelled, dict.fromkeys(table.cells(column))), None):
        return gettext("Column %(column)s has %(cell)s, as a status would.") % {
            "column": column.title,
            "cell": quote(cancelled),
        }, ["status"]
    seats = table.one("capacity")
    if seats and not seats.chosen and found.says("size") and found.may_be_seats:
        differs = any(cells[column.index] not in ("", cells[seats.index]) for _, cells in table.rows)
        if differs:
            return gettext("Column %(column)s may limit the seats, as column %(other)s does.") % {
                "column": column.title,
                "other": seats.title,
            }, ["capacity", "room_size"]
    if table.options.seats and table.is_free("capacity") and found.says("size") and found.may_be_seats:
        return gettext("Column %(column)s may limit the seats.") % {"column": column.title}, [
            "capacity",
            "room_size",
        ]
    if table.is_free("subject") and _splits_a_course(found):
        return gettext("Column %(column)s tells apart courses of one number, as a subject would.") % {
            "column": column.title
        }, ["subject"]
    if table.is_free("term") and len(found.cells) > 1 and all(map(_TERM.fullmatch, found.cells)):
        return gettext("Column %(column)s seems to name more than one term.") % {"column": column.title}, [
            "term"
        ]
    return None


def _splits_a_course(found: Evidence) -> bool:
    """Whether rows with one bare course number differ here, in codes or along with their titles."""
    course, title = found.table.one("course"), found.table.one("title")
    if not course or not found.mostly(re.compile(r"[^\W\d]\D{1,29}").fullmatch):
        return False
    names, titles = defaultdict(set), defaultdict(set)
    for _, cells in found.table.rows:
        if (number := cells[course.index])[:1].isdigit() and cells[found.column.index]:
            names[number].add(fold(cells[found.column.index]))
            titles[number].add(fold(cells[title.index]) if title else "")
    codes = found.mostly(str.isupper) or re.search("subj|prefi|dep|disc|fach", found.header)
    return any(len(names[number]) > 1 and (codes or len(titles[number]) > 1) for number in names)


def _of_meetings(found: Evidence, meetings: Mapping[int, Sequence[Meeting]]) -> Suspicion | None:
    table, column, index = found.table, found.column, found.column.index
    rows = [(cells[index][:200], meetings.get(number, ())) for number, cells in table.rows if cells[index]]
    dated = table.one("dates") or (table.one("first") and table.one("last"))
    if found.mostly(is_date):
        return (
            None
            if dated
            else (gettext("Column %(column)s holds dates.") % {"column": column.title}, list(DATE_ROLES))
        )
    if found.mostly(has_times) and any(_has_other_times(*row) for row in rows):
        return gettext("Column %(column)s holds other times.") % {"column": column.title}, [
            "meetings" if re.match(r"[^\W\d]", found.cells[0]) else "time"
        ]
    if found.mostly(_is_sure_clock) and any(_has_other_times(*row) for row in rows):
        return gettext("Column %(column)s holds other times.") % {"column": column.title}, ["start", "end"]
    # A column of single letters is more often a code: F for Fall, M for the main campus.
    if found.mostly(days_in) and (found.says("days") or found.mostly(lambda cell: len(cell) > 1)):
        named = (
            {DAYS[day] for day in days_in(cell)} - {d for m in held for d in m["days"]} for cell, held in rows
        )
        if any(named) and (found.says("days") or all(map(days_in, found.cells))):
            return gettext("Column %(column)s holds other days.") % {"column": column.title}, ["days"]
    if found.says("weeks") and found.mostly(is_count):  # week 8, or eight weeks
        return (
            (
                gettext("Column %(column)s may say in which week each meets.") % {"column": column.title},
                ["weeks"],
            )
            if found.cells[1:] and not dated
            else None
        )
    if not table.one("weeks") and (weeks := next((c for c in found.cells if _names_weeks(found, c)), None)):
        return gettext("Column %(column)s has %(cell)s, which may be the weeks in which it meets.") % {
            "column": column.title,
            "cell": quote(weeks),
        }, ["weeks"]
    return None


def _is_sure_clock(cell: str) -> bool:
    return is_clock(cell) and "." not in cell[:3]  # 3.00 is more often a number


def _has_other_times(cell: str, held: Sequence[Meeting]) -> bool:
    known = {minutes_of(time) % 720 for meeting in held for time in (meeting["start"], meeting["end"])}
    try:
        times = SURE_TIME.findall(cell) or re.findall(r"\d+(?:\.\d\d)?", cell)
        return any(minutes_of(time) % 720 not in (0, *known) for time in times)
    except Unreadable:
        return True


def _names_weeks(found: Evidence, cell: str) -> bool:
    if re.fullmatch(r"(?i)weekly|\d+", cell) or (found.says("credits", "linked") and not found.says("weeks")):
        return False
    return bool(WEEKS.search(cell)) or (are_weeks(cell) and len(cell) > 2 and found.mostly(are_weeks))
