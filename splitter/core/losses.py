"""Nothing that someone entered is dropped as a side effect without a warning.

What the items hold is noted before and after a change, so no act has to know what it might drop.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterator
from typing import Any

from django.db.models import Q
from django.utils.translation import gettext_lazy as _

from splitter.models import Rating, Split
from splitter.models.money import Bid
from splitter.text.money import format_money

WARNINGS = {
    "name": _("The entry “%(name)s” goes, with that name."),
    "description": _("The description of “%(name)s” is lost."),
    "quantity": _("The quantity of “%(name)s”, %(was)s, is lost."),
    "appraisal": _("The appraisal of “%(name)s”, %(was)s, is lost."),
    "bequest_to": _("“%(name)s” no longer goes to %(was)s."),
    "left_to": _("“%(name)s” no longer goes to %(was)s."),
    "mark": _("“%(name)s” is no longer marked as a keepsake or a valuable."),
    "one_each": _("“%(name)s” is no longer among the “%(was)s”, of which each gets one."),
    "loan": _("The loan on “%(name)s”, %(was)s, is lost."),
    "fetched": _("What “%(name)s” fetched, %(was)s, is no longer shared."),
    "bids": _("The bids that people made for “%(name)s” are lost."),
    "for_sale": _("“%(name)s” is no longer taken out for sale."),
    "photos": _("The photos of “%(name)s” are lost."),
    "ratings": _("The ratings that people gave “%(name)s” are lost."),
}

Entered = dict[tuple[int, str], tuple[str, Any]]  # (item's id, what) -> (item's name, its value)


def caused_by(
    split: Split, ids: Collection[int], change: Callable[[], object], meant: Collection[tuple[int, str]]
) -> list[str]:
    """Make a change to these items, and say what it dropped besides their `meant` fields."""
    sets = split.items.filter(Q(pk__in=ids, is_set=True) | Q(parts__in=ids)).values("pk")
    near = list(
        split.items.filter(Q(pk__in=ids) | Q(pk__in=sets) | Q(part_of__in=sets)).values_list("pk", flat=True)
    )
    before = _entered(split, near)
    change()
    after = _entered(split, near)
    photos = set(split.photos.values_list("pk", flat=True))
    return [
        WARNINGS[what] % {"name": name, "was": was}
        for (pk, what), (name, was) in before.items()
        if (pk, what) not in meant
        and not (was <= photos if what == "photos" else after.get((pk, what), (name, None))[1] == was)
    ]


def _entered(split: Split, ids: Collection[int]) -> Entered:
    return {(pk, what): (name, value) for pk, what, name, value in _facts(split, ids) if value}


def _facts(split: Split, ids: Collection[int]) -> Iterator[tuple[int, str, str, Any]]:
    rated = set(Rating.objects.filter(item__in=ids).values_list("item", flat=True).distinct())
    bid_for = set(Bid.objects.filter(item__in=ids).values_list("item", flat=True).distinct())
    items = (
        split.items.filter(pk__in=ids)
        .select_related("bequest_to", "part_of__bequest_to")
        .prefetch_related("photos", "parts")
    )
    for item in items:
        whole = item.part_of or item  # a part shares the fate of its set
        facts = {
            "name": True,
            "description": item.description,
            "quantity": item.quantity > 1 and item.quantity,
            "appraisal": item.has_own_appraisal and format_money(item.appraisal or 0, split.currency),
            "bequest_to": not item.is_set and whole.bequest_to,
            "for_sale": not item.is_set and whole.for_sale,
            "left_to": not item.is_set and whole.left_to,
            "mark": item.mark,
            "one_each": item.one_each,
            "loan": item.loan and format_money(item.loan, split.currency),
            "fetched": item.fetched and format_money(item.fetched, split.currency),
            "bids": item.pk in bid_for,
            "photos": {photo.pk for photo in item.photos.all()},
            "ratings": item.pk in rated,
        }
        yield from ((item.pk, what, item.name, value) for what, value in facts.items())
