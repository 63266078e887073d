"""A timetable: sections, their seats and their meetings."""

from __future__ import annotations

import re

from splitter.tables.asides import drop_footnotes
from splitter.tables.cells import Grid, fold, is_error, one_line
from splitter.tables.layout import Row, Table, assign_roles, cut, find_header
from splitter.tables.numbers import Numbers
from splitter.tables.reading import Column, Options, Reading, TableError, quote, some
from splitter.tables.sections import Section
from splitter.tables.totals import drop_totals
from splitter.text.numbers import ascii_digits, is_number

from .headers import TIMETABLE
from .patterns import ROLES, Patterns
from .schedules import DATE, TIMES

MOST_SECTIONS = 3_000  # conflicts are pairs, so they grow faster than the file
# CS 101-01 is a section, but CS 15-112 is a course.
_CODE_AND_SECTION = re.compile(r"(.*[^\W\d].*\d[A-Za-z]{0,2}) ?[-./] ?((?!(?<=\D\d\d-)[1-9]\d\d)\w{1,4})")


def read_timetable(grid: Grid, options: Options, reading: Reading) -> None:
    table = cut(grid, find_header(grid, TIMETABLE, options, reading), options, reading)
    assign_roles(table, TIMETABLE, lambda column, role: _plausible(table, column, role))
    _settle_roles(table)
    names = table.all("course", "subject", "section", "id", "title")
    drop_footnotes(table, drop_totals(table, names, table.all("capacity")))
    _fill_down(table)
    _choose_term(table)
    if status := table.one("status"):
        table.drop(lambda row: "it is cancelled" if fold(row[1][status.index]).startswith("cancel") else None)
    numbers, patterns = table.numbers("capacity"), Patterns(table)
    seen: dict[tuple[str, str], Section] = {}
    previous: Section | None = None
    for row in table.rows:
        section = _section(table, row, numbers)
        section.meetings = patterns.read(row)
        if not section.name and not section.meetings and section.capacity is None:
            table.leave_out(row, "it names no section")
        elif not section.name and previous and section.capacity is None:
            _merge(table, previous, section)
        elif not section.name:
            reading.bad_cell(row[0], names[0], "", "leaves the section without a course")
        else:
            previous = _add(table, row, section, seen)
        if len(reading.sections) > MOST_SECTIONS:
            raise TableError(f"The timetable has more than {MOST_SECTIONS:,} sections, which is the limit.")
    for section in reading.sections:
        if section.capacity is None and all(fault.row != section.row for fault in reading.faults):
            reading.bad_cell(
                section.row or 0, table.all("capacity")[0], "", "leaves the number of seats unknown"
            )
    if unscheduled := [section.name for section in reading.sections if not section.meetings]:
        reading.note(f"These sections have no meeting time, so they clash with nothing: {some(unscheduled)}.")
    table.note_unused()


def _plausible(table: Table, column: Column, role: str) -> bool:
    if role == "weekday":  # a lone “M” or “F” is something else
        return sum(TIMETABLE.find(other.label) == ("weekday", 0) for other in table.columns) > 2
    return True


def _settle_roles(table: Table) -> None:
    reading = table.reading
    for column in table.columns:
        if column.chosen or not column.samples:
            continue
        dated = any(
            DATE.match(ascii_digits(cell)) or re.fullmatch(r"[4-6]\d{4}", cell) for cell in column.samples
        )
        if column.role in ("start", "end") and dated:  # “Start” heads either a time or a date
            column.role = "first" if column.role == "start" else "last"
        elif column.role == "time" and all(map(is_number, column.samples)) and fold(column.label) == "hours":
            column.role = "ignore"  # credit hours
    if not table.all("meetings", "time", "start"):
        for column in table.all("ignore"):
            if not column.chosen and any(TIMES.search(ascii_digits(c)) and ":" in c for c in column.samples):
                column.role = "time"
                reading.note(f"Column {column.title} was taken for the meeting times.")
    clocks = [
        column
        for column in table.all("ignore")
        if not column.chosen and column.samples and re.fullmatch(r"\d\d?:\d\d\D*", column.samples[0])
    ]
    if len(clocks) == 2 and not table.all("meetings", "time", "start", "end"):
        clocks[0].role, clocks[1].role = "start", "end"
        reading.note(
            f"Columns {clocks[0].title} and {clocks[1].title} were taken for the start and end times."
        )
    for column in table.all("meetings") if table.all("time", "start") and not table.one("days") else ():
        if not column.chosen and not any(TIMES.search(ascii_digits(cell)) for cell in column.samples):
            column.role = "days"
    reading.recognised = bool(table.all(*ROLES)) and bool(table.one("capacity"))
    if not table.all("course", "subject", "section", "title"):
        _ask_for(table, "course", "the course")
    if not table.one("capacity"):
        _ask_for(table, "capacity", "the number of seats")
    if not table.all("meetings", "time", "start", "days", "weekday"):
        if table.is_free("meetings") and any(not c.chosen and c.samples for c in table.all("ignore")):
            _ask_for(table, "meetings", "the days and times", optional=True)
        reading.note("No column gives days or times, so only sections of one course exclude each other.")


def _ask_for(table: Table, role: str, what: str, optional: bool = False) -> None:
    free = [column for column in table.all("ignore") if column.samples and not column.chosen]
    if role == "capacity":
        free = [column for column in free if is_number(column.samples[0])]
    choices = [(f"{role}=@{column.letter}", f"column {column.title}") for column in free[:12]]
    if not choices:
        raise TableError(f"No column gives {what}." if table.rows else "The timetable has no sections.")
    choices += [(f"{role}=", "none of them")] if optional else []
    table.reading.ask("column", f"No header says which column gives {what}. Which does?", choices)
    if not optional:
        raise TableError(table.reading.questions.pop())


def _fill_down(table: Table) -> None:
    """Printed timetables name a course, or a term, only on its first row."""
    section = table.one("section")
    for column in table.all("course", "subject", "term"):
        above = ""
        for _, cells in table.rows:
            if (
                not cells[column.index]
                and above
                and (column.role == "term" or (section and cells[section.index]))
            ):
                cells[column.index] = above
                table.reading.note(f"Empty cells in column {column.title} were read as the cell above.")
            above = cells[column.index] or above


def _choose_term(table: Table) -> None:
    column, chosen, reading = table.one("term"), fold(table.options.term), table.reading
    if column is None:
        if chosen:
            raise TableError(
                f"No column gives the term, so {quote(table.options.term)} cannot be picked out."
            )
        return
    terms = {fold(cell): cell for cell in table.cells(column)}
    reading.terms = list(terms.values())[:50]
    if chosen == "all" or (not chosen and len(terms) < 2):
        return
    near = [chosen] if chosen in terms else [term for term in terms if chosen and chosen in term]
    if len(near) == 1:
        table.drop(
            lambda row: None if fold(row[1][column.index]) == near[0] else "it is in another term", False
        )
        return
    found = f"has no term {quote(table.options.term)}" if chosen else "holds more than one term"
    choices = [*((term, term) for term in reading.terms), ("all", "all of them, as one round")]
    reading.ask("term", f"Column {column.title} {found}. Which one is to be allocated?", choices)
    table.rows = []


def _section(table: Table, row: Row, numbers: Numbers) -> Section:
    number, cells = row
    text = {}
    for column in table.columns:
        text[column.role] = cell = one_line(cells[column.index])
        if column.role in ("course", "subject", "section") and is_error(cell):
            table.reading.bad_cell(number, column, cell, "is a spreadsheet's error")
    subject, course, part, title = (text.get(role, "") for role in ("subject", "course", "section", "title"))
    if titled := re.fullmatch(r"(\D{1,12}\d[\w./-]*)(?: [-–] |: )(.{5,})", course):
        course, title = titled[1], title or titled[2]
    if subject and not course and (numbered := table.one("course")):
        table.reading.bad_cell(number, numbered, "", "leaves the section without a course")
    if subject and not fold(course).startswith(fold(subject)) and (course or not title):
        course = f"{subject} {course}".strip()
    code = part.split(" - ")[0]
    if course and fold(code).startswith(fold(course)) and re.match(r"\W", code[len(course) :]):
        part = code[len(course) :].strip(" -./")
    elif (not course or not table.one("section")) and (
        both := _CODE_AND_SECTION.fullmatch((course or code)[:60])
    ):
        course, part = both.groups()
        table.reading.note("Codes such as “CS 101-01” were read as a course and its section.")
    elif not table.all("course", "subject") and not title:
        course, part = part, ""
    course = course or title
    name = f"{course}-{part}" if course and part else course
    seats = table.all("capacity")[0]
    capacity = numbers.whole(number, seats, cells[seats.index])
    details = (title or None, text.get("instructor") or None, text.get("location") or None)
    return Section(name, course, part or None, capacity, [], *details, row=number)


def _add(table: Table, row: Row, section: Section, seen: dict[tuple[str, str], Section]) -> Section:
    """Add a section, or more meetings to the one of the same name."""
    number, term = table.one("id"), table.one("term")
    class_number = row[1][number.index] if number else ""
    if class_number and not section.section:
        section.section, section.name = class_number, f"{section.course}-{class_number}"
    key = (fold(section.name), fold(row[1][term.index]) if term else "")
    earlier = seen.setdefault(key, section)
    if earlier is not section:
        if not section.section and not table.options.repeats:
            table.reading.ask(
                "repeats",
                f"Rows {earlier.row} and {section.row} are both {quote(section.name)}, with no section "
                "named.",
                [
                    ("keep", "they are two sections"),
                    ("merge", "they are one section that meets at both times"),
                ],
            )
        if table.options.repeats == "merge" or (section.section and table.options.repeats != "keep"):
            _merge(table, earlier, section)
            return earlier
        section.name += f" (row {section.row})"
    elif term and len(table.reading.terms) > 1 and fold(table.options.term) == "all":
        section.name += f" ({row[1][term.index]})"
    table.reading.sections.append(section)
    return section


def _merge(table: Table, section: Section, more: Section) -> None:
    if section.capacity is None:
        section.capacity = more.capacity
    elif more.capacity not in (None, section.capacity):
        table.reading.fault(
            f"Rows {section.row} and {more.row} are both {quote(section.name)}, but give it"
            f" {section.capacity} and {more.capacity} seats.",
            more.row,
        )
    section.meetings += [meeting for meeting in more.meetings if meeting not in section.meetings]
    table.reading.note(
        f"Row {more.row} was read as more meetings of {quote(section.name)}, in row {section.row}."
    )
