"""The page about money: the organiser's one question, the valuables, and the sums."""

from __future__ import annotations

from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST, require_safe

from splitter.core.purse import Purse
from splitter.models import Item, Split
from splitter.web.access import Viewer, for_member, for_organiser, page, posted_number, refusals_on

from . import proceeds, setup
from .forms import ProceedsForm, QuestionForm, SumForm

PROCEEDS_AT_ONCE = 100


@for_organiser(needs="bundles")
def question(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    split = viewer.split
    form = QuestionForm(split, request.POST if request.method == "POST" else None)
    if form.is_valid():
        with refusals_on(form):
            answer = form.cleaned_data["money"]
            setup.choose(split, answer, form.cleaned_data["currency"])
            if answer == Split.Money.NONE:
                return redirect(viewer.home)
            if split.silent_rule == Split.SilentRule.APPRAISALS:
                text = _(
                    "The appraisals no longer stand in for anyone silent, who gets their share in money."
                )
                messages.warning(request, text)
            return redirect(viewer.url("money"))
    return page(request, viewer, "goods/money/question.html", {"form": form})


@for_organiser(needs="bids")
def money(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    split = viewer.split
    form = SumForm(split, request.POST if request.method == "POST" else None)
    if form.is_valid():
        with refusals_on(form):
            setup.add_sum(split, form.sum())
            return redirect(f"{viewer.url('money')}#sums")
    context = {
        "form": form,
        "suggested": [] if split.is_closed else setup.suggested_valuables(split),
        "can_sell": bool(proceeds.sellable(split)),
    }
    return page(request, viewer, "goods/money/money.html", _facts(split) | context)


@require_safe
@for_member(needs="bids")
def member_money(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    return page(request, viewer, "goods/money/money.html", _facts(viewer.split))


def _facts(split: Split) -> dict[str, object]:
    return {
        "purse": Purse(split),
        "valuables": split.items.valuables(),
        "keepsakes": split.items.divided().filter(mark=Item.Mark.KEEPSAKE),
        "unpriced": setup.unpriced(split),
    }


@require_POST
@for_organiser(needs="bids")
def mark_valuable(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    setup.mark_valuable(viewer.split, posted_number(request, "item"))
    return redirect(viewer.url("money"))


@require_POST
@for_organiser(needs="bids")
def remove_sum(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    setup.remove_sum(viewer.split, posted_number(request, "sum"))
    return redirect(f"{viewer.url('money')}#sums")


@for_organiser(needs="bids")
def enter_proceeds(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    things, data = proceeds.sellable(viewer.split), request.POST if request.method == "POST" else None
    shown = Paginator(things, PROCEEDS_AT_ONCE).get_page(request.GET.get("page"))
    form = ProceedsForm(viewer.split, things if data else list(shown), data)
    if form.is_valid():
        with refusals_on(form):
            proceeds.record(viewer.split, form.fetched())
            messages.success(request, _("Saved."))
            return redirect(
                f"{request.path}?page={shown.number + 1}" if shown.has_next() else viewer.url("money")
            )
    return page(request, viewer, "goods/money/proceeds.html", {"form": form, "shown": shown})
