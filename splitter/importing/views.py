"""The organiser imports a table: choose it, look at the preview, confirm."""

from __future__ import annotations

from typing import Any

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext as _

from splitter import importing
from splitter.core import pacing
from splitter.core.errors import Refused
from splitter.hosting import jobs, throttle
from splitter.importing import preview
from splitter.tables.formats.package import unpacked_size
from splitter.tables.meetings import days_in_words
from splitter.web.access import Viewer, for_organiser, page
from splitter.web.heavy import heavy, heavy_download, leave_request
from splitter.web.views.downloads import sheet_download

from . import blanks, storing, summary, undoing
from .forms import PreviewAnswers, SourceForm

SMALL_TABLE = 150_000  # bytes, unpacked; read in about a tenth of a second
_AFTERWARDS = {
    "items": "items",
    "choices": "items",
    "timetable": "items",
    "people": "people",
    "values": "organiser",
}


@for_organiser(locks=False)
@heavy
def import_table(request: HttpRequest, viewer: Viewer, table: str) -> HttpResponse:
    if table == "items" and table not in viewer.split.kind.tables:
        return redirect(viewer.url("import", viewer.split.kind.tables[0]))
    _require_table(viewer, table)
    if "confirm" in request.POST and (done := _done(request, viewer, table)):
        return done
    if viewer.split.is_closed:
        raise Refused(_("This split has closed, so nothing more can be imported."))
    if request.method == "POST":
        sent = int(request.headers.get("Content-Length") or 0)
        leave_request(sent > 2 * SMALL_TABLE or pacing.is_large(viewer.split))
    if "table" in request.POST:
        return _preview(request, viewer, table, PreviewAnswers(request.POST, request.FILES.get("key_file")))
    form = SourceForm(table, *((request.POST, request.FILES) if request.method == "POST" else ()))
    if form.is_valid():
        return _preview(request, viewer, table, form.answers())
    example = f"{days_in_words(['Mon', 'Wed', 'Fri'])} 9:00–9:50"
    context = {"kind": table, "form": form, "example": example} | _undoable(viewer)
    return page(request, viewer, "importing/choose.html", context)


@for_organiser(locks=False)
@heavy_download
def blank(request: HttpRequest, viewer: Viewer, table: str, format: str) -> HttpResponse:
    _require_table(viewer, table)
    file, sheet = blanks.names(table)
    return sheet_download(file, format, {sheet: blanks.rows(viewer.split, table)})


@for_organiser(locks=False)
@heavy
def undo(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    if request.method == "POST":
        leave_request(pacing.is_large(viewer.split))
        undoing.undo(viewer.split, request.POST.get("import", ""))
        messages.success(request, _("The import has been undone."))
        return redirect(viewer.url("organiser"))
    record = undoing.last(viewer.split)
    context = _undoable(viewer) | {"obstacle": undoing.obstacle(viewer.split, record)}
    if record:
        context["joined"] = undoing.joined_since(viewer.split, record)
    return page(request, viewer, "importing/undo.html", context)


def _undoable(viewer: Viewer) -> dict[str, Any]:
    record = undoing.last(viewer.split)
    if record is None or undoing.obstacle(viewer.split, record):
        return {}
    return {"last": record, "last_did": summary.done(viewer.split, record.counts)}


def _done(request: HttpRequest, viewer: Viewer, table: str) -> HttpResponse | None:
    """Where she goes once what she confirmed is stored, by this press of the button or the one before."""
    record = undoing.last(viewer.split)
    if record is None or record.digest != request.POST.get("confirm"):
        return None
    messages.success(request, summary.done(viewer.split, record.counts), "import")
    roster = table == "values" and "roster" in viewer.split.kind.features
    return redirect(viewer.url("people" if roster else _AFTERWARDS[table]))


def _require_table(viewer: Viewer, table: str) -> None:
    if table not in viewer.split.kind.tables:
        raise Http404


def _preview(request: HttpRequest, viewer: Viewer, table: str, answers: PreviewAnswers) -> HttpResponse:
    leave_request(unpacked_size(answers.table) + unpacked_size(answers.key) > SMALL_TABLE)
    jobs.report("job.reading")
    try:
        throttle.spend(viewer.split.pk, "upload")
    except throttle.Throttled as limit:
        raise Refused(str(limit)) from limit
    plan = importing.prepare(viewer.split, table, answers.table, answers.options(), answers.wishes())
    if "confirm" in request.POST and not answers.errors:
        leave_request(plan.weight > pacing.LARGE)
        try:
            if request.POST["confirm"] != plan.digest() or plan.is_empty:
                raise Refused(
                    _("Something has changed since the last preview. Please look it over once more.")
                )
            storing.store(plan)
        except Refused as refusal:
            answers.errors.append(str(refusal))
        if done := _done(request, viewer, table):
            return done
        viewer.split.refresh_from_db()
        plan = importing.prepare(viewer.split, table, answers.table, answers.options(), answers.wishes())
        return _show(request, viewer, plan, answers, may_confirm=True)
    return _show(request, viewer, plan, answers, may_confirm=not answers.errors)


def _show(
    request: HttpRequest, viewer: Viewer, plan: importing.Plan, answers: PreviewAnswers, may_confirm: bool
) -> HttpResponse:
    ready = may_confirm and plan.settled and not plan.is_empty
    context = preview.context(plan, answers) | {"kind": plan.reading.kind, "ready": ready}
    return page(request, viewer, "importing/preview.html", context)
