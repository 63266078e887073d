"""One timetable row's meetings, whether they stand in one column or in several."""

from __future__ import annotations

import re
from datetime import date
from itertools import zip_longest
from typing import TypeVar

from splitter.tables.cells import fold
from splitter.tables.meetings import DAYS, Meeting
from splitter.tables.reading import Column, place, quote
from splitter.tables.table import Row, Table
from splitter.text.language import gettext, pgettext
from splitter.text.numbers import ascii_digits

from . import ours
from .cells import NO_TICKS, TICKS, Context, Unreadable, is_unscheduled, lines_of
from .dates import Span, in_english, lacks_year, with_year
from .days import day_named, days_in
from .lines import Lines, check_dates, new_meeting, without_quarter
from .times import TIMES, are_placeholders, minutes_of
from .weeks import WEEKS, apply_weeks

DATE_ROLES = ("dates", "first", "last")
ROLES = ("meetings", "days", "weekday", "time", "start", "end", "duration", "weeks", *DATE_ROLES)
_WORDED = ("meetings", "days", "time", "weeks")
T = TypeVar("T")
Pattern = tuple[Meeting, list[str]]  # with what was said of its weeks


def pattern_count(table: Table) -> int:
    """How many patterns stand side by side, as under Days 1, Time 1, Days 2, Time 2."""
    return max(len(table.all(role)) for role in ("meetings", "days", "time", "start"))


class Patterns:
    def __init__(self, table: Table) -> None:
        self.table, self.count = table, pattern_count(table)
        self.yearless = False
        self.columns = {role: table.all(role) for role in (*ROLES, "location")}
        self.context = Context(table.options, table.reading)
        written = [column for column in table.all(*ROLES) if column.role != "weekday"]
        cells = dict.fromkeys(self._text(c, cell) for c in written for cell in table.cells(c))
        self.lines = Lines(cells, self.context)
        self.ticks = self._tick_columns()
        self.row: Row = (0, [])
        self.at: Column | None = None
        self.timeless: list[int] = []  # rows with days and no time
        self.dayless: list[int] = []  # rows with a time, no day, and a word such as “Online”

    def read(self, row: Row) -> list[Meeting]:
        """The row's meetings. What cannot be read becomes a fault of the cell at hand."""
        self.row = row
        try:
            return [meeting for position in range(self.count) for meeting in self._meetings(position)]
        except Unreadable as cause:
            assert self.at
            self.table.reading.bad_cell(row[0], self.at, row[1][self.at.index], str(cause))
            return []

    def _text(self, column: Column, cell: str) -> str:
        """A cell in plain digits, with a year for each date: weekdays and calendars depend on it."""
        cell = cell[:2000]
        cell = ascii_digits(ours.in_english(cell) if column.role in _WORDED else cell)
        if column.role == "meetings" and (day := day_named(column.label)) is not None:
            cell = "\n".join(f"{DAYS[day]} {line}" if TIMES.match(line) else line for line in lines_of(cell))
        if column.role not in DATE_ROLES:
            return without_quarter(cell)
        if not lacks_year(cell := in_english(cell)):
            return cell
        year = self.table.options.year
        if not year:
            now = date.today().year
            text = gettext(
                "Column %(column)s has dates with no year, such as %(cell)s. When do they start?"
            ) % {"column": column.title, "cell": quote(cell)}
            self.table.reading.ask(
                "year",
                text,
                [(str(n), pgettext("answer", "in %(year)s") % {"year": n}) for n in (now, now + 1)],
            )
        self.yearless = True
        return with_year(cell, int(year or 2000))

    def _cell(self, role: str, position: int) -> str:
        """The cell in the n-th column of a role. A lone column of dates or weeks serves every pattern."""
        columns = self.columns[role]
        if len(columns) == 1 and role in (*DATE_ROLES, "weeks"):
            position = 0
        if position >= len(columns):
            return ""
        self.at = columns[position]
        self.context.place = place(self.row[0], self.at)
        cell = self._text(self.at, self.row[1][self.at.index])
        return "" if is_unscheduled(cell) else cell

    def _meetings(self, position: int) -> list[Meeting]:
        found = self._apart(position) + self._together(self._cell("meetings", position))
        meetings = [meeting for meeting, _ in found]
        for meeting, span in zip(meetings, _spread(self._spans(position), len(found)), strict=True):
            self._date(meeting, span)
        # Two columns may speak of one pattern's weeks, as Frequency and Weeks do.
        for place_of_weeks in range(len(self.columns["weeks"])) if self.count == 1 else [position]:
            text = self._cell("weeks", place_of_weeks)
            entries = text.split("\n") if len(found) > 1 else [text.replace("\n", ",")]
            if len(entries) == 1 and text.count(";") == len(found) - 1:
                entries = text.split(";")
            for (_, said), entry in zip(found, _spread(entries, len(found)), strict=True):
                said += filter(None, [entry])
        for meeting, said in found:
            apply_weeks(meeting, said, self.context)
        own_rooms = len({meeting.get("location") for meeting in meetings}) > 1
        for meeting, room in zip(meetings, self._rooms(position, len(found)), strict=True):
            if room and not (own_rooms and "location" in meeting):
                meeting["location"] = room
        return meetings

    def _date(self, meeting: Meeting, span: Span) -> None:
        meeting["first"], meeting["last"] = meeting["first"] or span[0], meeting["last"] or span[1]
        first, last = meeting["first"], meeting["last"]
        if first and last and last < first and self.yearless:  # the term runs into the next year
            meeting["last"] = self.lines.dates.read(f"{int(last[:4]) + 1}{last[4:]}")
        elif not self.table.reading.questions:  # until they are answered, day and month may be swapped
            check_dates(meeting)

    def _spans(self, position: int) -> list[Span]:
        dates = self.lines.dates
        spans: list[Span] = [dates.span(line) for line in lines_of(self._cell("dates", position))]
        firsts = [dates.read(line) for line in lines_of(self._cell("first", position))]
        lasts = [dates.read(line) for line in lines_of(self._cell("last", position))]
        return spans or list(zip_longest(firsts, lasts)) or [(None, None)]

    def _rooms(self, position: int, count: int) -> list[str]:
        """A room for each meeting where the cell lists as many, and else the whole cell for all."""
        columns = self.columns["location"]
        cell = self.row[1][columns[min(position, len(columns) - 1)].index] if columns else ""
        rooms = [room.strip() for room in re.split(r"[\n;]", cell)]
        return rooms if len(rooms) == count else [cell.replace("\n", " ")] * count

    def _together(self, text: str) -> list[Pattern]:
        return [pattern for line in lines_of(text) for pattern in self.lines.read(line)]

    def _apart(self, position: int) -> list[Pattern]:
        """From a column of days and columns of times."""
        for role in ("time", "days"):  # either may hold the whole pattern, whatever its header says
            text = self._cell(role, position)
            partners = ("days", "weekday") if role == "time" else ("time", "start")
            alone = not any(self.columns[partner] for partner in partners)
            if alone and TIMES.search(text) and not (TIMES.fullmatch(text) and self._day_of_date(position)):
                return self._together(text)
        text = self._cell("days", position) or (self._ticked() if position == 0 else "")
        if not text and "" != self._cell("start", position) == self._cell("end", position):
            return []  # no day and no length: a placeholder
        times = self._times(position)
        self._cell("days", position)  # what follows is that cell's fault
        if not times:
            self.timeless += [self.row[0]] * bool(text)
            return []
        if not (text := text or self._day_of_date(position)):
            if any(re.search(r"[^\W\d]", cell) and is_unscheduled(cell) for cell in self._where_and_days()):
                self.dayless.append(self.row[0])
                return []
            raise Unreadable(
                gettext("This leaves the meeting at %(time)s without a day.") % {"time": times[0][0]}
            )
        parts = lines_of(text)
        for mark in "/," if len(times) > 1 and len(parts) == 1 else "":
            if text.count(mark) == len(times) - 1:
                parts = text.split(mark)
                break
        days = [(self.lines.days.read(WEEKS.sub(" ", part)), WEEKS.findall(part)) for part in parts]
        if len(times) > 1 and len(days) == 1 and len(days[0][0]) > 1:
            raise Unreadable(
                gettext("This does not say which day goes with which of the %(times)s times.")
                % {"times": len(times)}
            )
        count = max(len(days), len(times))
        paired = zip(_spread(days, count), _spread(times, count), strict=True)
        return [(new_meeting(named, hours), list(weeks)) for (named, weeks), hours in paired]

    def _where_and_days(self) -> list[str]:
        return [self.row[1][column.index] for column in self.table.all("days", "location", "ignore")]

    def _day_of_date(self, position: int) -> str:
        """Exports with a row for each occasion give its date, and no weekday."""
        at, (first, last) = self.at, self._spans(position)[0]
        self.at = at
        return DAYS[date.fromisoformat(first).weekday()] if first and first == last else ""

    def _times(self, position: int) -> list[tuple[str, str]]:
        times = self.lines.times
        if text := self._cell("time", position):
            text = " ".join(lines_of(text))
            if re.search(r"\w", re.sub(r"\b(?:and|de|von)\b", "", TIMES.sub("", text))):
                raise Unreadable(gettext("This is not a start and an end time, such as 9:00–10:15."))
            return [times.read(*pair) for pair in TIMES.findall(text) if not are_placeholders(*pair)]
        starts = lines_of(self._cell("start", position))
        minutes = list(map(minutes_of, starts))  # here, so that a fault names this cell
        if starts and not self.columns["end"] and (length := self._cell("duration", position)):
            return [times.lasting(start, length) for start in starts] if any(minutes) else []
        ends = lines_of(self._cell("end", position))
        if len(starts) != len(ends):
            raise Unreadable(gettext("This does not give each start time one end time."))
        return [times.read(*pair) for pair in zip(starts, ends, strict=True) if not are_placeholders(*pair)]

    def _tick_columns(self) -> list[tuple[Column, int | None]]:
        """The headers are read together, since a second T is Thursday."""
        columns = self.columns["weekday"]
        days = days_in(" ".join(column.label for column in columns))
        if len(days) == len(columns):
            return list(zip(columns, days, strict=True))
        return [(column, day_named(column.label)) for column in columns]

    def _ticked(self) -> str:
        days = []
        for column, day in self.ticks:
            cell = fold(self.row[1][column.index])
            if cell not in NO_TICKS:
                if day is None or (cell not in (*TICKS, fold(column.label)) and day_named(cell) != day):
                    self.at = column
                    raise Unreadable(gettext("This is not a tick, such as Y or X, under the name of a day."))
                days.append(DAYS[day])
        return " ".join(days)


def _spread(entries: list[T], count: int) -> list[T]:
    if len(entries) not in (1, count) and count:
        raise Unreadable(
            gettext("This has %(entries)s entries for %(patterns)s meeting patterns.")
            % {"entries": len(entries), "patterns": count}
        )
    return entries * count if len(entries) == 1 else entries[:count]
