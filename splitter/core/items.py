"""Adding, changing and removing items, on the record."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from decimal import Decimal
from functools import cached_property
from typing import Any, NamedTuple

from django.db import transaction
from django.db.models import Max
from django.utils.translation import gettext as _

from splitter.models import Item, Split
from splitter.models.item import MOST_COPIES, MOST_ITEMS
from splitter.text import readers
from splitter.text.lists import listing
from splitter.text.names import name_key, quoted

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
        raise Refused(_("A split holds at most %(most)s things.") % {"most": readers.number(MOST_ITEMS)})
    rooms = _Rooms(split, ())
    for number, item in enumerate(items, start=last_number(split) + 1):
        item.split, item.number, item.location = split, number, rooms.spelling(item.location)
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
    rooms = _Rooms(split, {pk for pk, change in changes.items() if "location" in change})
    for item in items.values():
        new = dict(changes.get(item.pk, {}))
        if "location" in new:
            new["location"] = rooms.spelling(new["location"])
        new = {name: to for name, to in new.items() if getattr(item, name) != to}
        if not new and item.pk not in redefined:
            continue
        what = [describe(split, item, name, to) for name, to in new.items()] or [phrase("field.contents")]
        lines.append(phrase("item.changes", name=item.name, changes=what))
        is_redefined = item.pk in redefined or any(_redefines(item, name, to) for name, to in new.items())
        terms = _terms(split, item)
        for name, to in new.items():
            setattr(item, name, to)
        if is_redefined or terms != _terms(split, item):
            item.version += 1
        if _terms(split, item).cost > terms.cost:
            item.dearer_at = item.version
        _require_few_copies(item)
        changed.append(item)
        fields |= new.keys()
    Item.objects.bulk_update(changed, [*fields, "version", "dearer_at"], batch_size=200)
    if changed and not split.is_preparing:
        history.record_list(split, "items.changed", lines)
    return changed


@lifecycle.changes
def remove_items(split: Split, ids: Sequence[int]) -> None:
    items = list(split.items.filter(pk__in=ids))
    lifecycle.before_removing(ids)
    split.last_number = last_number(split)
    split.save(update_fields=["last_number"])
    split.items.filter(pk__in=ids).delete()
    if items and not split.is_preparing:
        history.record_list(split, "items.removed", [phrase("item", name=item.name) for item in items])


def last_number(split: Split) -> int:
    """A number may be on a label, or in a message, so none is ever given to another thing."""
    return max(split.last_number, split.items.aggregate(last=Max("number"))["last"] or 0)


class _Rooms:
    """“attic” is the “Attic” that there is already, unless all that is in it is being moved."""

    def __init__(self, split: Split, moving: Collection[int]) -> None:
        self.split, self.moving = split, moving

    @cached_property
    def _known(self) -> dict[str, str]:
        rows = self.split.items.exclude(location="").values_list("pk", "location")
        rooms = dict.fromkeys(room for pk, room in rows if pk not in self.moving)
        return {name_key(room): room for room in reversed(rooms)}

    def spelling(self, room: str) -> str:
        return room and self._known.setdefault(name_key(room), room)


class _Terms(NamedTuple):
    """What a rating or a bid is given for, where there is money."""

    cost: Decimal = Decimal(0)
    loan: Decimal = Decimal(0)
    lot: int = 0  # how many a bid is for


def _terms(split: Split, item: Item) -> _Terms:
    if not split.uses_money:
        return _Terms()
    loan = item.loan or Decimal(0)
    return _Terms(item.price_in(split) + loan, loan, item.quantity * (item.mark == Item.Mark.VALUABLE))


def _redefines(item: Item, field: str, to: Any) -> bool:
    if field == "meetings" and len(to) == len(item.meetings):  # a new room does not, nor do the term's dates
        pairs = zip(item.meetings, to, strict=True)
        return any(
            was not in (None, new.get(part))
            for old, new in pairs
            for part, was in old.items()
            if part != "location"
        )
    return field in DEFINING and not (field == "name" and name_key(to) == name_key(item.name))


def describe(split: Split, item: Item, field: str, to: Any) -> Phrase:
    def shown(value: Any) -> Any:
        if value in (None, ""):
            return phrase("none")
        return history.amount(value, split.currency) if isinstance(value, Decimal) else str(value)

    if field == "part_of" and to is None:
        return phrase("field.part_of.out", set=str(item.part_of))
    if field == "part_of" and to.bequest_to:
        return phrase("field.part_of.bequeathed", set=to.name, heir=to.bequest_to.name)
    if field == "part_of":
        return phrase("field.part_of.in", set=to.name)
    if field in ("bequest_in_ledger", "for_sale"):
        return phrase(f"field.{field}.{'on' if to else 'off'}")
    if field == "one_each":
        return phrase(f"field.one_each.{'in' if to else 'out'}", group=to or item.one_each)
    if field == "quantity" and "timetable" in split.features:
        return phrase("field.seats", old=item.quantity, new=to)
    if (own := history.worded(split, f"field.{field}")) != f"field.{field}":
        return phrase(own, old=getattr(item, field), new=to)
    if field in ("credits", "least", "pool_seats"):
        old, new = (
            phrase("none") if value is None else history.figure(value) for value in (getattr(item, field), to)
        )
        return phrase(f"field.{field}", old=old, new=new)
    if field == "mark":
        return phrase(f"field.mark.{to}")
    if field in ("name", "quantity", "appraisal", "bequest_to", "left_to", "loan", "fetched"):
        code = "belongs_to" if field == "bequest_to" and "will" not in split.features else field
        return phrase(f"field.{code}", old=shown(getattr(item, field)), new=shown(to))
    return phrase(f"field.{field}")


def _require_few_copies(item: Item) -> None:
    if item.units > MOST_COPIES:
        most = MOST_COPIES * item.quantity // item.units
        raise Refused(
            _("“%(name)s” can have a quantity of at most %(most)s.")
            % {"name": item.name, "most": readers.number(most)}
        )


@transaction.atomic
def add_once(split: Split, things: Sequence[Item]) -> list[Item]:
    """Add those that their room does not have yet, so that a list sent twice is not doubled."""
    there = {tuple(map(name_key, row)) for row in lock(split.pk).items.values_list("location", "name")}

    def is_there(item: Item) -> bool:
        return (name_key(item.location), name_key(item.name)) in there

    new = [item for item in things if not is_there(item)]
    if new and len(new) < len(things):
        listed = listing(quoted(item.name) for item in things if is_there(item))
        raise Refused(
            _("Already listed: %(listed)s. Change the quantity there, or name them apart.")
            % {"listed": listed}
        )
    if new:
        add_items(split, new)
    return new
