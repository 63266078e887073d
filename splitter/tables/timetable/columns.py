"""Which column is what: by its header, then by the words within the header and the cells below it."""

from __future__ import annotations

import re
from collections import defaultdict

from splitter.tables.reading import Column, Question, TableError, quote
from splitter.tables.roles import assign_roles
from splitter.tables.table import Table
from splitter.text.language import gettext, pgettext
from splitter.text.numbers import is_number

from .evidence import Evidence, component_named, has_times, is_clock, is_count, is_date
from .headers import TIMETABLE
from .when.days import day_named, days_in
from .when.patterns import ROLES, pattern_count
from .when.times import TIMES
from .when.weeks import are_weeks

NAMING = ("course", "subject", "section", "title")


def settle_columns(table: Table) -> None:
    assign_roles(table, TIMETABLE, lambda column, role: _believable(Evidence(table, column), role))
    for column in table.columns:
        if not column.chosen and column.samples:
            column.role = _corrected(Evidence(table, column))
    _find_ticks(table)
    _find_by_words(table)
    _find_by_shape(table)
    _keep_one_room_a_pattern(table)
    _check_enough(table)


def unused(table: Table) -> list[Evidence]:
    return [Evidence(table, column) for column in table.all("ignore") if column.samples and not column.chosen]


def _believable(found: Evidence, role: str) -> bool:
    """Short headers mean many things, so their cells must agree."""
    if role == "component" and found.header != "component":
        return any(map(component_named, found.cells))
    if role == "link":
        return found.mostly(lambda cell: len(cell) <= 8)  # not a web address
    if role == "weeks":
        return not found.mostly(is_count) and (found.says("weeks") or found.mostly(are_weeks))
    return True


def _corrected(found: Evidence) -> str:
    """The role of a header that can name two things."""
    role, table = found.column.role, found.table
    dated = any(is_date(cell) or re.fullmatch(r"[4-6]\d{4}", cell) for cell in found.cells)
    if role in ("start", "end") and dated:
        return "first" if role == "start" else "last"
    if role == "duration" and dated:
        return "dates"
    if role == "time" and found.header == "hours" and found.mostly(is_number):
        return "ignore"  # credit hours, or hours a week
    if role == "least" and found.header == "min" and table.one("start") and not table.all("end", "duration"):
        return "duration"
    if role == "meetings" and table.all("time", "start") and not table.one("days"):
        return role if any(map(TIMES.search, found.cells)) else "days"
    return role


def _find_ticks(table: Table) -> None:
    """A column a day, with ticks or times. A lone “M” or “F” is something else."""
    headed = [c for c in table.all("ignore") if day_named(c.label) is not None or c.label in tuple("LXJVD")]
    if any(TIMES.search(cell) for column in headed for cell in column.samples):
        for column in headed:
            column.role = column.role if column.chosen else "meetings"
    elif len(headed) > 2 and table.is_free("weekday"):
        for column in headed:
            column.role = column.role if column.chosen else "weekday"


def _find_by_words(table: Table) -> None:
    claims = defaultdict(list)
    for found in unused(table):
        if role := _suggested(found):
            claims[role].append(found.column)
    for role, columns in claims.items():
        # Times and dates come from one place. What else looks like them is asked about afterwards.
        taken = (role in ("start", "end") and table.all("time", "meetings")) or (
            role in ("first", "last") and table.one("dates")
        )
        if role in ("reserved", "reserved_for") and (table.one(role) or table.is_free(role)):
            for column in columns:
                column.role = role
        elif table.is_free(role) and not taken and (len(columns) == 1 or role != "capacity"):
            _take_one(table, columns, role)


def _take_one(table: Table, columns: list[Column], role: str) -> None:
    """A section's own dates beat the term's."""
    first, *others = [column for column in columns if "term" not in column.label.lower()] or columns
    _take(table, first, role, sure=True)
    if role in ("first", "last", "least", "pool", "pool_seats") and (
        rivals := [other for other in others if list(table.cells(other)) != list(table.cells(first))]
    ):
        text = gettext("No header says which column gives %(role)s. Which does?") % {
            "role": quote(table.reading.roles[role])
        }
        table.reading.questions.append(_which(role, text, [first, *rivals]))


def _suggested(found: Evidence) -> str | None:
    """The role that a word of the header and the shape of the cells agree on."""
    says, counts = found.says, found.mostly(is_count)
    if says("size") and "/" in found.column.label and found.mostly(lambda cell: "/" in cell):
        return None if found.header.startswith("wait") else "capacity"  # Enrolled/Capacity
    if says("office", "tally"):
        return None
    if says("credits") and found.mostly(lambda cell: cell[0].isdigit()):
        return "credits"
    if says("reserved"):
        return "reserved" if any(re.search(r"\d", cell) for cell in found.cells) else "reserved_for"
    if says("cross"):
        return "pool_seats" if counts and says("size") else None if says("students") else "pool"
    if says("linked") and found.mostly(lambda cell: "://" not in cell):
        return "linked"
    if counts and says("least") and found.says_only("least", "size", "students", "plain"):
        return "least"
    if counts and says("size") and says("room"):
        return "room_size"
    if counts and says("size") and found.says_only("size", "students", "plain"):
        return "capacity"
    if says("start", "end") and found.mostly(lambda cell: is_clock(cell) or re.fullmatch(r"\d{3,4}", cell)):
        return "start" if says("start") else "end"
    if says("start") != says("end") and found.mostly(is_date):
        return "first" if says("start") else "last"
    if says("duration") and not says("weeks") and found.table.one("start") and not found.table.one("end"):
        return "duration"
    if says("weeks") and not counts and found.mostly(are_weeks):
        return "weeks"
    if says("days") and found.mostly(days_in) and not found.table.all("weekday", "meetings"):
        return "days"
    return None


def _find_by_shape(table: Table) -> None:
    """Days and times under headers that say nothing we know."""
    free = [found for found in unused(table) if not found.says("office")]
    if not table.all("meetings", "time", "start"):
        for found in free:
            if any(map(has_times, found.cells)):
                _take(table, found.column, "time")
    clocks = [found.column for found in free if found.mostly(is_clock)]
    if len(clocks) == 2 and not table.all("meetings", "time", "start", "end"):
        _take(table, clocks[0], "start")
        _take(table, clocks[1], "end")
    days = [found.column for found in free if found.cells and all(map(days_in, found.cells))]
    lacking = table.one("start") or any(Evidence(table, c).mostly(TIMES.fullmatch) for c in table.all("time"))
    if len(days) == 1 and lacking and table.is_free("days") and not table.all("weekday", "meetings"):
        _take(table, days[0], "days")


def _take(table: Table, column: Column, role: str, sure: bool = False) -> None:
    column.role = role
    say = table.reading.note if sure else table.reading.doubt
    say(
        gettext("Column %(column)s was taken for %(role)s.")
        % {"column": column.title, "role": quote(table.reading.roles[role])}
    )


def _keep_one_room_a_pattern(table: Table) -> None:
    """Room 1 and Room 2 go with two patterns. Beside one, a second such column is a campus or a copy."""
    rooms = table.all("location")
    if len(rooms) > 1 and len(rooms) != pattern_count(table):
        best = min(rooms, key=lambda column: (not column.chosen, not column.samples))
        for column in rooms:
            column.role = "location" if column is best else "ignore"


def _check_enough(table: Table) -> None:
    reading = table.reading
    reading.recognised = bool(
        table.all(*ROLES) and (table.all("capacity", "room_size") or table.options.seats)
    )
    free = [found.column for found in unused(table)][:12]
    if not table.all(*NAMING):
        if not free:
            raise TableError(
                gettext("No column gives the course.")
                if table.rows
                else gettext("The timetable has no sections.")
            )
        raise TableError(
            _which("course", gettext("No header says which column gives the course. Which does?"), free)
        )
    if not table.all("meetings", "time", "start", "days", "weekday"):
        if table.is_free("meetings") and free:
            question = _which(
                "meetings", gettext("No header says which column gives the days and times. Which does?"), free
            )
            reading.ask(
                "column",
                question.text,
                [*question.choices, ("meetings=", pgettext("answer", "none of them"))],
            )
        reading.note(
            gettext("No column gives days or times, so only sections of one course exclude each other.")
        )


def _which(role: str, text: str, columns: list[Column]) -> Question:
    choices = [
        (f"{role}=@{column.letter}", pgettext("answer", "column %(column)s") % {"column": column.title})
        for column in columns
    ]
    return Question("column", text, choices)
