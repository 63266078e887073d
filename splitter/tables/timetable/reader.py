"""A timetable: its rows gathered into sections."""

from __future__ import annotations

from datetime import date

from splitter.tables.cells import Grid, fold
from splitter.tables.layout import cut, find_header
from splitter.tables.meetings import Meeting, half_named, is_dated, lacks_week_one, week_start
from splitter.tables.reading import Options, Reading, TableError, quote, some
from splitter.tables.sections import Section
from splitter.tables.table import Row, Table
from splitter.text.language import gettext, pgettext

from .columns import NAMING, settle_columns
from .gathering import Gathering
from .headers import TIMETABLE
from .leftovers import ask_about_leftovers
from .links import read_links
from .names import named_section
from .pools import read_pools
from .rows import choose_rows
from .seats import Seats
from .when.patterns import Patterns
from .when.weeks import implied_week_one


def read_timetable(grid: Grid, options: Options, reading: Reading) -> None:
    if options.su not in ("", "sunday", "weekend"):
        raise TableError(
            gettext("SU is either “sunday” or “weekend”, not %(text)s.") % {"text": quote(options.su)}
        )
    table = cut(grid, find_header(grid, TIMETABLE, options, reading), TIMETABLE.in_english, options, reading)
    settle_columns(table)
    cancelled = choose_rows(table)
    seats, patterns, gathering = Seats(table), Patterns(table), Gathering(table)
    meetings: dict[int, list[Meeting]] = {}
    for row in table.rows:
        section = named_section(table, row)
        seats.read(row, section)
        meetings[row[0]] = patterns.read(row)
        _mark_half(table, row, meetings[row[0]])
        section.meetings = list(meetings[row[0]])
        if section.name or (gathering.sections and section.meetings and section.capacity is None):
            gathering.add(row, section)
        elif section.meetings or section.capacity is not None:
            reading.bad_cell(
                row[0], table.all(*NAMING)[0], "", gettext("This leaves the section without a course.")
            )
        else:
            table.leave_out(row, pgettext("left out", "it names no section"))
    sections = gathering.finish()
    seats.finish(sections)
    _date_weeks(table, [meeting for section in sections for meeting in section.meetings])
    read_pools(gathering)
    read_links(gathering)
    ask_about_leftovers(table, meetings)
    _report(table, sections, patterns)
    reading.sections = sections + (_cancelled(table, cancelled, sections) if sections else [])
    table.note_unused()


def _mark_half(table: Table, row: Row, meetings: list[Meeting]) -> None:
    """Beside the column of terms there may be one of sessions. Dates, where there are any, say it better."""
    for column in table.all("term", "ignore"):
        if (column.role == "term" or not column.chosen) and "h" in (cell := row[1][column.index]).lower():
            for meeting in meetings if (half := half_named(cell[:40])) else ():
                column.spare = True
                if half and not meeting["first"]:
                    meeting["half"] = half


def _date_weeks(table: Table, meetings: list[Meeting]) -> None:
    """Weeks can be compared with weeks as they are, but with dates only once week 1 is known."""
    numbered, given = list(filter(lacks_week_one, meetings)), table.options.week_one
    try:
        start = week_start(date.fromisoformat(given)) if given else implied_week_one(numbered)
    except ValueError:
        start = date.min
    if given and not (start and 2000 <= start.year < 2100):
        raise TableError(
            gettext("Week 1 needs a date such as 2026-09-21, not %(text)s.") % {"text": quote(given)}
        )
    if start and numbered:
        for meeting in numbered:
            meeting["week_one"] = str(start)
        table.reading.note(gettext("Week 1 starts on %(date)s.") % {"date": start})
        return
    spans = {(meeting["first"], meeting["last"]) for meeting in meetings if is_dated(meeting)}
    listed = any(isinstance(meeting["weeks"], list) and not meeting["first"] for meeting in numbered)
    if (listed and spans) or (numbered and any("week_one" in meeting for meeting in meetings)):
        table.reading.ask(
            "week_one", gettext("Some meetings have weeks and others have dates. When does week 1 start?")
        )


def _cancelled(table: Table, rows: list[Row], running: list[Section]) -> list[Section]:
    """A cancelled row of a section that still runs is only one meeting fewer."""
    names = {fold(section.name) for section in running} | {""}
    found = {fold(section.name): section for row in rows if (section := named_section(table, row))}
    return [
        Section(s.name, s.course, s.section, 0, row=s.row, id=s.id, cancelled=True)
        for name, s in found.items()
        if name not in names
    ]


def _report(table: Table, sections: list[Section], patterns: Patterns) -> None:
    reading = table.reading
    if rows := some(patterns.timeless):
        reading.doubt(
            gettext("These rows have days but no time, so they clash with nothing: %(rows)s.")
            % {"rows": rows}
        )
    if rows := some(patterns.dayless):
        reading.doubt(
            gettext("These rows have a time but no day, so they clash with nothing: %(rows)s.")
            % {"rows": rows}
        )
    if unscheduled := [section.name for section in sections if not section.meetings]:
        reading.note(
            gettext("These sections have no meeting time, so they clash with nothing: %(names)s.")
            % {"names": some(unscheduled)}
        )
    components = {(section.course, section.component) for section in sections if section.component}
    has_labs = len({course for course, _ in components}) < len(components) or any(s.linked for s in sections)
    if has_labs and table.options.known is None:  # the site gives them together
        reading.doubt(gettext("Sections of one course exclude each other, even a lecture and its lab."))
