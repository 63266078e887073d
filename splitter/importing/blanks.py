"""Tables to fill in and import."""

from __future__ import annotations

from django.utils.translation import pgettext

from splitter.models import Split
from splitter.tables.sheets import Rows


def names(table: str) -> tuple[str, str]:
    """Of the file and of its sheet."""
    return {
        "items": (pgettext("file name", "items"), pgettext("sheet", "Items")),
        "choices": (pgettext("file name", "choices"), pgettext("sheet", "Choices")),
        "timetable": (pgettext("file name", "timetable"), pgettext("sheet", "Timetable")),
        "people": (pgettext("file name", "people"), pgettext("sheet", "People")),
        "values": (pgettext("file name", "values"), pgettext("sheet", "Values")),
    }[table]


def places(count: int) -> list[str]:
    # Translators: someone's first choice, their second and so on.
    return [pgettext("column", "Choice %(place)s") % {"place": place} for place in range(1, count + 1)]


def rows(split: Split, table: str) -> Rows:
    if table == "items":
        return [
            [
                # Translators: the importer knows a “column” by its translation, so keep them apart.
                pgettext("column", "Item"),
                pgettext("column", "Quantity"),
                pgettext("column", "Appraisal each"),
                pgettext("column", "Room"),
                pgettext("column", "Description"),
            ]
        ]
    if table == "choices":
        return [
            [
                pgettext("column", "Choice"),
                pgettext("column", "Smallest group"),
                pgettext("column", "Largest group"),
                pgettext("column", "Description"),
            ]
        ]
    if table == "timetable":
        when = [
            pgettext("column", "Days"),
            pgettext("column", "Start time"),
            pgettext("column", "End time"),
            pgettext("column", "Start date"),
            pgettext("column", "End date"),
        ]
        return [
            [
                pgettext("column", "Course"),
                pgettext("column", "Section"),
                pgettext("column", "Title"),
                pgettext("column", "Seats"),
                *when,
                pgettext("column", "Room"),
            ]
        ]
    if table == "people":
        students = [
            pgettext("column", "Student ID"),
            pgettext("column", "Name"),
            pgettext("column", "Email"),
            pgettext("column", "Load"),
            pgettext("column", "Tier"),
            pgettext("column", "Groups"),
        ]
        others = [
            pgettext("column", "Name"),
            pgettext("column", "Email"),
            pgettext("column", "Share") if split.kind.has_shares else pgettext("column", "Groups"),
        ]
        return [students if "roster" in split.kind.features else others]
    members, items = split.members.present(), split.items.divided()
    if "rankings" in split.kind.features:
        header = [pgettext("column", "Name"), *places(split.ranks)]
        return [header, *members.values_list("name")]
    if "roster" in split.kind.features:
        header = [
            pgettext("column", "Student ID"),
            pgettext("column", "Name"),
            pgettext("column", "Email"),
            *(item.name for item in items),
        ]
        return [header, *members.values_list("external_id", "name", "email")]
    return [
        [pgettext("column", "Item"), pgettext("column", "Room"), *(member.name for member in members)],
        *items.values_list("name", "location"),
    ]
