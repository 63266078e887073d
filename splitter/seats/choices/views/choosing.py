"""A member's pages: putting choices in order, and what came of it."""

from __future__ import annotations

import re
from urllib.parse import urlencode

from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect

from splitter.core import ratings, rules
from splitter.core.errors import Refused
from splitter.core.searching import search
from splitter.models import Item, Source
from splitter.seats.choices.groups import Groups
from splitter.seats.choices.ranking import Ranking, take_step
from splitter.text.names import tidy
from splitter.web.access import Viewer, for_member, page, posted_seen

PAGE = 50
SEARCH_FROM = 13
STEP = re.compile(r"(\w+)(?: ([0-9]{1,15}))?(?: ([0-9]{1,4}))?")


def start(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    member, words = viewer.member, tidy(request.GET.get("q", ""))[:200]
    ranking, listed = Ranking(viewer.split, member), ratings.items_for(member)
    found = search(listed, words) if words else list(ranking.open)
    shown = Paginator([ranking.open[pk] for pk in found], PAGE).get_page(request.GET.get("page"))
    context = {
        "ranking": ranking,
        "mine": [(ranking.open[pk], ranking.places[pk]) for pk in ranking.ids],
        "ruled_out": [ranking.open[pk] for pk in ranking.ruled_out],
        "page": shown,
        "rows": [
            (
                item,
                ranking.places.get(item.pk),
                item.pk in ranking.ruled_out,
                ranking.why_not_rule_out(item.pk),
            )
            for item in shown
        ],
        "words": words,
        "can_search": len(ranking.open) >= SEARCH_FROM,
        "is_in": member.has_finished and member.source == Source.OWN,
        "fixed": Item.objects.filter(split=viewer.split, number__in=member.required).first(),
        "query": urlencode({"q": words, "page": shown.number}),
    }
    return page(request, viewer, "seats/choices/choose.html", context)


@for_member(needs="rankings")
def choose(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    if request.method != "POST":
        return redirect(viewer.home) if rules.rate(viewer.split, viewer.member) else start(request, viewer)
    rules.require(rules.rate(viewer.split, viewer.member))
    query = urlencode({name: request.GET[name] for name in ("q", "page") if request.GET.get(name)})
    back = f"{viewer.url('choose')}?{query}"
    if not (asked := STEP.fullmatch(request.POST.get("step", ""))):
        return redirect(back)
    step, pk, place = asked[1], int(asked[2] or 0), int(asked[3] or 0)
    try:
        ranking = take_step(viewer.member, posted_seen(request), step, pk, place)
    except Refused as refusal:
        messages.error(request, str(refusal))
        return redirect(back)
    is_reading_on = step in ("add", "out") and ranking.lacking
    return redirect(f"{back}#choice-{pk}" if is_reading_on else back)


def result(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    assert viewer.split.published is not None
    groups = Groups(viewer.split.published)
    place = groups.of(viewer.member)
    details = place.details if place and place.entry and not place.entry.sealed else None
    missed = []
    if place and details and not place.is_by_hand:
        missed = [(groups.all[one["item"]], one) for one in details["missed"]]
    context = {
        "groups": groups,
        "place": place,
        "entry": place and place.entry,
        "is_explained": details is not None,
        "missed": missed,
        "mates": [other.member for other in place.group.people if other != place]
        if place and place.group
        else [],
    }
    return page(request, viewer, "seats/choices/result.html", context)
