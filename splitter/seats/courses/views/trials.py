"""The registrar's runs: starting, watching, comparing and publishing them."""

from __future__ import annotations

from typing import Any

from django.contrib import messages
from django.core.paginator import Paginator
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST, require_safe

from splitter.core import solving
from splitter.core.errors import Refused
from splitter.core.runs import cancel as cancel_run
from splitter.models import Run, Split
from splitter.seats import revisions, trials
from splitter.seats.basis import Today
from splitter.seats.courses.forms.drafts import TrialForm
from splitter.seats.figures import Figures, RunDifference
from splitter.web.access import Viewer, page, refusals_on
from splitter.web.views.shared import stamp

from .registrar import PAGE, for_registrar
from .roster import form_page


def finished_run(split: Split, number: int) -> Figures:
    return Figures(get_object_or_404(split.runs, number=number, state=Run.State.DONE))


@form_page
@for_registrar
def runs(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    split, today, seen = viewer.split, Today(viewer.split), stamp(viewer)
    made = list(
        split.runs.filter(repair__isnull=True)
        .defer("interim", "conflicts")
        .prefetch_related("what_ifs")
        .order_by("-number")
    )
    data = request.POST if request.method == "POST" else None
    form = TrialForm(today.demand.sections, _begun(request, made), data)
    if form.is_valid() and not form.wants_more:
        with refusals_on(form):
            run = trials.start(split, form.seats, form.cleaned_data["label"])
            return redirect(viewer.url("run", run.number))
    rows = [{"run": run, **_about(run, today)} for run in made]
    context = {
        "rows": rows,
        "done": [run for run in made if run.state == Run.State.DONE],
        "working": next((run for run in made if run.is_working), None),
        "demand": today.demand,
        "form": form,
        "stamp": seen,
    }
    return page(request, viewer, "seats/courses/runs.html", context)


@require_safe
@for_registrar
def run(request: HttpRequest, viewer: Viewer, number: int) -> HttpResponse:
    split, seen = viewer.split, stamp(viewer)  # stamped first, or a run that ends now would never reload
    shown = get_object_or_404(split.runs, number=number)
    if shown.repair and split.published and shown.number > split.published.number:
        return redirect(viewer.url("changes"))
    replaced = revisions.history_of(split) if split.published_id else []
    context = {"run": shown, "replaced": replaced, "stamp": seen, **_about(shown, Today(split))}
    if figures := context.get("figures"):
        context |= {
            "fills": Paginator(figures.fullest_first, PAGE).get_page(request.GET.get("page")),
            "pending": trials.pending_what_ifs(shown),
            "other": split.runs.filter(state=Run.State.DONE)
            .exclude(pk=shown.pk)
            .only("number", "split")
            .last(),
        }
    return page(request, viewer, "seats/courses/run.html", context)


@require_safe
@for_registrar
def compare(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    numbers = [request.GET.get(name, "") for name in ("a", "b")]
    if not all(number.isdecimal() and len(number) < 9 for number in numbers) or numbers[0] == numbers[1]:
        messages.error(request, _("Choose two different drafts to compare."))
        return redirect(viewer.url("runs"))
    comparison = RunDifference(*(finished_run(viewer.split, int(number)) for number in numbers))
    return page(request, viewer, "seats/courses/compare.html", {"comparison": comparison})


@require_safe
@for_registrar
def class_list(request: HttpRequest, viewer: Viewer, number: int, item: int) -> HttpResponse:
    figures = finished_run(viewer.split, number)
    for fill, students in zip(figures.fills, figures.class_lists(), strict=True):
        if fill.id == item:
            section = viewer.split.items.filter(pk=item).first()
            context = {"run": figures.run, "fill": fill, "students": students, "section": section}
            return page(request, viewer, "seats/courses/class_list.html", context)
    raise Http404


@require_POST
@for_registrar
def cancel(request: HttpRequest, viewer: Viewer, number: int) -> HttpResponse:
    shown = get_object_or_404(viewer.split.runs, number=number)
    if shown.state != Run.State.CANCELLED and not cancel_run(shown):
        messages.error(request, _("Draft %(number)s had already ended.") % {"number": number})
    return redirect(viewer.url("run", number))


@require_POST
@for_registrar
def retry(request: HttpRequest, viewer: Viewer, number: int) -> HttpResponse:
    solving.retry(get_object_or_404(viewer.split.runs, number=number))
    return redirect(viewer.url("run", number))


@require_POST
@for_registrar
def publish(request: HttpRequest, viewer: Viewer, number: int) -> HttpResponse:
    get_object_or_404(viewer.split.runs.only("split"), number=number)
    try:
        if not request.POST.get("sure"):
            raise Refused(_("Nothing was published. Tick the box if you mean to."))
        trials.publish(viewer.split, number)
    except Refused as refusal:
        messages.error(request, str(refusal))
        return redirect(viewer.url("run", number))
    return redirect(viewer.home)


def _about(run: Run, today: Today) -> dict[str, Any]:
    if run.state != Run.State.DONE:
        return {}
    settled = today.split.published_id is not None or run.repair
    return {"figures": Figures(run), "changes": [] if settled else today.changes_since(run)}


def _begun(request: HttpRequest, made: list[Run]) -> dict[int, object]:
    """The what-ifs of the run `like`, or one for `section`, to start the form from."""
    begun: dict[int, object] = {
        what_if.item_id: what_if.seats
        for run in made
        if str(run.number) == request.GET.get("like")
        for what_if in run.what_ifs.all()
        if what_if.item_id
    }
    if (section := request.GET.get("section", "")).isdecimal() and len(section) < 16:
        begun[int(section)] = "+20"
    return begun
