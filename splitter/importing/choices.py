"""Choices: which are new, and how the sizes of the others change."""

from __future__ import annotations

from typing import cast

from splitter.core.standing import group_key
from splitter.tables.matching import match_items
from splitter.tables.reading import Choice, quote, rows_named, some

from .items import add_or_change, as_listed, item_fields, note_absent
from .pairing import pair
from .plan import Plan


def plan_choices(plan: Plan) -> None:
    listed = cast(list[Choice], plan.reading.items)
    matches = match_items(listed, as_listed(plan.items))
    found = pair(plan, listed, plan.items, matches)
    restricts = any(entry.open_to or entry.closed_to for entry in listed)
    plan.header = ["Choice", "Smallest group", "Largest group", "Description", *["Not open to"] * restricts]
    for position, entry in enumerate(listed):
        item, closed_to = found.get(position), _closed_to(plan, entry)
        fields = item_fields(plan, entry) | {"least": entry.least, "closed_to": closed_to}
        least = (item.least if item else 0) if entry.least is None else entry.least
        most = (item.quantity if item else 1) if entry.quantity is None else entry.quantity
        if most < max(least, 1):
            plan.refuse(
                entry.row,
                f"{quote(entry.name)} cannot have at least {max(least, 1)} people and at most {most}.",
            )
        cells = [entry.name, least or None, most, (entry.description or "")[:120]]
        cells += [", ".join(closed_to or ())] * restricts
        add_or_change(plan, item, entry, fields, cells, position in matches.loose)
    if bare := [e.row or 0 for at, e in enumerate(listed) if e.quantity is None and at not in found]:
        plan.reading.doubt(
            f"No largest group is given in {rows_named(bare)}, so each takes 1 person. You can give them all"
            " one size afterwards."
        )
    _refuse_repeats(plan)
    note_absent(plan, plan.items, found)


def _closed_to(plan: Plan, entry: Choice) -> list[str] | None:
    """Only closings are stored, so “open to” closes it to each other group that there is now."""
    named = [group for group in entry.open_to if group_key(group) not in ("all", "any", "everyone")]
    if unknown := [quote(group) for group in (*named, *entry.closed_to) if not plan.groups.knows(group)]:
        plan.refuse(entry.row, f"nobody is in {some(unknown)}. Import the people with their groups first.")
    closed = set(map(plan.groups.of, entry.closed_to))
    if named:
        closed |= set(plan.groups.known) - set(map(plan.groups.of, named))
        if unclear := [member.name for member in plan.members if len(member.groups) != 1]:
            plan.reading.doubt(
                "A choice that is open only to some groups is closed to anyone in another group, and open to"
                f" anyone in none. Please check that for {some(unclear)}."
            )
    return sorted(closed) if entry.open_to or entry.closed_to else None


def _refuse_repeats(plan: Plan) -> None:
    seen = {group_key(item.name) for item in plan.items}
    for item in plan.new_items:
        if group_key(item.name) in seen:
            plan.refuse(None, f"Two choices would be called {quote(item.name)}. Name them apart.")
        seen.add(group_key(item.name))
