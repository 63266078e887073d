"""The pages that a split of goods has in place of the general ones."""

from __future__ import annotations

from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.template.loader import render_to_string
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_safe

from splitter.core import blockers, rules
from splitter.core.outcome import Outcome
from splitter.core.standing import Standing
from splitter.models import Run
from splitter.models.goods import Remark
from splitter.text.names import name_key
from splitter.web.access import Viewer, for_anyone_in, for_member, outcome_of, page
from splitter.web.views.rating import start
from splitter.web.views.shared import last_run, stamp

from .explanation import Explanation
from .inventory.grouping import is_worth_asking
from .missed import Missed
from .money.bidding import held_things
from .money.settlement import Settlement
from .money.setup import unpriced
from .money.statement import Statement

__all__ = ["FIRST_FORM", "overview", "result", "start"]

FIRST_FORM = {
    "flat": {
        "title": {"placeholder": _("Leaving 14 Mill Lane")},
        "people": {"placeholder": _("Ana\nBen\nChidi")},
        "things": {"placeholder": _("Green sofa\nRecord player\nKitchen chair x 4")},
        "next": _("You can change people and things until you close it."),
    },
    "estate": {
        "title": {"placeholder": _("Margaret’s house")},
        "people": {"label": _("Who are the heirs?"), "placeholder": _("Helen\nDavid\nRuth")},
        "things": {
            "label": _("Things you can list now (optional)"),
            "help_text": _("One a line. Photos and spreadsheets come next."),
            "placeholder": _("Piano\nLongcase clock\nDining chair x 6"),
            "required": False,
        },
        "next": _("Next you add photos, shares and a deadline. Nobody rates until you open it."),
    },
}


def overview(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    split = viewer.split
    members = list(split.members.all())
    context: dict[str, object] = {
        "members": members,
        "hers": next((member for member in members if member.is_organiser), None),
        "stamp": stamp(viewer),
        "yet_to_consent": rules.yet_to_consent(split),
    }
    if split.is_bidding:
        context |= {"things": held_things(split).values(), "yet_to_bid": rules.yet_to_bid(split)}
        return page(request, viewer, "goods/money/round_overview.html", context)
    if outcome := Outcome.published(split):
        shown = {"split": split, "outcome": outcome, "settled": Settlement(split, outcome)}
        context |= shown | {
            "bundles_text": render_to_string("goods/bundles.txt", shown).strip(),
            "uninvited": [member for member in members if not member.claimed_at],
        }
        return page(request, viewer, "goods/overview_result.html", context)
    standing = Standing(split)
    context |= {
        "run": last_run(split),
        "blockers": blockers.of_setup(split),
        "unfinished": standing.outstanding,
        "must_wait": blockers.of_closing(standing),
        "things": split.items.divided().count(),
        "first_things": split.items.divided()[:12],
        "asks_about_groups": is_worth_asking(split),
        "unpriced": unpriced(split),
        "unappraised": split.items.divided().filter(appraisal=None).count(),
    }
    return page(request, viewer, "goods/overview.html", context)


def result(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    outcome = outcome_of(viewer)
    entry, settled = outcome.entry_of(viewer.member), Settlement(viewer.split, outcome)
    explanation = Explanation(outcome, entry) if entry and entry.is_readable else None
    context = {
        "outcome": outcome,
        "settled": settled,
        "statement": entry and settled.reckoning and Statement(settled.reckoning, entry),
        "own_bequests": [award for award in settled.bequests if award.member == viewer.member],
        "entry": entry,
        "bundle": entry and outcome.bundles[entry.position],
        "explanation": explanation,
        "missed": explanation and Missed(explanation),
        "disputed": _disputed(outcome),
    }
    return page(request, viewer, "goods/result.html", context)


@require_safe
@for_member(needs="bundles")
def why(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    outcome = Outcome.published(viewer.split)
    entry = outcome and outcome.entry_of(viewer.member)
    if not (outcome and entry and entry.is_readable):
        return redirect(viewer.home)
    explanation, search = Explanation(outcome, entry), request.GET.get("q", "").strip()
    found = [thing for thing in Missed(explanation).things if name_key(search) in name_key(thing.lot.name)]
    context = {
        "outcome": outcome,
        "explanation": explanation,
        "search": search,
        "found": Paginator(found, 40).get_page(request.GET.get("page")),
    }
    return page(request, viewer, "goods/why.html", context)


@require_safe
@for_anyone_in(needs="bundles")
def earlier_run(request: HttpRequest, viewer: Viewer, number: int) -> HttpResponse:
    run = get_object_or_404(viewer.split.runs, number=number, state=Run.State.DONE)
    return page(request, viewer, "goods/run.html", {"outcome": Outcome(run, original=True)})


def _disputed(outcome: Outcome) -> list[Remark]:
    """The questions about appraisals that nobody answered, where the page adds appraisals up."""
    if all(bundle.appraised is None for bundle in outcome.bundles):
        return []
    unanswered = Remark.objects.filter(split=outcome.run.split_id, kind=Remark.Kind.APPRAISAL, answer="")
    return list(unanswered.select_related("member"))
