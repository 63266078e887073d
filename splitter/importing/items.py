"""Things and sections: which are new, and what changes in the others."""

from __future__ import annotations

from collections.abc import Sequence
from decimal import Decimal
from typing import Any

from splitter import tables
from splitter.goods.inventory.actions import LARGEST_APPRAISAL
from splitter.models import Item
from splitter.models.item import MOST_COPIES
from splitter.tables.cells import fold
from splitter.tables.matching import match_items
from splitter.tables.meetings import describe
from splitter.tables.reading import quote, some
from splitter.text.lists import count
from splitter.text.money import format_money

from .plan import Plan, differences, line

_LABELS = {"location": "room", "meetings": "time"}


def plan_items(plan: Plan) -> None:
    listed, existing = plan.reading.items, [item for item in plan.items if not item.is_set]
    found = plan.pair(listed, existing, match_items(listed, as_listed(existing)), offer=False)
    _settle_moves(plan, found)
    plan.header = ["Thing", "Quantity", "Appraisal of one", "Room", "Description"]
    for position, entry in enumerate(listed):
        fields = item_fields(plan, entry)
        cells = [entry.name, entry.quantity, _shown(plan, "appraisal", fields["appraisal"]), entry.location]
        _add_or_change(plan, found.get(position), fields, [*cells, (entry.description or "")[:120]])
    _note_absent(plan, existing, found)


def plan_timetable(plan: Plan) -> None:
    sections, reading = plan.reading.sections, plan.reading
    listed = [tables.Item(section.name, section.capacity, row=section.row) for section in sections]
    known = [tables.Item(item.name) for item in plan.items]
    found = plan.pair(listed, plan.items, match_items(listed, known), offer=False)
    timed = any(map(reading.has, ("meetings", "time", "start", "days")))
    plan.header = ["Section", "About", "Seats", "Meets", "Room"]
    for position, (section, entry) in enumerate(zip(sections, listed, strict=True)):
        entry.location = section.location
        entry.description = " · ".join(filter(None, (section.title, section.instructor))) or None
        fields = item_fields(plan, entry)
        fields["course"] = plan.short(section.row, section.course, 200)
        fields["meetings"] = section.meetings if timed else None
        cells = [
            section.name,
            entry.description,
            section.capacity,
            describe(section.meetings),
            section.location,
        ]
        _add_or_change(plan, found.get(position), fields, cells)
    _note_absent(plan, plan.items, found)


def as_listed(items: Sequence[Item]) -> list[tables.Item]:
    return [tables.Item(item.name, location=item.location, description=item.description) for item in items]


def item_fields(plan: Plan, entry: tables.Item) -> dict[str, Any]:
    """An entry as a row's fields. What the database could not hold is a fault."""
    if (entry.quantity or 0) > MOST_COPIES:
        plan.refuse(entry.row, f"{quote(entry.name)} can have a quantity of at most {MOST_COPIES:,}.")
    appraisal = entry.appraisal
    if appraisal is not None and appraisal > LARGEST_APPRAISAL:
        plan.refuse(entry.row, f"an appraisal can be at most {LARGEST_APPRAISAL:,}.")
        appraisal = None
    elif appraisal is not None:
        appraisal = appraisal.quantize(Decimal("0.01"))
        if appraisal != entry.appraisal:
            plan.reading.note("Appraisals were rounded to two decimal places.")
    return {
        "name": plan.name(entry.row, entry.name),
        "quantity": entry.quantity,
        "appraisal": appraisal,
        "location": plan.short(entry.row, entry.location, 200),
        "description": plan.short(entry.row, entry.description, 2_000),
    }


def new_item(plan: Plan, fields: dict[str, Any]) -> Item:
    plan.new_items.append(Item(**{name: value for name, value in fields.items() if value is not None}))
    return plan.new_items[-1]


def _add_or_change(plan: Plan, item: Item | None, fields: dict[str, Any], cells: list[Any]) -> None:
    if item is None:
        new_item(plan, fields)
        plan.lines.append(line(cells, None))
        return
    del fields["name"]  # it matched, and another spelling is no reason to ask everyone again
    if changes := differences(item, fields):
        plan.item_changes[item.pk] = changes
    was = {_LABELS.get(name, name): _shown(plan, name, getattr(item, name)) for name in changes}
    plan.lines.append(line(cells, was))


def _shown(plan: Plan, field: str, value: Any) -> str:
    if field == "meetings":
        return describe(value)
    if value is None:
        return ""
    return format_money(value, plan.split.currency) if field == "appraisal" else str(value)[:120]


def _settle_moves(plan: Plan, found: dict[int, Item]) -> None:
    """The study's list may name a “Chair” that is not the hall's."""
    listed = plan.reading.items
    moved = [
        position
        for position, item in found.items()
        if str(item.pk) not in plan.wishes.same.values()
        and item.location
        and fold(listed[position].location or item.location) != fold(item.location)
    ]
    if moved and not plan.wishes.moved:
        entry, item = listed[moved[0]], found[moved[0]]
        more = f" The same goes for {count(len(moved) - 1, 'other thing')}." if moved[1:] else ""
        plan.reading.ask(
            "moved",
            f"Row {entry.row} has {quote(entry.name)} in {quote(entry.location or '')}, and this split has "
            "one"
            f" in {quote(item.location)}.{more}",
            [("same", "it is the same thing, in another room"), ("new", "it is another thing: add it")],
        )
    for position in moved if plan.wishes.moved == "new" else ():
        del found[position]


def _note_absent(plan: Plan, existing: Sequence[Item], found: dict[int, Item]) -> None:
    named = {item.pk for item in found.values()}
    if absent := [quote(item.name) for item in existing if item.pk not in named]:
        plan.unmatched.append(f"In this split but not in the table, and kept as they are: {some(absent)}.")
