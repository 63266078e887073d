"""Looking through the inventory, which everyone in the split may do."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from django.core.paginator import Paginator
from django.db.models import Count, DecimalField, F, Q, Sum
from django.http import FileResponse, Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.utils.html import format_html
from django.utils.safestring import mark_safe
from django.views.decorators.http import require_safe

from splitter.core.outcome import Outcome
from splitter.core.searching import search
from splitter.models import Item, Split
from splitter.text.lists import listing
from splitter.text.names import tidy
from splitter.web.access import Viewer, for_anyone_in, page

from . import browsing
from .awards import Award, Awards

PAGE = 50


def matching(request: HttpRequest, split: Split) -> list[int]:
    """Ids of the things that the search and the filters in the address let through."""
    items, query = (
        split.items.all(),
        {name: tidy(request.GET.get(name, "")) for name in ("q", "room", "kind")},
    )
    if query["room"]:
        items = items.filter(location="" if query["room"] == browsing.NO_ROOM else query["room"])
    if query["kind"] in browsing.KINDS:
        items = items.filter(browsing.KINDS[query["kind"]][1])
    return search(items, query["q"]) if query["q"] else list(items.values_list("pk", flat=True))


def one_page(request: HttpRequest, split: Split, size: int = PAGE) -> dict[str, Any]:
    found = Paginator(matching(request, split), size).get_page(request.GET.get("page"))
    return {
        "found": found,
        "things": with_covers(split, found.object_list),
        "rooms": browsing.rooms(split),
        "no_room": browsing.NO_ROOM,
        "kinds": {
            kind: label
            for kind, (label, _, needs) in browsing.KINDS.items()
            if needs in ("", *split.features)
        },
        "is_filtered": any(request.GET.get(name) for name in ("q", "room", "kind")),
    }


def with_covers(split: Split, ids: Sequence[int] | Any) -> list[tuple[Item, Any]]:
    items = list(split.items.filter(pk__in=ids).select_related("part_of__bequest_to", "bequest_to"))
    covers = browsing.covers(split.pk, items)
    return [(item, covers.get(item.pk)) for item in items]


@require_safe
@for_anyone_in(needs="inventory")
def catalogue(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    split = viewer.split
    totals = split.items.filter(part_of=None).aggregate(
        things=Count("pk"),
        sets=Count("pk", filter=Q(is_set=True)),
        unappraised=Count("pk", filter=Q(appraisal=None)),
        worth=Sum(F("appraisal") * F("quantity"), output_field=DecimalField(max_digits=28, decimal_places=2)),
    )
    context = {"totals": totals, "editable": viewer.is_organiser and not split.is_closed}
    return page(request, viewer, "goods/inventory/catalogue.html", one_page(request, split) | context)


@require_safe
@for_anyone_in(needs="inventory")
def thing(request: HttpRequest, viewer: Viewer, item: int) -> HttpResponse:
    split = viewer.split
    shown = get_object_or_404(split.items.select_related("part_of", "bequest_to"), pk=item)
    outcome = Outcome.published(split)
    awards = Awards(split, outcome).awards if outcome else []
    awards = [award for award in awards if award.item.pk in (shown.pk, shown.part_of_id)]
    others = [_taker(award) for award in awards if award.member != viewer.own]
    context = {
        "item": shown,
        "parts": with_covers(split, shown.parts.values("pk")),
        "own_awards": [award for award in awards if award.member == viewer.own],
        "others": mark_safe(listing(others, most=len(others))),
    }
    return page(request, viewer, "goods/inventory/thing.html", context)


def _taker(award: Award) -> str:
    return format_html("<strong>{}</strong>{}", award.member.name, award.amount and f" ({award.amount})")


@require_safe
@for_anyone_in(needs="inventory")
def photo(request: HttpRequest, viewer: Viewer, photo: str, small: bool = False) -> FileResponse:
    found = get_object_or_404(viewer.split.photos, name=photo)
    try:
        response = FileResponse((found.thumbnail if small else found.large).open("rb"))
    except FileNotFoundError:
        raise Http404 from None
    response["Cache-Control"] = "private, max-age=86400, immutable"
    return response
