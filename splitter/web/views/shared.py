"""Pages that the organiser and the members both have."""

from __future__ import annotations

from django.core.paginator import Paginator
from django.db.models import Count, Q
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST, require_safe
from django_htmx.http import HttpResponseClientRefresh

from splitter.core import keys, links, retention, rules, solving
from splitter.core.errors import Refused
from splitter.core.seen import digest_of
from splitter.models import Run, Split
from splitter.web import browser
from splitter.web.access import Viewer, for_anyone_in, page, posted_number


def last_run(split: Split) -> Run | None:
    return split.runs.defer("items", "conflicts", "interim", "result", "summary").last()


def stamp(viewer: Viewer) -> str:
    """Changes when a waiting page has something new to show."""
    split, own = viewer.split, viewer.own
    seen: list[object] = [split.state, split.published_id, split.reopening_asked, split.is_overdue]
    if split.is_bidding:
        seen += [split.bids_due, rules.yet_to_bid(split).count()]
    if own:
        seen += [own.has_finished, own.withdrawn]
    else:
        seen += split.letters.values_list("state", "trouble").distinct().order_by("state", "trouble")
    if own and split.published_id:  # a result is not reloaded under its reader for less
        return digest_of(seen)
    working = split.runs.filter(state__in=Run.WORKING).only("split", "state", "lease_until", "created_at")
    sees_all = own is None or split.is_example or not split.kind.anonymous
    seen += [run.pk for run in (working if sees_all else working.filter(is_trial=False)) if run.is_stalled]
    if sees_all:
        seen += [split.version, *split.runs.values_list("state", "progress")]
        counts = {
            "done": Q(finished_at__isnull=False, asked_again=False),
            "gone": Q(withdrawn=True),
            "agreed": Q(agrees_to_reopen=True),
            "came": Q(claimed_at__isnull=False),
        }
        seen += split.members.aggregate(
            **{name: Count("pk", filter=those) for name, those in counts.items()}
        ).values()
    return digest_of(seen)


@require_safe
@for_anyone_in
def status(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    return (
        HttpResponse(status=204) if request.GET.get("seen") == stamp(viewer) else HttpResponseClientRefresh()
    )


@require_safe
@for_anyone_in
def history(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    split = viewer.split
    context = {
        "events": Paginator(split.events.order_by("-pk"), 100).get_page(request.GET.get("page")),
        "hide_names": split.kind.anonymous and not viewer.is_organiser,
        "runs": []
        if "bundles" not in split.kind.features
        else split.runs.filter(state=Run.State.DONE).only("number", "split", "created_at"),
    }
    return page(request, viewer, "web/history.html", context)


@require_POST
@for_anyone_in
def retry(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    """The problem and the seed are frozen, so asking again favours nobody."""
    run = last_run(viewer.split)
    if run is None or (run.is_trial and not viewer.is_organiser):
        raise Refused(_("There is nothing to try again."))
    solving.retry(run)
    return redirect(viewer.home)


@require_POST
@for_anyone_in
def keep(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    retention.keep(viewer.split)
    return redirect(viewer.home)


@require_POST
@for_anyone_in(only_owner=True)
def switch(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    """An example's people are made up, so a visitor may look through anyone's eyes."""
    split = viewer.split
    if not split.is_example:
        raise Http404
    if request.POST.get("member") == "organiser":
        return redirect("organiser", keys.issue(split))
    member = get_object_or_404(split.members, pk=posted_number(request, "member"))
    links.note_visit(member, browser.name(request))
    return redirect("member", keys.issue(split, member))
