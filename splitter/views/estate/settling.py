"""What follows a result: things to sell, the ledger's gaps, and the record."""

from __future__ import annotations

import io

from django.contrib import messages
from django.http import FileResponse, HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, redirect
from django.utils.text import slugify
from django.views.decorators.http import require_POST, require_safe

from splitter.actions import inventory, records, sales, throttle
from splitter.forms.inventory import LateAppraisalsForm
from splitter.models import Member
from splitter.models.estate import Record, SecondRound
from splitter.settlement import Settlement

from ..access import Viewer, for_anyone_in, for_member, for_organiser, page, refusals_on
from .access import estate_of, outcome_of
from .things import with_covers

APPRAISALS_AT_ONCE = 100


@require_safe
@for_anyone_in
def leftovers(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    split, outcome = estate_of(viewer), outcome_of(viewer)
    second = SecondRound.objects.filter(run=outcome.run).first()
    again = None
    if second and viewer.own:
        again = Member.objects.filter(pk=second.members.get(str(viewer.own.pk))).first()
    context = {
        "unwanted": with_covers(split, [lot.frozen["id"] for lot in outcome.unwanted]),
        "for_sale": with_covers(split, split.items.filter(for_sale=True).values("pk")),
        "second": second,
        "again": again,
    }
    return page(request, viewer, "estate/leftovers.html", context)


@require_POST
@for_organiser
def second_round(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    if not SecondRound.objects.filter(run=estate_of(viewer).published_id).exists():
        throttle.spend(request, "create")
    return redirect("organiser", sales.start_second_round(viewer.split))


@require_POST
@for_member
def wish_to_sell(request: HttpRequest, viewer: Viewer, item: int) -> HttpResponse:
    thing = get_object_or_404(estate_of(viewer).items, pk=item)
    if sales.wish_to_sell(viewer.member, thing.pk, request.POST.get("sell") == "yes"):
        messages.success(request, f"Everyone has asked, so “{thing.name}” is taken out for sale.")
    return redirect(viewer.home)


@for_organiser
def appraise(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    split = estate_of(viewer)
    missing = Settlement(split, outcome_of(viewer)).unappraised if split.ledger else []
    if not missing:
        return redirect(viewer.home)
    data = request.POST if request.method == "POST" else None
    form = LateAppraisalsForm(split, missing[:APPRAISALS_AT_ONCE], data)
    if form.is_valid():
        with refusals_on(form):
            inventory.appraise_late(split, form.appraisals())
            return redirect(viewer.url("appraise"))
    return page(request, viewer, "estate/appraise.html", {"form": form, "missing": len(missing)})


@for_anyone_in
def record(request: HttpRequest, viewer: Viewer, member: int | None = None) -> HttpResponseBase:
    """The PDF itself if it is short or ready, and otherwise a page that waits for it."""
    split = viewer.split
    outcome_of(viewer)
    heir = None if member is None else get_object_or_404(split.members, pk=member)
    name = slugify(f"{split.title} {f'{heir.name} pick-up list' if heir else 'record'}", allow_unicode=True)
    if records.is_short(split):
        return FileResponse(
            io.BytesIO(records.render(split, heir)), as_attachment=True, filename=f"{name}.pdf"
        )
    made = records.request(split, heir, again=request.method == "POST")
    if made.state == Record.State.READY and "waiting" not in request.GET:
        return FileResponse(made.path.open("rb"), as_attachment=True, filename=f"{name}.pdf")
    if "waiting" not in request.GET or request.method == "POST":
        return redirect(f"{request.path}?waiting")
    if request.headers.get("HX-Request"):
        settled = made.state in (Record.State.READY, Record.State.FAILED)
        return HttpResponse(status=204, headers={"HX-Refresh": "true"} if settled else {})
    return page(request, viewer, "estate/record.html", {"record": made, "heir": heir})
