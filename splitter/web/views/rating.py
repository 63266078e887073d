"""Rating: the list, its autosave, its shortcuts, and finishing."""

from __future__ import annotations

from decimal import Decimal
from urllib.parse import urlencode

from django.contrib import messages
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import redirect
from django.views.decorators.http import require_POST, require_safe

from splitter.core import lifecycle, purse, ratings, rules
from splitter.core.errors import Refused
from splitter.core.scale import STEPS
from splitter.text.lists import count
from splitter.text.names import tidy
from splitter.text.numbers import plain
from splitter.web.access import Viewer, for_member, for_member_lightly, page, posted_seen
from splitter.web.forms.money import ConsentForm
from splitter.web.forms.ratings import Answers, read_answers
from splitter.web.rating_list import FILTERS, PAGE, RatingList, trade

CHANGED = "The organiser has just changed or removed this. Reload the page to see how."


def start(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    """A house opens on its rooms, and any other list where its member left off."""
    listing = RatingList(viewer.split, viewer.member)
    if not listing.whole.things and viewer.split.items.valuables().exists():
        return redirect(viewer.url("finish"))
    if listing.has_rooms:
        return page(
            request,
            viewer,
            "web/member/rooms.html",
            {"listing": listing, "next": _next_room(viewer, listing)},
        )
    if viewer.member.asked_again and listing.whole.left:
        return _list(request, viewer, listing, {"show": "todo"})
    first = listing.select(show="todo").values_list("number", flat=True).first() if listing.is_long else None
    return _list(request, viewer, listing, {"from": str(first)} if first else {})


@for_member
def rate(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    listing = RatingList(viewer.split, viewer.member)
    query = {name: tidy(request.GET[name]) for name in ("room", "q", "show", "from") if name in request.GET}
    if request.method != "POST":
        if rules.rate(viewer.split, viewer.member):
            return redirect(viewer.home)
        return _list(request, viewer, listing, query)

    answers = read_answers(request.POST, viewer.member)
    if ratings.rate(viewer.member, answers.valid):
        messages.error(
            request, "Some things were changed while you rated. You will be asked about those again."
        )
    if answers.errors:
        return _list(request, viewer, listing, query, answers)
    go = request.POST.get("go", "")
    if go == "rest":
        marked = ratings.refuse_the_rest(viewer.member, posted_seen(request), query.get("room"))
        messages.success(request, f"No thanks to {count(marked, 'thing')}.")
        return redirect(_next_room(viewer, listing, query.get("room")))
    if go in ("exact", "buttons"):
        ratings.choose_style(viewer.member, go == "exact")
    if go.isdecimal():
        query["from"] = go
    if go == "next":
        return redirect(_next_room(viewer, listing, query.get("room")))
    return redirect(f"{viewer.url('rate')}?{urlencode(query)}")


@require_POST
@for_member_lightly
def save(request: HttpRequest, viewer: Viewer) -> JsonResponse:
    answers = read_answers(request.POST, viewer.member)
    try:
        changed = ratings.rate(viewer.member, answers.valid)
    except Refused as refusal:
        return JsonResponse({"refused": str(refusal)}, status=409)
    saved = {answer.item_id: plain(answer.value) for answer in answers.valid if answer.item_id not in changed}
    return JsonResponse({"saved": saved, "errors": answers.errors | dict.fromkeys(changed, CHANGED)})


@require_POST
@for_member
def from_appraisals(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    filled = ratings.start_from_appraisals(viewer.member, posted_seen(request))
    messages.success(
        request,
        f"{count(filled, 'thing now stands', 'things now stand')} at the appraisal. Change any you like.",
    )
    return redirect(viewer.home)


@require_safe
@for_member
def paper(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    context = {
        "items": ratings.items_for(viewer.member).order_by("location", "number"),
        "valuables": viewer.split.items.valuables(),
        "choices": STEPS.items(),
    }
    return page(request, viewer, "web/member/paper.html", context)


@for_member
def finish(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    split, member, error = viewer.split, viewer.member, ""
    if rules.rate(split, member):
        return redirect(viewer.home)
    if split.uses_money and purse.yet_to_bid_on(member).exists():
        return redirect(viewer.url("bids"))
    form = ConsentForm(split, request.POST if request.method == "POST" else None, member.pay_limit)
    if form.is_valid():
        rest = {"0": Decimal(0), "1": Decimal(RatingList(split, member).unit)}.get(
            request.POST.get("rest", "")
        )
        try:
            ratings.finish(member, posted_seen(request), rest, form.consent())
            return redirect(viewer.home)
        except Refused as refusal:
            error = str(refusal)
    listing = RatingList(split, member)
    favourites = listing.favourites(PAGE)
    context = {
        "listing": listing,
        "error": error,
        "favourites": favourites[:6],
        "trade": None if not split.kind.copies_add_up else trade(favourites),
        "changed": listing.changed(),
        "unrated": ratings.unrated(member).count(),
        "closes": lifecycle.due_to_close(split, finishing=member),
        "seen": ratings.shown_at_finish(split, member),
    }
    if split.uses_money:
        bids = purse.current_bids(split).filter(member=member).select_related("item").order_by("item")
        context |= {"form": form, "exposure": purse.Purse(split).exposure_of(member), "bids": bids}
    return page(request, viewer, "web/member/finish.html", context)


def _list(
    request: HttpRequest,
    viewer: Viewer,
    listing: RatingList,
    query: dict[str, str],
    answers: Answers | None = None,
) -> HttpResponse:
    items = listing.select(query.get("room"), query.get("q", ""), query.get("show", ""))
    first = int(text) if (text := query.get("from", "")).isdecimal() and len(text) < 10 else 0
    rows = listing.rows(items.filter(number__gte=first), PAGE + 1)
    before = items.filter(number__lt=first).order_by("-number").values_list("number", flat=True)[:PAGE]
    for row in rows if answers else ():
        assert answers is not None
        if row.item.pk in answers.errors:
            row.error, row.typed = answers.errors[row.item.pk], answers.typed[row.item.pk]
    context = {
        "listing": listing,
        "rows": rows[:PAGE],
        "room": next((room for room in listing.rooms if room.name == query.get("room")), None),
        "query": query,
        "action": f"{viewer.url('rate')}?{urlencode(query)}",
        "later": rows[PAGE].item.number if len(rows) > PAGE else None,
        "earlier": min(before, default=None) if first else None,
        "choices": listing.choices,
        "drawn": listing.whole.last_rated.isoformat(),
        "filters": FILTERS.items(),
    }
    return page(request, viewer, "web/member/rate.html", context)


def _next_room(viewer: Viewer, listing: RatingList, after: str | None = None) -> str:
    """The next room with something to rate; after the last, the rooms again or the finish."""
    rooms = [room for room in listing.rooms if room.left] if listing.has_rooms else []
    for room in rooms:
        if after is None or room.name > after:
            query = {"room": room.name} | ({"show": "todo"} if room.rated else {})
            return f"{viewer.url('rate')}?{urlencode(query)}"
    return viewer.url("finish")
