"""Things and sections: which are new, and what changes in the others."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal
from typing import Any

from django.utils.translation import gettext, ngettext, pgettext

from splitter import tables
from splitter.goods.inventory.actions import LARGEST_APPRAISAL
from splitter.models import Item
from splitter.models.item import MOST_COPIES
from splitter.seats.courses.section_rules import reserved_in_words
from splitter.tables.cells import fold
from splitter.tables.matching import Matches, match_items
from splitter.tables.meetings import describe
from splitter.tables.reading import quote, some
from splitter.text import readers
from splitter.text.lists import listing
from splitter.text.money import format_money

from .currency import settle_currency
from .pairing import pair
from .plan import Plan, differences, heading, line


def plan_items(plan: Plan) -> None:
    listed, existing = _without_zeros(plan), [item for item in plan.items if not item.is_set]
    matches = match_items(listed, as_listed(existing))
    _question_moves(plan, listed, existing, matches)
    _follow_numbers(listed, existing, matches)
    found = pair(plan, listed, existing, matches)
    settle_currency(plan)
    plan.header = [
        pgettext("column", "Thing"),
        pgettext("column", "Quantity"),
        pgettext("column", "Appraisal of one"),
        pgettext("column", "Room"),
        pgettext("column", "Description"),
    ]
    for position, entry in enumerate(listed):
        fields = item_fields(plan, entry)
        cells = [entry.name, entry.quantity, _shown(plan, "appraisal", fields["appraisal"]), entry.location]
        add_or_change(
            plan,
            found.get(position),
            entry,
            fields,
            [*cells, (entry.description or "")[:120]],
            position in matches.loose,
        )
    if plan.reading.has("quantity") and (blank := [e.row or 0 for e in listed if e.quantity is None]):
        plan.reading.note(
            ngettext(
                "No quantity is given in row %(rows)s. A new thing counts as 1, and any other keeps its "
                "quantity.",
                "No quantity is given in rows %(rows)s. A new thing counts as 1, and any other keeps its "
                "quantity.",
                len(blank),
            )
            % {"rows": some(blank)}
        )
    note_absent(plan, existing, found)


def as_listed(items: Sequence[Item]) -> list[tables.Item]:
    return [
        tables.Item(
            item.name, item.quantity, item.appraisal, item.location, item.description, str(item.number)
        )
        for item in items
    ]


def item_fields(plan: Plan, entry: tables.Item) -> dict[str, Any]:
    """An entry as a row's fields. What the database could not hold is a fault."""
    if (entry.quantity or 0) > MOST_COPIES:
        plan.refuse(
            entry.row,
            gettext("%(name)s can have a quantity of at most %(most)s.")
            % {"name": quote(entry.name), "most": readers.number(MOST_COPIES)},
        )
    appraisal = entry.appraisal
    if appraisal is not None and appraisal > LARGEST_APPRAISAL:
        plan.refuse(
            entry.row,
            gettext("An appraisal can be at most %(most)s.") % {"most": readers.number(LARGEST_APPRAISAL)},
        )
        appraisal = None
    elif appraisal is not None:
        appraisal = appraisal.quantize(Decimal("0.01"))
        if appraisal != entry.appraisal:
            plan.reading.note(gettext("Appraisals were rounded to two decimal places."))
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


def add_or_change(
    plan: Plan, item: Item | None, entry: tables.Item, fields: dict[str, Any], cells: list[Any], loose: bool
) -> None:
    if item is None:
        new_item(plan, fields)
        plan.lines.append(line(cells, entry.row, None))
        return
    if loose:  # other punctuation is no reason to ask everyone again
        del fields["name"]
    if changes := differences(item, fields):
        plan.item_changes[item.pk] = changes
    shown = [
        (heading(name), _shown(plan, name, getattr(item, name)), _shown(plan, name, to))
        for name, to in changes.items()
    ]
    plan.lines.append(line(cells, entry.row, shown))


def _shown(plan: Plan, field: str, value: Any) -> str:
    if field == "meetings":
        return describe(value)
    if value is None:
        return ""
    if field == "reserved":
        return reserved_in_words(value)
    if field == "lectures":
        return listing(
            pgettext("number of an item", "no. %(number)s") % {"number": number} for number in value
        )
    if field == "closed_to":
        return listing(value)
    if field == "credits":
        return readers.number(value)
    return (
        format_money(value, plan.currency or plan.split.currency)
        if field == "appraisal"
        else str(value)[:120]
    )


def _without_zeros(plan: Plan) -> list[tables.Item]:
    """A thing of which there is none would be rated, and then go to nobody."""
    listed = plan.reading.items
    if none := [quote(entry.name) for entry in listed if entry.quantity == 0]:
        text = gettext("The quantity is 0 for %(names)s.") % {"names": some(none)}
        if plan.wishes.zeros == "one":
            plan.reading.note(" ".join([text, gettext("As you chose, that counts as 1.")]))
            return [replace(entry, quantity=1) if entry.quantity == 0 else entry for entry in listed]
        if plan.wishes.zeros:
            plan.reading.note(" ".join([text, gettext("As you chose, those rows were left out.")]))
        else:
            plan.reading.ask(
                "zeros",
                text,
                [
                    ("leave", pgettext("answer", "leave those rows out")),
                    ("one", pgettext("answer", "count each as 1")),
                ],
            )
    return [entry for entry in listed if entry.quantity != 0]


def _question_moves(
    plan: Plan, listed: Sequence[tables.Item], existing: Sequence[Item], matches: Matches
) -> None:
    """The study's list may name a “Chair” that is not the hall's."""
    numbered = _is_our_numbering(listed, existing, matches)
    for position, at in list(matches.found.items()) if plan.wishes.moved != "same" else ():
        entry, item = listed[position], existing[at]
        elsewhere = item.location and fold(entry.location or item.location) != fold(item.location)
        if elsewhere and not (numbered and entry.number):
            del matches.found[position]
            if not plan.wishes.moved:
                matches.unclear.append(position)
                matches.likely[position] = [at]
    matches.loose = [position for position in matches.loose if position in matches.found]


def _follow_numbers(listed: Sequence[tables.Item], existing: Sequence[Item], matches: Matches) -> None:
    """A new name beside a thing's number renames it, unless the table has a numbering of its own."""
    taken = set(matches.found.values())
    free = {str(item.number): at for at, item in enumerate(existing) if at not in taken}
    ours, untested = _is_our_numbering(listed, existing, matches), not matches.found
    for position, entry in enumerate(listed):
        if position not in matches.found and position not in matches.unclear and entry.number in free:
            at = free.pop(entry.number or "")
            if ours:
                matches.found[position] = at
            elif untested:
                matches.likely[position] = [at]


def _is_our_numbering(listed: Sequence[tables.Item], existing: Sequence[Item], matches: Matches) -> bool:
    agree = sum(listed[position].number == str(existing[at].number) for position, at in matches.found.items())
    return agree == len(matches.found) and agree >= sum(bool(entry.number) for entry in listed) / 2


def note_absent(plan: Plan, existing: Sequence[Item], found: dict[int, Item]) -> None:
    named = {item.pk for item in found.values()}
    if absent := [quote(item.name) for item in existing if item.pk not in named]:
        plan.unmatched.append(
            gettext("In this split but not in the table, and kept as they are: %(names)s.")
            % {"names": some(absent)}
        )
