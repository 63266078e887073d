"""Bidding for the valuables, and the round of bids."""

from __future__ import annotations

from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.views.decorators.http import require_POST

from splitter.core import purse, rules
from splitter.goods.inventory import browsing
from splitter.web.access import Viewer, for_member, for_organiser, page, refusals_on
from splitter.web.forms.money import ConsentForm
from splitter.web.views.shared import stamp

from . import bidding
from .bid_forms import BidsForm

AT_ONCE = 50


@for_member(needs="bids")
def bids(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    split, member = viewer.split, viewer.member
    rules.require(rules.rate(split, member))
    pages = Paginator(split.items.valuables(), AT_ONCE)
    if not pages.count:
        return redirect(viewer.home)
    next_up = purse.yet_to_bid_on(member).first()
    before = split.items.valuables().filter(number__lt=next_up.number).count() if next_up else 0
    shown = pages.get_page(request.GET.get("page", before // AT_ONCE + 1))
    things = {item.pk: item for item in shown}
    earlier = dict(member.bids.values_list("item", "amount"))
    form = BidsForm(split, things, earlier, request.POST if request.method == "POST" else None)
    if form.is_valid():
        bidding.save_bids(member, {things[pk]: amount for pk, amount in form.bids().items()})
        return redirect(
            f"{request.path}?page={shown.number + 1}" if shown.has_next() else viewer.url("finish")
        )
    context = {"form": form, "shown": shown, "pictures": browsing.covers(split.pk, things.values())}
    return page(request, viewer, "goods/money/bids.html", context)


@for_member(needs="bids")
def round_of_bids(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    """Sent once, the form shows what the bids could cost. Sent again unchanged, it seals them."""
    split, member = viewer.split, viewer.member
    data = request.POST if request.method == "POST" else None
    if data:
        rules.require(rules.bid_in_round(split, member))
    elif not split.is_bidding or member.withdrawn:
        return redirect(viewer.home)
    entry, things = member.entries.get(run=split.held_id), bidding.held_things(split)
    earlier = bidding.earlier_answer(entry, things)
    context: dict[str, object] = {
        "things": things.values(),
        "yet_to_bid": rules.yet_to_bid(split),
        "stamp": stamp(viewer),
    }
    if entry.has_bid and (entry.sealed or not (data or "change" in request.GET)):
        own = [(things[index], amount) for index, amount in earlier.items()]
        return page(
            request,
            viewer,
            "goods/money/round_answered.html",
            context | {"own": own, "limit": None if entry.sealed else member.pay_limit},
        )
    form, limit = BidsForm(split, things, earlier, data), ConsentForm(split, data, member.pay_limit)
    if form.is_valid():
        echo = " ".join(str(amount) for amount in form.bids().values())
        if limit.is_valid() and request.POST.get("reviewed") == echo:
            with refusals_on(limit, "limit"):
                bidding.answer_round(member, form.bids(), limit.consent())
                return redirect(viewer.home)
        own = [(things[index], amount) for index, amount in form.bids().items()]
        context |= {"own": own, "reviewed": echo, "exposure": bidding.exposure_with(entry, form.bids())}
    context |= {
        "form": form,
        "limit": limit,
        "pictures": browsing.covers(split.pk, things.values()),
    }
    return page(request, viewer, "goods/money/round.html", context)


@require_POST
@for_organiser(needs="bids")
def extend_round(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    bidding.extend_round(viewer.split)
    return redirect(viewer.home)
