"""Changing sections, whom they are closed to, and which of them clash."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from datetime import date
from typing import Any

from django.utils.translation import gettext as _

from splitter.core import history, items, lifecycle
from splitter.core.errors import Refused
from splitter.models import Item, Split
from splitter.models.seats import ClashCorrection
from splitter.seats.clashes import cause, pair
from splitter.tables.meetings import Meeting, held_on, is_dated, lacks_week_one, week_start


@lifecycle.changes
def save_section(split: Split, section: Item | None, fields: Mapping[str, Any]) -> None:
    """Change a section, or add one."""
    if section is None:
        items.add_items(split, [Item(**fields)])
    else:
        items.update_items(split, {section.pk: fields})


@lifecycle.changes
def set_closed(split: Split, ids: Collection[int], group: str, closed: bool) -> int:
    """Close sections to a group, or open them to it. Returns how many that changed."""
    changes = {
        section.pk: {"closed_to": sorted({*section.closed_to} ^ {group})}
        for section in split.items.filter(pk__in=ids)
        if (group in section.closed_to) != closed
    }
    return len(items.update_items(split, changes))


@lifecycle.changes
def set_term(split: Split, first: date, last: date, week_one: date | None = None) -> int:
    """Give the term's dates to meetings that lack their own. Returns how many sections that changed."""

    def in_term(meeting: Meeting) -> Meeting:
        if is_dated(meeting):
            return meeting
        dated = meeting.copy()
        dated["first"], dated["last"] = meeting["first"] or str(first), meeting["last"] or str(last)
        if lacks_week_one(meeting):
            dated["week_one"] = str(week_start(week_one or first))
        return dated

    changes = {}
    for section in split.items.all():
        dated = list(map(in_term, section.meetings))
        if any(str(meeting["first"]) > str(meeting["last"]) for meeting in dated):
            raise Refused(
                _("“%(name)s” has a date of its own that lies outside this term.") % {"name": section.name}
            )
        if any(
            lacks_week_one(old) and not held_on(new) for old, new in zip(section.meetings, dated, strict=True)
        ):
            raise Refused(
                _("“%(name)s” would meet in no week of this term. Check the date of week 1.")
                % {"name": section.name}
            )
        changes[section.pk] = {"meetings": dated}
    return len(items.update_items(split, changes))


@lifecycle.changes
def correct_clash(split: Split, one: int, other: int, clashes: bool) -> str:
    """Say whether two sections exclude each other. Returns the sentence that now holds."""
    sections = list(split.items.filter(pk__in=(one, other)))
    if len(sections) < 2:
        raise Refused(_("Choose another section of this round."))
    first, second = pair(one, other)
    implied = bool(cause(*sections))
    earlier = ClashCorrection.objects.filter(first=first, second=second)
    before = next(iter(earlier.values_list("clashes", flat=True)), implied)
    earlier.delete()
    if clashes != implied:
        ClashCorrection.objects.create(first_id=first, second_id=second, clashes=clashes)
    sentence = f"“{sections[0]}” and “{sections[1]}” {'cannot' if clashes else 'can'} be taken together."
    if clashes != before and not split.is_preparing:
        history.record(
            split, "clash.added" if clashes else "clash.lifted", one=sections[0].name, other=sections[1].name
        )
    return sentence
