"""Choices: which are new, and how the sizes of the others change."""

from __future__ import annotations

from typing import cast

from django.utils.translation import gettext, ngettext, pgettext

from splitter.core.standing import group_key
from splitter.tables.matching import match_items
from splitter.tables.reading import Choice, quote, some

from .items import add_or_change, as_listed, item_fields, note_absent
from .pairing import pair
from .plan import Plan

_EVERYONE = ("all", "any", "everyone", "alle", "tous", "toutes", "todos", "todas")


def plan_choices(plan: Plan) -> None:
    listed = cast(list[Choice], plan.reading.items)
    matches = match_items(listed, as_listed(plan.items))
    found = pair(plan, listed, plan.items, matches)
    restricts = any(entry.open_to or entry.closed_to for entry in listed)
    plan.header = [
        pgettext("column", "Choice"),
        pgettext("column", "Smallest group"),
        pgettext("column", "Largest group"),
        pgettext("column", "Description"),
        *[pgettext("column", "Not open to")] * restricts,
    ]
    for position, entry in enumerate(listed):
        item, closed_to = found.get(position), _closed_to(plan, entry)
        fields = item_fields(plan, entry) | {"least": entry.least, "closed_to": closed_to}
        least = (item.least if item else 0) if entry.least is None else entry.least
        most = (item.quantity if item else 1) if entry.quantity is None else entry.quantity
        if most < max(least, 1):
            plan.refuse(
                entry.row,
                ngettext(
                    "%(name)s cannot have at least %(count)s person and at most %(most)s.",
                    "%(name)s cannot have at least %(count)s people and at most %(most)s.",
                    max(least, 1),
                )
                % {"name": quote(entry.name), "count": max(least, 1), "most": most},
            )
        cells = [entry.name, least or None, most, (entry.description or "")[:120]]
        cells += [", ".join(closed_to or ())] * restricts
        add_or_change(plan, item, entry, fields, cells, position in matches.loose)
    if bare := [e.row or 0 for at, e in enumerate(listed) if e.quantity is None and at not in found]:
        plan.reading.doubt(
            ngettext(
                "No largest group is given in row %(rows)s, so it takes 1 person. You can give it another "
                "size afterwards.",
                "No largest group is given in rows %(rows)s, so each takes 1 person. You can give them all "
                "one size afterwards.",
                len(bare),
            )
            % {"rows": some(bare)}
        )
    _refuse_repeats(plan)
    note_absent(plan, plan.items, found)


def _closed_to(plan: Plan, entry: Choice) -> list[str] | None:
    """Only closings are stored, so “open to” closes it to each other group that there is now."""
    named = [group for group in entry.open_to if group_key(group) not in _EVERYONE]
    if unknown := [quote(group) for group in (*named, *entry.closed_to) if not plan.groups.knows(group)]:
        plan.refuse(
            entry.row,
            gettext("Nobody is in %(groups)s. Import the people with their groups first.")
            % {"groups": some(unknown)},
        )
    closed = set(map(plan.groups.of, entry.closed_to))
    if named:
        closed |= set(plan.groups.known) - set(map(plan.groups.of, named))
        if unclear := [member.name for member in plan.members if len(member.groups) != 1]:
            plan.reading.doubt(
                gettext(
                    "A choice that is open only to some groups is closed to anyone in another group, and "
                    "open to anyone in none. Please check that for %(names)s."
                )
                % {"names": some(unclear)}
            )
    return sorted(closed) if entry.open_to or entry.closed_to else None


def _refuse_repeats(plan: Plan) -> None:
    seen = {group_key(item.name) for item in plan.items}
    for item in plan.new_items:
        if group_key(item.name) in seen:
            plan.refuse(
                None,
                gettext("Two choices would be called %(name)s. Name them apart.")
                % {"name": quote(item.name)},
            )
        seen.add(group_key(item.name))
