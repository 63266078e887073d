"""Sections: which are new, and what changes in the others."""

from __future__ import annotations

from splitter import tables
from splitter.models import Item
from splitter.tables.matching import match_items
from splitter.tables.meetings import Meeting, describe, same
from splitter.tables.reading import quote, some

from .items import add_or_change, item_fields, note_absent
from .pairing import pair
from .plan import Plan


def plan_timetable(plan: Plan) -> None:
    sections = plan.reading.sections
    listed = [tables.Item(section.name, section.capacity, row=section.row) for section in sections]
    matches = match_items(listed, [tables.Item(item.name) for item in plan.items])
    found = pair(plan, listed, plan.items, matches)
    plan.header = ["Section", "About", "Seats", "Meets", "Room"]
    for position, (section, entry) in enumerate(zip(sections, listed, strict=True)):
        item = found.get(position)
        if section.cancelled and item is None:
            continue
        entry.location = section.location
        entry.description = " · ".join(filter(None, (section.title, section.instructor))) or None
        fields = item_fields(plan, entry)
        fields["course"] = plan.short(section.row, section.course, 200)
        fields["meetings"] = _meetings(section.meetings, item)
        cells = [
            section.name,
            entry.description,
            section.capacity,
            describe(section.meetings),
            section.location,
        ]
        add_or_change(plan, item, entry, fields, cells, position in matches.loose)
    timed = any(section.meetings for section in sections)
    untimed = (item for at, item in found.items() if not (sections[at].meetings or sections[at].cancelled))
    if timed and (kept := [quote(item.name) for item in untimed if item.meetings]):
        plan.reading.doubt(f"The table gives no time for {some(kept)}, so the earlier one stays.")
    if any(s.credits or s.least or s.pool or s.reserved or s.linked for s in sections):
        plan.reading.doubt(
            "Credits, minimums, links, and shared or reserved seats are not applied in a round."
        )
    note_absent(plan, plan.items, found)


def _meetings(new: list[Meeting], item: Item | None) -> list[Meeting] | None:
    """None where there is nothing new. Dates that the table leaves blank stay as the section has them."""
    if item is None or not item.meetings:
        return new or None
    terms = {(old["first"], old["last"]) for old in item.meetings}
    first, last = terms.pop() if len(terms) == 1 else (None, None)
    week_one = next((old["week_one"] for old in item.meetings if "week_one" in old), None)
    filled = [meeting.copy() for meeting in new]
    for meeting in filled:
        meeting["first"], meeting["last"] = meeting["first"] or first, meeting["last"] or last
        if week_one and "weeks" in meeting:
            meeting.setdefault("week_one", week_one)
    return None if not filled or same(filled, item.meetings) else filled
