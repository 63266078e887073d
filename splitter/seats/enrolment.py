"""The registrar's spreadsheets. None holds a rating."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from contextlib import suppress

from django.utils.translation import ngettext, pgettext

from splitter.core import languages
from splitter.models import Item, Member, Run, Split
from splitter.tables.meetings import describe
from splitter.tables.sheets import Cell
from splitter.tables.timetable import Unreadable, read_typed
from splitter.text.readers import number

from .figures import Figures, Placed, times_and_rooms

Sheets = dict[str, list[list[Cell]]]  # a CSV file holds the first
MOST_CLASS_SHEETS = 200  # each is an open file while the workbook is written


def seats(figures: Figures) -> Sheets:
    """A row for each student and section, then those without a seat, then how full each section is."""
    sections, split = _sections(figures), figures.run.split
    fills: list[list[Cell]] = [
        [f.name, f.seats, f.taken, row[4]] for f, row in zip(figures.fills, sections, strict=True)
    ]
    return {
        pgettext("sheet", "Seats"): [
            [*_who_headings(), *_section_headings()],
            *([*_who(s), *sections[index]] for s in figures.placed for index in s.sections),
        ],
        pgettext("sheet", "No seat"): [
            [*_who_headings(), pgettext("column", "Load"), pgettext("column", "Why")],
            *([*_who(s), s.load, pgettext("cell", "Took part")] for s in figures.without_a_seat),
            *(
                [
                    *_who(s),
                    s.load(split),
                    pgettext("cell", "Withdrew") if s.withdrawn else pgettext("cell", "Had not finished"),
                ]
                for s in figures.run.left_out()
            ),
        ],
        pgettext("sheet", "Sections"): [
            [
                pgettext("column", "Section"),
                pgettext("column", "Seats"),
                pgettext("column", "Taken"),
                pgettext("column", "Section ID"),
            ],
            *fills,
        ],
    }


def class_lists(figures: Figures) -> Sheets:
    """Every class in one list, then a sheet for each."""
    classes = [(fill, held) for fill, held in zip(figures.fills, figures.class_lists(), strict=True) if held]
    ids = dict(figures.run.split.items.values_list("pk", "external_id"))
    sheets: Sheets = {
        pgettext("sheet", "All classes"): [
            [pgettext("column", "Section"), *_who_headings(), pgettext("column", "Section ID")],
            *([f.name, *_who(s), ids.get(f.id)] for f, held in classes for s in held),
        ]
    }
    for fill, held in classes if len(classes) <= MOST_CLASS_SHEETS else ():
        title = f"{fill.name} ({fill.id})" if fill.name in sheets else fill.name
        sheets[title] = [_who_headings(), *map(_who, held)]
    return sheets


def changes(earlier: Figures, later: Figures, between: Iterable[Run]) -> Sheets:
    """What to enter in the campus's system to bring it from one revision to another. Drops come first."""
    sections, had = _sections(later), {student.id: set(student.sections) for student in earlier.placed}
    rows: list[list[Cell]] = []
    # Translators: what the registrar is to do: take a student out of a section, or put them in.
    for change, is_new in ((pgettext("cell", "Drop"), False), (pgettext("cell", "Add"), True)):
        for student in later.placed:
            old, new = had.get(student.id, set()), set(student.sections)
            rows += [
                [change, *_who(student), *sections[i]] for i in sorted(new - old if is_new else old - new)
            ]
    moved = {index for run in between if run.repair for index in run.repair["changed"]}
    for index, (old_fill, fill) in enumerate(zip(earlier.fills, later.fills, strict=True)):
        if old_fill.seats != fill.seats:
            rows.append([_new_size(fill.seats), "", "", "", *sections[index]])
        if index in moved:
            rows.append([pgettext("cell", "New time or room"), "", "", "", *sections[index]])
    return {
        pgettext("sheet", "Changes"): [
            [pgettext("column", "Change"), *_who_headings(), *_section_headings()],
            *rows,
        ]
    }


def invitations(split: Split, link: Callable[[Member], str]) -> Sheets:
    """For a mail merge. These are invitations: a personal link is never the registrar's to see."""
    rows: list[list[Cell]] = [
        [
            *_who_headings(),
            pgettext("column", "Link"),
            pgettext("column", "Opened"),
            pgettext("column", "Finished"),
        ]
    ]
    for student in split.members.present():
        states = (
            pgettext("cell", "yes") if state else pgettext("cell", "no")
            for state in (student.claimed_at, student.has_finished)
        )
        rows.append([student.name, student.external_id, student.email, link(student), *states])
    return {pgettext("sheet", "Invitations"): rows}


def _new_size(seats: int) -> str:
    if not seats:
        return pgettext("cell", "Cancelled")
    return ngettext("Now %(count)s seat", "Now %(count)s seats", seats) % {"count": number(seats)}


def _who_headings() -> list[Cell]:
    return [pgettext("column", "Student"), pgettext("column", "ID"), pgettext("column", "Email")]


def _section_headings() -> list[Cell]:
    return [
        pgettext("column", "Section"),
        pgettext("column", "Course"),
        pgettext("column", "Times"),
        pgettext("column", "Room"),
        pgettext("column", "Section ID"),
        pgettext("column", "Credits"),
    ]


def _who(student: Placed | Member) -> list[Cell]:
    return [student.name, student.external_id, student.email]


def _sections(figures: Figures) -> list[list[Cell]]:
    assert figures.run.summary is not None
    current, then = figures.run.split.items.in_bulk(), figures.run.summary.get("where")
    rows: list[list[Cell]] = []
    for index, item in enumerate(figures.run.items):
        now = current.get(item["id"], Item())
        where = (
            [_for_this_reader(then[index][0]), then[index][1]]
            if then
            else times_and_rooms(now)
            if now.pk
            else ["", ""]
        )
        rows.append([item["name"], item["course"], *where, now.external_id, now.credits])
    return rows


def _for_this_reader(english: str) -> str:
    """Times that were stored in words. They stay as they are unless they read back exactly."""
    with suppress(Unreadable):
        with languages.in_english():
            meetings = read_typed(english)
            is_exact = describe(meetings) == english
        if is_exact:
            return describe(meetings)
    return english
