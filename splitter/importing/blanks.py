"""Tables to fill in and import."""

from __future__ import annotations

from splitter.models import Split
from splitter.tables.sheets import Rows


def rows(split: Split, table: str) -> Rows:
    if table == "items":
        return [["Item", "Quantity", "Appraisal each", "Room", "Description"]]
    if table == "choices":
        return [["Choice", "Smallest group", "Largest group", "Description"]]
    if table == "timetable":
        when = ["Days", "Start time", "End time", "Start date", "End date"]
        return [["Course", "Section", "Title", "Seats", *when, "Room"]]
    if table == "people":
        students = ["Student ID", "Name", "Email", "Load", "Tier", "Groups"]
        others = ["Name", "Email", "Share" if split.kind.has_shares else "Groups"]
        return [students if "roster" in split.kind.features else others]
    members, items = split.members.present(), split.items.divided()
    if "rankings" in split.kind.features:
        header = ["Name", *(f"Choice {place}" for place in range(1, split.ranks + 1))]
        return [header, *members.values_list("name")]
    if "roster" in split.kind.features:
        header = ["Student ID", "Name", "Email", *(item.name for item in items)]
        return [header, *members.values_list("external_id", "name", "email")]
    return [["Item", "Room", *(member.name for member in members)], *items.values_list("name", "location")]
