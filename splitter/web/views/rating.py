"""Rating: the list, its autosave, its shortcuts, and finishing."""

from __future__ import annotations

import re
from decimal import Decimal
from urllib.parse import urlencode

from django.contrib import messages
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import redirect
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, ngettext
from django.views.decorators.http import require_POST, require_safe

from splitter.core import lifecycle, purse, ratings, rules, tuning
from splitter.core.comparing import MOST_QUESTIONS, Question
from splitter.core.errors import Refused
from splitter.core.scale import TOP, buttons
from splitter.text.names import tidy
from splitter.text.numbers import plain
from splitter.text.readers import decimal_mark, rough_percent
from splitter.web.access import (
    Viewer,
    for_member,
    for_member_lightly,
    page,
    posted_ids,
    posted_number,
    posted_seen,
)
from splitter.web.forms.money import ConsentForm
from splitter.web.forms.ratings import Answers, read_answers
from splitter.web.rating_list import FILTERS, PAGE, RatingList, trade

CHANGED = gettext_lazy("The organiser has just changed or removed this. Reload the page to see how.")
SAID = {"one": 1, "same": 0, "others": -1, "skip": None}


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


@for_member(needs="ratings")
def rate(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    listing = RatingList(viewer.split, viewer.member)
    query = {name: tidy(request.GET[name]) for name in ("room", "q", "show", "from") if name in request.GET}
    if request.method != "POST":
        if rules.rate(viewer.split, viewer.member):
            return redirect(viewer.home)
        return _list(request, viewer, listing, query)

    answers = read_answers(request.POST, viewer.member)
    if _store(request, viewer, answers):
        messages.error(
            request, _("Some things were changed while you rated. We will ask you about those again.")
        )
    if answers.errors:
        return _list(request, viewer, listing, query, answers)
    go = request.POST.get("go", "")
    if go == "rest":
        marked = ratings.refuse_the_rest(
            viewer.member, posted_seen(request), query.get("room"), query.get("q", "")
        )
        text = ngettext(
            "You said “No thanks” to %(count)d thing.", "You said “No thanks” to %(count)d things.", marked
        )
        messages.success(request, text % {"count": marked})
        if query.pop("q", ""):
            return redirect(f"{viewer.url('rate')}?{urlencode(query)}")
        return redirect(_next_room(viewer, listing, query.get("room")))
    if go in ("exact", "buttons"):
        ratings.choose_style(viewer.member, go == "exact")
    if stepped := _step(viewer, go):
        query.pop("show", None)  # or the thing, now rated, could leave the page
        return redirect(f"{viewer.url('rate')}?{urlencode(query)}#thing-{stepped}")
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
        changed = _store(request, viewer, answers)
    except Refused as refusal:
        return JsonResponse({"refused": str(refusal)}, status=409)
    saved = {answer.item_id: plain(answer.value) for answer in answers.valid if answer.item_id not in changed}
    return JsonResponse({"saved": saved, "errors": answers.errors | dict.fromkeys(changed, CHANGED)})


def _store(request: HttpRequest, viewer: Viewer, answers: Answers) -> list[int]:
    """A number from a box, in a tab left open since they went back to the buttons, moves those too."""
    member, changed = viewer.member, ratings.rate(viewer.member, answers.valid)
    is_above = any(answer.value > TOP * member.unit for answer in answers.valid)
    if is_above and "unit" not in request.POST and not member.exact:
        ratings.choose_style(member, exact=False)
    return changed


def _step(viewer: Viewer, go: str) -> str:
    """Returns the id of the thing, if `go` asks for a step."""
    if found := re.fullmatch("(more|less) ([0-9]{1,15})", go):
        tuning.step(viewer.member, int(found[2]), up=found[1] == "more")
    return found[2] if found else ""


@for_member(needs="ratings")
def fine_tune(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    split, member = viewer.split, viewer.member
    rules.require(rules.rate(split, member))
    if request.method == "POST":
        anchor = _step(viewer, request.POST.get("go", ""))
        try:
            if (said := request.POST.get("said")) in SAID:
                question = Question(posted_number(request, "one"), tuple(posted_ids(request, "others")))
                tuning.answer(member, question, SAID[said])
            elif "undo" in request.POST:
                tuning.undo(member, posted_number(request, "undo"))
        except Refused as refusal:
            messages.error(request, str(refusal))
        return redirect(request.path + (f"#thing-{anchor}" if anchor else ""))
    listing = RatingList(split, member)
    context: dict[str, object] = {
        "bars": listing.bars(PAGE // 2),
        "asked": len(member.compared),
        "most": MOST_QUESTIONS,
    }
    if split.kind.copies_add_up and (next_up := tuning.pass_of(member).next_question()):
        things = split.items.in_bulk([next_up.one, *next_up.others])
        context |= {"one": things[next_up.one], "others": [things[pk] for pk in next_up.others]}
    return page(request, viewer, "web/member/fine_tune.html", context)


@require_POST
@for_member(needs="ratings")
def from_appraisals(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    filled = ratings.start_from_appraisals(viewer.member, posted_seen(request))
    text = ngettext(
        "%(count)d thing now stands at the appraisal. Change it if you like.",
        "%(count)d things now stand at the appraisal. Change any you like.",
        filled,
    )
    messages.success(request, text % {"count": filled})
    return redirect(viewer.home)


@require_safe
@for_member(needs="ratings")
def paper(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    context = {
        "items": ratings.items_for(viewer.member).order_by("location", "number"),
        "valuables": viewer.split.items.valuables(),
        "choices": [(value, _(label)) for value, label in buttons(1).items()],
    }
    return page(request, viewer, "web/member/paper.html", context)


@for_member(needs="ratings")
def finish(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    split, member, error = viewer.split, viewer.member, ""
    if rules.rate(split, member):
        return redirect(viewer.home)
    if split.uses_money and purse.yet_to_bid_on(member).exists():
        return redirect(viewer.url("bids"))
    form = ConsentForm(split, request.POST if request.method == "POST" else None, member.pay_limit)
    if form.is_valid():
        rest = {"0": Decimal(0), "1": Decimal(member.unit)}.get(request.POST.get("rest", ""))
        try:
            ratings.finish(member, posted_seen(request), rest, form.consent())
            return redirect(viewer.home)
        except Refused as refusal:
            error = str(refusal)
    listing = RatingList(split, member)
    context = {
        "listing": listing,
        "error": error,
        "bars": listing.bars(6),
        "trade": None if not split.kind.copies_add_up else trade(listing.favourites(PAGE)),
        "changed": listing.changed(),
        "unrated": ratings.unrated(member).count(),
        "closes": lifecycle.due_to_close(split, finishing=member),
        "seen": ratings.shown_at_finish(split, member),
    }
    if split.uses_money:
        money = purse.Purse(split)
        context |= {
            "form": form,
            "exposure": money.exposure_of(member),
            "bids": money.bids_of(member),
            "loans": money.loans_wanted(member),
        }
    return page(request, viewer, "web/member/finish.html", context)


def _list(
    request: HttpRequest,
    viewer: Viewer,
    listing: RatingList,
    query: dict[str, str],
    answers: Answers | None = None,
) -> HttpResponse:
    items = listing.select(query.get("room"), query.get("q", ""), query.get("show", ""))
    if answers:  # the rows that were sent, although the filter may no longer let them through
        items |= listing.select().filter(pk__in=answers.on_page)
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
        "mark": decimal_mark(),
        "little": rough_percent(1, 1000),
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
