"""Tables to fill in and import."""

from __future__ import annotations

from splitter.models import Split
from splitter.tables.sheets import Rows


def rows(split: Split, table: str) -> Rows:
    if table == "items":
        return [["Item", "Quantity", "Appraisal each", "Room", "Description"]]
    if table == "timetable":
        when = ["Days", "Start time", "End time", "Start date", "End date"]
        return [["Course", "Section", "Title", "Seats", *when, "Room"]]
    if table == "people":
        students = ["Student ID", "Name", "Email", "Load", "Tier", "Groups"]
        return [students if "roster" in split.kind.features else ["Name", "Email", "Share"]]
    members, items = split.members.present(), split.items.divided()
    if "roster" in split.kind.features:
        header = ["Student ID", "Name", "Email", *(item.name for item in items)]
        return [header, *members.values_list("external_id", "name", "email")]
    return [["Item", "Room", *(member.name for member in members)], *items.values_list("name", "location")]
