"""What follows a result: things to sell, a second round, and the ledger's gaps."""

from __future__ import annotations

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST, require_safe

from splitter.goods.inventory.catalogue import with_covers
from splitter.hosting import throttle
from splitter.models.goods import SecondRound
from splitter.web.access import (
    Viewer,
    for_anyone_in,
    for_member,
    for_organiser,
    outcome_of,
    page,
    refusals_on,
)

from . import appraisals, sales, second_round
from .forms import LateAppraisalsForm, SecondRoundForm
from .settlement import Settlement

APPRAISALS_AT_ONCE = 100


@require_safe
@for_anyone_in(needs="sales")
def leftovers(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    return _leftovers(request, viewer, SecondRoundForm())


def _leftovers(request: HttpRequest, viewer: Viewer, form: SecondRoundForm) -> HttpResponse:
    split = viewer.split
    settled = Settlement(split, outcome_of(viewer))
    context = {
        "settled": settled,
        "form": form,
        "unwanted": with_covers(split, [item.pk for item in settled.left_over]),
        "for_sale": with_covers(split, [item.pk for item in settled.for_sale]),
        "taken": [
            (item, settled.taken_later[item.pk])
            for item in settled.unwanted
            if item.pk in settled.taken_later
        ],
    }
    return page(request, viewer, "goods/money/leftovers.html", context)


@require_POST
@for_organiser(needs="sales", only_owner=True)
def start_second_round(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    form = SecondRoundForm({"percent": request.POST.get("percent", second_round.USUAL_PERCENT)})
    if not form.is_valid():
        return _leftovers(request, viewer, form)
    if not SecondRound.objects.filter(run=viewer.split.published_id).exists():
        throttle.spend(request, "create")
    return redirect("organiser", second_round.start(viewer.split, form.cleaned_data["percent"]))


@require_POST
@for_member(needs="sales")
def wish_to_sell(request: HttpRequest, viewer: Viewer, item: int) -> HttpResponse:
    thing = get_object_or_404(viewer.split.items, pk=item)
    if sales.wish_to_sell(viewer.member, thing.pk, request.POST.get("sell") == "yes"):
        messages.success(
            request, _("Everyone has asked, so “%(name)s” is taken out for sale.") % {"name": thing.name}
        )
    return redirect(viewer.home)


@for_organiser(needs="sales")
def appraise(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    split = viewer.split
    missing = Settlement(split, outcome_of(viewer)).unappraised if split.ledger else []
    if not missing:
        return redirect(viewer.home)
    data = request.POST if request.method == "POST" else None
    form = LateAppraisalsForm(split, missing[:APPRAISALS_AT_ONCE], data)
    if form.is_valid():
        with refusals_on(form):
            appraisals.appraise_late(split, form.appraisals())
            return redirect(viewer.url("appraise"))
    return page(request, viewer, "goods/money/appraise.html", {"form": form, "missing": len(missing)})
