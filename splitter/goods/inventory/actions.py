"""Changes to the inventory that must keep sets, bequests and sales consistent with each other."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence, Set
from copy import copy
from decimal import Decimal
from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from splitter.core import items, lifecycle
from splitter.core.errors import Refused
from splitter.models import Item, Split
from splitter.models.goods import Photo
from splitter.text.readers import number

LARGEST_APPRAISAL = Decimal("99999999999.99")  # it may stand in as a value
CONTENTS = ("name", "quantity", "part_of_id")  # a change to one of these in a part redefines its set
FATE = ("bequest_to", "bequest_in_ledger", "left_to", "for_sale")


@lifecycle.changes
def change(split: Split, changes: Mapping[int, Mapping[str, Any]]) -> list[Item]:
    """Set fields of items, by id, and bring the sets that they belong to into line."""
    changes = _with_parts(split, changes)
    before = _fetch(split, changes)
    # A figure that the organiser gave a set stands until the set itself is made up differently.
    priced = {
        whole.pk
        for whole in split.items.filter(
            is_set=True, pk__in=[old.part_of_id for old in before]
        ).prefetch_related("parts")
        if "appraisal" in changes.get(whole.pk, {}) or whole.has_own_appraisal
    }
    touched: set[int | None] = set()
    redefined: set[int | None] = set()
    for old in before:
        new = copy(old)
        for field, value in changes[old.pk].items():
            setattr(new, field, value)
        _require_one_fate(new)
        _require_sound_money(new)
        if any(getattr(old, field) != getattr(new, field) for field in CONTENTS):
            redefined |= {old.part_of_id, new.part_of_id}
        if old.part_of_id != new.part_of_id:
            touched |= {old.part_of_id, new.part_of_id}
        elif (old.appraisal, old.quantity) != (new.appraisal, new.quantity) and old.part_of_id not in priced:
            touched.add(old.part_of_id)
    changed = items.update_items(split, changes)
    _mend_sets(split, touched, redefined)
    return changed


@lifecycle.changes
def remove(split: Split, ids: Collection[int]) -> None:
    """Removing a set frees its parts."""
    sets = set(split.items.filter(pk__in=ids).values_list("part_of_id", flat=True)) - set(ids)
    items.remove_items(split, list(ids))
    _mend_sets(split, sets, sets)


@lifecycle.changes
def join(split: Split, ids: Collection[int], name: str = "") -> Item:
    """Make a set of these things, or add them to the one set that is among them."""
    chosen = _fetch(split, ids)
    sets = [item for item in chosen if item.is_set]
    if len(chosen) < 2:
        raise Refused(_("Choose at least two things to join."))
    if len(sets) > 1:
        raise Refused(_("A set cannot hold another set. Take one of them apart first."))
    parts = [item for item in chosen if not item.is_set]
    if sets:
        whole = sets[0]
    else:
        if len({part.part_of_id for part in parts}) == 1 and parts[0].part_of_id:
            raise Refused(_("These things are already in one set."))
        whole = Item(
            name=name or _name_for(parts), location=parts[0].location, is_set=True, appraisal=_sum(parts)
        )
        items.add_items(split, [whole])
    change(split, {part.pk: {"part_of": whole} for part in parts})
    return whole


@lifecycle.changes
def separate(split: Split, ids: Collection[int]) -> None:
    """Take these parts out of their sets, and these sets apart."""
    chosen = _fetch(split, ids)
    if not any(item.is_set or item.part_of_id for item in chosen):
        raise Refused(_("None of these things is in a set."))
    remove(split, [item.pk for item in chosen if item.is_set])
    change(split, {item.pk: {"part_of": None} for item in chosen if item.part_of_id})


@lifecycle.changes
def merge(split: Split, ids: Collection[int]) -> Item:
    """Several photos of one thing came in as several things: keep the first, with all the photos."""
    chosen = _fetch(split, ids)
    if len(chosen) < 2:
        raise Refused(_("Choose at least two entries that show the same thing."))
    kept, *others = chosen
    for item in others:
        if (
            item.is_set
            or item.bequest_to_id
            or item.left_to
            or item.description
            or item.appraisal not in (None, kept.appraisal)
        ):
            raise Refused(
                _("“%(name)s” has details of its own, which merging would lose. Clear them first.")
                % {"name": item.name}
            )
    Photo.objects.filter(item__in=others).update(item=kept)
    remove(split, [item.pk for item in others])
    return kept


def _name_for(parts: Sequence[Item]) -> str:
    rest = len(parts) - 1
    # Translators: the name that a set of things has until the organiser gives it one.
    text = ngettext("%(name)s and %(count)s more", "%(name)s and %(count)s more", rest)
    return text % {"name": parts[0].name[:170], "count": number(rest)}


def _with_parts(split: Split, changes: Mapping[int, Mapping[str, Any]]) -> dict[int, dict[str, Any]]:
    """Parts move with their set, and what is decided for a set needs no deciding for them."""
    whole = {pk: dict(change) for pk, change in changes.items()}
    for pk, set_id in split.items.filter(part_of__in=list(changes)).values_list("pk", "part_of"):
        of_set = changes[set_id]
        own = {
            name: to
            for name, to in changes.get(pk, {}).items()
            if not (name in (*FATE, "mark") and name in of_set)
        }
        whole[pk] = ({"location": of_set["location"]} if "location" in of_set else {}) | own
    return whole


def _fetch(split: Split, ids: Collection[int]) -> list[Item]:
    found = list(split.items.filter(pk__in=list(ids)))
    if len(found) < len(set(ids)):
        raise Refused(_("One of these things has been removed since this page was opened."))
    return found


def _require_one_fate(item: Item) -> None:
    if item.divisible and (item.is_set or item.part_of_id):
        raise Refused(_("“%(name)s” cannot be divisible, since a set stays together.") % {"name": item.name})
    if sum(map(bool, (item.part_of_id, item.bequest_to_id, item.left_to, item.for_sale))) > 1:
        text = _("“%(name)s” cannot be both: it is in a set, or goes to one named person, or is for sale.")
        raise Refused(text % {"name": item.name})
    if item.one_each and (item.part_of_id or item.divisible or item.mark == Item.Mark.VALUABLE):
        text = _("“%(name)s” is one of which each gets one, so it cannot be in a set, divisible or bid for.")
        raise Refused(text % {"name": item.name})
    if item.is_set and item.quantity != 1:
        raise Refused(
            _("“%(name)s” is a set, and there is one of it. Change the quantities of its parts.")
            % {"name": item.name}
        )


def _require_sound_money(item: Item) -> None:
    faults = [
        (
            item.part_of_id and (item.mark or item.loan),
            _("“%(name)s” cannot have a mark or a loan of its own in a set. Give that to the set instead."),
        ),
        (
            item.loan and item.mark == Item.Mark.KEEPSAKE,
            _("“%(name)s” has a loan, so it cannot be a keepsake."),
        ),
        (
            item.loan and item.loan > (item.appraisal or 0),
            _(
                "The loan on “%(name)s” needs an appraisal at least as high. If more is owed than it is "
                "worth, enter the rest as a shared debt, under Money."
            ),
        ),
        (
            item.fetched is not None and not item.for_sale,
            _("“%(name)s” has been sold. If that is wrong, first clear what it fetched, under Money."),
        ),
    ]
    for is_fault, text in faults:
        if is_fault:
            raise Refused(text % {"name": item.name})


def _mend_sets(split: Split, touched: Set[int | None], redefined: Set[int | None]) -> None:
    """A set is appraised at the sum of its parts, and ends when fewer than two are left."""
    ids = [pk for pk in touched | redefined if pk]
    if not ids:
        return
    parts = defaultdict(list)
    for part in split.items.filter(part_of__in=ids):
        parts[part.part_of_id].append(part)
    ended = list(split.items.filter(pk__in=[pk for pk in ids if len(parts[pk]) < 2]))
    items.remove_items(split, [whole.pk for whole in ended])
    # The last part of a bequeathed set is still the heir's.
    items.update_items(
        split,
        {
            part.pk: {name: getattr(whole, name) for name in FATE}
            for whole in ended
            for part in parts[whole.pk]
        },
    )
    left = [pk for pk in ids if len(parts[pk]) >= 2]
    sums = {pk: {"appraisal": _sum(parts[pk])} for pk in left if pk in touched}
    for whole in items.update_items(split, sums, redefined=[pk for pk in left if pk in redefined]):
        _require_sound_money(whole)


def _sum(parts: Sequence[Item]) -> Decimal | None:
    if (worth := Item.sum_of(parts)) and worth > LARGEST_APPRAISAL:
        raise Refused(_("A set can be appraised at %(most)s at most.") % {"most": number(LARGEST_APPRAISAL)})
    return worth
