"""Changing sections, whom they are closed to, and which of them clash."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from datetime import date, timedelta
from typing import Any

from django.utils.translation import gettext as _

from splitter.core import history, items, lifecycle
from splitter.core.errors import Refused
from splitter.core.standing import is_open
from splitter.models import Item, Split
from splitter.models.seats import ClashCorrection
from splitter.seats import amendments
from splitter.seats.clashes import cause, pair
from splitter.tables.meetings import Meeting, held_on, is_dated, lacks_week_one, week_start
from splitter.text.names import name_key


@lifecycle.changes
def save_section(split: Split, section: Item | None, fields: Mapping[str, Any]) -> None:
    """Change a section, or add one."""
    if section is None:
        items.add_items(split, [Item(**fields)])
    else:
        items.update_items(split, {section.pk: fields})
    if fields.get("pool"):  # cross-listed sections have one number of shared seats
        sharing = (other for other in split.items.all() if name_key(other.pool) == name_key(fields["pool"]))
        items.update_items(split, {other.pk: {"pool_seats": fields["pool_seats"]} for other in sharing})


@lifecycle.changes
def set_closed(split: Split, ids: Collection[int], group: str, closed: bool) -> int:
    """Close sections to a group, or open them to it. Returns how many that changed."""
    changes = {
        section.pk: {
            "closed_to": sorted(
                [other for other in section.closed_to if is_open([other], [group])] + [group] * closed
            )
        }
        for section in split.items.filter(pk__in=ids)
        if is_open(section.closed_to, [group]) == closed
    }
    return len(items.update_items(split, changes))


def term_of(sections: Sequence[Item]) -> tuple[date, date] | None:
    """The dates that most meetings have."""
    spans = Counter((m["first"], m["last"]) for s in sections for m in s.meetings if m["first"] != m["last"])
    dated = [(first, last) for (first, last), _ in spans.most_common() if first and last]
    return (date.fromisoformat(dated[0][0]), date.fromisoformat(dated[0][1])) if dated else None


def set_term(split: Split, first: date, last: date, week_one: date | None = None, mend: bool = False) -> int:
    """Give the term's dates to meetings that lack their own. Returns how many sections that changes.

    With `mend`, they also replace the dates that most meetings have.
    """
    sections = amendments.Amended(split).sections
    wrong = tuple(map(str, term_of(sections) or ())) if mend else ()
    middle = first + timedelta(weeks=((last - first).days + 7) // 14)
    spans = {"first": (first, middle - timedelta(1)), "second": (middle, last), None: (first, last)}

    def in_term(meeting: Meeting) -> Meeting:
        dated = meeting.copy()
        if (meeting["first"], meeting["last"]) == wrong:
            dated["first"] = dated["last"] = None
            dated.pop("week_one", None)
        elif is_dated(meeting):
            return meeting
        start, end = map(str, spans[dated.get("half")])
        dated["first"], dated["last"] = dated["first"] or start, dated["last"] or end
        if lacks_week_one(dated):
            dated["week_one"] = str(week_start(week_one or first))
        return dated

    changes = {}
    for section in sections:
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
        if dated != section.meetings:
            changes[section.pk] = {"meetings": dated}
    (amendments.amend_sections if split.published_id else items.update_items)(split, changes)
    return len(changes)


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
    if clashes != before and not split.is_preparing:
        history.record(
            split, "clash.added" if clashes else "clash.lifted", one=sections[0].name, other=sections[1].name
        )
    names = {"one": sections[0], "other": sections[1]}
    if clashes:
        return _("“%(one)s” and “%(other)s” cannot be taken together.") % names
    return _("“%(one)s” and “%(other)s” can be taken together.") % names
