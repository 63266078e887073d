"""What the estate's parts of other pages need to know."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from django import template
from django.utils.html import format_html
from django.utils.safestring import SafeString, mark_safe

from splitter import inventory, money
from splitter.actions import swaps
from splitter.explanation import Explanation
from splitter.forms.inventory import BulkForm
from splitter.models import Item, Member, Split
from splitter.models.estate import Photo, SaleWish, Swap
from splitter.outcome import Lot, Outcome
from splitter.settlement import Settlement

from .evenhand import own_url

register = template.Library()


@register.filter
def exact(amount: Any, split: Split) -> str:
    """Money with its pence, and without its sign."""
    return money.format_money(abs(amount), split.currency)


@register.filter
def at(mapping: Mapping[Any, Any], key: Any) -> Any:
    return mapping.get(key)


@register.filter
def cover(item: Item) -> Photo | None:
    """For an item whose photos, and those of its parts, are prefetched."""
    parts = item.parts.all() if item.is_set else ()
    return next((photo for thing in (item, *parts) for photo in thing.photos.all()), None)


@register.filter
def dearest_first(lots: list[Lot], explanation: Explanation | None) -> list[Lot]:
    """By the reader's own values, where they may be used."""
    return sorted(lots, key=lambda lot: -explanation.values[lot.index] * lot.units) if explanation else lots


@register.simple_tag(takes_context=True)
def thumbnail(context: template.Context, photo: Photo | None) -> SafeString:
    """The thing's name always stands beside it, so it has no text of its own."""
    if not photo:
        return mark_safe('<span class="thumb"></span>')
    return format_html(
        '<img class="thumb" src="{}" alt="" loading="lazy">', own_url(context, "thumbnail", photo.name)
    )


@register.simple_tag
def covers(split: Split) -> dict[int, Photo]:
    return inventory.covers(split.pk)


@register.simple_tag
def bulk_acts() -> dict[str, str]:
    return BulkForm.ACTS


@register.simple_tag
def settlement(split: Split, outcome: Outcome) -> Settlement:
    return Settlement(split, outcome)


@register.simple_tag
def offers_waiting(split: Split, member: Member) -> int | None:
    """How many offers await this member's answer; None if they have no bundle to swap from."""
    position = member.entries.filter(run=split.published_id).values_list("position", flat=True).first()
    if position is None:
        return None
    return Swap.objects.filter(run=split.published_id, partner=position, state=Swap.State.OPEN).count()


@register.simple_tag
def acceptance(outcome: Outcome) -> dict[str, Any]:
    rows = list(outcome.run.entries.values_list("name", "accepted"))
    return {
        "stamp": swaps.stamp(outcome),
        "given": [name for name, accepted in rows if accepted == outcome.revision],
        "awaited": [name for name, accepted in rows if accepted != outcome.revision],
    }


@register.simple_tag
def outsized(split: Split) -> list[tuple[inventory.Outsized, list[Member]]]:
    """Each thing that outweighs a share, with the members who have asked for it to be sold."""
    wishes = list(SaleWish.objects.filter(item__split=split).select_related("member"))
    return [
        (big, [wish.member for wish in wishes if wish.item_id == big.item.pk])
        for big in inventory.outsized(split)
    ]
