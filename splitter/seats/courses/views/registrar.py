"""The registrar's overview, and what she sees of demand before any run."""

from __future__ import annotations

from typing import Any

from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.views.decorators.http import require_POST, require_safe

from splitter.core import blockers, lifecycle, rules
from splitter.core.outcome import Outcome
from splitter.models import Run, Source
from splitter.seats import revisions
from splitter.seats.amendments import Amended
from splitter.seats.basis import Today
from splitter.seats.demand import Demand
from splitter.seats.figures import Figures
from splitter.web.access import Viewer, for_organiser, page
from splitter.web.views.shared import last_run, stamp

PAGE = 100


# Demand, trial runs and welfare give ratings away, so they are only for an organiser who cannot take part.
for_registrar = for_organiser(needs="roster")


def overview(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    split = viewer.split
    context: dict[str, Any] = {
        "stamp": stamp(viewer),
        "runs_made": split.runs.filter(repair__isnull=True).count(),
    }
    if split.published:
        context |= {
            "outcome": Outcome(split.published),
            "is_due": revisions.is_due(split, Amended(split)),
            "run": split.published,
            "figures": Figures(split.published),
            "yet_to_consent": rules.yet_to_consent(split),
        }
        return page(request, viewer, "seats/courses/published.html", context)
    today, run = Today(split), last_run(split)
    if split.is_closed:
        assert run is not None
        context["run"] = run
        if run.state == Run.State.DONE:
            context |= {"figures": Figures(run), "changes": today.changes_since(run)}
        return page(request, viewer, "seats/courses/closed.html", context)
    students = today.demand.students
    context |= {
        "demand": today.demand,
        "standing": today.demand.standing,
        "blockers": blockers.of_setup(split),
        "imported": sum(student.source == Source.IMPORTED for student in students),
        "opened": sum(student.claimed_at is not None for student in students),
        "without_address": sum(not (student.email or student.claimed_at) for student in students),
    }
    return page(request, viewer, f"seats/courses/{split.state}.html", context)


@require_POST
@for_registrar
def skip_rating(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    """With a survey imported, there may be nothing to wait for."""
    lifecycle.open_split(viewer.split)
    return redirect(viewer.url("close"))


@require_safe
@for_registrar
def demand(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    found = Demand(viewer.split)
    context = {
        "demand": found,
        "rows": Paginator(found.by_section, PAGE).get_page(request.GET.get("page")),
        "most": max((max(row.wanted, row.section.quantity) for row in found.by_section), default=0),
    }
    return page(request, viewer, "seats/courses/demand.html", context)
