"""The registrar's spreadsheets. None holds a rating."""

from __future__ import annotations

from collections.abc import Callable

from splitter.models import Item, Member, Split
from splitter.tables.meetings import describe
from splitter.tables.sheets import Cell

from .figures import Figures, Placed

Sheets = dict[str, list[list[Cell]]]  # a CSV file holds the first
STUDENT: list[Cell] = ["Student", "ID", "Email"]
MOST_CLASS_SHEETS = 200  # each is an open file while the workbook is written


def seats(figures: Figures) -> Sheets:
    """A row for each student and section, then those without a seat, then how full each section is."""
    sections = _sections(figures)
    fills: list[list[Cell]] = [[fill.name, fill.seats, fill.taken] for fill in figures.fills]
    return {
        "Seats": [
            [*STUDENT, "Section", "Course", "Times", "Room"],
            *([*_who(s), *sections[index]] for s in figures.placed for index in s.sections),
        ],
        "No seat": [[*STUDENT, "Load"], *([*_who(s), s.load] for s in figures.without_a_seat)],
        "Sections": [["Section", "Seats", "Taken"], *fills],
    }


def class_lists(figures: Figures) -> Sheets:
    """Every class in one list, then a sheet for each."""
    classes = [(fill, held) for fill, held in zip(figures.fills, figures.class_lists(), strict=True) if held]
    sheets: Sheets = {
        "All classes": [["Section", *STUDENT], *([f.name, *_who(s)] for f, held in classes for s in held)]
    }
    for fill, held in classes if len(classes) <= MOST_CLASS_SHEETS else ():
        title = f"{fill.name} ({fill.id})" if fill.name in sheets else fill.name
        sheets[title] = [STUDENT, *map(_who, held)]
    return sheets


def invitations(split: Split, link: Callable[[Member], str]) -> Sheets:
    """For a mail merge. These are invitations: a personal link is never the registrar's to see."""
    rows: list[list[Cell]] = [[*STUDENT, "Link", "Opened", "Finished"]]
    for student in split.members.present():
        states = ("yes" if state else "no" for state in (student.claimed_at, student.has_finished))
        rows.append([student.name, student.external_id, student.email, link(student), *states])
    return {"Invitations": rows}


def _who(student: Placed) -> list[Cell]:
    return [student.name, student.external_id, student.email]


def _rooms(section: Item) -> str:
    rooms = (meeting.get("location", section.location) for meeting in section.meetings)
    return "; ".join(dict.fromkeys(filter(None, rooms))) or section.location


def _sections(figures: Figures) -> list[list[Cell]]:
    current = figures.run.split.items.in_bulk()
    rows: list[list[Cell]] = []
    for item in figures.run.items:
        now = current.get(item["id"])
        where = [describe(now.meetings), _rooms(now)] if now else ["", ""]
        rows.append([item["name"], item["course"], *where])
    return rows
