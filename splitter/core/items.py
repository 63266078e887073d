"""Adding, changing and removing items, on the record."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

from django.db import transaction
from django.db.models import Max
from django.utils.translation import gettext as _

from splitter.models import Item, Split
from splitter.models.item import MOST_COPIES, MOST_ITEMS
from splitter.text.lists import listing
from splitter.text.names import name_key

from . import history, lifecycle
from .errors import Refused
from .history import Phrase, phrase
from .locks import lock

# A change to one of these makes it another thing, so its ratings await confirmation.
DEFINING = {"name", "description", "divisible", "meetings"}


@lifecycle.changes
def add_items(split: Split, items: Sequence[Item]) -> None:
    """Number and save unsaved items. Whoever had finished is asked about these alone."""
    if split.items.count() + len(items) > MOST_ITEMS:
        raise Refused(_("A split holds at most %(most)s things.") % {"most": f"{MOST_ITEMS:,}"})
    last = split.items.aggregate(last=Max("number"))["last"] or 0
    for number, item in enumerate(items, start=last + 1):
        item.split, item.number = split, number
        _require_few_copies(item)
    Item.objects.bulk_create(items)
    if items and not split.is_preparing:
        history.record_list(split, "items.added", [phrase("item", name=item.name) for item in items])


@lifecycle.changes
def update_items(
    split: Split, changes: Mapping[int, Mapping[str, Any]], redefined: Sequence[int] = ()
) -> list[Item]:
    """Set fields of items, by id, and return those that changed.

    `redefined` names items that became something else in another way, such as a set with a new part.
    """
    items = split.items.select_related("part_of", "bequest_to").in_bulk([*changes, *redefined])
    if len(items) < len({*changes, *redefined}):
        raise Refused(_("One of these things has been removed since this page was opened."))
    changed, lines = [], []
    fields: set[str] = set()
    for item in items.values():
        new = {name: to for name, to in changes.get(item.pk, {}).items() if getattr(item, name) != to}
        if not new and item.pk not in redefined:
            continue
        what = [_describe(split, item, name, to) for name, to in new.items()] or [phrase("field.contents")]
        lines.append(phrase("item.changes", name=item.name, changes=what))
        if item.pk in redefined or any(_redefines(item, name, to) for name, to in new.items()):
            item.version += 1
        for name, to in new.items():
            setattr(item, name, to)
        _require_few_copies(item)
        changed.append(item)
        fields |= new.keys()
    Item.objects.bulk_update(changed, [*fields, "version"], batch_size=200)
    if changed and not split.is_preparing:
        history.record_list(split, "items.changed", lines)
    return changed


@lifecycle.changes
def remove_items(split: Split, ids: Sequence[int]) -> None:
    items = list(split.items.filter(pk__in=ids))
    lifecycle.before_removing(ids)
    split.items.filter(pk__in=ids).delete()
    if items and not split.is_preparing:
        history.record_list(split, "items.removed", [phrase("item", name=item.name) for item in items])


def _redefines(item: Item, field: str, to: Any) -> bool:
    if field == "meetings" and len(to) == len(item.meetings):  # filling in the term's dates does not
        pairs = zip(item.meetings, to, strict=True)
        return any(was not in (None, new.get(part)) for old, new in pairs for part, was in old.items())
    return field in DEFINING


def _describe(split: Split, item: Item, field: str, to: Any) -> Phrase:
    def shown(value: Any) -> Any:
        if value is None:
            return phrase("none")
        return history.amount(value, split.currency) if field == "appraisal" else str(value)

    if field == "part_of" and to is None:
        return phrase("field.part_of.out", set=str(item.part_of))
    if field == "part_of" and to.bequest_to:
        return phrase("field.part_of.bequeathed", set=to.name, heir=to.bequest_to.name)
    if field == "part_of":
        return phrase("field.part_of.in", set=to.name)
    if field in ("bequest_in_ledger", "for_sale"):
        return phrase(f"field.{field}.{'on' if to else 'off'}")
    if field in ("name", "quantity", "appraisal", "bequest_to"):
        return phrase(f"field.{field}", old=shown(getattr(item, field)), new=shown(to))
    return phrase(f"field.{field}")


def _require_few_copies(item: Item) -> None:
    if item.units > MOST_COPIES:
        most = MOST_COPIES * item.quantity // item.units
        raise Refused(
            _("“%(name)s” can have a quantity of at most %(most)s.")
            % {"name": item.name, "most": f"{most:,}"}
        )


@transaction.atomic
def add_once(split: Split, things: Sequence[Item]) -> list[Item]:
    """Add those that their room does not have yet, so that a list sent twice is not doubled."""
    there = {(room, name_key(name)) for room, name in lock(split.pk).items.values_list("location", "name")}
    new = [item for item in things if (item.location, name_key(item.name)) not in there]
    if new and len(new) < len(things):
        listed = listing(f"“{item.name}”" for item in things if (item.location, name_key(item.name)) in there)
        raise Refused(
            _("Already listed: %(listed)s. Change the quantity there, or name them apart.")
            % {"listed": listed}
        )
    if new:
        add_items(split, new)
    return new
