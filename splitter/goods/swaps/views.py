"""Offering and answering swaps, and accepting the outcome."""

from __future__ import annotations

from collections.abc import Callable
from fractions import Fraction

from django.contrib import messages
from django.db.models import Q
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop
from django.views.decorators.http import require_POST, require_safe

from splitter.core.errors import Refused
from splitter.core.outcome import Outcome
from splitter.goods.inventory import browsing
from splitter.models import Entry
from splitter.models.goods import Swap
from splitter.web.access import Viewer, as_address, for_member, outcome_of, page, refusals_on

from . import actions
from .forms import OfferForm
from .offers import offer_to

ANSWERS: dict[str, tuple[Callable[..., None], str]] = {
    "agree": (actions.agree, gettext_noop("You have both agreed, and the things have changed hands.")),
    "decline": (actions.decline, gettext_noop("You declined the offer.")),
    "withdraw": (actions.withdraw, gettext_noop("You withdrew the offer.")),
}
PAST = 20


def _taking_part(viewer: Viewer) -> tuple[Outcome, Entry]:
    outcome = outcome_of(viewer)
    entry = outcome.entry_of(viewer.member)
    if entry is None:
        raise Refused(_("Only those who took part in the division can swap."))
    return outcome, entry


@require_safe
@for_member(needs="swaps")
def offers(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    outcome, entry = _taking_part(viewer)
    mine = outcome.run.swaps.filter(Q(proposer=entry.position) | Q(partner=entry.position)).order_by("-pk")
    waiting = [offer_to(viewer.split, outcome, entry, swap) for swap in mine.filter(state=Swap.State.OPEN)]
    ended = mine.exclude(state=Swap.State.OPEN)[:PAST]
    context = {
        "outcome": outcome,
        "pictures": browsing.covers(viewer.split.pk),
        "waiting": sorted(waiting, key=lambda offer: offer.is_mine),
        "ended": [offer_to(viewer.split, outcome, entry, swap) for swap in ended],
        "others": [bundle for bundle in outcome.bundles if bundle.position != entry.position],
    }
    return page(request, viewer, "goods/swaps/swaps.html", context)


@for_member(needs="swaps")
def propose(request: HttpRequest, viewer: Viewer, number: int) -> HttpResponse:
    """Choose, then see privately what it would do, then send."""
    outcome, entry = _taking_part(viewer)
    if number == entry.position or number >= len(outcome.bundles):
        raise Http404
    values = [Fraction(value) for value in entry.values or ()] if entry.is_readable else []
    mine, theirs = outcome.bundles[entry.position].lots, outcome.bundles[number].lots
    if values:  # the likeliest first
        mine = sorted(
            mine,
            key=lambda lot: (
                lot.index in outcome.auctioned or "group" in lot.frozen,
                values[lot.index] * lot.units,
            ),
        )
        theirs = sorted(theirs, key=lambda lot: -values[lot.index] * lot.units)
    data = request.POST if request.method == "POST" else request.GET or None
    form, step = OfferForm(mine, theirs, data), data.get("step", "") if data else ""
    context = {
        "form": form,
        "other": outcome.bundles[number],
        "is_sorted": bool(values),
        "pictures": browsing.covers(viewer.split.pk),
    }
    if form.is_valid():
        chosen = {name: units for name, units in form.cleaned_data.items() if units}
        if step != "send" and (response := as_address(request, chosen | {"step": step})):
            return response
    if form.is_valid() and step != "change":
        with refusals_on(form):
            gives, takes = form.units("give"), form.units("take")
            offer = offer_to(
                viewer.split, outcome, entry, actions.draft(outcome, entry.position, number, gives, takes)
            )
            consented = request.POST.get("consented", "")
            if request.POST.get("step") == "send" and (not offer.excess or offer.excess.is_agreed(consented)):
                actions.propose(viewer.member, number, gives, takes, consented)
                messages.success(
                    request, _("%(name)s will see your offer on their page.") % {"name": offer.other.name}
                )
                return redirect(viewer.url("swaps"))
            preview = {
                "offer": offer,
                "chosen": chosen,
                "error": actions.OVER if request.POST.get("step") == "send" else "",
            }
            return page(request, viewer, "goods/swaps/preview.html", context | preview)
    context |= {"give": form.rows("give"), "take": form.rows("take")}
    return page(request, viewer, "goods/swaps/propose.html", context)


@require_POST
@for_member(needs="swaps")
def answer(request: HttpRequest, viewer: Viewer, swap: int) -> HttpResponse:
    outcome_of(viewer)
    if request.POST.get("answer") in ANSWERS:
        act, done = ANSWERS[request.POST["answer"]]
        consent = {"consented": request.POST.get("consented", "")} if act is actions.agree else {}
        try:
            act(viewer.member, swap, **consent)
            messages.success(request, _(done))
        except Refused as refusal:
            messages.error(request, str(refusal))
    return redirect(viewer.url("swaps"))


@require_POST
@for_member(needs="swaps")
def accept(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    outcome_of(viewer)
    actions.accept_outcome(viewer.member, request.POST.get("seen", ""))
    messages.success(request, _("You have accepted the outcome."))
    return redirect(viewer.home)
