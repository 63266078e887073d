"""Gathers the rows of one section, and finds sections again by what other rows call them."""

from __future__ import annotations

import re
from collections.abc import Callable, Hashable, Iterable, Sequence

from splitter.tables.cells import fold, words
from splitter.tables.meetings import Meeting, when
from splitter.tables.reading import Column, TableError, quote
from splitter.tables.sections import Section
from splitter.tables.table import Row, Table
from splitter.text import readers
from splitter.text.language import gettext, pgettext

from .seats import says_nothing

MOST_SECTIONS = 3_000  # conflicts are pairs, so they grow faster than the file
Pair = tuple[int, int]


class Gathering:
    """Sections are known by their positions."""

    def __init__(self, table: Table) -> None:
        self.table = table
        self.sections: list[Section] = []
        self.rows: list[list[Row]] = []
        self._seen: dict[tuple[str, str], int] = {}
        self._last = 0

    def add(self, row: Row, section: Section) -> None:
        """Add a section, or more meetings to the one of the same name. No name means the one above."""
        earlier = self._earlier(row, section) if section.name else self._last
        if earlier is None:
            self._last = len(self.sections)
            self.sections.append(section)
            self.rows.append([row])
        else:
            self._last = earlier
            self.rows[earlier].append(row)
            self._merge(self.sections[earlier], section)
        if len(self.sections) > MOST_SECTIONS:
            raise TableError(
                gettext("The timetable has more than %(most)s sections, which is the limit.")
                % {"most": readers.number(MOST_SECTIONS)}
            )

    def finish(self) -> list[Section]:
        for section in self.sections:
            _settle_rooms(section)
        everyone = range(len(self.sections))
        self.courses = grouped(everyone, lambda n: key(self.sections[n].course))
        self._by_name = grouped(everyone, lambda n: key(self.sections[n].name))
        self._by_id = grouped(everyone, lambda n: key(self.sections[n].id or ""))
        return self.sections

    def cell(self, n: int, column: Column | None) -> str:
        """What the first of a section's rows to say anything in a column says."""
        cells = (row[1][column.index] for row in self.rows[n] if column)
        return next((cell for cell in cells if not says_nothing(cell)), "")

    def named(self, text: str, course: Sequence[int] = ()) -> list[int]:
        """The sections that a text names: within `course`, in full, or by class number."""
        wanted = key(text.split(" - ")[0])
        near = f"{key(self.sections[course[0]].course)} {wanted}" if course else wanted
        return self._by_name.get(near) or self._by_name.get(wanted) or self._by_id.get(wanted) or []

    def _earlier(self, row: Row, section: Section) -> int | None:
        """The section that this row continues. A new one gets a name of its own."""
        table, repeats, column = self.table, self.table.options.repeats, self.table.one("term")
        term, new = row[1][column.index] if column else "", len(self.sections)
        n = self._seen.setdefault((fold(section.name), fold(term)), new)
        if n != new and repeats != "merge" and _is_another_component(self.sections[n], section):
            section.name += f" ({section.component})"
            n = self._seen.setdefault((fold(section.name), fold(term)), new)
        if n == new:
            if column and len(table.reading.terms) > 1 and fold(table.options.term) == "all":
                section.name += f" ({term})"
            return None
        if not section.section and not repeats:
            text = gettext("Rows %(first)s and %(second)s are both %(name)s, with no section named.") % {
                "first": self.sections[n].row,
                "second": section.row,
                "name": quote(section.name),
            }
            choices = [
                ("keep", pgettext("answer", "they are two sections")),
                ("merge", pgettext("answer", "they are one section that meets at both times")),
            ]
            table.reading.ask("repeats", text, choices)
        if repeats == "merge" or (section.section and repeats != "keep"):
            return n
        section.name += f" (row {section.row})"
        return None

    def _merge(self, section: Section, more: Section) -> None:
        reading, both = (
            self.table.reading,
            {"first": section.row, "second": more.row, "name": quote(section.name)},
        )
        if section.capacity is not None and more.capacity not in (None, section.capacity):
            text = gettext(
                "Rows %(first)s and %(second)s are both %(name)s, but give it %(one)s and %(other)s seats."
            )
            reading.fault(text % {**both, "one": section.capacity, "other": more.capacity}, more.row)
        for field, text in {
            "id": gettext(
                "Rows %(first)s and %(second)s are both %(name)s, but differ in their class number. The "
                "first was taken."
            ),
            "credits": gettext(
                "Rows %(first)s and %(second)s are both %(name)s, but differ in their credits. The first "
                "was taken."
            ),
            "least": gettext(
                "Rows %(first)s and %(second)s are both %(name)s, but differ in their minimum. The first "
                "was taken."
            ),
        }.items():
            if len({getattr(section, field), getattr(more, field)} - {None, 0}) > 1:
                reading.doubt(text % both)
        for field in ("capacity", "id", "credits", "least", "component"):
            if not getattr(section, field) and getattr(more, field) is not None:
                setattr(section, field, getattr(more, field))
        section.reserved = more.reserved | section.reserved
        section.meetings += more.meetings
        reading.note(
            gettext("Row %(row)s was read as more meetings of %(name)s, in row %(first)s.")
            % {"row": more.row, "name": quote(section.name), "first": section.row}
        )


def grouped(among: Iterable[int], by: Callable[[int], Hashable]) -> dict[Hashable, list[int]]:
    """Whatever `by` gives nothing for is left out."""
    groups: dict[Hashable, list[int]] = {}
    for n in among:
        if found := by(n):
            groups.setdefault(found, []).append(n)
    return groups


def key(text: str) -> str:
    """One form for `BIO 110-01`, `bio110 1` and `BIO-110-001`."""
    return " ".join(part.lstrip("0") or "0" for part in re.findall(r"\d+|[^\W\d]+", words(text.lower())))


def entries(cell: str) -> list[str]:
    return [entry for entry in re.split(r" ?(?:[,;\n|&]| or | and ) ?", cell[:2000]) if entry]


def _is_another_component(one: Section, other: Section) -> bool:
    """Lecture 1 and tutorial 1 are two sections if they have seats or class numbers of their own."""

    def differ(field: str) -> bool:
        return len({getattr(one, field), getattr(other, field)} - {None}) > 1

    return differ("component") and (differ("capacity") or differ("id"))


def _settle_rooms(section: Section) -> None:
    """Repeats of a meeting become one. Meetings keep their rooms only where those differ."""
    meetings: dict[Hashable, tuple[Meeting, dict[str, None]]] = {}
    room = ""
    for meeting in section.meetings:
        room = meeting.pop("location", room)  # a blank is the room above
        meetings.setdefault((*meeting["days"], when(meeting)), (meeting, {}))[1][room] = None
    section.meetings = [meeting for meeting, _ in meetings.values()]
    rooms = [", ".join(filter(None, listed)).replace(";", ",") for _, listed in meetings.values()]
    section.location = next(filter(None, rooms), section.location)
    if len(set(rooms) - {""}) > 1:
        for meeting, room in zip(section.meetings, rooms, strict=True):
            meeting["location"] = room or section.location or ""
