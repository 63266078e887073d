"""Reading the inventory: covers, rooms, and the things too big for a share."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction

from django.db.models import Exists, OuterRef, Q
from django.utils.translation import gettext_lazy as _

from splitter.core.blockers import without_a_share
from splitter.models import Item, Member, Split
from splitter.models.goods import Photo
from splitter.models.member import shares_of
from splitter.text.names import name_key

KINDS = {  # each filter's label, what it lets through, and the feature that it needs
    "unappraised": (_("No appraisal"), Q(appraisal=None, part_of=None), ""),
    "no-photo": (_("No photo"), Q(is_set=False) & ~Exists(Photo.objects.filter(item=OuterRef("pk"))), ""),
    "sets": (_("Sets and their parts"), Q(is_set=True) | Q(part_of__isnull=False), ""),
    "divisible": (_("Divisible"), Q(divisible=True), ""),
    "bequests": (_("Going to a named person"), Q(bequest_to__isnull=False) | ~Q(left_to=""), ""),
    "for-sale": (_("Taken out for sale"), Q(for_sale=True), ""),
    "valuables": (_("Going by bids"), Q(mark=Item.Mark.VALUABLE), "bids"),
    "keepsakes": (_("Keepsakes"), Q(mark=Item.Mark.KEEPSAKE), "bids"),
}
NO_ROOM = "<none>"  # no room can be called this
FEW = 400  # up to this many ids are named in a query


def covers(split_id: int, items: Iterable[Item] | None = None) -> dict[int, Photo]:
    """Each item's first photo, by its id. A set without one borrows that of a part."""
    photos = Photo.objects.filter(split_id=split_id)
    ids = None if items is None else [item.pk for item in items]
    if ids is not None and len(ids) <= FEW:
        photos = Photo.objects.filter(item__in=Item.objects.filter(Q(pk__in=ids) | Q(part_of__in=ids)))
    own: dict[int, Photo] = {}
    borrowed: dict[int, Photo] = {}
    for pk, name, item_id, set_id in photos.values_list("pk", "name", "item_id", "item__part_of_id"):
        photo = own.setdefault(item_id, Photo(pk=pk, split_id=split_id, name=name))
        if set_id:
            borrowed.setdefault(set_id, photo)
    return borrowed | own


def rooms(split: Split) -> list[str]:
    named = split.items.exclude(location="").order_by().values_list("location", flat=True).distinct()
    return sorted(named, key=name_key)


@dataclass(frozen=True)
class Outsized:
    item: Item
    member: Member  # who has the smallest share
    fair_share: Fraction


def outsized(split: Split) -> list[Outsized]:
    """Things of which one copy is appraised above the smallest share of everything divided.

    Bids deal with such a thing, and a ledger gives its own figure for a share once there is a result.
    """
    if split.uses_money or (split.ledger and split.is_closed) or without_a_share(split):
        return []
    members = list(split.members.all() if split.ledger else split.members.present())
    appraised = split.items.divided().exclude(appraisal=None)
    rows = appraised.values_list("appraisal", "quantity")
    total = Fraction(sum((worth or 0) * copies for worth, copies in rows))
    dearest = list(appraised.filter(divisible=False).order_by("-appraisal", "number")[:5])
    if len(members) < 2:
        return []
    share, member = min(zip(shares_of(members), members, strict=True), key=lambda pair: pair[0])
    return [
        Outsized(item, member, share * total) for item in dearest if (item.appraisal or 0) > share * total
    ]
