"""A section's numbers: its seats, minimum and credits, and the seats that are kept for a group."""

from __future__ import annotations

import re
from collections.abc import Sequence
from decimal import Decimal

from splitter.tables.cells import fold
from splitter.tables.reading import Column, TableError, explained, quote, some
from splitter.tables.sections import Section
from splitter.tables.table import Row, Table
from splitter.text.language import gettext, ngettext, pgettext
from splitter.text.numbers import ascii_digits, is_nothing

from .columns import unused
from .when.cells import NO_TICKS, is_unscheduled

_NUMBER = r"\d{1,3}(?:[.,]\d{1,3})?"
_CREDITS = re.compile(
    rf"({_NUMBER})(?: ?(?:-|to|or|/) ?({_NUMBER}))? ?(?:cr\w*|units?|ects|lp|cp|h\w*)?\.?", re.I
)
_SEATS = r"(?P<seats>\d{1,6})(?: (?:seats?|places?|plätze|plazas))?"
_FOR = r"(?: reserved)?(?: ?[:=] ?| (?:for|für|pour|para|x) | )"
_RESERVES = (
    re.compile(rf"(?P<group>.*[^\W\d].*?) ?[:=(] ?{_SEATS}\)?", re.I),
    re.compile(rf"{_SEATS}{_FOR}(\()?(?P<group>.*[^\W\d].*?)(?(2)\))", re.I),
)


def says_nothing(cell: str) -> bool:
    return is_nothing(cell) or fold(cell) in NO_TICKS or is_unscheduled(cell)


def query(
    table: Table, number: int, column: Column, cell: str, cause: str, roles: Sequence[str] = ()
) -> None:
    """A cell that cannot be read, in a column that the timetable can do without."""
    if column.chosen:
        table.reading.bad_cell(number, column, cell, cause)
    elif all(f"ignore=@{column.letter}" not in dict(asked.choices) for asked in table.reading.questions):
        fact = gettext("Column %(column)s has %(cell)s in row %(row)s.") % {
            "column": column.title,
            "cell": quote(cell),
            "row": number,
        }
        table.ask_role(column, explained(fact, cause), [*roles, "ignore"])


class Seats:
    def __init__(self, table: Table) -> None:
        self.table, given = table, table.options.seats
        if given and not re.fullmatch(r"[0-9]{1,9}", given):
            raise TableError(
                gettext("The number of seats must be a whole number, 0 or more, not %(text)s.")
                % {"text": quote(given)}
            )
        self.default = int(given) if given else None
        self.numbers = table.numbers("capacity", "room_size", "pool_seats")
        shared, room = table.one("pool_seats"), table.one("room_size")
        self.column = table.one("capacity") or (shared if shared and shared.chosen else None)
        likelier = (found.says("size", "students") and found.may_be_seats for found in unused(table))
        if room and not self.column and not given and not any(likelier):
            self.column = room
            table.reading.doubt(
                gettext("No column limits enrolment, so column %(column)s was taken for the seats.")
                % {"column": room.title}
            )

    def read(self, row: Row, section: Section) -> None:
        number, cells = row
        if self.column:
            section.capacity = self.numbers.whole(number, self.column, _limit(self.column, cells))
        if (column := self.table.one("least")) and not says_nothing(cell := cells[column.index]):
            if whole := re.fullmatch(r"(\d{1,6})(?:[.,]00?)?", ascii_digits(cell)):
                section.least = int(whole[1])
            else:
                query(self.table, number, column, cell, gettext("This is not a number of students."))
        if column := self.table.one("credits"):
            section.credits = self._credits(number, column, cells[column.index])
        groups = self.table.all("reserved_for")
        for position, column in enumerate(self.table.all("reserved") or groups):
            beside = groups[position] if position < len(groups) and groups[position] is not column else None
            section.reserved |= self._reserved(row, column, cells[beside.index] if beside else "")

    def finish(self, sections: Sequence[Section]) -> None:
        """Once a section's rows are together: fill in missing seats, and check the numbers against them."""
        reading = self.table.reading
        at_fault = {fault.row for fault in reading.faults}
        if unknown := [s for s in sections if s.capacity is None and s.row not in at_fault]:
            self._give_seats(unknown)
        for section in sections:
            seats, name, reserved = section.capacity, quote(section.name), sum(section.reserved.values())
            if seats is not None and reserved > seats:
                reading.fault(
                    ngettext(
                        "%(name)s has %(count)s seat, but %(reserved)s are reserved.",
                        "%(name)s has %(count)s seats, but %(reserved)s are reserved.",
                        seats,
                    )
                    % {"name": name, "count": seats, "reserved": reserved},
                    section.row,
                )
            if seats and (section.least or 0) > seats:
                reading.doubt(
                    ngettext(
                        "%(name)s needs %(least)s students, but has only %(count)s seat.",
                        "%(name)s needs %(least)s students, but has only %(count)s seats.",
                        seats,
                    )
                    % {"name": name, "least": section.least, "count": seats}
                )
        uncredited = [section.name for section in sections if not section.credits]
        if 0 < len(uncredited) < len(sections) and self.table.options.known is None:  # the site asks
            reading.doubt(
                gettext("These have no credits, and count as 1 towards a limit: %(names)s.")
                % {"names": some(uncredited)}
            )

    def _give_seats(self, sections: list[Section]) -> None:
        reading, names = self.table.reading, some([section.name for section in sections])
        if self.default is not None:
            for section in sections:
                section.capacity = self.default
            reading.note(
                gettext("The table gives no seats for these, so each has %(seats)s: %(names)s.")
                % {"seats": self.default, "names": names}
            )
        elif self.column:
            reading.ask(
                "seats",
                gettext("Column %(column)s leaves the seats unknown for %(names)s. How many has each?")
                % {"column": self.column.title, "names": names},
            )
            for section in sections:
                reading.bad_cell(
                    section.row or 0, self.column, "", gettext("This leaves the number of seats unknown.")
                )
        else:
            counts = [found.column for found in unused(self.table) if found.may_be_seats][:12]
            if not counts or not self.table.is_free("capacity"):
                reading.ask("seats", gettext("No column gives the seats. How many has each section?"))
                return
            titles = some([column.title for column in counts])
            reading.ask(
                "seats",
                gettext(
                    "No header names the seats. If they are not in %(columns)s, how many has each section?"
                )
                % {"columns": titles},
            )
            choices = [
                (
                    f"capacity=@{column.letter}",
                    pgettext("answer", "column %(column)s") % {"column": column.title},
                )
                for column in counts
            ]
            reading.ask(
                "column",
                gettext("Does a column hold the seats?"),
                [*choices, ("capacity=", pgettext("answer", "none of them"))],
            )

    def _credits(self, number: int, column: Column, cell: str) -> Decimal | None:
        found = _CREDITS.fullmatch(ascii_digits(cell))
        if not found:
            if not says_nothing(cell):
                query(self.table, number, column, cell, gettext("This is not a number of credits."))
            return None
        amounts = [Decimal(text.replace(",", ".")) for text in found.groups() if text]
        if len(set(amounts)) > 1:
            self.table.reading.doubt(
                gettext("Where column %(column)s gives a range, the least above 0 was taken.")
                % {"column": column.title}
            )
        return min(filter(None, amounts), default=Decimal(0))

    def _reserved(self, row: Row, column: Column, group: str) -> dict[str, int]:
        """From `Majors: 10; 5 for Year 1`, or a number whose group is beside it or in the header."""
        cell = row[1][column.index]
        if says_nothing(cell):
            if not says_nothing(group) and not cell:
                query(
                    self.table,
                    row[0],
                    column,
                    cell,
                    gettext("This does not say how many seats %(group)s has.") % {"group": quote(group)},
                )
            return {}
        group = group or re.sub(r"(?i).*?\b(?:for|für|pour|para) |.*", "", column.label, count=1)
        if group and re.fullmatch(r"[0-9]{1,6}", cell):
            return {group: int(cell)}
        reserved: dict[str, int] = {}
        for part in re.split(r" ?[;,\n] ?", ascii_digits(cell[:500])):
            found = next(filter(None, (pattern.fullmatch(part) for pattern in _RESERVES)), None)
            if not found or fold(found["group"]) in ("seats", "places", "reserved"):
                query(
                    self.table,
                    row[0],
                    column,
                    cell,
                    gettext("This is not a group with its seats, such as “Majors: 10”."),
                )
                return {}
            reserved[found["group"]] = reserved.get(found["group"], 0) + int(found["seats"])
        return reserved


def _limit(column: Column, cells: list[str]) -> str:
    """Under `Enrolled/Capacity`, the second number of `12/30`."""
    cell, heads = cells[column.index], fold(column.label).split("/")
    if len(heads) == len(parts := cell.split("/")) == 2:
        return parts[not re.search("cap|max|limit", heads[0])].strip()
    return cell
