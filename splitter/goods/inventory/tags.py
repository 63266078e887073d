"""What the estate's parts of other pages need to know."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from django import template
from django.utils.html import format_html
from django.utils.safestring import SafeString, mark_safe

from splitter.core.outcome import Lot
from splitter.goods.explanation import Explanation
from splitter.models import Item, Member, Split
from splitter.models.goods import Photo, SaleWish
from splitter.web.tags import after_fold, own_url

from . import browsing
from .bulk_form import BulkForm

register = template.Library()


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
    return sorted(lots, key=lambda lot: -explanation.ratings[lot.index] * lot.units) if explanation else lots


@register.filter
def dearest_if_folded(lots: list[Lot], explanation: Explanation | None) -> list[Lot]:
    """What matters most must not be behind the fold."""
    return dearest_first(lots, explanation) if after_fold(lots) else lots


@register.simple_tag(takes_context=True)
def thumb(context: template.Context, photo: Photo | None) -> SafeString:
    """The thing's name always stands beside it, so it has no text of its own."""
    if not photo:
        return mark_safe('<span class="thumb"></span>')
    return format_html(
        '<img class="thumb" src="{}" alt="" loading="lazy">', own_url(context, "thumbnail", photo.name)
    )


@register.simple_tag
def covers(split: Split) -> dict[int, Photo]:
    return browsing.covers(split.pk)


@register.simple_tag
def bulk_acts(split: Split) -> dict[str, str]:
    return BulkForm.acts(split)


@register.simple_tag
def outsized(split: Split) -> list[tuple[browsing.Outsized, list[Member]]]:
    """Each thing that outweighs a share, with the members who have asked for it to be sold."""
    wishes = list(SaleWish.objects.filter(item__split=split).select_related("member"))
    return [
        (big, [wish.member for wish in wishes if wish.item_id == big.item.pk])
        for big in browsing.outsized(split)
    ]
