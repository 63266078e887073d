"""The registrar's spreadsheets. None holds a rating."""

from __future__ import annotations

from collections.abc import Callable, Iterable

from splitter.models import Item, Member, Run, Split
from splitter.tables.sheets import Cell

from .figures import Figures, Placed, times_and_rooms

Sheets = dict[str, list[list[Cell]]]  # a CSV file holds the first
STUDENT: list[Cell] = ["Student", "ID", "Email"]
MOST_CLASS_SHEETS = 200  # each is an open file while the workbook is written


def seats(figures: Figures) -> Sheets:
    """A row for each student and section, then those without a seat, then how full each section is."""
    sections, split = _sections(figures), figures.run.split
    fills: list[list[Cell]] = [
        [f.name, f.seats, f.taken, row[4]] for f, row in zip(figures.fills, sections, strict=True)
    ]
    return {
        "Seats": [
            [*STUDENT, "Section", "Course", "Times", "Room", "Section ID", "Credits"],
            *([*_who(s), *sections[index]] for s in figures.placed for index in s.sections),
        ],
        "No seat": [
            [*STUDENT, "Load", "Why"],
            *([*_who(s), s.load, "Took part"] for s in figures.without_a_seat),
            *(
                [*_who(s), s.load(split), "Withdrew" if s.withdrawn else "Had not finished"]
                for s in figures.run.left_out()
            ),
        ],
        "Sections": [["Section", "Seats", "Taken", "Section ID"], *fills],
    }


def class_lists(figures: Figures) -> Sheets:
    """Every class in one list, then a sheet for each."""
    classes = [(fill, held) for fill, held in zip(figures.fills, figures.class_lists(), strict=True) if held]
    ids = dict(figures.run.split.items.values_list("pk", "external_id"))
    sheets: Sheets = {
        "All classes": [
            ["Section", *STUDENT, "Section ID"],
            *([f.name, *_who(s), ids.get(f.id)] for f, held in classes for s in held),
        ]
    }
    for fill, held in classes if len(classes) <= MOST_CLASS_SHEETS else ():
        title = f"{fill.name} ({fill.id})" if fill.name in sheets else fill.name
        sheets[title] = [STUDENT, *map(_who, held)]
    return sheets


def changes(earlier: Figures, later: Figures, between: Iterable[Run]) -> Sheets:
    """What to enter in the campus's system to bring it from one revision to another. Drops come first."""
    sections, had = _sections(later), {student.id: set(student.sections) for student in earlier.placed}
    rows: list[list[Cell]] = []
    for change in ("Drop", "Add"):
        for student in later.placed:
            old, new = had.get(student.id, set()), set(student.sections)
            rows += [
                [change, *_who(student), *sections[i]]
                for i in sorted(new - old if change == "Add" else old - new)
            ]
    moved = {index for run in between if run.repair for index in run.repair["changed"]}
    for index, (old_fill, fill) in enumerate(zip(earlier.fills, later.fills, strict=True)):
        if old_fill.seats != fill.seats:
            rows.append(
                [f"Now {fill.seats} seats" if fill.seats else "Cancelled", "", "", "", *sections[index]]
            )
        if index in moved:
            rows.append(["New time or room", "", "", "", *sections[index]])
    return {
        "Changes": [
            ["Change", *STUDENT, "Section", "Course", "Times", "Room", "Section ID", "Credits"],
            *rows,
        ]
    }


def invitations(split: Split, link: Callable[[Member], str]) -> Sheets:
    """For a mail merge. These are invitations: a personal link is never the registrar's to see."""
    rows: list[list[Cell]] = [[*STUDENT, "Link", "Opened", "Finished"]]
    for student in split.members.present():
        states = ("yes" if state else "no" for state in (student.claimed_at, student.has_finished))
        rows.append([student.name, student.external_id, student.email, link(student), *states])
    return {"Invitations": rows}


def _who(student: Placed | Member) -> list[Cell]:
    return [student.name, student.external_id, student.email]


def _sections(figures: Figures) -> list[list[Cell]]:
    assert figures.run.summary is not None
    current, then = figures.run.split.items.in_bulk(), figures.run.summary.get("where")
    rows: list[list[Cell]] = []
    for index, item in enumerate(figures.run.items):
        now = current.get(item["id"], Item())
        where = then[index] if then else times_and_rooms(now) if now.pk else ["", ""]
        rows.append([item["name"], item["course"], *where, now.external_id, now.credits])
    return rows
