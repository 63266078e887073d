"""The organiser's overview, from the first list to the printed groups."""

from __future__ import annotations

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext as _
from django.utils.translation import pgettext
from django.views.decorators.http import require_POST, require_safe

from splitter.core import blockers, rules
from splitter.core.errors import Refused
from splitter.core.standing import Standing
from splitter.models import Run, Source
from splitter.seats import trials
from splitter.seats.choices import placing, sizes
from splitter.seats.choices.forms import PasteForm
from splitter.seats.choices.groups import Groups
from splitter.seats.choices.headings import headings_among
from splitter.web.access import Viewer, for_organiser, page, posted_seen
from splitter.web.views.downloads import sheet_download
from splitter.web.views.shared import stamp

for_her = for_organiser(needs="rankings")


def overview(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    split = viewer.split
    context: dict[str, object] = {"stamp": stamp(viewer), "has_imported": _has_imported(viewer)}
    if run := placing.draft(split):
        context |= {
            "run": run,
            "groups": Groups(run) if run.state == Run.State.DONE else None,
            "yet_to_consent": rules.yet_to_consent(split),
        }
        return page(request, viewer, "seats/choices/placed.html", context)
    standing, items = Standing(split), list(split.items.all())
    context |= {
        "standing": standing,
        "items": items,
        "headings": headings_among(standing.present),
        "places": sum(item.quantity for item in items),
        "troubles": sizes.troubles(items, standing.present),
        "blockers": blockers.of_setup(split),
        "form": PasteForm(),
    }
    name = "preparing" if split.is_preparing else "collecting"
    return page(request, viewer, f"seats/choices/{name}.html", context)


def _has_imported(viewer: Viewer) -> bool:
    return viewer.split.members.filter(source=Source.IMPORTED, claimed_at=None).exists()


@require_POST
@for_her
def again(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    run = placing.draft(viewer.split)
    if run is None:
        raise Refused(_("Close the choosing first."))
    if not run.is_working:  # or it is a second click
        trials.start(viewer.split, {})
    return redirect(viewer.home)


@require_POST
@for_her
def publish(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    placing.publish(viewer.split, posted_seen(request))
    return redirect(viewer.home)


@require_safe
@for_her
def printable(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    return page(request, viewer, "seats/choices/print.html", {"groups": _groups(viewer)})


@require_safe
@for_her
def download(request: HttpRequest, viewer: Viewer, format: str) -> HttpResponse:
    sheets = {pgettext("sheet", "Groups"): _groups(viewer).rows()}
    return sheet_download(pgettext("file name", "groups"), format, sheets)


def _groups(viewer: Viewer) -> Groups:
    run = placing.draft(viewer.split)
    if run is None or run.state != Run.State.DONE:
        raise Refused(_("There are no groups yet."))
    return Groups(run)
