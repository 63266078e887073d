"""Sections: which are new, and what changes in the others."""

from __future__ import annotations

from itertools import count
from typing import Any

from django.utils.translation import gettext, pgettext

from splitter import tables
from splitter.core.items import last_number
from splitter.models import Item
from splitter.models.item import MOST_COPIES
from splitter.seats.courses.section_rules import rules_in_words
from splitter.seats.roster import MOST_CREDITS
from splitter.tables.matching import match_items
from splitter.tables.meetings import Meeting, describe, same
from splitter.tables.reading import quote, some
from splitter.text import readers

from .items import add_or_change, item_fields, note_absent
from .labs import Lab, find_labs
from .pairing import pair
from .plan import Plan


def plan_timetable(plan: Plan) -> None:
    sections = plan.reading.sections
    listed = [tables.Item(section.name, section.capacity, row=section.row) for section in sections]
    matches = match_items(listed, [tables.Item(item.name) for item in plan.items])
    found = pair(plan, listed, plan.items, matches)
    plan.header = [
        pgettext("column", "Section"),
        pgettext("column", "About"),
        pgettext("column", "Seats"),
        pgettext("column", "Meets"),
        pgettext("column", "Room"),
        pgettext("column", "Rules"),
    ]
    labs = find_labs(sections, plan.reading)
    fresh = count(last_number(plan.split) + 1)  # as storing will number them
    numbers = {
        at: found[at].number if at in found else next(fresh)
        for at, s in enumerate(sections)
        if at in found or not s.cancelled
    }
    for position in numbers:
        section, entry, item = sections[position], listed[position], found.get(position)
        entry.location = section.location
        entry.description = " · ".join(filter(None, (section.title, section.instructor))) or None
        fields = item_fields(plan, entry) | _rules(plan, section)
        fields["course"] = plan.short(section.row, section.course, 200)
        fields["meetings"] = _meetings(section.meetings, item)
        lab = labs.get(position, Lab([], ""))
        if lab.lectures:
            fields["lectures"] = sorted(numbers[at] for at in lab.lectures)
            fields["component"] = plan.short(section.row, lab.component, 40)
        shown = Item(**{name: value for name, value in fields.items() if value is not None})
        rules = "; ".join(rules_in_words(shown, [sections[at].name for at in lab.lectures]))
        cells = [
            section.name,
            entry.description,
            section.capacity,
            describe(section.meetings),
            section.location,
            rules,
        ]
        add_or_change(plan, item, entry, fields, cells, position in matches.loose)
    timed = any(section.meetings for section in sections)
    untimed = (item for at, item in found.items() if not (sections[at].meetings or sections[at].cancelled))
    if timed and (kept := [quote(item.name) for item in untimed if item.meetings]):
        plan.reading.doubt(
            gettext("The table gives no time for %(names)s, so the earlier one stays.")
            % {"names": some(kept)}
        )
    if any(section.credits for section in sections) and not plan.split.counts_credits:
        plan.reading.doubt(
            gettext(
                "The credits are stored, but loads in this round count sections. To count credits instead, "
                "give a credit limit on the Students page or in the roster."
            )
        )
    note_absent(plan, plan.items, found)


def _rules(plan: Plan, section: tables.Section) -> dict[str, Any]:
    credits, groups = section.credits, plan.groups
    if credits is not None and (credits > MOST_CREDITS or credits != round(credits, 2)):
        plan.refuse(
            section.row,
            gettext("Credits can be at most %(most)s, with two decimal places.") % {"most": MOST_CREDITS},
        )
        credits = None
    if (
        max([section.least or 0, section.pool.seats if section.pool else 0, *section.reserved.values()])
        > MOST_COPIES
    ):
        plan.refuse(
            section.row,
            gettext("A number of seats can be at most %(most)s.") % {"most": readers.number(MOST_COPIES)},
        )
    if strangers := [quote(group) for group in section.reserved if plan.members and not groups.knows(group)]:
        plan.reading.doubt(
            gettext("Seats are reserved for %(groups)s, but no student is in that group yet.")
            % {"groups": some(strangers)}
        )
    return {
        "external_id": plan.short(section.row, section.id, 100),
        "credits": credits,
        "least": section.least,
        "reserved": {groups.of(group): seats for group, seats in section.reserved.items()} or None,
        "pool": section.pool and plan.short(section.row, section.pool.name, 200),
        "pool_seats": section.pool and section.pool.seats,
    }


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
