"""One timetable row's meetings, whether they stand in one column or in several."""

from __future__ import annotations

import re
from collections.abc import Sequence
from datetime import date
from itertools import zip_longest
from typing import TypeVar

from splitter.tables.cells import fold
from splitter.tables.layout import Row, Table
from splitter.tables.meetings import DAYS, Meeting
from splitter.tables.reading import Column, place, quote
from splitter.text.numbers import ascii_digits

from .schedules import (
    DATE,
    TIMES,
    Schedules,
    Unreadable,
    day_named,
    hours,
    is_unscheduled,
    lacks_year,
    minutes_of,
    with_year,
)

ROLES = ("meetings", "days", "weekday", "time", "start", "end", "duration", "dates", "first", "last")
_DATES = re.compile(rf"\(?(?:{DATE.pattern})\)?", re.I)
T = TypeVar("T")
Span = tuple[str | None, str | None]


class Patterns:
    def __init__(self, table: Table) -> None:
        self.table = table
        self.yearless = False
        self.columns = {role: table.all(role) for role in ROLES}
        cells = (
            self._dated(c, ascii_digits(cell[:2000])) for c in table.all(*ROLES) for cell in table.cells(c)
        )
        self.schedules = Schedules(cells, table.options, table.reading)
        self.row: Row = (0, [])
        self.at: Column | None = None

    def read(self, row: Row) -> list[Meeting]:
        """The row's meetings. What cannot be read becomes a fault of the cell at hand."""
        self.row = row
        try:
            return self._meetings()
        except Unreadable as cause:
            assert self.at
            self.table.reading.bad_cell(row[0], self.at, row[1][self.at.index], str(cause))
            return []

    def _dated(self, column: Column, cell: str) -> str:
        """A cell with a year for each of its dates, which the weekdays and a calendar depend on."""
        if column.role not in ("dates", "first", "last") or not lacks_year(cell):
            return cell
        year = self.table.options.year
        if not year:
            now = date.today().year
            text = f"Column {column.title} has dates with no year, such as {quote(cell)}. When do they start?"
            self.table.reading.ask("year", text, [(str(n), f"in {n}") for n in (now, now + 1)])
        self.yearless = True
        return with_year(cell, int(year or 2000))

    def _cell(self, role: str, position: int) -> str:
        """The cell in the n-th column of a role. A lone column of dates serves every pattern."""
        columns = self.columns[role]
        if len(columns) == 1 and role in ("dates", "first", "last"):
            position = 0
        if position >= len(columns):
            return ""
        self.at = columns[position]
        self.schedules.place = place(self.row[0], self.at)
        cell = self._dated(self.at, ascii_digits(self.row[1][self.at.index][:2000]))
        return "" if is_unscheduled(cell) else cell

    def _meetings(self) -> list[Meeting]:
        meetings = []
        for position in range(max(len(self.columns[r]) for r in ("meetings", "days", "time", "start"))):
            found = self._apart(position) + self._together(self._cell("meetings", position))
            for meeting, span in zip(found, _spread(self._spans(position), len(found)), strict=True):
                if not meeting["first"]:
                    meeting["first"], meeting["last"] = span
                first, last = meeting["first"], meeting["last"]
                if first and last and last < first and self.yearless:  # the term runs into the next year
                    meeting["last"] = self.schedules.date(f"{int(last[:4]) + 1}{last[4:]}")
                elif first and last and last < first and self.table.reading.settled:
                    raise Unreadable(f"ends on {last}, before it starts on {first}")
            meetings += found
        return meetings

    def _spans(self, position: int) -> list[Span]:
        spans: list[Span] = [
            self.schedules.date_range(line) for line in _lines(self._cell("dates", position))
        ]
        firsts = [self.schedules.date(line) for line in _lines(self._cell("first", position))]
        lasts = [self.schedules.date(line) for line in _lines(self._cell("last", position))]
        return spans or list(zip_longest(firsts, lasts)) or [(None, None)]

    def _apart(self, position: int) -> list[Meeting]:
        """From a column of days and columns of times."""
        for role in ("time", "days"):  # either may hold the whole pattern, whatever its header says
            text = self._cell(role, position)
            partners = ("days", "weekday") if role == "time" else ("time", "start")
            if TIMES.search(text) and not any(self.columns[partner] for partner in partners):
                return self._together(text)
        times = self._times(position)
        text = self._cell("days", position) or (self._ticked() if position == 0 else "")
        if not times:
            if text:
                self.table.reading.note(
                    f"Row {self.row[0]} has days but no time, so it clashes with nothing."
                )
            return []
        if not text:
            raise Unreadable("leaves the meeting at " + times[0][0] + " without a day")
        parts = _lines(text)
        for mark in "/," if len(times) > 1 and len(parts) == 1 else "":
            if text.count(mark) == len(times) - 1:
                parts = text.split(mark)
                break
        days = [self.schedules.days(part) for part in parts]
        if len(times) > 1 and len(days) == 1 and len(days[0]) > 1:
            raise Unreadable(f"does not say which day goes with which of the {len(times)} times")
        count = max(len(days), len(times))
        return [_meeting(d, t) for d, t in zip(_spread(days, count), _spread(times, count), strict=True)]

    def _times(self, position: int) -> list[tuple[str, str]]:
        if text := self._cell("time", position):
            text = " ".join(_lines(text))
            if re.search(r"\w", TIMES.sub("", text).replace("and", "")):
                raise Unreadable("is not a start and an end time, such as 9:00–10:15")
            return [self.schedules.times(*pair) for pair in TIMES.findall(text)]
        starts = _lines(self._cell("start", position))
        for start in starts:
            minutes_of(start)
        if starts and not self.columns["end"] and (length := self._cell("duration", position)):
            return [self._lasting(start, length) for start in starts]
        ends = _lines(self._cell("end", position))
        if len(starts) != len(ends):
            raise Unreadable("does not give each start time one end time")
        return [self.schedules.times(*pair) for pair in zip(starts, ends, strict=True)]

    def _lasting(self, start: str, length: str) -> tuple[str, str]:
        match = re.fullmatch(r"(?:(\d):)?(\d{2,3}) ?(?:min\w*)?", length)
        if not match:
            raise Unreadable("is not a number of minutes")
        begins = self.schedules.times(start, hours((minutes_of(start) + 1) % 720 or 720))[0]
        return begins, hours(min(1440, minutes_of(begins) + int(match[1] or 0) * 60 + int(match[2])))

    def _ticked(self) -> str:
        days = []
        for column in self.columns["weekday"]:
            cell, day = fold(self.row[1][column.index]), day_named(column.header.split(".")[0])
            if cell not in ("", "n", "no", "0", "false", "-"):
                if day is None or (
                    cell not in ("y", "yes", "x", "1", "true", "✓") and day_named(cell) != day
                ):
                    self.at = column
                    raise Unreadable("is not a tick, such as Y or X, under the name of a day")
                days.append(DAYS[3 if column.header.upper() == "T.1" else day])
        return " ".join(days)

    def _together(self, text: str) -> list[Meeting]:
        """From `MW 9–10:15am; F 1–2pm` or `TR | 9:00 - 10:15 | Hall 2`, with or without dates."""
        meetings = []
        for line in _lines(text):
            dates = [self.schedules.date(match[0]) for match in DATE.finditer(line)]
            if len(dates) > 2:
                raise Unreadable("has more than one range of dates on a line")
            line = re.sub(r"\0(?: ?(?:-+|to) ?\0)?", "|", _DATES.sub("\0", line))
            pieces = TIMES.split(line)
            between, pairs = pieces[::3], list(zip(pieces[1::3], pieces[2::3], strict=True))
            if not pairs:
                if re.search(r"\d", line.split("|")[0]) or not any(map(is_unscheduled, _parts(line) or [""])):
                    raise Unreadable("has no start and end time, such as 9:00–10:15")
                continue
            days_first = bool(_parts(between[0]))
            days: list[str] = []
            for piece, pair in zip(between if days_first else between[1:], pairs, strict=False):
                parts = _parts(piece)
                if parts or not days:  # `Mon 9–10, 14–15` meets twice on Monday
                    days = self.schedules.days(parts.pop(-1 if days_first else 0) if parts else "")
                self._pass_over(parts)
                meetings.append(_meeting(days, self.schedules.times(*pair), dates))
            self._pass_over(_parts(between[-1]) if days_first else [])
        return meetings

    def _pass_over(self, parts: list[str]) -> None:
        """A room may follow the time, but more days, times or dates may not."""
        for part in parts:
            try:
                self.schedules.days(part)
            except Unreadable:
                if not re.search(r"\d[:/]\d|\d ?[ap]m\b", part, re.I):
                    self.table.reading.note(f"Beside a meeting's days and times, {quote(part)} was not used.")
                    continue
            raise Unreadable(f"has {quote(part)} left over")


def _meeting(days: list[str], times: tuple[str, str], dates: Sequence[str] = ()) -> Meeting:
    first, last = (dates[0], dates[-1]) if dates else (None, None)
    return {"days": days, "start": times[0], "end": times[1], "first": first, "last": last}


def _lines(text: str) -> list[str]:
    return [line.strip() for line in re.split(r"[\n;]", text) if not is_unscheduled(line)]


def _parts(text: str) -> list[str]:
    parts = (part.strip(" ,/&:@-") for part in re.split(r"[|()]", text))
    return [part for part in parts if part and part.lower() not in ("and", "at")]


def _spread(entries: list[T], count: int) -> list[T]:
    if len(entries) not in (1, count) and count:
        raise Unreadable(f"has {len(entries)} entries for {count} meeting patterns")
    return entries * count if len(entries) == 1 else entries[:count]
